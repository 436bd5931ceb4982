// What must hold of every page, judged by how the browser draws it.

import assert from "node:assert/strict";

/** Nothing is cut off by the window or by a frame around it, so no table ends in half a row. */
export async function assertWhole(page) {
  const cropped = await page.evaluate(() => {
    const overflows = (it) => it.scrollWidth > it.clientWidth + 1 || it.scrollHeight > it.clientHeight + 1;
    const frames = [...document.querySelectorAll("main :not(svg, svg *, select, input)")].filter(
      (it) => it.checkVisibility() && getComputedStyle(it).overflow !== "visible" && overflows(it),
    );
    const { scrollWidth, clientWidth } = document.documentElement;
    return [...frames.map((it) => it.id || it.className), ...(scrollWidth > clientWidth ? ["the page"] : [])];
  });
  assert.deepEqual(cropped, []);
}

/** No two of these elements overlap. */
export async function assertApart(page, selector) {
  const boxes = await page.$$eval(selector, (all) =>
    all.map((it) => ({ text: it.textContent, ...it.getBoundingClientRect().toJSON() })),
  );
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const covered = boxes.filter((box, at) => boxes.slice(0, at).some((other) => overlap(box, other)));
  assert.deepEqual(covered.map(({ text }) => text), []);
}

/**
 * Each legend has every look that the shapes beside it have, and no other. A look is a fill, a kind
 * of stroke or a stroke's width, so this knows nothing of the classes that make a mark.
 */
export async function assertLegends(page) {
  const parts = await page.evaluate(() => {
    const looks = (shape) => {
      const { fill, stroke, strokeWidth, strokeDasharray, opacity } = getComputedStyle(shape);
      const paper = getComputedStyle(document.body ?? shape).backgroundColor;
      // A hairline is a grid, or the edge of a box.
      const isStroked = stroke !== "none" && parseFloat(strokeWidth) > 1;
      const isFilled = shape.tagName !== "line" && !["none", paper].includes(fill);
      return [
        ...(isFilled ? [`fill ${fill}`] : []),
        ...(isStroked ? [`stroke ${stroke} ${strokeDasharray} ${opacity}`] : []),
        ...(isStroked && parseFloat(strokeWidth) > 2 ? [`width ${strokeWidth}`] : []),
      ].map((look) => `${shape.tagName} ${look}`);
    };
    const found = new Map();
    for (const shape of document.querySelectorAll("rect:not(.paper), path, line, circle")) {
      // These bars stand beside their own labels.
      if (!shape.closest("svg").checkVisibility() || shape.closest("#distribution, .plotted")) continue;
      const part = shape.closest("figure, #timeline, section, :root");
      if (!found.has(part)) found.set(part, { drawn: [], explained: [] });
      found.get(part)[shape.closest(".legend") ? "explained" : "drawn"].push(...looks(shape));
    }
    return [...found.values()].map((it) => [it.drawn, it.explained].map((all) => [...new Set(all)].sort()));
  });
  for (const [drawn, explained] of parts) assert.deepEqual(explained, drawn);
}

/** The contrast of two colours by their lightness alone, from 1 to 21, as WCAG defines it. */
export function contrast(...colours) {
  const linear = (part) => (part <= 10 ? part / 3294 : ((part / 255 + 0.055) / 1.055) ** 2.4);
  const [dark, light] = colours
    .map((colour) => colour.match(/\d+/g).map(Number).map(linear))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort((a, b) => a - b);
  return light / dark;
}
