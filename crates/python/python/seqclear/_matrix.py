"""Networks from matrices."""

import logging
import re
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, Literal

from seqclear import _document
from seqclear._amounts import Amount, digits
from seqclear._flags import Name
from seqclear._native import Error
from seqclear._network import Network, wrap

_ZERO = re.compile(r"-?0(\.0*)?([eE][-+]?\d+)?")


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
    held = _for_banks(assets, "assets", banks, names)
    owed = [0] * size if liabilities is None else liabilities
    owed = _for_banks(owed, "liabilities", banks, names)

    debts, diagonal = [], []
    for i, line in enumerate(lines):
        for j, value in enumerate(_for_banks(line, f"matrix[{i}]", banks, names)):
            place = f"matrix[{i}][{j}]"
            amount = digits(value, place)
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
    listed = [(f"row {at}", bank) for at, bank in enumerate(zip(banks, held, owed, strict=True))]
    contents = {"banks": listed, "debts": debts, "swaps": list(_document.numbered("swaps", swaps))}
    return wrap(_document.read(contents, {}))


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
