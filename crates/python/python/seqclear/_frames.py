"""pandas and polars frames, as the columns that `import` reads."""

import datetime
import math
import sys
from collections.abc import Mapping
from typing import Any, Protocol

from seqclear._amounts import number_digits
from seqclear._call import Frame
from seqclear._native import Error

LOSS_TABLES = "losses", "scenarios"
"""The keywords that take a table of losses."""


class Table(Protocol):
    """A DataFrame or a Series, of pandas or of polars."""

    @property
    def shape(self) -> tuple[int, ...]: ...


def frame(table: Any, what: str) -> Frame:
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if polars and isinstance(table, polars.DataFrame | polars.Series):
        return 0, [(it.name, _polars_entries(it)) for it in polars.DataFrame(table)]
    if not pandas or not isinstance(table, pandas.DataFrame | pandas.Series):
        is_matrix = hasattr(table, "shape") and what not in LOSS_TABLES
        advice = "; from_matrix reads an array" if is_matrix else ""
        raise Error(
            f"{what}: expected a pandas or polars DataFrame or a path, but found "
            f"{type(table).__name__}{advice}"
        )
    table = pandas.DataFrame(table.to_frame() if isinstance(table, pandas.Series) else table)
    index = [table.index.get_level_values(level) for level in range(table.index.nlevels)]
    # After `set_index(drop=False)`, the header would stand twice.
    headers = ["" if it.name in list(table.columns) else label(it.name) for it in index]
    columns = [*index, *(column for _, column in table.items())]
    corner, labels = _pivot(table.columns) if what == "debts" else ("", list(table.columns))
    headers += map(label, labels)
    # The corner heads the last column that is, or was, a part of the index.
    former = sum(isinstance(it, tuple) for it in labels) if corner else 0
    headers[len(index) + former - 1] += f" {corner}"
    return len(index), list(zip(headers, map(_entries, columns), strict=True))


def losses_frame(table: Any, what: str) -> Frame:
    """A table of losses. A dict or a Series is one scenario, which is "losses" unless it is named."""
    if isinstance(table, Mapping):
        names = [label(bank) for bank in table]
        losses = [None if it is None or label(it) == "nan" else _entry(it) for it in table.values()]
        return 0, [("bank", [*names]), ("losses", losses)]
    if getattr(table, "name", "") is None and hasattr(table, "rename"):
        table = table.rename("losses")
    return frame(table, what)


def _pivot(columns: Any) -> tuple[str, list[Any]]:
    """What all columns of a pivot share, such as "Amount (EUR m)", and the bank of each."""
    # `reset_index` leaves the lower levels of a former index empty.
    cells = [it for it in columns if columns.nlevels > 1 and it[-1] != ""]
    values = [list(dict.fromkeys(level)) for level in zip(*cells, strict=True)]
    varied = [at for at, level in enumerate(values) if len(level) > 1]
    # A list has no names for its levels, as after `agg`.
    if not varied or not any(columns.names):
        return "", list(columns)
    if len(varied) > 1:
        examples = " and ".join(repr(label(values[at][0])) for at in varied)
        raise Error(
            f"debts: its columns differ in several levels, those of {examples}; pick one matrix "
            "with `.xs(value, axis=1, level=...)`"
        )
    shared = " ".join(label(level[0]) for level in values if len(level) == 1)
    return f"/ {shared}", [it[varied[0]] if it[-1] != "" else it for it in columns]


def label(value: object) -> str:
    """The text of a header or a cell, in which a date has no time of midnight."""
    if isinstance(value, tuple):
        return " ".join(map(label, value))
    if isinstance(value, datetime.datetime):
        return str(value).replace(" 00:00:00", "")
    return "" if value is None else number_digits(value) or str(value)


def _entries(column: Any) -> list[str | bytes | None]:
    # `tolist` would lengthen the decimal of a float32.
    values = column.to_numpy()
    if values.dtype == "float64":
        # A table of many scenarios is all of this kind.
        return [
            None if math.isnan(it) else repr(it).removesuffix(".0").encode()
            for it in values.tolist()
        ]
    values = values if values.dtype.kind == "f" else column.tolist()
    gaps = column.isna().tolist()
    return [None if gap else _entry(it) for it, gap in zip(values, gaps, strict=True)]


def _polars_entries(column: Any) -> list[str | bytes | None]:
    if not column.dtype.is_float():
        return [None if it is None else _entry(it) for it in column]
    # As text, a float32 keeps its shortest decimal.
    return [it and it.removesuffix(".0").encode() for it in column.fill_nan(None).cast(str)]


def _entry(value: object) -> str | bytes:
    if isinstance(value, str):
        return value
    number = number_digits(value)
    return label(value) if number is None else number.encode()
