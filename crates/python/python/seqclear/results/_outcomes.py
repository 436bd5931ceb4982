"""The results of `outcomes` and `sweep`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal

from seqclear.results._parts import Banks, Outcome, Range
from seqclear.results._record import Record
from seqclear.results._result import PerBank, Rows, Settings, WithPage

_FIGURES = "rate", "loss", "unpaid"


class OutcomeExtreme(Record):
    """No outcome has fewer defaults, or more, than `bound`. `best` is the nearest found."""

    bound: int
    best: Outcome | None


class _Figures(Record):
    fewest: OutcomeExtreme
    most: OutcomeExtreme
    surely_default: Banks
    surely_survive: Banks
    depends_on_order: Banks
    undecided: Banks


class AtRest(_Figures):
    """The figures of the orderings that end or converge."""


class Unpaid(Record):
    """What all banks together fail to pay."""

    proven: Range | None
    seen: Range | None


class Ranges(Record):
    """A bank's rate, what is unpaid to it, and what it fails to pay."""

    rate: Range
    loss: Range
    unpaid: Range


class BankOutcomes(Record):
    """What is proven of one bank, and what was seen in the outcomes found."""

    name: str
    fate: Literal["defaults", "survives", "depends-on-order", "undecided"]
    proven: Ranges | None
    seen: Ranges | None


class BankTimes(Record):
    """In how many samples a bank defaulted."""

    name: str
    times: int


class SetTimes(Record):
    """In how many samples just these banks defaulted."""

    banks: Banks
    times: int


class CountTimes(Record):
    """In how many samples so many banks defaulted."""

    count: int
    times: int


class Spread(Record):
    """An amount over the samples."""

    lowest: Fraction
    median: Fraction
    highest: Fraction


class Tally(Record):
    """The counts and the money of some random orderings. None of it is proven."""

    samples: int
    unsettled: int
    discarded: int
    counts: tuple[CountTimes, ...]
    unpaid: Spread | None


class Observed(Tally):
    """The same, with who defaulted in them."""

    banks: tuple[BankTimes, ...]
    default_sets: tuple[SetTimes, ...]


class Outcomes(WithPage, PerBank, Settings, _Figures):
    """The result of `outcomes`: who is in default in the long run, over all fair orderings."""

    covers: str
    settles: bool | None
    at_rest: AtRest | None
    loop: Outcome | None
    default_sets: tuple[Outcome, ...]
    default_sets_found: int
    unpaid: Unpaid
    banks: tuple[BankOutcomes, ...]
    observed: Observed | None

    _columns: ClassVar[Mapping[str, str | None]] = {
        "fate": None,
        "covers": None,
        **{f"{it}_at_{end}": "float64" for it in _FIGURES for end in ("least", "most")},
        **{f"{end}_{it}_seen": "float64" for it in _FIGURES for end in ("lowest", "highest")},
        "observed_defaults": "Int64",
        "samples": "Int64",
    }

    def _summary(self) -> dict[str, Any]:
        counts: dict[str, Any] = {}
        for key, extreme in ("fewest", self.fewest), ("most", self.most):
            # A stored result may lack one.
            if self._data[key] is not None:
                seen = extreme.best and extreme.best.count
                is_proven = seen == extreme.bound
                counts |= {key: seen} if is_proven else {f"{key}_bound": extreme.bound}
        return {**counts, "depends_on_order": len(self.depends_on_order)}

    def _rows(self) -> Rows:
        def cells(it: Ranges | None) -> list[Any]:
            return [None] * 6 if it is None else [*it.rate, *it.loss, *it.unpaid]

        observed = self.observed
        for at, bank in enumerate(self.banks):
            times = [observed.banks[at].times, observed.samples] if observed else [None, None]
            yield [bank.fate, self.covers, *cells(bank.proven), *cells(bank.seen), *times]


class RangesAtRest(Record):
    """The ranges of a scenario, for the orderings that end or converge."""

    fewest_range: tuple[int, int]
    most_range: tuple[int, int]


class Scenario(Record):
    """The outcomes under one shock of a sweep."""

    bank: str | None
    shock: Fraction
    complete: bool
    stop_reason: str | None
    stabilizes: Literal["always", "sometimes", "never", "unknown"]
    endstate_count: int | None
    basis: str
    fewest: int | None
    most: int | None
    fewest_range: tuple[int, int] | None
    most_range: tuple[int, int] | None
    surely_default: Banks
    settles: bool | None
    at_rest: RangesAtRest | None
    observed: Tally | None


class Sweep(WithPage, Settings):
    """The result of `sweep`. Its table has a row for each scenario."""

    scenarios: tuple[Scenario, ...]

    _columns: ClassVar[Mapping[str, str | None]] = {
        "bank": None,
        "shock": "float64",
        "stabilizes": None,
        "basis": None,
        "fewest": "Int64",
        "most": "Int64",
        "endstate_count": None,
        "complete": "bool",
        "stop_reason": None,
        **{f"{it}_at_{end}": "Int64" for it in ("fewest", "most") for end in ("least", "most")},
        "settles": "boolean",
        **dict.fromkeys(["at_rest_at_least", "at_rest_at_most", "usual"], "Int64"),
    }

    def _summary(self) -> dict[str, Any]:
        return {"scenarios": len(self._data["scenarios"])}

    def _rows(self) -> Rows:
        for it in self.scenarios:
            ends = [*(it.fewest_range or [None, None]), *(it.most_range or [None, None])]
            rest = it.at_rest
            at_rest = [rest.fewest_range[0], rest.most_range[1]] if rest else [None, None]
            counts = it.observed.counts if it.observed else ()
            usual = max(((own.times, own.count) for own in counts), default=(0, None))[1]
            first = [getattr(it, key) for key in self._columns if key in it._keys][:-1]
            yield [*first, *ends, it.settles, *at_rest, usual]
