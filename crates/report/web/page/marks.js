// How a default is marked, and legends that follow what is drawn.

/** Colour is never the only sign of a default. */
const SIGNS = { default: "▼ ", maybe: "▽ ", sound: "" };

/**
 * A bank whose interval reaches 1 is not proven to default.
 * @param {Rate} rate
 */
function standing([text]) {
  if (text === "1") return "sound";
  return text.endsWith(" 1") ? "maybe" : "default";
}

/**
 * A rate with its sign. An interval is too long for a box, and a small tilde would read as a minus.
 * @param {Rate} rate
 */
function signed(rate) {
  const [text, value] = rate;
  const short = text.includes(" ") ? `~${Math.min(value, 0.999999).toFixed(6)}` : text;
  return SIGNS[standing(rate)] + short.replace("~", "≈");
}

/**
 * Where an axis of rates begins: at 0, unless they are all near 1.
 * @param {number[]} rates
 */
function axisFloor(rates) {
  const lowest = rates.reduce((a, b) => Math.min(a, b), 1);
  return lowest < 0.75 ? 0 : Math.min(Math.floor(lowest * 100), 99) / 100;
}

/**
 * Leaves in a legend the keys whose marks are in the drawing.
 * @param {Element} part An element that holds both.
 * @param {string} drawing
 */
function matchLegend(part, drawing) {
  for (const key of part.querySelectorAll(".legend [data-mark]")) {
    key.classList.toggle("unused", !part.querySelector(`${drawing} .${key.getAttribute("data-mark")}`));
  }
}
