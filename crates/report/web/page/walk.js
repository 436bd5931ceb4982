// The reader's own ordering, as a walk through the state graph.

/**
 * The moves of a shortest way between two states, if there is one.
 * @param {Choice[][]} choices
 * @param {number} from
 * @param {number} to
 */
function route(choices, from, to) {
  /** @type {Map<number, Move[]>} */
  const reached = new Map([[from, []]]);
  for (const [state, moves] of reached) {
    for (const [move, next] of choices[state]) {
      if (!reached.has(next)) reached.set(next, [...moves, move]);
    }
  }
  return reached.get(to);
}

/**
 * The moves, each with what has changed since its bank last announced in this ordering.
 * @param {Walk} walk
 * @param {Move[]} moves
 */
function withReasons({ choices, entries }, moves) {
  /** @type {(Walk["entries"][number] & { through: Map<number, number> })[]} */
  const ledger = entries.map((entry) => ({ ...entry, through: new Map() }));
  let here = 0;
  return moves.map((move, at) => {
    const why = [];
    for (const entry of ledger.filter(({ bank }) => bank === move.bank)) {
      const { phrases, seen, now, through } = entry;
      const steps = [...through].map(([bank, step]) => `${data.banks[bank]} in step ${step}`);
      const cause = steps.length ? `through ${steps.join(", ")}` : "from the start";
      const way = now[1] > seen[1] ? "more" : "less";
      if (now[1] !== seen[1]) why.push(`${phrases[0]} ${way} ${phrases[1]} (was ${seen[0]}, now ${now[0]}), ${cause}`);
      entry.seen = now;
      through.clear();
    }
    const [step, next, changed] = choices[here].find(([{ bank }]) => bank === move.bank) ?? [move, 0, []];
    for (const [entry, amount] of changed) {
      ledger[entry].now = amount;
      ledger[entry].through.delete(move.bank);
      ledger[entry].through.set(move.bank, at + 1);
    }
    here = next;
    return { ...move, why: why.length ? why : step.why };
  });
}

/**
 * @param {Player} player
 * @param {Walk} walk
 */
function showWalk(player, walk) {
  const { choices } = walk;
  const section = find("#states", HTMLElement);
  const bar = find("#choices", HTMLElement);
  const states = boxes(section);
  /** @type {Move[]} */
  let taken = [];
  let here = 0;

  /** @param {Move[]} moves */
  const follow = (moves) => {
    const note = `Your ordering: ${moves.map((move) => data.banks[move.bank]).join(", ")}`;
    const rest = { outcome: null, cut: false, cycleFrom: null, listed: null, length: null };
    player.open({ label: "Your own ordering", note: moves.length ? note : "", moves: withReasons(walk, moves), ...rest });
  };

  player.views.push(({ run, position, beyond }) => {
    taken = beyond ? [] : run.moves.slice(0, position);
    here = 0;
    for (const { bank } of taken) here = choices[here].find(([move]) => move.bank === bank)?.[1] ?? 0;
    const open = beyond ? [] : choices[here];
    const buttons = open.map(([move]) => button(data.banks[move.bank], () => follow([...taken, move])));
    if (position > 0) buttons.push(button("Start your own ordering", () => follow([])));
    const hadFocus = bar.contains(document.activeElement);
    bar.replaceChildren(open.length ? "Choose who is next:" : "", ...buttons);
    if (hadFocus) buttons[0]?.focus();
    for (const { node, id } of states) {
      node.classList.toggle("moved", id === here && !beyond);
      node.classList.toggle("ready", open.some(([, next]) => next === id));
      if (id === here) reveal(node);
    }
    matchLegend(section, ".viewport");
  });

  for (const { node, id } of states) {
    node.addEventListener("click", () => {
      const onward = route(choices, here, id);
      follow(onward ? [...taken, ...onward] : (route(choices, 0, id) ?? []));
    });
  }
  for (const { node, id } of boxes(find("#network", HTMLElement))) {
    node.addEventListener("click", () => {
      const choice = choices[here].find(([move]) => move.bank === id);
      if (choice && !player.frame.beyond) follow([...taken, choice[0]]);
    });
  }
  section.hidden = states.length === 0;
  zoomable(section);
}
