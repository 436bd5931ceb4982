// Tables that sort, and the small plots in their cells.

/** A table opens with this many rows, as `table.css` has it too. */
const OPEN_ROWS = 30;
const collator = new Intl.Collator("en", { numeric: true });

/**
 * Fills a section with a table that sorts by any column with a key, unless there is no row.
 * @template Item
 * @param {string} id
 * @param {Item[]} rows
 * @param {Column<Item>[]} columns
 * @param {string} note
 */
function showTable(id, rows, columns, note) {
  const lines = rows.map((row) => {
    return { row, line: make("tr", "", ...columns.map(({ cell, kind }) => make("td", kind, cell(row)))) };
  });
  const body = make("tbody", "", ...lines.map(({ line }) => line));
  const heads = columns.map(({ title, key, kind }) => {
    const head = make("th", kind);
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
  const more = make("label", "more", checkbox(false), `Show all ${rows.length} rows`);
  find(".table", HTMLElement, section).append(table, rows.length > OPEN_ROWS ? more : "");
  section.append(make("p", "hint", note));
  section.hidden = rows.length === 0;
}

/**
 * A bar over part of a track from 0 to 1.
 * @param {string} className
 * @param {number} low
 * @param {number} high
 */
function bar(className, low, high) {
  return shape("line", { class: className, x1: `${low * 100}%`, x2: `${high * 100}%`, y1: 7, y2: 7 });
}

/** @param {(SVGElement | string)[]} bars */
function track(...bars) {
  const element = shape("svg", { class: "track" });
  element.append(...bars);
  return element;
}
