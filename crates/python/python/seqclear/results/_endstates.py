"""The results of `explore` and `optimize`."""

from typing import Any, ClassVar, Literal

from seqclear.results._parts import Banks, Enclosure, Endless, Loop, Range, Rates, State
from seqclear.results._record import Record
from seqclear.results._result import RatesAndEquity, Settings, WithPage


class Extreme(Record):
    """No endstate has fewer defaults, or more, than `bound`. `best` is the nearest found."""

    bound: int
    best: State | None


class BankBounds(Record):
    """The range that is proven to hold a bank's rate in every endstate, and the one seen."""

    name: str
    proven: Range
    seen: Range | None


class Bounds(Record):
    """What is known of the endstates, even in an incomplete search."""

    surely_default: Banks
    surely_survive: Banks
    depends_on_order: Banks
    undecided: Banks
    fewest: Extreme
    most: Extreme
    banks: tuple[BankBounds, ...]


class OtherOutcomes(Record):
    """Fair orderings that never end topple at most `most` of these `banks`, and so many if `exact`."""

    exact: bool
    most: int
    banks: Banks


class Exploration(WithPage, RatesAndEquity, Settings):
    """The result of `explore`. `fewest` and `most` are None until they are proven."""

    stabilizes: Literal["always", "sometimes", "never", "unknown"]
    fair_loop: bool | None
    engine: str
    reduced: bool
    states: int
    reachable_states: int | None
    transitions: int
    endstate_count: int | None
    endstates_found: int
    endstates: tuple[State, ...]
    fewest: State | None
    most: State | None
    shortest: int | None
    longest: int | None
    shortest_defaulting: int | None
    longest_defaulting: int | None
    orderings: int | None
    loop: Loop | None
    loop_count: int | None
    loops: tuple[Loop, ...]
    limit: Rates | None
    enclosure: Enclosure | None
    endless: Endless | None
    bounds: Bounds | None
    other_outcomes: OtherOutcomes | None

    _has: ClassVar[tuple[str, ...]] = ("text", "page", "table")

    def _summary(self) -> dict[str, Any]:
        counts = {"fewest": self.fewest, "most": self.most}
        return {
            "stabilizes": self.stabilizes,
            "endstate_count": self.endstate_count,
            **{key: state.count for key, state in counts.items() if state is not None},
        }


class Optimum(RatesAndEquity, Settings):
    """The result of `optimize`. No endstate has fewer defaults, or more, than `bound`."""

    goal: Literal["fewest", "most"]
    best: State | None
    bound: int | None
    states: int
    other_outcomes: OtherOutcomes | None

    def _summary(self) -> dict[str, Any]:
        return {"goal": self.goal, "best": self.best and self.best.count, "bound": self.bound}
