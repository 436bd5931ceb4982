// The picture of the network.

/** With more arrows than this, those of other banks than the one in focus are faded. */
const CROWDED = 60;

/** @param {Player} player */
function showNetwork(player) {
  const section = find("#network", HTMLElement);
  const figures = [...section.querySelectorAll("figure")];
  const toggle = find("#hide-ends", HTMLInputElement);

  /** @param {number | undefined} bank */
  const stress = (bank) => {
    const viewport = find("figure:not([hidden]) .viewport", HTMLElement, section);
    const edges = viewport.querySelectorAll(".edge, .weight");
    for (const edge of edges) {
      const ends = [edge.getAttribute("data-from"), edge.getAttribute("data-to")];
      edge.classList.toggle("near", ends.includes(`${bank}`));
    }
    viewport.classList.toggle("crowded", viewport.querySelectorAll(".edge").length > CROWDED);
  };
  for (const { node, id } of boxes(section)) {
    node.addEventListener("pointerenter", () => stress(id));
    node.addEventListener("pointerleave", () => stress(player.frame.move?.bank));
  }

  /** @param {Frame} frame */
  const paint = ({ rates, move, ready }) => {
    const figure = find("figure:not([hidden])", HTMLElement, section);
    for (const { node, id } of boxes(figure)) {
      const [text, value] = rates.get(id) ?? SOLVENT;
      // An interval is too long for a box, and a small tilde would read as a minus.
      const short = text.includes(" ") ? `~${Math.min(value, 0.999999).toFixed(6)}` : text;
      find(".rate", SVGElement, node).textContent = short.replace("~", "≈");
      // A default shows, however small.
      const share = text === "1" ? 1 : Math.min(value, 0.94);
      find(".fill", SVGElement, node).style.transform = `scaleX(${share})`;
      node.classList.toggle("moved", id === move?.bank);
      node.classList.toggle("ready", ready[0].includes(id));
      if (id === move?.bank) reveal(node);
    }
    stress(move?.bank);
  };

  find("#ends", HTMLElement).hidden = figures.length < 2;
  toggle.checked = figures.some((figure) => figure.id === "without-ends" && !figure.hidden);
  toggle.addEventListener("change", () => {
    for (const figure of figures) figure.hidden = toggle.checked !== (figure.id === "without-ends");
    paint(player.frame);
  });
  zoomable(section);
  player.views.push(paint);
}
