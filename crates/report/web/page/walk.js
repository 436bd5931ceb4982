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
 * @param {Player} player
 * @param {Choice[][]} choices
 */
function showWalk(player, choices) {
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
    player.open({ label: "Your own ordering", note: moves.length ? note : "", moves, ...rest });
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
