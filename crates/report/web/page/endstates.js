// The listed endstates, and how many banks default in all of them.

const NAMED_RATES = 10;

/** @param {Player} player */
function showEndstates(player) {
  /** @param {Run} run */
  const rates = (run) => run.outcome?.rates ?? [];
  /** @param {Run} run */
  const defaults = (run) => {
    const worstFirst = [...rates(run)].sort(([, a], [, b]) => a[1] - b[1]);
    const all = worstFirst.map(([bank, [text]]) => `${data.banks[bank]}\u00a0=\u00a0${text}`);
    if (all.length <= NAMED_RATES) return all.join(", ") || "none";
    const first = `${all.slice(0, NAMED_RATES).join(", ")} and ${all.length - NAMED_RATES} more`;
    return make("details", "", make("summary", "", first), all.slice(NAMED_RATES).join(", "));
  };
  /** @param {Run} run */
  const play = (run) =>
    button("Play", () => {
      player.open(run);
      player.play();
      find("#player", HTMLElement).scrollIntoView();
    });
  /** @type {Column<Run>[]} */
  const columns = [
    { title: "No.", cell: (run) => `${run.listed}`, key: (run) => run.listed ?? 0 },
    { title: "Defaults", cell: (run) => `${rates(run).length}`, key: (run) => rates(run).length },
    { title: "Steps", cell: (run) => `${run.length ?? "many"}`, key: (run) => run.length ?? 2 ** 53 },
    { title: "In default, worst first", cell: defaults, kind: "long" },
    { title: "", cell: play },
  ];
  showTable("endstates", data.runs.filter((run) => run.listed), columns, data.listedNote);
}

function showDistribution() {
  const { bars, note } = data.distribution;
  const most = Math.max(...bars.map(([, , ways]) => ways));
  /** @type {Column<(typeof bars)[0]>[]} */
  const columns = [
    { title: "Defaults", cell: ([defaults]) => `${defaults}` },
    { title: "Endstates", cell: ([, text]) => text },
    { title: "", cell: ([, , ways]) => track(bar("amount", 0, ways / most)), kind: "plot" },
  ];
  showTable("distribution", bars, columns, note);
}
