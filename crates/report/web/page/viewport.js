// Pictures open whole. Zoomed in, they scroll within the frame that they had.

/** A picture shrinks below this scale only to fit the width, as its labels get hard to read. */
const READABLE = 0.8;
const ROOMY = 1.25;
/** The share of the window's height that a picture tries to stay within. */
const TALLEST = 0.8;

/**
 * Sizes a section's pictures to the screen, and adds buttons that zoom them.
 * @param {HTMLElement} section
 */
function zoomable(section) {
  /** @type {number | null} */
  let chosen = null;
  let scale = 1;
  const resize = () => {
    for (const picture of section.querySelectorAll(".viewport > svg")) {
      const viewport = picture.parentElement;
      if (!(picture instanceof SVGSVGElement) || !viewport?.clientWidth) continue;
      const { width, height } = picture.viewBox.baseVal;
      const room = innerHeight * TALLEST;
      const fit = Math.min((viewport.offsetWidth - 4) / width, Math.max(room / height, READABLE), ROOMY);
      scale = chosen ?? fit;
      const { scrollLeft, scrollTop, clientWidth, clientHeight } = viewport;
      const x = (scrollLeft + clientWidth / 2) / viewport.scrollWidth;
      const y = (scrollTop + clientHeight / 2) / viewport.scrollHeight;
      picture.style.width = `${width * scale}px`;
      picture.style.maxWidth = chosen === null ? "" : "none";
      viewport.style.maxHeight = chosen === null ? "" : `${Math.max(height * fit + 4, room)}px`;
      viewport.scrollTo(
        x * viewport.scrollWidth - viewport.clientWidth / 2,
        y * viewport.scrollHeight - viewport.clientHeight / 2,
      );
    }
  };
  /** @type {[string, string, () => number | null][]} */
  const zooms = [
    ["−", "Zoom out", () => Math.max(scale / 1.3, 0.05)],
    ["+", "Zoom in", () => Math.min(Math.max(scale * 1.3, READABLE), 3)],
    ["Fit", "Show all of it", () => null],
  ];
  for (const [text, title, next] of zooms) {
    const zoom = button(text, () => {
      chosen = next();
      resize();
    });
    zoom.title = zoom.ariaLabel = title;
    find(".tools", HTMLElement, section).append(zoom);
  }
  addEventListener("resize", resize);
  section.addEventListener("change", resize);
  resize();
}

/**
 * Scrolls an element's own frame, never the page, until it can be seen.
 * @param {Element} element
 */
function reveal(element) {
  const frame = element.closest(".viewport");
  if (!frame) return;
  const [inner, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right) {
    frame.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    frame.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
}
