"""Networks from tables and matrices."""

import logging
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from seqclear import _document, _flags
from seqclear._amounts import Amount, digits, number_digits
from seqclear._call import Frame, call
from seqclear._flags import Name, Path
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
    column: Mapping[str, str] | None = None,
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
    reply = call(["import", *_flags.words(flags)], frames=frames)
    return wrap(reply.network, summary=reply.printed)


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
    columns = [*index, *(column for _, column in table.items())]
    return len(index), [(_header(column.name), _entries(column)) for column in columns]


def _header(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(map(_header, label))
    return "" if label is None else number_digits(label) or str(label)


def _entries(column: Any) -> list[str | bytes | None]:
    # `tolist` would lengthen the decimal of a float32.
    values = column.to_numpy() if column.dtype.kind == "f" else column.tolist()
    gaps = column.isna().tolist()
    return [None if gap else _entry(it) for it, gap in zip(values, gaps, strict=True)]


def _entry(value: object) -> str | bytes:
    number = None if isinstance(value, str) else number_digits(value)
    return str(value) if number is None else number.encode()


def from_matrix(
    matrix: Iterable[Iterable[Amount]],
    *,
    rows: Literal["owe", "lend"],
    assets: Iterable[Amount],
    liabilities: Iterable[Amount] | None = None,
    names: Iterable[Name] | None = None,
    swaps: Iterable[Iterable[Any]] = (),
) -> Network:
    """A network from a square NumPy array, or from a list of rows.

    Programs disagree on the direction, so it has to be given. With `rows="owe"`, `matrix[i][j]` is
    what bank i owes bank j. With `rows="lend"` it is what i has lent to j. The diagonal is dropped.

    `assets` and `liabilities` are external. They are in the order of the rows, as are `names`,
    which default to "0", "1" and so on. `swaps` is as for `Network`.
    """
    if rows not in ("owe", "lend"):
        raise Error(f'rows is "owe" or "lend", but found {rows!r}')
    # The rows of a `numpy.matrix` are matrices again.
    lines = _listed(getattr(matrix, "A", matrix) if _is_array(matrix) else matrix, "matrix")
    size = len(lines)
    banks = _listed(range(size) if names is None else names, "names", size)
    held = _listed(assets, "assets", size)
    owed = _listed([0] * size if liabilities is None else liabilities, "liabilities", size)

    debts, diagonal = [], []
    for i, line in enumerate(lines):
        for j, value in enumerate(_listed(line, f"matrix[{i}]", size)):
            if number_digits(value) == "0":
                continue
            place = f"matrix[{i}][{j}]"
            amount = digits(value, place)
            if i == j:
                diagonal.append(place)
            else:
                debtor, creditor = (i, j) if rows == "owe" else (j, i)
                debts.append((place, (banks[debtor], banks[creditor], amount)))
    if diagonal:
        more = f" and {len(diagonal) - 1} more" if len(diagonal) > 1 else ""
        message = "dropped from the diagonal, as no bank owes itself: %s%s"
        logging.getLogger("seqclear").warning(message, diagonal[0], more)
    listed = [(f"row {at}", bank) for at, bank in enumerate(zip(banks, held, owed, strict=True))]
    contents = {"banks": listed, "debts": debts, "swaps": list(_document.numbered("swaps", swaps))}
    return wrap(_document.read(contents, {}))


def _is_array(value: object) -> bool:
    return type(value).__module__.startswith("numpy")


def _listed(values: Any, place: str, size: int | None = None) -> list[Any]:
    if hasattr(values, "columns"):
        raise Error(f"{place}: a DataFrame has labels, which from_tables goes by")
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise Error(f"{place}: expected a list or an array, but found {type(values).__name__}")
    listed = list(values.to_numpy() if hasattr(values, "to_numpy") else values)
    if size is not None and len(listed) != size:
        raise Error(f"{place} has {len(listed)} entries, but the matrix has {size} rows")
    return listed
