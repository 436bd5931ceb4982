"""The banks, contracts and outside references of a network, as named tuples."""

from fractions import Fraction
from typing import Any, NamedTuple


class _Sheet(NamedTuple):
    name: str
    assets: Fraction | float
    external_liabilities: Fraction


class Bank(_Sheet):
    """A bank, with what it holds and owes outside the network. Assets may be `math.inf`.

    It also takes `senior_liabilities`, `capital_floor`, `alpha` and `beta`. Every bank has those
    attributes, but the tuple has seven items in place of three only if one of them is given.
    """

    __slots__ = ()

    senior_liabilities: Fraction = Fraction(0)
    capital_floor: Fraction = Fraction(0)
    alpha: Fraction | None = None
    beta: Fraction | None = None

    def __new__(  # noqa: PYI034
        cls,
        name: str,
        assets: Fraction | float = Fraction(0),
        external_liabilities: Fraction = Fraction(0),
        *terms: Any,
        **named: Any,
    ) -> "Bank":
        if terms or named:
            return _BankWithTerms(name, assets, external_liabilities, *terms, **named)
        return super().__new__(cls, name, assets, external_liabilities)

    def _replace(self, **changes: Any) -> "Bank":
        return Bank(**{**self._asdict(), **changes})


class _Terms(NamedTuple):
    name: str
    assets: Fraction | float
    external_liabilities: Fraction
    senior_liabilities: Fraction = Bank.senior_liabilities
    capital_floor: Fraction = Bank.capital_floor
    alpha: Fraction | None = None
    beta: Fraction | None = None


class _BankWithTerms(_Terms, Bank):  # type: ignore[misc]
    __slots__ = ()

    def __repr__(self) -> str:
        return f"Bank({super().__repr__().partition('(')[2]}"


TERMS = _Terms._fields[len(_Sheet._fields) :]


class Debt(NamedTuple):
    """The debtor owes the creditor this amount."""

    debtor: str
    creditor: str
    amount: Fraction = Fraction(1)


class Swap(NamedTuple):
    """The debtor owes the creditor `amount * (1 - the reference's recovery rate)`.

    The reference is a bank or an outside reference.
    """

    debtor: str
    creditor: str
    reference: str
    amount: Fraction = Fraction(1)


class Reference(NamedTuple):
    """A firm or a state that is no bank, and pays this share of its debts."""

    name: str
    recovery: Fraction = Fraction(1)
