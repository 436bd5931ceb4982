// Which moment of which run is shown, and the controls that change it.

/** @param {Run} run */
function lastPosition(run) {
  return run.moves.length + Number(run.cut && run.outcome !== null);
}

/**
 * @param {Run} run
 * @param {number} position
 * @returns {Frame}
 */
function frameAt(run, position) {
  const beyond = position > run.moves.length;
  const rates = new Map(beyond ? run.outcome?.rates : []);
  const moves = beyond ? [] : run.moves.slice(0, position);
  let from = SOLVENT;
  for (const move of moves) {
    from = rates.get(move.bank) ?? SOLVENT;
    rates.set(move.bank, move.to);
  }
  const move = moves.at(-1);
  /** @type {Banks} */
  const ready = beyond ? [[], 0] : (move?.then ?? data.firstUpdatable);
  return { run, position, beyond, rates, move, from, ready };
}

class Player {
  /** @type {((frame: Frame) => void)[]} */
  views = [];
  runs = [...data.runs];
  frame = frameAt(this.runs[0], 0);
  timer = 0;
  menu = find("#run", HTMLSelectElement);
  scrub = find("#scrub", HTMLInputElement);
  playButton = find("#play", HTMLButtonElement);

  constructor() {
    this.menu.append(...this.runs.map((run) => new Option(run.label)));
    this.menu.addEventListener("change", () => this.open(this.runs[this.menu.selectedIndex]));
    this.scrub.addEventListener("input", () => this.seek(this.scrub.valueAsNumber));
    /** @type {[id: string, key: string, action: () => void][]} */
    const controls = [
      ["first", "Home", () => this.seek(0)],
      ["back", "ArrowLeft", () => this.seek(this.frame.position - 1)],
      ["play", " ", () => (this.timer ? this.pause() : this.play())],
      ["next", "ArrowRight", () => this.seek(this.following())],
      ["last", "End", () => this.seek(Infinity)],
    ];
    for (const [id, , action] of controls) {
      find(`#${id}`, HTMLButtonElement).addEventListener("click", action);
    }
    addEventListener("keydown", (event) => {
      const action = controls.find(([, key]) => key === event.key)?.[2];
      if (action && this.wants(event)) {
        event.preventDefault();
        action();
      }
    });
  }

  /**
   * Keys keep their usual meaning on other controls, and while the player is out of sight.
   * @param {KeyboardEvent} event
   */
  wants({ target, key, altKey, ctrlKey, metaKey }) {
    if (altKey || ctrlKey || metaKey || !(target instanceof Element)) return false;
    const taken = `select, [type=search]${key === " " ? ", button, summary, [type=checkbox]" : ""}`;
    const { top, bottom } = find("#player", HTMLElement).getBoundingClientRect();
    return !target.matches(taken) && bottom > 0 && top < innerHeight;
  }

  /** The next position. After its last step, a loop goes round again. */
  following() {
    const { run, position } = this.frame;
    return position === run.moves.length && run.cycleFrom !== null
      ? run.cycleFrom + 1
      : position + 1;
  }

  /**
   * Shows where a run leads, or the first step of its cycle.
   * @param {Run} run
   */
  open(run) {
    if (!this.runs.includes(run)) {
      // The reader's own ordering takes the place of the last one.
      this.runs[data.runs.length] = run;
      this.menu.options[data.runs.length] = new Option(run.label);
    }
    this.menu.selectedIndex = this.runs.indexOf(run);
    this.scrub.max = `${lastPosition(run)}`;
    find("#run-note", HTMLElement).textContent = run.note;
    this.pause();
    this.show(run, run.cycleFrom === null ? Infinity : run.cycleFrom + 1);
  }

  /** @param {number} position */
  seek(position) {
    this.pause();
    this.show(this.frame.run, position);
  }

  /**
   * @param {Run} run
   * @param {number} position
   */
  show(run, position) {
    this.frame = frameAt(run, Math.max(0, Math.min(position, lastPosition(run))));
    this.scrub.value = `${this.frame.position}`;
    for (const view of this.views) view(this.frame);
  }

  play() {
    const { run } = this.frame;
    const isOver = () => this.following() > lastPosition(run);
    this.show(run, isOver() ? 0 : this.following());
    const tick = () => {
      this.show(run, this.following());
      if (isOver()) this.pause();
    };
    this.timer = window.setInterval(tick, Math.max(90, Math.min(900, 20000 / run.moves.length)));
    this.playButton.textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    this.playButton.textContent = "Play";
  }
}
