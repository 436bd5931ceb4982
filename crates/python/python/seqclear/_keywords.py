"""The keyword arguments that functions share, and their values as the plain data that Rust reads.

The command checks the values, as it does those of its flags.
"""

import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypedDict

from seqclear._amounts import Amount, digits
from seqclear._call import Callback, Frame
from seqclear._frames import LOSS_TABLES, Table, losses_frame
from seqclear._native import Error, NetworkFile

Path: TypeAlias = str | os.PathLike[str]
Name: TypeAlias = str | int
Names: TypeAlias = str | Iterable[Name]
"""Banks in a list, or in one string as the command line takes them: "u,v,u"."""
ByBank: TypeAlias = Mapping[str, Amount] | Mapping[int, Amount]
Losses: TypeAlias = Table | ByBank | Path
"""A row for each bank, and a column for each scenario."""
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
    senior: Amount | None
    losses: Losses | None
    scenario: str | int | None
    shock: Amount | ByBank | Iterable[Amount | ByBank] | None
    losses_unit: str | None
    losses_sheet: str | None
    decimal: Literal["point", "comma"] | None
    delimiter: str | None
    accept_zeros: bool
    encoding: str | None
    timeout: float | None
    max_memory: int | str | None
    max_bits: int | None
    progress: Callback | None


class Search(Scenario, total=False):
    """What an analysis of all orderings takes too."""

    threads: int | None
    max_states: int | None


def check_known(function: str, keywords: Iterable[str], shared: type) -> None:
    for key in keywords:
        if key not in shared.__annotations__:
            raise TypeError(f"{function}() got an unexpected keyword argument {key!r}")


def name(value: object, place: str) -> str:
    """A bank's name. Banks may be numbered, as the nodes of a graph often are."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Integral):
        raise Error(f"{place}: expected a bank's name, as a str or an int, but found {value!r}")
    return value if isinstance(value, str) else str(int(value))


@dataclass
class Contents:
    """What takes the place of a file: a network, a formula's text or a table."""

    name: str
    contents: NetworkFile | str | Frame


def plain(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A number becomes its digits as `bytes`, a dict a tuple of pairs, and a path a `str`.

    Pickles store keywords in this form. One that is None keeps its default.
    """
    return {key: _plain(value, key) for key, value in keywords.items() if value is not None}


def _plain(value: Any, place: str) -> Any:
    if value is None or isinstance(value, str | Contents):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if place in LOSS_TABLES:
        return Contents(place, losses_frame(value, place))
    # NumPy's truth values are no `bool`, but have its name.
    if type(value).__name__ in ("bool", "bool_"):
        return bool(value)
    # A Series goes by its labels where those can be banks, and otherwise is a list.
    is_by_bank = hasattr(value, "items") and place.partition("[")[0] in ("check", "shock")
    if isinstance(value, Mapping) or is_by_bank:
        pairs = value.items()
        return tuple((name(key, place), _plain(it, f"{place}[{key!r}]")) for key, it in pairs)
    is_scalar = isinstance(value, bytes) or getattr(value, "ndim", None) == 0
    if isinstance(value, Iterable) and not is_scalar:
        return [_plain(it, f"{place}[{at}]") for at, it in enumerate(value)]
    return digits(value, place).encode()
