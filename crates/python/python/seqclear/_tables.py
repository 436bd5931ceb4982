"""Networks from tables."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from seqclear import _flags
from seqclear._amounts import number_digits
from seqclear._call import Frame, call
from seqclear._flags import Path
from seqclear._native import Error
from seqclear._network import Network, wrap

if TYPE_CHECKING:
    import pandas


def from_tables(
    banks: "pandas.DataFrame | pandas.Series[Any] | Path",
    debts: "pandas.DataFrame | pandas.Series[Any] | Path",
    swaps: "pandas.DataFrame | pandas.Series[Any] | Path | None" = None,
    *,
    rows: Literal["owe", "lend"] | None = None,
    source: Literal["owes", "lends"] | None = None,
    interbank: Literal["columns", "debts", "excluded"] | None = None,
    negative: Literal["drop", "reverse"] | None = None,
    unit: Mapping[str, str] | None = None,
    column: Mapping[str, str | None] | None = None,
    total: str | Iterable[str] | None = None,
    not_total: str | Iterable[str] | None = None,
    blanks: Literal["keep", "skip"] | None = None,
    accept_zeros: bool = False,
    banks_sheet: str | None = None,
    debts_sheet: str | None = None,
    swaps_sheet: str | None = None,
    layout: Literal["list", "labelled", "bare"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Network:
    """`seqclear import`, for DataFrames and for CSV or xlsx files.

    `banks` has the columns bank, assets and perhaps liabilities, which are all external. `debts`
    has debtor, creditor and amount, or is a matrix whose direction `rows` gives. `swaps` has
    seller, buyer, reference and notional. Many other headers are known, and `column={"assets":
    "Aktiva"}` names any. An index counts as a column.

    Read the network's `import_summary`, which lists all that was assumed or left out.
    """
    flags = dict(locals())
    frames = {}
    for what in ("banks", "debts", "swaps"):
        if flags[what] is not None and not isinstance(flags[what], str | os.PathLike):
            frames[what], flags[what] = _frame(flags[what], what), what
    # An empty frame need not have the headers.
    if getattr(swaps, "shape", None) == (0, 0):
        del frames["swaps"], flags["swaps"]
    summary, reply = call(["import", *_flags.words(flags)], frames=frames)
    network = wrap(reply.network, summary=summary)
    if rows is not None and layout is None:
        _check_numbering(debts, network._names)
    return network


def _check_numbering(matrix: Any, names: tuple[str, ...]) -> None:
    """pandas' own 0, 1, 2 are no labels, but would pass for them beside banks 2, 0, 1."""
    places = tuple(map(str, range(len(names))))
    is_plain = hasattr(matrix, "columns") and tuple(map(str, matrix.columns)) == places
    if is_plain and names != places and set(names) == set(places):
        raise Error(
            "debts: its headers 0, 1, ... could be the banks of those names, or their places in "
            'the bank table; give layout="labelled" or layout="bare"'
        )


def _frame(table: Any, what: str) -> Frame:
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(table, pandas.DataFrame | pandas.Series):
        advice = "; from_matrix reads an array" if hasattr(table, "shape") else ""
        raise Error(
            f"{what}: expected a pandas DataFrame or a path, but found {type(table).__name__}"
            + advice
        )
    table = table.to_frame() if isinstance(table, pandas.Series) else table
    index = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    # After `set_index(drop=False)`, the header would stand twice.
    index = [it.rename(None) if it.name in list(table.columns) else it for it in index]
    columns = [*index, *(column for _, column in table.items())]
    return len(index), [(_header(column.name), _entries(column)) for column in columns]


def _header(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(map(_header, label))
    return "" if label is None else number_digits(label) or str(label)


def _entries(column: Any) -> list[str | bytes | None]:
    # `tolist` would lengthen the decimal of a float32.
    values = column.to_numpy()
    values = values if values.dtype.kind == "f" else column.tolist()
    gaps = column.isna().tolist()
    return [None if gap else _entry(it) for it, gap in zip(values, gaps, strict=True)]


def _entry(value: object) -> str | bytes:
    number = None if isinstance(value, str) else number_digits(value)
    return str(value) if number is None else number.encode()
