import assert from "node:assert/strict";
import { test } from "node:test";

import { assertWhole } from "./looks.mjs";
import { atBothWidths, seqclear, texts, withPage } from "./support.mjs";

/** For each of the first three rows and each step, whether a bar reaches the top of the row. */
function fullBars(page) {
  return page.$$eval(".trace .strip", (strips) =>
    strips.slice(0, 3).map((strip) =>
      Array.from({ length: strip.viewBox.baseVal.width }, (_, step) =>
        [...strip.querySelectorAll(".bar")].some((bar) => bar.isPointInFill(new DOMPoint(step + 0.5, 0.01))),
      ),
    ),
  );
}

test("the counter is seen to count as its page opens", () => {
  const check = async (page) => {
    assert.deepEqual((await texts(page, ".trace .name")).slice(0, 3), ["bit1.*", "bit2.*", "bit3.*"]);
    const [ones, twos, fours] = await fullBars(page);
    const values = ones.map((one, step) => one + 2 * twos[step] + 4 * fours[step]);
    // A carry takes a few steps, and a value stays for many.
    const held = values.filter((value, step) => values.slice(step, step + 20).every((it) => it === value));
    assert.deepEqual(held.filter((value, at) => value !== held[at - 1]), [0, 1, 2, 3, 4, 5, 6, 7]);

    await atBothWidths(page, async () => {
      const strip = await page.$(".trace:nth-child(3) .strip");
      const { width, y, height } = await strip.boundingBox();
      assert.ok(width > 150 && y + height < page.viewport().height);
      const step = (values.indexOf(5) + values.lastIndexOf(5)) / 2;
      await strip.click({ offset: { x: (width * step) / values.length, y: 5 } });
      assert.deepEqual((await texts(page, ".trace .value")).slice(0, 3), ["▼ 2 of 2", "0 of 2", "▼ 2 of 2"]);
      await page.keyboard.press("Home");
      assert.deepEqual((await texts(page, ".trace .value")).slice(0, 3), ["0 of 2", "0 of 2", "0 of 2"]);
    });

    const width = async () => (await (await page.$("figure:not([hidden]) .viewport > svg")).boundingBox()).width;
    const whole = await width();
    await page.click("#network [title='Zoom in']");
    assert.ok((await width()) > whole * 1.2);
    await page.click("#network [title='Show all of it']");
    await assertWhole(page);
  };
  return withPage(["explore", "-"], check, seqclear(["generate", "counter", "--bits", "3"]));
});

test("the reader chooses banks and groups", () => {
  const assets = { "north.a": 4, "north.b.x": 3, "north.b.y": 2, "south.a": 1, safe: 4 };
  const banks = Object.entries(assets).map(([name, assets]) => ({ name, assets, external_liabilities: 4 }));
  const check = async (page) => {
    const rows = () => texts(page, ".trace");
    const opening = ["south.a▼ 1/4", "north.*▼ 2 of 3"];
    await page.click("#chooser summary");
    await atBothWidths(page, async () => {
      assert.deepEqual(await rows(), opening);
      await page.click("#chooser ::-p-text(Clear)");
      assert.deepEqual(await rows(), []);
      await page.type("#chooser [type=search]", "H.B");
      // The keys of the player keep their usual meaning in the search box.
      await page.keyboard.press("Home");
      await page.click("#chooser ::-p-text(Add all)");
      await page.click("#offered ::-p-text(north.b.y)");
      assert.deepEqual(await rows(), ["north.b.*▼ 2 of 2", "north.b.x▼ 3/4"]);
      await assertWhole(page);
      await page.click("#chooser [type=search]", { count: 3 });
      await page.keyboard.press("Backspace");
      await page.click("#chooser ::-p-text(Reset)");
    });
  };
  return withPage(["explore", "-"], check, JSON.stringify({ banks }));
});

test("the rows stay when the ordering changes, and their bars follow it", () =>
  withPage(["explore", "fixtures/fig03-branching.ron"], async (page, { endstates }) => {
    for (const [at, { defaults }] of endstates.entries()) {
      await page.select("#run", `Endstate ${at + 1}: 1 default`);
      assert.deepEqual(await texts(page, ".trace .name"), ["u", "v"]);
      assert.deepEqual(await fullBars(page), [[false, "u" in defaults], [false, "v" in defaults]]);
    }
    assert.equal(endstates.length, 2);
  }));
