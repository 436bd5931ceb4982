// The table of the banks that may default, which come worst first.

function showBanks() {
  const { rows, note } = data.ranges;
  /** @param {BankRange} row */
  const isLoose = ({ proven, seen }) => seen?.[0] !== proven[0];
  const loose = rows.some(isLoose);
  const floor = axisFloor(rows.map(({ proven }) => proven[1]));
  /** @type {(className: string, span: Span) => SVGElement} */
  const scaled = (className, [, low, high]) =>
    bar(className, (low - floor) / (1 - floor), (high - floor) / (1 - floor));
  /** @param {BankRange} row */
  const plot = (row) =>
    track(bar("grid", 0, 1), isLoose(row) ? scaled("proven", row.proven) : "", row.seen ? scaled("seen", row.seen) : "");
  /** @type {Column<BankRange>[]} */
  const columns = [
    { title: "Bank", cell: ({ bank }) => data.banks[bank], key: ({ bank }) => data.banks[bank] },
    { title: "Fate", cell: ({ fate, sure }) => make("span", `fate ${sure ? "default" : "maybe"}`, fate), key: ({ fate }) => fate },
    { title: loose ? "Proven rate" : "Rate", cell: ({ proven }) => proven[0], key: ({ proven }) => proven[1] },
  ];
  if (loose && rows.some(({ seen }) => seen)) {
    columns.push({ title: "Seen rate", cell: ({ seen }) => seen?.[0] ?? "" });
  }
  for (const [at, title] of rows[0]?.money ? ["Unpaid", "Loss"].entries() : []) {
    columns.push({ title, cell: ({ money }) => money?.[at][0] ?? "", key: ({ money }) => money?.[at][1] ?? 0 });
  }
  columns.push({ title: `Rate from ${floor} to 1`, cell: plot, kind: "plot" });
  showTable("ranges", rows, columns, note);
  matchLegend(find("#ranges", HTMLElement), "table");
}
