"""The result of `outcomes`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal

from seqclear.results._columns import ACCOUNTS, IMPACT, ends, proven_columns, seen_columns
from seqclear.results._parts import Accounts, Banks, Outcome, Range
from seqclear.results._record import Record
from seqclear.results._result import PerBank, Rows, Settings, WithPage

_FIGURES = "rate", "loss", "unpaid"
_MONEY = "equity", *ACCOUNTS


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


class OutcomeAccounts(Record):
    """The accounts of all banks together: in every outcome, and in those that were found."""

    proven: Accounts | None
    seen: Accounts | None


class Ranges(Record):
    """A bank's rate, what is unpaid to it, what it fails to pay, its equity and its accounts."""

    rate: Range
    loss: Range
    unpaid: Range
    equity: tuple[Fraction | float, Fraction | float]
    below_floor: bool | None
    destroyed: Range
    owners_loss: Range
    senior_loss: Range
    outside_loss: Range


class BankOutcomes(Record):
    """What is proven of one bank, and what was seen in the outcomes found."""

    name: str
    fate: Literal["defaults", "survives", "depends-on-order", "undecided"]
    equity_before: Fraction | float
    shock: Fraction
    fails_alone: bool
    proven: Ranges | None
    seen: Ranges | None
    fewest: Ranges | None
    most: Ranges | None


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
    accounts: OutcomeAccounts
    banks: tuple[BankOutcomes, ...]
    observed: Observed | None

    _columns: ClassVar[Mapping[str, str | None]] = {
        "fate": None,
        "covers": None,
        **proven_columns(_FIGURES),
        **seen_columns(_FIGURES),
        "observed_defaults": "Int64",
        "samples": "Int64",
        **IMPACT,
        "below_floor": "boolean",
        **proven_columns(_MONEY),
        **seen_columns(_MONEY),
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
        observed = self.observed
        for at, bank in enumerate(self.banks):
            times = [observed.banks[at].times, observed.samples] if observed else [None, None]
            yield [
                *(bank.fate, self.covers),
                *ends(bank.proven, _FIGURES),
                *ends(bank.seen, _FIGURES),
                *times,
                *(bank.equity_before, bank.shock, bank.fails_alone, self.unit),
                bank.proven and bank.proven.below_floor,
                *ends(bank.proven, _MONEY),
                *ends(bank.seen, _MONEY),
            ]
