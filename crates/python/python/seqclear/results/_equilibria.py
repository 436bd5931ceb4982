"""The results of `equilibria`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal

from seqclear.results._parts import Banks, Enclosure, Rates, State
from seqclear.results._record import Record
from seqclear.results._result import PerBank, Result, Rows, Settings


class Constraint(Record):
    """A sum of weighted rates, compared with a constant."""

    text: str
    terms: Rates
    relation: Literal["=", "<=", "<"]
    constant: Fraction


class Continuum(Record):
    """Infinitely many equilibria: the rates that vary, and what ties them together."""

    dimension: int
    ranges: Enclosure
    constraints: tuple[Constraint, ...]


class Equilibrium(Record):
    """One equilibrium or a continuum of them, and the endstates that lie there."""

    defaults: Rates
    continuum: Continuum | None
    reachable: bool | None
    endstates: tuple[State, ...]
    more_endstates: bool | None


class Unsolved(Record):
    """A case that may hold equilibria, with bounds on them."""

    in_default: Banks
    enclosure: Enclosure
    irrational: bool
    reachable: bool | None
    endstates: tuple[State, ...]
    more_endstates: bool | None


class Equilibria(Result, Settings):
    """The result of `equilibria`. Its table has a row for each bank in each listed one."""

    exhaustive: bool
    point_count: int
    continuum_count: int
    equilibria: tuple[Equilibrium, ...]
    unsolved_count: int
    unsolved: tuple[Unsolved, ...]
    untried: Unsolved | None
    endstate_count: int | None
    other_endstate: State | None
    cases: int
    states: int

    _columns: ClassVar[Mapping[str, str | None]] = {
        "equilibrium": "int64",
        "reachable": "boolean",
        "bank": None,
        "lowest_rate": "float64",
        "highest_rate": "float64",
    }

    def _summary(self) -> dict[str, Any]:
        keys = "point_count", "continuum_count", "unsolved_count"
        return {key: getattr(self, key) for key in keys}

    def _rows(self) -> Rows:
        for at, it in enumerate(self.equilibria):
            ranges = it.continuum.ranges if it.continuum else {}
            for bank in self._banks:
                rate = it.defaults.get(bank, Fraction(1))
                yield [at, it.reachable, bank, *ranges.get(bank, (rate, rate))]


class Mismatch(Record):
    """A bank whose given `rate` is not the `target` that it can pay."""

    bank: str
    rate: Fraction
    target: Fraction
    assets: Fraction | float
    liabilities: Fraction


class RateCheck(PerBank, Settings):
    """The result of `equilibria` with `check`. Its table has each bank's rate and target."""

    defaults: Rates
    equilibrium: bool
    mismatches: tuple[Mismatch, ...]
    reachable: bool | None
    ordering: Banks | None

    _columns: ClassVar[Mapping[str, str | None]] = {"rate": "float64", "target": "float64"}

    def __bool__(self) -> bool:
        return self.equilibrium

    def _summary(self) -> dict[str, Any]:
        return {"equilibrium": self.equilibrium, "reachable": self.reachable}

    def _rows(self) -> Rows:
        targets = {**self.defaults, **{it.bank: it.target for it in self.mismatches}}
        return zip(self._rates(self.defaults), self._rates(targets), strict=True)
