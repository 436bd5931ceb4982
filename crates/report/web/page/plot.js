// Each bank's rate over the steps, a strip for each so that no line hides another.

const MOST_TRACES = 150;

/**
 * The positions at which each bank's rate changes, in the order of their first moves.
 * @param {Run} run
 */
function histories(run) {
  /** @type {Map<number, [position: number, value: number][]>} */
  const banks = new Map();
  /** @type {(bank: number, position: number, rate: Rate) => void} */
  const add = (bank, position, rate) => {
    const history = banks.get(bank) ?? [];
    history.push([position, rate[1]]);
    banks.set(bank, history);
  };
  run.moves.forEach((move, at) => add(move.bank, at + 1, move.to));
  if (run.cut && run.outcome) {
    const final = new Map(run.outcome.rates);
    for (const bank of new Set([...banks.keys(), ...final.keys()])) {
      add(bank, lastPosition(run), final.get(bank) ?? SOLVENT);
    }
  }
  return [...banks];
}

/**
 * @param {Player} player
 * @param {Run} run
 */
function drawTraces(player, run) {
  const all = histories(run);
  const shown = all.slice(0, MOST_TRACES);
  const floor = axisFloor(shown.flatMap(([, history]) => history.map(([, value]) => value)));
  const width = lastPosition(run) + 1;
  const traces = shown.map(([bank, history]) => {
    const steps = history.map(([at, value]) => `H${at}V${(1 - value) / (1 - floor)}`).join("");
    const strip = shape("svg", { viewBox: `0 0 ${width} 1`, preserveAspectRatio: "none" });
    const cursor = shape("line", { y2: 1 });
    strip.append(shape("path", { d: `M-1 2V0${steps}H${width + 1}V2Z` }), cursor);
    /** @param {PointerEvent} event */
    const scrub = ({ buttons, clientX }) => {
      const box = strip.getBoundingClientRect();
      if (buttons) player.seek(Math.floor(((clientX - box.left) / box.width) * width));
    };
    strip.addEventListener("pointerdown", scrub);
    strip.addEventListener("pointermove", scrub);
    const [name, rate] = [make("span", "", data.banks[bank]), make("span")];
    name.title = data.banks[bank];
    return { bank, cursor, rate, row: make("div", "trace", name, strip, rate) };
  });
  find("#plot", HTMLElement).replaceChildren(...traces.map(({ row }) => row));
  const cut = all.length > shown.length ? ` The first ${shown.length} of ${all.length} banks.` : "";
  find("#plot-note", HTMLElement).textContent = all.length
    ? `Each strip runs from rate ${floor} at its foot to 1 at its top.${cut}`
    : "No bank announces.";
  return { run, traces };
}

/** @param {Player} player */
function showPlot(player) {
  /** @type {ReturnType<typeof drawTraces> | undefined} */
  let drawn;
  player.views.push(({ run, position, rates, move }) => {
    if (drawn?.run !== run) drawn = drawTraces(player, run);
    for (const { bank, cursor, rate, row } of drawn.traces) {
      cursor.setAttribute("transform", `translate(${position + 0.5})`);
      rate.textContent = rate.title = (rates.get(bank) ?? SOLVENT)[0];
      row.classList.toggle("moved", bank === move?.bank);
      if (player.timer && bank === move?.bank) reveal(row);
    }
  });
}
