"""What several reports are made of.

A rate is None where it is only enclosed. The `enclosure` beside it then has an interval for it.
"""

from fractions import Fraction
from typing import Literal, TypeAlias

from seqclear.results._record import Record

Banks: TypeAlias = tuple[str, ...]
Range: TypeAlias = tuple[Fraction, Fraction]
Rates: TypeAlias = dict[str, Fraction]
Enclosure: TypeAlias = dict[str, Range]


class State(Record):
    """The banks below 1 with their rates, and an ordering that leads there."""

    defaults: dict[str, Fraction | None]
    enclosure: Enclosure | None
    ordering: Banks | None

    @property
    def count(self) -> int:
        """The number of banks in default."""
        return len(self._data["defaults"])


class Loop(Record):
    """After `prefix`, `cycle` can repeat for ever."""

    prefix: Banks | None
    cycle: Banks | None
    fair: bool | None


class Endless(Record):
    """After `prefix`, and as long as only `banks` announce, one of them is always updatable."""

    prefix: Banks | None
    banks: Banks


class Through(Record):
    """A bank whose announcement changed a contract, and the last step that did."""

    bank: str
    step: int


class Change(Record):
    """How one contract changed before a step."""

    side: Literal["received", "owed"]
    debtor: str
    creditor: str
    reference: str | None
    from_: Fraction
    to: Fraction
    by: Fraction
    through: tuple[Through, ...]


class Accounts(Record):
    """The shock, and what default costs destroy, add up to what owners and creditors lose."""

    shock: Fraction
    destroyed: Range
    owners_loss: Range
    senior_loss: Range
    outside_loss: Range


class Outcome(Record):
    """The banks that default in the long run of one fair ordering, and how that ordering begins.

    In a loop, the banks of `cycle` then take turns for ever, and those of `lasting` stay in default.
    """

    count: int
    kind: Literal["endstate", "limit", "loop"]
    banks: Banks
    ordering: Banks | None
    cycle: Banks | None
    lasting: Banks | None
    settles: bool | None
    unpaid: Range | None
    from_shock: Banks | None
    by_contagion: Banks | None
    below_floor: Banks | None
    accounts: Accounts | None
