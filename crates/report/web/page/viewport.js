// Pictures that may be larger than the screen.

/** Below this scale labels cannot be read, so a picture scrolls instead. */
const READABLE = 0.8;
const ROOMY = 1.25;

/**
 * Sizes a section's pictures to the screen, and adds buttons that zoom them.
 * @param {HTMLElement} section
 */
function zoomable(section) {
  /** @type {number | "fit" | null} */
  let chosen = null;
  let scale = 1;
  const resize = () => {
    for (const picture of section.querySelectorAll(".viewport > svg")) {
      const viewport = picture.parentElement;
      if (!(picture instanceof SVGSVGElement) || !viewport?.clientWidth) continue;
      const { width, height } = picture.viewBox.baseVal;
      const room = parseFloat(getComputedStyle(viewport).maxHeight) - 4;
      const fit = Math.min((viewport.offsetWidth - 4) / width, room / height, ROOMY);
      scale = chosen === "fit" ? fit : (chosen ?? Math.max(fit, READABLE));
      const { scrollLeft, scrollTop, clientWidth, clientHeight } = viewport;
      const x = (scrollLeft + clientWidth / 2) / viewport.scrollWidth;
      const y = scrollTop && (scrollTop + clientHeight / 2) / viewport.scrollHeight;
      picture.setAttribute("width", `${width * scale}`);
      picture.setAttribute("height", `${height * scale}`);
      viewport.scrollTo(
        x * viewport.scrollWidth - clientWidth / 2,
        y * viewport.scrollHeight - clientHeight / 2,
      );
    }
  };
  /** @type {[string, string, () => number | "fit"][]} */
  const zooms = [
    ["−", "Zoom out", () => Math.max(scale / 1.3, 0.05)],
    ["+", "Zoom in", () => Math.min(scale * 1.3, 3)],
    ["Fit", "Show all of it", () => "fit"],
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
  const viewport = section.querySelector("figure:not([hidden]) .viewport");
  if (viewport) viewport.scrollTop = (viewport.scrollHeight - viewport.clientHeight) / 2;
}

/**
 * Scrolls an element's own frame, never the page, until it can be seen.
 * @param {Element} element
 */
function reveal(element) {
  const frame = element.closest(".viewport, #plot");
  if (!frame) return;
  const [inner, outer] = [element.getBoundingClientRect(), frame.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right) {
    frame.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    frame.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
  }
}
