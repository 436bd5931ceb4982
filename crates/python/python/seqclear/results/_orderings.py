"""The results of `replay` and `simulate`, which follow one ordering.

A figure is None where it is only enclosed. The `enclosure` beside it then has an interval for it.
"""

from fractions import Fraction
from typing import Any

from seqclear.results._parts import Accounts, Banks, Change, Enclosure, Outcome, Range
from seqclear.results._record import Record
from seqclear.results._result import RatesAndEquity, Settings


class Lists:
    """The lists of banks that a report gives only by how they differ from the step before.

    Stored pickles of steps name this class, so its place has to stay.
    """

    def __init__(self, report: dict[str, Any]) -> None:
        self._steps = report["steps"]
        self._places = {bank["name"]: at for at, bank in enumerate(report["banks"])}
        # The last list of each key, from which a loop over the steps goes on.
        self._last: dict[str, tuple[int, Banks]] = {}

    def at(self, step: int, key: str) -> Banks:
        first, known = self._last.get(key, (-1, ()))
        if first > step:
            first, known = -1, ()
        banks = dict.fromkeys(known)
        for entry in self._steps[first + 1 : step + 1]:
            if f"{key}_added" in entry:
                banks.update(dict.fromkeys(entry[f"{key}_added"]))
                for bank in entry[f"{key}_removed"]:
                    del banks[bank]
            else:
                banks = dict.fromkeys(entry.get(key, ()))
        found = tuple(sorted(banks, key=self._places.__getitem__))
        self._last[key] = step, found
        return found


class Step(Record):
    """One announcement, with its bank's position just before it. Assets may be `math.inf`."""

    bank: str
    from_: Fraction | None
    to: Fraction | None
    assets: Fraction | float | None
    liabilities: Fraction | None
    enclosure: Enclosure | None
    updatable: Banks
    updatable_added: Banks | None
    updatable_removed: Banks | None
    undecided: Banks | None
    undecided_added: Banks | None
    undecided_removed: Banks | None
    since: int | None
    changes: tuple[Change, ...] | None

    _place: tuple[Lists, int] | None = None

    def _value(self, key: str, kind: Any) -> Any:
        if self._place is None or f"{key}_added" not in self._data:
            return super()._value(key, kind)
        lists, step = self._place
        return lists.at(step, key)

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"_place": self._place}


class Position(Record):
    """A bank in the last state. Assets and equity may be `math.inf`."""

    name: str
    rate: Fraction | None
    assets: Fraction | float | None
    equity: Fraction | float | None
    liabilities: Fraction | None
    enclosure: Enclosure | None
    equity_before: Fraction | float | None
    shock: Fraction | None
    fails_alone: bool | None
    below_floor: bool | None


class Replay(RatesAndEquity, Settings):
    """The result of `replay`."""

    stabilized: bool
    defaults: dict[str, Fraction | None]
    enclosure: Enclosure | None
    updatable: Banks
    undecided: Banks | None
    limit: Enclosure | None
    loop: Outcome | None
    explains: str | None
    ordering: Banks | None
    kept_steps: tuple[int, ...] | None
    steps: tuple[Step, ...]
    banks: tuple[Position, ...]
    accounts: Accounts | None
    steps_taken: int | None

    def _value(self, key: str, kind: Any) -> Any:
        value = super()._value(key, kind)
        if key == "steps":
            lists = Lists(self._data)
            for at, step in enumerate(value):
                if "updatable_added" in step._data or "undecided_added" in step._data:
                    step._place = lists, at
        return value

    def _summary(self) -> dict[str, Any]:
        counts = {key: len(self._data[key]) for key in ("steps", "defaults")}
        return {**counts, "stabilized": self.stabilized}


class RateChange(Record):
    """A step of a watched bank, counted from 1, and its new rate."""

    step: int
    bank: str
    rate: Fraction | None
    enclosure: Range | None


class Repeat(Record):
    """After the first `after` steps, the next `length` repeat for ever."""

    after: int
    length: int


class Simulation(RatesAndEquity, Settings):
    """The result of `simulate`."""

    changes: tuple[RateChange, ...] | None
    scheduler: str
    seed: int | None
    priority: Banks | None
    stabilized: bool
    repeat: Repeat | None
    steps: int
    defaulting_steps: int
    defaults: dict[str, Fraction | None]
    enclosure: Enclosure | None
    updatable: Banks | None
    exact_steps: int | None
    limit: Enclosure | None
    loop: Outcome | None

    def _summary(self) -> dict[str, Any]:
        defaults = len(self._data["defaults"])
        return {"steps": self.steps, "defaults": defaults, "stabilized": self.stabilized}
