// The banks and groups that the timeline can show, and the reader's choice among them.

const OPENING_ROWS = 8;
const MOST_OFFERED = 60;

/** Each bank's lowest rate on the page, and more than 1 if it never leaves rate 1. */
function lowestRates() {
  const lowest = data.banks.map(() => 2);
  /** @type {(bank: number, rate: Rate) => void} */
  const see = (bank, [text, value]) => {
    if (text !== "1") lowest[bank] = Math.min(lowest[bank], value);
  };
  for (const { moves, outcome } of data.runs) {
    for (const { bank, to } of moves) see(bank, to);
    for (const [bank, rate] of outcome?.rates ?? []) see(bank, rate);
  }
  for (const [{ bank, to }] of data.walk?.choices.flat() ?? []) see(bank, to);
  return lowest;
}

/**
 * Every bank, and every group of banks whose names are the same up to a dot. Those within no group
 * come first. Among equals the worst is first, and then the first in the file.
 */
function allRows() {
  const lowest = lowestRates();
  /** @param {string} name */
  const prefixes = (name) => [...name.matchAll(/(?<=.)\./g)].map(({ index }) => name.slice(0, index));
  /** @type {Map<string, number[]>} */
  const groups = new Map();
  data.banks.forEach((name, bank) => {
    for (const prefix of prefixes(name)) {
      if (!groups.get(prefix)?.push(bank)) groups.set(prefix, [bank]);
    }
  });
  /** @type {(name: string, banks: number[]) => Row} */
  const row = (name, banks) => ({
    name: banks.length > 1 ? `${name}.*` : name,
    banks,
    depth: prefixes(name).filter((prefix) => Number(groups.get(prefix)?.length) > 1).length,
    lowest: banks.reduce((least, bank) => Math.min(least, lowest[bank]), 2),
  });
  const rows = data.banks.map((name, bank) => row(name, [bank]));
  for (const [prefix, banks] of groups) if (banks.length > 1) rows.push(row(prefix, banks));
  return rows.sort((a, b) => a.depth - b.depth || a.lowest - b.lowest || a.banks[0] - b.banks[0]);
}

/**
 * Lets the reader choose rows. `show` gets those that the page opens with, and each later choice.
 * @param {(rows: Row[]) => void} show
 */
function chooseRows(show) {
  const rows = allRows();
  const troubled = rows.filter(({ depth, lowest }) => depth === 0 && lowest <= 1);
  const opening = troubled.slice(0, OPENING_ROWS);
  const chooser = find("#chooser", HTMLDetailsElement);
  const search = find("input", HTMLInputElement, chooser);
  let chosen = new Set(opening);

  const matches = () => rows.filter(({ name }) => name.toLowerCase().includes(search.value.toLowerCase()));
  const changed = () => {
    const isOpening = chosen.size === opening.length && opening.every((row) => chosen.has(row));
    const isPart = isOpening && troubled.length > opening.length;
    find("summary span", HTMLElement, chooser).textContent = isPart
      ? `(these are the worst ${opening.length} of ${troubled.length})`
      : "";
    show([...chosen]);
  };
  const offer = () => {
    const found = matches();
    const choices = found.slice(0, MOST_OFFERED).map((row) => {
      const box = checkbox(chosen.has(row));
      box.addEventListener("change", () => {
        if (!chosen.delete(row)) chosen.add(row);
        changed();
      });
      return make("label", "", box, row.name);
    });
    const rest = found.length - choices.length;
    const note = rest ? `Type a name to find the other ${rest}.` : "";
    find("#offered", HTMLElement).replaceChildren(...choices, make("p", "hint", found.length ? note : "No name matches."));
  };
  /** @type {(text: string, next: () => Row[]) => HTMLElement} */
  const preset = (text, next) =>
    button(text, () => {
      chosen = new Set(next());
      changed();
      offer();
    });
  search.after(
    preset("Add all below", () => [...chosen, ...matches().slice(0, MOST_OFFERED)]),
    preset("Clear", () => []),
    preset("Reset", () => opening),
  );
  search.addEventListener("input", offer);
  changed();
  offer();
}
