"""Networks from matrices."""

import json
import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, Literal, Protocol

from seqclear import _document, _keywords
from seqclear._amounts import Amount, digits
from seqclear._document import Line
from seqclear._frames import Table
from seqclear._keywords import ByBank, Name
from seqclear._native import Error, float_digits
from seqclear._network import Network, Row, wrap

_ZERO = re.compile(r"-?0(\.0*)?([eE][-+]?\d+)?")


class _Sparse(Protocol):
    def tocoo(self) -> Any: ...


def from_matrix(
    matrix: Iterable[Iterable[Amount]] | _Sparse | Table,
    *,
    rows: Literal["owe", "lend"],
    assets: Iterable[Amount],
    liabilities: Iterable[Amount] | None = None,
    senior_liabilities: Iterable[Amount] | None = None,
    capital_floor: Iterable[Amount] | None = None,
    alpha: Iterable[Amount | None] | None = None,
    beta: Iterable[Amount | None] | None = None,
    names: Iterable[Name] | None = None,
    swaps: Iterable[Iterable[Any]] = (),
    references: ByBank | Iterable[Name | Row] = (),
    name: str | None = None,
    unit: str | None = None,
) -> Network:
    """A network from a square NumPy array or DataFrame, a sparse matrix of SciPy, or a list of rows.

    Programs disagree on the direction, so it has to be given. With `rows="owe"`, `matrix[i][j]` is
    what bank i owes bank j. With `rows="lend"` it is what i has lent to j. The diagonal is dropped.

    `assets` and `liabilities` are external, and `senior_liabilities` come on top of the latter.
    They are in the order of the rows, as are `capital_floor`, `alpha`, `beta` and `names`. Those
    default to "0", "1" and so on, or to the labels of a DataFrame, which must be the same on both
    sides. The other arguments are as for `Network`.
    """
    if rows not in ("owe", "lend"):
        raise Error(f'rows is "owe" or "lend", but found {rows!r}')
    if hasattr(matrix, "columns"):
        matrix, names = _labelled(matrix, names)
    sparse = matrix.tocoo().copy() if hasattr(matrix, "tocoo") else None
    if sparse is None:
        # The rows of a `numpy.matrix` are matrices again.
        lines = _listed(getattr(matrix, "A", matrix) if _is_array(matrix) else matrix, "matrix")
    size = len(lines) if sparse is None else sparse.shape[0]
    banks = _listed(range(size) if names is None else names, "names", size)
    banks = [_keywords.name(it, f"row {at}, name") for at, it in enumerate(banks)]

    sheets = [{"name": bank} for bank in banks]
    columns = assets, liabilities, senior_liabilities, capital_floor, alpha, beta
    for field, column in zip(_document.ROWS["banks"][1:], columns, strict=True):
        if column is not None or field == "assets":
            values = _for_banks(column, field.removeprefix("external_"), banks, names)
            for sheet, value in zip(sheets, values, strict=True):
                sheet[field] = float_digits(value) if isinstance(value, float) else value

    cells = _dense(lines, banks, names) if sparse is None else _stored(sparse)
    contents = {
        "banks": _document.lines("banks", ((f"row {at}", it) for at, it in enumerate(sheets))),
        "debts": _debts(cells, banks, rows),
        "swaps": _document.lines("swaps", _document.numbered("swaps", swaps)),
        "references": _document.lines("references", _document.numbered("references", references)),
    }
    return wrap(_document.read(contents, {"name": name, "unit": unit}))


def _debts(cells: Iterable[tuple[int, int, Any]], banks: list[str], rows: str) -> Iterator[Line]:
    """A matrix has many cells, so this does little for each: a name is quoted once."""
    quoted, diagonal = list(map(json.dumps, banks)), []
    of_row, of_column = ("debtor", "creditor") if rows == "owe" else ("creditor", "debtor")
    starts = [f'{{"{of_row}":{it},"{of_column}":' for it in quoted]
    for i, j, value in cells:
        place = f"matrix[{i}][{j}]"
        if isinstance(value, float) and value > 0:
            amount = f'"{float_digits(value)}"'
        elif _ZERO.fullmatch(text := digits(value, place)):
            continue
        else:
            amount = json.dumps(text)
        if i == j:
            diagonal.append(place)
        else:
            yield place, f'{starts[i]}{quoted[j]},"amount":{amount}}}'
    if diagonal:
        more = f" and {len(diagonal) - 1} more" if len(diagonal) > 1 else ""
        message = "dropped from the diagonal, as no bank owes itself: %s%s"
        logging.getLogger("seqclear").warning(message, diagonal[0], more)


def _labelled(frame: Any, names: Any) -> tuple[list[Any], Any]:
    """The rows of a DataFrame, and the names of its banks."""
    labels = list(frame.columns)
    is_square = labels == list(getattr(frame, "index", ()))
    is_as_named = names is None or list(map(str, _listed(names, "names"))) == list(map(str, labels))
    # pandas' own 0, 1, 2 could be names or places.
    if not is_square or not is_as_named or labels == list(range(len(labels))):
        raise Error(
            "matrix: a DataFrame needs the banks' names as its index and its columns, in one order "
            "with any `names`; from_tables matches other labels"
        )
    # In one array for all, a float would take the last digits of a large int.
    is_uniform = len(set(frame.dtypes)) == 1
    lines = (
        frame.to_numpy() if is_uniform else zip(*(it.array for _, it in frame.items()), strict=True)
    )
    return list(lines), names if hasattr(names, "items") else labels


def _dense(lines: list[Any], banks: list[Any], names: Any) -> Iterator[tuple[int, int, Any]]:
    for i, line in enumerate(lines):
        for j, value in enumerate(_for_banks(line, f"matrix[{i}]", banks, names)):
            yield i, j, value


def _stored(sparse: Any) -> Iterator[tuple[int, int, Any]]:
    if sparse.shape != (sparse.shape[0],) * 2:
        raise Error(f"matrix: expected a square, but found the shape {sparse.shape}")
    sparse.sum_duplicates()
    return zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True)


def _is_array(value: object) -> bool:
    return type(value).__module__.startswith("numpy")


def _listed(values: Any, place: str, size: int | None = None) -> list[Any]:
    if hasattr(values, "columns"):
        raise Error(f"{place}: a DataFrame has labels, which from_tables goes by")
    if isinstance(values, str | Mapping | AbstractSet) or not isinstance(values, Iterable):
        raise Error(f"{place}: expected a list or an array, but found {type(values).__name__}")
    listed = list(values.to_numpy() if hasattr(values, "to_numpy") else values)
    if size is not None and len(listed) != size:
        raise Error(f"{place} has {len(listed)} entries, but the matrix has {size} rows")
    return listed


def _for_banks(values: Any, place: str, banks: list[Any], names: Any) -> list[Any]:
    """A value for each bank. A Series goes by position, so its labels must not say otherwise."""
    listed = _listed(values, place, len(banks))
    if hasattr(values, "items"):
        orders = [banks, range(len(banks)), names.index if hasattr(names, "items") else banks]
        if not any(list(map(str, values.index)) == list(map(str, it)) for it in orders):
            raise Error(
                f"{place}: the index of this Series is not that of `names`; put it in their order "
                "with `.loc[names]`, or give `.to_numpy()` if it is in that order already"
            )
    return listed
