"""The result of `strategy`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal

from seqclear.results._parts import Banks
from seqclear.results._record import Record
from seqclear.results._result import Result, Rows, Settings


class Payoff(Record):
    """The bank's rate and equity at the end of an ordering. Equity may be `math.inf`."""

    rate: Fraction
    equity: Fraction | float
    timing: Literal["any", "early", "late", "adaptive"] | None
    ordering: Banks | None


class Prospect(Record):
    """What one timing can lead to. Until `best` and `worst` are proven, see those seen."""

    complete: bool
    stop_reason: str | None
    stabilizes: Literal["always", "sometimes", "never", "unknown"]
    may_never_end: bool | None
    best: Payoff | None
    worst: Payoff | None
    best_seen: Payoff | None
    worst_seen: Payoff | None


class Strategy(Result, Settings):
    """The result of `strategy`. Its table has a row for each timing."""

    bank: str
    advice: str
    any: Prospect
    early: Prospect
    late: Prospect
    guaranteed: Payoff | None
    guaranteed_at_least: Payoff | None
    can_force_end: bool | None
    states: int

    _columns: ClassVar[Mapping[str, str | None]] = {
        "timing": None,
        "stabilizes": None,
        **{f"{end}_{it}": "float64" for end in ("worst", "best") for it in ("rate", "equity")},
        "complete": "bool",
    }

    def _summary(self) -> dict[str, Any]:
        return {"bank": self.bank, "advice": self.advice}

    def _rows(self) -> Rows:
        def cells(it: Payoff | None) -> list[Any]:
            return [None, None] if it is None else [it.rate, it.equity]

        for timing, it in ("any", self.any), ("early", self.early), ("late", self.late):
            yield [timing, it.stabilizes, *cells(it.worst), *cells(it.best), it.complete]
