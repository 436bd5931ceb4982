"""Networks from tables."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from seqclear._call import call
from seqclear._frames import Table, frame, label
from seqclear._keywords import Contents, Path, plain
from seqclear._native import Error
from seqclear._network import Network, wrap


def from_tables(
    banks: Table | Path,
    debts: Table | Path,
    swaps: Table | Path | None = None,
    *,
    references: Table | Path | None = None,
    name: str | None = None,
    rows: Literal["owe", "lend"] | None = None,
    source: Literal["owes", "lends"] | None = None,
    interbank: Literal["columns", "debts", "excluded"] | None = None,
    negative: Literal["drop", "reverse"] | None = None,
    senior_liabilities: Literal["included", "separate"] | None = None,
    unit: str | Mapping[str, str] | Iterable[str | Mapping[str, str]] | None = None,
    column: Mapping[str, str | None] | None = None,
    where: Mapping[str, object] | None = None,
    sum_over: str | Iterable[str] | None = None,
    year: int | None = None,
    total: str | Iterable[str] | None = None,
    not_total: str | Iterable[str] | None = None,
    blanks: Literal["keep", "skip"] | None = None,
    accept_zeros: bool = False,
    banks_sheet: str | None = None,
    debts_sheet: str | None = None,
    swaps_sheet: str | None = None,
    references_sheet: str | None = None,
    layout: Literal["list", "labelled", "bare"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Network:
    """`seqclear import`, for pandas and polars frames and for CSV or xlsx files.

    `banks` has the columns bank, assets and perhaps liabilities or equity, deposits, capital floor,
    alpha and beta. `debts` has debtor, creditor and amount, or is a matrix whose direction `rows`
    gives. `swaps` has seller, buyer, reference and notional, and `references` has name and recovery.
    Many other headers are known, and `column={"assets": "Aktiva"}` names any. An index counts as a
    column. `where={"Date": "2024-12-31"}` reads only such rows. `unit="EUR m"` is the network's
    unit, and `unit={"amount": "k"}` that of a column.

    Read the network's `import_summary`, which lists all that was assumed or left out.
    """
    flags = dict(locals())
    flags["where"] = where and {label(header): label(value) for header, value in where.items()}
    for what in ("banks", "debts", "swaps", "references"):
        if flags[what] is not None and not isinstance(flags[what], str | os.PathLike):
            flags[what] = Contents(what, frame(flags[what], what))
    # An empty frame need not have the headers.
    for what, table in ("swaps", swaps), ("references", references):
        if getattr(table, "shape", None) == (0, 0):
            del flags[what]
    summary, reply = call("import", plain(flags))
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
