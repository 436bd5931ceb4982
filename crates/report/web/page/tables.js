// The endstates, how many banks default in them, and each bank's range.

const NAMED_RATES = 10;
const collator = new Intl.Collator("en", { numeric: true });

/**
 * Fills a section with a table that sorts by any column with a key, unless there is no row.
 * @template Row
 * @param {string} id
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 * @param {string} note
 */
function showTable(id, rows, columns, note) {
  const lines = rows.map((row) => {
    return { row, line: make("tr", "", ...columns.map(({ cell }) => make("td", "", cell(row)))) };
  });
  const body = make("tbody", "", ...lines.map(({ line }) => line));
  const heads = columns.map(({ title, key }) => {
    const head = make("th");
    const sort = () => {
      const sign = head.ariaSort === "ascending" ? -1 : 1;
      for (const other of heads) other.ariaSort = null;
      head.ariaSort = sign > 0 ? "ascending" : "descending";
      lines.sort((first, second) => {
        const [a, b] = [key?.(first.row), key?.(second.row)];
        return sign * (typeof a === "string" ? collator.compare(a, `${b}`) : Number(a) - Number(b));
      });
      body.append(...lines.map(({ line }) => line));
    };
    head.append(key ? button(title, sort) : title);
    return head;
  });
  const table = make("table", "", make("thead", "", make("tr", "", ...heads)), body);
  const section = find(`#${id}`, HTMLElement);
  section.append(make("div", "scroll", table), make("p", "hint", note));
  section.hidden = rows.length === 0;
}

/**
 * A bar over part of a track from 0 to 1.
 * @param {string} className
 * @param {number} low
 * @param {number} high
 */
function bar(className, low, high) {
  const element = make("div", className);
  element.style.left = `${low * 100}%`;
  element.style.width = `${(high - low) * 100}%`;
  return element;
}

/** @param {Player} player */
function showEndstates(player) {
  /** @param {Run} run */
  const rates = (run) => run.outcome?.rates ?? [];
  /** @param {Run} run */
  const defaults = (run) => {
    const all = rates(run).map(([bank, [text]]) => `${data.banks[bank]}\u00a0=\u00a0${text}`);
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
    { title: "Rates", cell: defaults },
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
    { title: "", cell: ([, , ways]) => make("div", "track", bar("", 0, ways / most)) },
  ];
  showTable("distribution", bars, columns, note);
}

function showRanges() {
  const { rows, note } = data.ranges;
  const inexact = rows.some(({ proven, seen }) => seen && seen[0] !== proven[0]);
  const floor = axisFloor(rows.map(({ proven }) => proven[1]));
  /** @type {(className: string, span: Span) => HTMLElement} */
  const scaled = (className, [, low, high]) =>
    bar(className, (low - floor) / (1 - floor), (high - floor) / (1 - floor));
  /** @param {(typeof rows)[0]} row */
  const track = ({ proven, seen }) =>
    make("div", "track scale", scaled("proven", proven), seen ? scaled("", seen) : "");
  /** @type {Column<(typeof rows)[0]>[]} */
  const columns = [
    { title: "Bank", cell: ({ bank }) => data.banks[bank], key: ({ bank }) => data.banks[bank] },
    { title: "Fate", cell: ({ fate }) => fate, key: ({ fate }) => fate },
    { title: inexact ? "Proven" : "Rate", cell: ({ proven }) => proven[0], key: ({ proven }) => proven[1] },
  ];
  if (inexact) columns.push({ title: "Seen", cell: ({ seen }) => seen?.[0] ?? "" });
  columns.push({ title: `${floor} to 1`, cell: track });
  showTable("ranges", rows, columns, note + (inexact ? " Pale bars are proven, dark ones seen." : ""));
}
