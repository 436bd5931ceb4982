"""Keyword arguments as the command line's flags, which checks their values."""

import json
import numbers
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from seqclear._amounts import Amount, digits, number_digits
from seqclear._call import Callback
from seqclear._native import Error

Path: TypeAlias = str | os.PathLike[str]
Name: TypeAlias = str | int
Names: TypeAlias = str | Iterable[Name]
"""Banks in a list, or in one string as the command line takes them: "u,v,u"."""
ByBank: TypeAlias = Mapping[str, Amount] | Mapping[int, Amount]
Reduce: TypeAlias = Literal["auto", "on", "off"] | None
Engine: TypeAlias = Literal["auto", "explicit", "symbolic"] | None
Count: TypeAlias = int | Literal["all"]


class Scenario(TypedDict, total=False):
    """What every analysis takes."""

    model: str | None
    rule: Literal["plain", "smart", "optimistic"] | None
    freeze: bool
    freeze_after: int | None
    precision: Amount | None
    expected_swaps: Amount | None
    alpha: Amount | None
    beta: Amount | None
    shock: Amount | ByBank | Iterable[Amount | ByBank] | None
    encoding: str | None
    timeout: float | None
    max_memory: int | str | None
    max_bits: int | None
    progress: Callback | None


class Search(Scenario, total=False):
    """What an analysis of all orderings takes too."""

    threads: int | None
    max_states: int | None


def name(value: object, place: str) -> str:
    """A bank's name. Banks may be numbered, as the nodes of a graph often are."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
        raise Error(f"{place}: expected a bank's name, as a str or an int, but found {value!r}")
    return value if isinstance(value, str) else str(int(value))


def _is_truth(value: object) -> bool:
    """NumPy's truth values are no `bool`, but have its name."""
    return type(value).__name__ in ("bool", "bool_")


def _is_several(value: object) -> bool:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar


def _each(value: Any, flag: str) -> list[Any]:
    if isinstance(value, Mapping):
        raise Error(f"{flag}: expected a list, but found a dict")
    return list(value) if _is_several(value) else [value]


def _one(value: object, flag: str) -> str:
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, str):
        return value
    if flag in _PATHS:
        raise Error(f"{flag}: expected a path, but found {type(value).__name__}")
    if _is_truth(value):
        return str(value)
    if number_digits(value) is None:
        raise Error(f"{flag}: expected a str or a number, but found {type(value).__name__}")
    return digits(value, flag)


def _names(value: Any, flag: str) -> Iterator[str]:
    yield (
        value
        if isinstance(value, str)
        else json.dumps([name(it, flag) for it in _each(value, flag)])
    )


def _orderings(value: Any, flag: str) -> Iterator[str]:
    """One ordering, or for `race` a list of them."""
    items = _each(value, flag)
    if isinstance(value, str):
        yield value
    elif any(map(_is_several, items)):
        for ordering in items:
            yield from _names(ordering, flag)
    else:
        yield from _names(items, flag)


def _by_bank(value: Any, flag: str) -> Iterator[tuple[str, str]]:
    for bank, amount in value.items():
        yield name(bank, flag), digits(amount, f"{flag}[{bank!r}]")


def _shock(value: Any, flag: str) -> Iterator[str]:
    for part in [value] if hasattr(value, "items") else _each(value, flag):
        if hasattr(part, "items"):
            yield from (f"{bank}={share}" for bank, share in _by_bank(part, flag))
        else:
            yield digits(part, flag)


def _shocks(value: Any, flag: str) -> Iterator[str]:
    yield ",".join(digits(share, f"{flag}[{at}]") for at, share in enumerate(_each(value, flag)))


def _rates(value: Any, flag: str) -> Iterator[str]:
    if hasattr(value, "items"):
        yield ",".join(f"{json.dumps(bank)}={rate}" for bank, rate in _by_bank(value, flag))
    else:
        yield _one(value, flag)


def _repeated(value: Any, flag: str) -> Iterator[str]:
    if isinstance(value, Mapping):
        return (f"{key}={'' if it is None else _one(it, flag)}" for key, it in value.items())
    return (_one(it, flag) for it in _each(value, flag))


_VALUES: dict[str, Callable[[Any, str], Iterator[str]]] = {
    "check": _rates,
    "ordering": _orderings,
    "shock": _shock,
    "shocks": _shocks,
    **dict.fromkeys(["cycle", "priority", "watch"], _names),
    **dict.fromkeys(["column", "not_total", "ordering_file", "total", "unit", "when"], _repeated),
    **dict.fromkeys(["sum_over", "where"], _repeated),
}
_SWITCHES = {
    "accept_zeros",
    "each_bank",
    "explain",
    "force",
    "freeze",
    "full_orderings",
    "path_stats",
}
_PATHS = {"checkpoint", "csv", "dot", "html", "ordering_file", "save_ordering"}


def words(flags: Mapping[str, Any]) -> list[str]:
    """The flags as a command line has them. One that is None keeps its default."""
    written = []
    for key, value in flags.items():
        flag = "--" + key.replace("_", "-")
        if value is None:
            continue
        if key in _SWITCHES and _is_truth(value):
            written += [flag] if value else []
            continue
        values = list(_VALUES[key](value, key)) if key in _VALUES else [_one(value, key)]
        if key in _PATHS and "-" in values:
            raise Error(f"{flag} needs a file here, as a function has no standard input or output")
        written += [f"{flag}={it}" for it in values]
    return written
