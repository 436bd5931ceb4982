// A row over all the steps of an ordering, for each chosen bank or group.

/** The height of the lowest bar, as a share of its row, so that any default shows. */
const LEAST_BAR = 0.35;
const MOST_TICKS = 6;

/**
 * The positions at which a row's banks change, each with their rates from there on.
 * @param {Row} row
 * @param {Run} run
 * @returns {Generator<[position: number, rates: Rate[]]>}
 */
function* changes({ banks }, run) {
  const members = new Set(banks);
  /** @type {Map<number, Rate>} */
  const rates = new Map();
  for (const [at, { bank, to }] of run.moves.entries()) {
    if (members.has(bank)) yield [at + 1, [...rates.set(bank, to).values()]];
  }
  if (run.cut && run.outcome) {
    yield [lastPosition(run), run.outcome.rates.filter(([bank]) => members.has(bank)).map(([, rate]) => rate)];
  }
}

/**
 * What a row shows of these rates: a bank's own, or how many of a group are in default.
 * @param {Row} row
 * @param {Rate[]} rates
 * @param {number} floor The rate of a full bar.
 */
function reading({ banks }, rates, floor) {
  if (banks.length > 1) {
    const defaults = rates.filter((rate) => standing(rate) === "default").length;
    const text = `${defaults ? SIGNS.default : ""}${defaults} of ${banks.length}`;
    return { mark: defaults ? "group" : "sound", share: defaults / banks.length, text };
  }
  const rate = rates[0] ?? SOLVENT;
  return { mark: standing(rate), share: (1 - rate[1]) / (1 - floor), text: signed(rate) };
}

/**
 * @param {Row} row
 * @param {Run} run
 * @param {number} floor
 */
function drawStrip(row, run, floor) {
  const width = lastPosition(run) + 1;
  const spells = [...changes(row, run)].map(([at, rates]) => ({ at, ...reading(row, rates, floor) }));
  // One path for each mark, as bars side by side would show seams.
  /** @type {Map<string, string>} */
  const paths = new Map();
  spells.forEach(({ at, mark, share }, index) => {
    const top = (1 - LEAST_BAR) * (1 - share);
    const bar = `M${at} 1V${top}H${spells[index + 1]?.at ?? width}V1Z`;
    if (mark !== "sound") paths.set(mark, (paths.get(mark) ?? "") + bar);
  });
  const strip = shape("svg", { class: "strip", viewBox: `0 0 ${width} 1`, preserveAspectRatio: "none" });
  for (const [mark, d] of paths) strip.append(shape("path", { class: `bar ${mark}`, d }));
  strip.append(shape("line", { class: "cursor", y1: -0.25, y2: 1 }));
  return strip;
}

/**
 * Round numbers of steps, each below its place in the strips.
 * @param {Run} run
 */
function drawAxis(run) {
  const steps = run.moves.length;
  const strides = [1, 10, 100, 1000].flatMap((power) => [power, 2 * power, 5 * power]);
  const stride = strides.find((it) => steps / it < MOST_TICKS) ?? steps;
  const axis = make("div", "axis");
  for (let step = 0; step <= steps; step += stride) {
    const tick = axis.appendChild(make("span", "", `${step}`));
    tick.style.left = `${((step + 0.5) / (lastPosition(run) + 1)) * 100}%`;
  }
  return make("div", "steps hint", make("span", "", "Step"), axis);
}

/**
 * @param {Player} player
 * @param {Row[]} rows
 */
function drawTimeline(player, rows) {
  const { run } = player.frame;
  const floor = axisFloor(rows.filter(({ banks }) => banks.length === 1).map(({ lowest }) => lowest));
  const traces = rows.map((row) => {
    const strip = drawStrip(row, run, floor);
    /** @param {PointerEvent} event */
    const scrub = ({ buttons, clientX }) => {
      const { left, width } = strip.getBoundingClientRect();
      if (buttons) player.seek(Math.floor(((clientX - left) / width) * (lastPosition(run) + 1)));
    };
    strip.addEventListener("pointerdown", scrub);
    strip.addEventListener("pointermove", scrub);
    const value = make("span", "value");
    return { row, value, line: make("div", "trace", make("span", "name", row.name), strip, value) };
  });
  const axis = rows.length ? drawAxis(run) : make("p", "hint", "No bank is chosen.");
  find("#traces", HTMLElement).replaceChildren(...traces.map(({ line }) => line), axis);
  find("#floor", HTMLElement).textContent = `${floor}`;
  matchLegend(find("#timeline", HTMLElement), "#traces");
  return { run, rows, floor, traces };
}

/** @param {Player} player */
function showTimeline(player) {
  /** @type {ReturnType<typeof drawTimeline>} */
  let drawn;
  /** @param {Frame} frame */
  const follow = ({ run, position, rates, move }) => {
    if (drawn.run !== run) drawn = drawTimeline(player, drawn.rows);
    for (const { row, value, line } of drawn.traces) {
      const { mark, text } = reading(row, row.banks.map((bank) => rates.get(bank) ?? SOLVENT), drawn.floor);
      value.textContent = text;
      value.classList.toggle("bad", mark !== "sound");
      find(".cursor", SVGElement, line).setAttribute("transform", `translate(${position + 0.5})`);
      line.classList.toggle("moved", move !== undefined && row.banks.includes(move.bank));
    }
  };
  chooseRows((rows) => {
    drawn = drawTimeline(player, rows);
    follow(player.frame);
  });
  player.views.push(follow);
}
