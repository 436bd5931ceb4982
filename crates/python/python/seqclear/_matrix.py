"""Networks from matrices."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, Literal, Protocol

from seqclear import _document
from seqclear._amounts import Amount, digits
from seqclear._keywords import Name
from seqclear._native import Error, without_noise
from seqclear._network import Network, wrap

_ZERO = re.compile(r"-?0(\.0*)?([eE][-+]?\d+)?")


class _Sparse(Protocol):
    def tocoo(self) -> Any: ...


def from_matrix(
    matrix: Iterable[Iterable[Amount]] | _Sparse,
    *,
    rows: Literal["owe", "lend"],
    assets: Iterable[Amount],
    liabilities: Iterable[Amount] | None = None,
    names: Iterable[Name] | None = None,
    swaps: Iterable[Iterable[Any]] = (),
) -> Network:
    """A network from a square NumPy array, a sparse matrix of SciPy, or a list of rows.

    Programs disagree on the direction, so it has to be given. With `rows="owe"`, `matrix[i][j]` is
    what bank i owes bank j. With `rows="lend"` it is what i has lent to j. The diagonal is dropped.

    `assets` and `liabilities` are external. They are in the order of the rows, as are `names`,
    which default to "0", "1" and so on. `swaps` is as for `Network`.
    """
    if rows not in ("owe", "lend"):
        raise Error(f'rows is "owe" or "lend", but found {rows!r}')
    sparse = matrix.tocoo().copy() if hasattr(matrix, "tocoo") else None
    if sparse is None:
        # The rows of a `numpy.matrix` are matrices again.
        lines = _listed(getattr(matrix, "A", matrix) if _is_array(matrix) else matrix, "matrix")
    size = len(lines) if sparse is None else sparse.shape[0]
    banks = _listed(range(size) if names is None else names, "names", size)
    held = _for_banks(assets, "assets", banks, names)
    owed = [0] * size if liabilities is None else liabilities
    owed = _for_banks(owed, "liabilities", banks, names)

    debts, diagonal = [], []
    for i, j, value in _dense(lines, banks, names) if sparse is None else _stored(sparse):
        place = f"matrix[{i}][{j}]"
        amount = digits(_without_noise(value), place)
        if _ZERO.fullmatch(amount):
            continue
        if i == j:
            diagonal.append(place)
        else:
            debtor, creditor = (i, j) if rows == "owe" else (j, i)
            debts.append((place, (banks[debtor], banks[creditor], amount)))
    if diagonal:
        more = f" and {len(diagonal) - 1} more" if len(diagonal) > 1 else ""
        message = "dropped from the diagonal, as no bank owes itself: %s%s"
        logging.getLogger("seqclear").warning(message, diagonal[0], more)
    sheets = zip(banks, map(_without_noise, held), map(_without_noise, owed), strict=True)
    listed = [(f"row {at}", bank) for at, bank in enumerate(sheets)]
    contents = {"banks": listed, "debts": debts, "swaps": list(_document.numbered("swaps", swaps))}
    return wrap(_document.read(contents, {}))


def _dense(lines: list[Any], banks: list[Any], names: Any) -> Iterator[tuple[int, int, Any]]:
    for i, line in enumerate(lines):
        for j, value in enumerate(_for_banks(line, f"matrix[{i}]", banks, names)):
            yield i, j, value


def _stored(sparse: Any) -> Iterator[tuple[int, int, Any]]:
    if sparse.shape != (sparse.shape[0],) * 2:
        raise Error(f"matrix: expected a square, but found the shape {sparse.shape}")
    sparse.sum_duplicates()
    return zip(sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True)


def _without_noise(value: Any) -> Any:
    return (isinstance(value, float) and without_noise(float.__repr__(value))) or value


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
