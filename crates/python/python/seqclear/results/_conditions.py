"""The results of `reach`, `race` and `check`, which debug a gadget."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar

from seqclear.results._parts import Banks, Change, Enclosure, Endless, Loop, Outcome, State
from seqclear.results._record import Record
from seqclear.results._result import PerBank, Result, Rows, Settings


class Reach(PerBank, Settings):
    """The result of `reach`. Its table has each bank's rate in the state that was found."""

    condition: str
    reachable: bool | None
    ordering: Banks | None
    defaults: dict[str, Fraction | None] | None
    enclosure: Enclosure | None
    shortest: bool
    method: str
    states: int

    _columns: ClassVar[Mapping[str, str | None]] = {"rate": "float64"}

    def __bool__(self) -> bool:
        raise TypeError("the answer may be unknown; test `reachable`, which is True, False or None")

    def _summary(self) -> dict[str, Any]:
        return {"condition": self.condition, "reachable": self.reachable}

    def _rows(self) -> Rows:
        return zip(self._rates(self.defaults))


class Announcement(Record):
    """The step towards one end. It is `decisive` if the other is then out of reach.

    In a race between outcomes, the banks of `only` default on this side alone.
    """

    bank: str
    from_: Fraction | None
    to: Fraction | None
    assets: Fraction | float | None
    liabilities: Fraction | None
    enclosure: Enclosure | None
    decisive: bool | None
    then: Banks
    only: Banks | None
    since: int | None
    changes: tuple[Change, ...] | None


class Race(PerBank, Settings):
    """The result of `race`. Its table has each bank's rate before the race, and at both ends.

    In most markets it has `outcomes` instead of `endstates`, and the table has no rates for those.
    """

    endstates: tuple[State | None, State | None]
    outcomes: tuple[Outcome | None, Outcome | None] | None
    ordering: Banks | None
    defaults: dict[str, Fraction | None] | None
    enclosure: Enclosure | None
    last: bool | None
    announcements: tuple[Announcement, ...]

    _columns: ClassVar[Mapping[str, str | None]] = dict.fromkeys(
        ["rate_before", "first_rate", "second_rate"], "float64"
    )

    def _summary(self) -> dict[str, Any]:
        return {"between": tuple(it.bank for it in self.announcements), "after": self.ordering}

    def _rows(self) -> Rows:
        ends = (self._rates(None if it is None else it.defaults) for it in self.endstates)
        return zip(self._rates(self.defaults), *ends, strict=True)


class Expectation(Record):
    """Whether one expectation holds. A failure has what is so `instead`, and its witnesses."""

    key: str
    value: str
    holds: bool | None
    stop_reason: str | None
    instead: str | None
    endstates: tuple[State, ...] | None
    state: State | None
    loop: Loop | None
    endless: Endless | None


class CheckedFile(Settings):
    """The expectations of one network."""

    file: str
    schema: int
    expectations: tuple[Expectation, ...]


class Check(Result):
    """The result of `check`, which is true if every expectation is proven to hold.

    Its table has a row for each expectation.
    """

    ok: int
    failed: int
    unproven: int
    files: tuple[CheckedFile, ...]

    _columns: ClassVar[Mapping[str, str | None]] = {
        **dict.fromkeys(["file", "key", "value"]),
        "holds": "boolean",
        **dict.fromkeys(["instead", "stop_reason"]),
    }

    def __bool__(self) -> bool:
        return self.failed == self.unproven == 0

    def _summary(self) -> dict[str, Any]:
        return {"ok": self.ok, "failed": self.failed, "unproven": self.unproven}

    def _rows(self) -> Rows:
        for file in self.files:
            for it in file.expectations:
                yield [file.file, it.key, it.value, it.holds, it.instead, it.stop_reason]
