"""A network that is given in code, read as the JSON file that it stands for.

The file has a line for each bank, contract and other field. So the reader's error has a line number
that tells which of the caller's values is wrong.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from seqclear._amounts import digits
from seqclear._keywords import name
from seqclear._native import Error, NetworkFile

ROWS = {
    "banks": ("name", "assets", "external_liabilities"),
    "debts": ("debtor", "creditor", "amount"),
    "swaps": ("debtor", "creditor", "reference", "amount"),
}
_NAMES = {"name", "debtor", "creditor", "reference"}
_CONDITIONS = {"reachable", "unreachable"}


def numbered(key: str, rows: Any) -> Iterator[tuple[str, Any]]:
    """Each of the banks, debts or swaps, with what an error calls it."""
    if isinstance(rows, Mapping):
        for banks, amount in rows.items():
            place, parties = f"{key}[{banks!r}]", banks if isinstance(banks, tuple) else [banks]
            fields = [field for field in ROWS[key] if field in _NAMES]
            if len(parties) != len(fields):
                raise Error(f"{place}: expected ({', '.join(fields)}) as the key")
            yield place, (*parties, amount)
    # Iterating over these would give letters, headers, or values without their labels.
    elif isinstance(rows, str) or hasattr(rows, "items") or not isinstance(rows, Iterable):
        advice = "; from_tables reads pandas tables" if hasattr(rows, "items") else ""
        raise Error(f"{key}: expected a list or a dict, but found {type(rows).__name__}{advice}")
    else:
        yield from ((f"{key}[{at}]", row) for at, row in enumerate(rows))


def _row(key: str, row: Any, place: str) -> dict[str, str]:
    fields = ROWS[key]
    # A named tuple or a Series has labels, which its order may contradict.
    if hasattr(row, "_asdict"):
        row = row._asdict()
    if not hasattr(row, "items"):
        values = list(row) if isinstance(row, Iterable) and not isinstance(row, str) else [row]
        if not len(_NAMES.intersection(fields)) <= len(values) <= len(fields):
            raise Error(f"{place}: expected ({', '.join(fields)}), but found {row!r}")
        row = dict(zip(fields, values, strict=False))
    return {
        str(field): (name if field in _NAMES else digits)(value, f"{place}, {field}")
        for field, value in row.items()
    }


def _field(key: str, value: Any, place: str) -> Any:
    if isinstance(value, Mapping):
        return {str(it): _field(it, value[it], f"{place}[{it!r}]") for it in value}
    if key in _CONDITIONS:
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return [str(condition) for condition in (value if is_list else [value])]
    return name(value, place) if key == "name" else digits(value, place)


def read(rows: Mapping[str, Iterable[tuple[str, Any]]], fields: Mapping[str, Any]) -> NetworkFile:
    lines = [("", "{")]
    for key, value in fields.items():
        if value is not None:
            lines.append((key, f"{json.dumps(key)}: {json.dumps(_field(key, value, key))},"))
    for at, (key, some) in enumerate(rows.items()):
        lines.append((key, f'{"," if at else ""}"{key}": ['))
        for count, (place, row) in enumerate(some):
            lines.append((place, ("," if count else "") + json.dumps(_row(key, row, place))))
        lines.append((key, "]"))
    try:
        return NetworkFile.parse("\n".join(text for _, text in lines) + "}", "the network")
    except Error as error:
        fault = re.match(r"the network:(\d+):\d+: (.*)", str(error))
        if fault is None:
            raise
        place = lines[int(fault[1]) - 1][0]
        raise Error(f"{place}: {fault[2]}" if place else fault[2]) from None
