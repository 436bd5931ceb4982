"""The result of `sweep`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, Literal

from seqclear.results._columns import ACCOUNTS, ends, proven_columns
from seqclear.results._outcomes import Tally
from seqclear.results._parts import Accounts, Banks, Range
from seqclear.results._record import Record
from seqclear.results._result import Rows, Settings, WithPage

_GROUPS = "from_shock", "by_contagion", "below_floor"


class Harm(Record):
    """What one bank's failure adds to the defaults and the losses of the other banks."""

    defaults: tuple[int, int]
    loss: Range | None


class RangesAtRest(Record):
    """The ranges of a scenario, for the orderings that end or converge."""

    fewest_range: tuple[int, int]
    most_range: tuple[int, int]


class Scenario(Record):
    """The outcomes in one scenario of a sweep. It has a `name` if it is from a table, or else a `shock`.

    A list has the banks of which it is proven for every ordering. Its range bounds their number.
    """

    name: str | None
    bank: str | None
    shock: Fraction | None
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
    from_shock: Banks
    from_shock_range: tuple[int, int] | None
    by_contagion: Banks
    by_contagion_range: tuple[int, int] | None
    below_floor: Banks
    below_floor_range: tuple[int, int] | None
    equity: tuple[Fraction | float, Fraction | float] | None
    accounts: Accounts | None
    harm: Harm | None


class Sweep(WithPage, Settings):
    """The result of `sweep`. Its table has a row for each scenario."""

    equity_before: Fraction | float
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
        **proven_columns(["fewest", "most"], "Int64"),
        "settles": "boolean",
        **dict.fromkeys(["at_rest_at_least", "at_rest_at_most", "usual"], "Int64"),
        "name": None,
        **proven_columns(_GROUPS, "Int64"),
        "unit": None,
        **dict.fromkeys(["shock_amount", "equity_before"], "float64"),
        **proven_columns(["equity", *ACCOUNTS]),
        **proven_columns(["harm_defaults"], "Int64"),
        **proven_columns(["harm_loss"]),
        **dict.fromkeys(_GROUPS),
    }

    def _summary(self) -> dict[str, Any]:
        return {"scenarios": len(self._data["scenarios"])}

    def _rows(self) -> Rows:
        for it in self.scenarios:
            rest = it.at_rest
            at_rest = [rest.fewest_range[0], rest.most_range[1]] if rest else [None, None]
            counts = it.observed.counts if it.observed else ()
            usual = max(((own.times, own.count) for own in counts), default=(0, None))[1]
            yield [
                *(it.bank, it.shock, it.stabilizes, it.basis, it.fewest, it.most),
                *(it.endstate_count, it.complete, it.stop_reason),
                *ends(it, ["fewest_range", "most_range"]),
                *(it.settles, *at_rest, usual, it.name),
                *ends(it, [f"{group}_range" for group in _GROUPS]),
                *(self.unit, it.accounts and it.accounts.shock, self.equity_before),
                *ends(it, ["equity"]),
                *ends(it.accounts, ACCOUNTS),
                *ends(it.harm, ["defaults", "loss"]),
                *(", ".join(getattr(it, group) or ()) or None for group in _GROUPS),
            ]
