"""The results of `replay` and `simulate`, which follow one ordering.

A figure is None where it is only enclosed. The `enclosure` beside it then has an interval for it.
"""

from fractions import Fraction
from typing import Any

from seqclear.results._parts import Banks, Change, Enclosure, Outcome, Range
from seqclear.results._record import Record
from seqclear.results._result import RatesAndEquity, Settings


class Step(Record):
    """One announcement, with its bank's position just before it. Assets may be `math.inf`."""

    bank: str
    from_: Fraction | None
    to: Fraction | None
    assets: Fraction | float | None
    liabilities: Fraction | None
    enclosure: Enclosure | None
    updatable: Banks
    undecided: Banks | None
    since: int | None
    changes: tuple[Change, ...] | None


class Position(Record):
    """A bank in the last state. Assets and equity may be `math.inf`."""

    name: str
    rate: Fraction | None
    assets: Fraction | float | None
    equity: Fraction | float | None
    liabilities: Fraction | None
    enclosure: Enclosure | None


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
    steps_taken: int | None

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
