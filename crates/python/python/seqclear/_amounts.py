"""Numbers between Python and seqclear's exact text.

Whole numbers go by way of `Decimal`, as `int` and `str` refuse those of over 4,300 digits.
"""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import SupportsFloat, TypeAlias

from seqclear._native import Error

Amount: TypeAlias = int | float | str | Fraction | Decimal | SupportsFloat


def number_digits(value: object) -> str | None:
    """The exact text of a number, which may be "nan". None if the value is no number."""
    if isinstance(value, float):
        return float.__repr__(value).removesuffix(".0")
    if isinstance(value, bool):
        return None
    if isinstance(value, Decimal):
        return "nan" if value.is_nan() else str(value)
    if isinstance(value, numbers.Rational):
        numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"
    # NumPy's other floats print their own shortest decimal, which `float` would lengthen.
    return str(value).removesuffix(".0") if isinstance(value, numbers.Real) else None


def digits(value: object, place: str) -> str:
    """The text of an amount, for seqclear to read. Errors call the value `place`."""
    text = value if isinstance(value, str) else number_digits(value)
    if text is None:
        kinds = "an int, Fraction, Decimal, str or float"
        raise Error(f"{place}: expected {kinds}, but found {type(value).__name__}")
    if text == "nan":
        raise Error(f"{place}: expected a number, but found NaN")
    return text


def whole(text: str | int) -> int:
    return text if isinstance(text, int) else int(Decimal(text))


def fraction(text: str) -> Fraction:
    numerator, is_ratio, denominator = text.partition("/")
    return Fraction(whole(numerator), whole(denominator)) if is_ratio else Fraction(Decimal(text))


def fraction_or_infinity(text: str) -> Fraction | float:
    return math.inf if text == "inf" else fraction(text)


def to_float(value: Fraction) -> float:
    """The nearest float, except that only 0 becomes 0, and nothing below 1 becomes 1."""
    try:
        nearest = float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    if nearest in (0, 1) and 0 < value < 1:
        return math.nextafter(nearest, 0.5)
    return nearest


def cell(value: object, exact: bool) -> object:
    """A value for a table or a graph, in which a Fraction becomes a float unless it is `exact`."""
    return to_float(value) if isinstance(value, Fraction) and not exact else value
