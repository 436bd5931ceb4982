"""A network that is given in code, read as the JSON file that it stands for.

The file has a line for each bank, contract and other field. So the reader's error has a line number
that tells which of the caller's values is wrong.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from seqclear._amounts import digits
from seqclear._keywords import name
from seqclear._native import Error, NetworkFile
from seqclear._rows import TERMS

ROWS = {
    "banks": ("name", "assets", "external_liabilities", *TERMS),
    "debts": ("debtor", "creditor", "amount"),
    "swaps": ("debtor", "creditor", "reference", "amount"),
    "references": ("name", "recovery"),
}
NAMES = {"name", "debtor", "creditor", "reference"}
_CONDITIONS = {"reachable", "unreachable"}

Line: TypeAlias = tuple[str, str]
"""What an error calls a line of the file, and its JSON."""


def numbered(key: str, rows: Any) -> Iterator[tuple[str, Any]]:
    """Each of the banks, debts, swaps or references, with what an error calls it."""
    if isinstance(rows, Mapping):
        for banks, amount in rows.items():
            place, parties = f"{key}[{banks!r}]", banks if isinstance(banks, tuple) else [banks]
            fields = [field for field in ROWS[key] if field in NAMES]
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
        if not len(NAMES.intersection(fields)) <= len(values) <= len(fields):
            raise Error(f"{place}: expected ({', '.join(fields)}), but found {row!r}")
        row = dict(zip(fields, values, strict=False))
    return {
        str(field): (name if field in NAMES else digits)(value, f"{place}, {field}")
        for field, value in row.items()
        if value is not None or field not in ("alpha", "beta")
    }


def lines(key: str, rows: Iterable[tuple[str, Any]]) -> Iterator[Line]:
    return ((place, json.dumps(_row(key, row, place))) for place, row in rows)


def _field(key: str, value: Any, place: str) -> Any:
    if isinstance(value, Mapping):
        return {str(it): _field(it, value[it], f"{place}[{it!r}]") for it in value}
    if key in _CONDITIONS:
        is_list = isinstance(value, Iterable) and not isinstance(value, str)
        return [str(condition) for condition in (value if is_list else [value])]
    if key == "unit" and not isinstance(value, str):
        raise Error(f'{place}: expected a str such as "EUR m", but found {value!r}')
    return name(value, place) if key == "name" else digits(value, place)


def read(rows: Mapping[str, Iterable[Line]], fields: Mapping[str, Any]) -> NetworkFile:
    places, texts = [""], ["{"]
    for key, value in fields.items():
        if value is not None:
            places.append(key)
            texts.append(f"{json.dumps(key)}: {json.dumps(_field(key, value, key))},")
    for at, (key, some) in enumerate(rows.items()):
        listed = list(some) or [(key, "")]
        places += [key, *[place for place, _ in listed], key]
        texts += [f'{"," if at else ""}"{key}": [', "\n,".join([it for _, it in listed]), "]"]
    try:
        return NetworkFile.parse("\n".join(texts) + "}", "the network")
    except Error as error:
        fault = re.match(r"the network:(\d+):\d+: (.*)", str(error))
        if fault is None:
            raise
        place = places[int(fault[1]) - 1]
        raise Error(f"{place}: {fault[2]}" if place else fault[2]) from None
