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
    const figure = find("figure:not([hidden])", HTMLElement, section);
    const viewport = find(".viewport", HTMLElement, figure);
    for (const edge of viewport.querySelectorAll(".edge, .weight")) {
      const ends = [edge.getAttribute("data-from"), edge.getAttribute("data-to")];
      edge.classList.toggle("near", ends.includes(`${bank}`));
    }
    viewport.classList.toggle("crowded", viewport.querySelectorAll(".edge").length > CROWDED);
    matchLegend(figure, ".viewport");
  };
  for (const { node, id } of boxes(section)) {
    node.addEventListener("pointerenter", () => stress(id));
    node.addEventListener("pointerleave", () => stress(player.frame.move?.bank));
  }

  /** @param {Frame} frame */
  const paint = ({ rates, move, ready }) => {
    const figure = find("figure:not([hidden])", HTMLElement, section);
    for (const { node, id } of boxes(figure)) {
      const rate = rates.get(id) ?? SOLVENT;
      find(".rate", SVGElement, node).textContent = signed(rate);
      for (const mark of Object.keys(SIGNS)) node.classList.toggle(mark, mark === standing(rate));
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
