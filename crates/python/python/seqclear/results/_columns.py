"""Columns that the tables of several results have, named as in the commands' CSV."""

from collections.abc import Iterable
from typing import Any

from seqclear.results._record import Record

IMPACT = {"equity_before": "float64", "shock": "float64", "fails_alone": "boolean", "unit": None}
"""What the shock does to a bank by itself."""
ACCOUNTS = "destroyed", "owners_loss", "senior_loss", "outside_loss"


def proven_columns(figures: Iterable[str], kind: str = "float64") -> dict[str, str]:
    return {f"{it}_at_{end}": kind for it in figures for end in ("least", "most")}


def seen_columns(figures: Iterable[str]) -> dict[str, str]:
    return {f"{end}_{it}_seen": "float64" for it in figures for end in ("lowest", "highest")}


def ends(record: Record | None, keys: Iterable[str]) -> list[Any]:
    """Both ends of each of these ranges. A stored result may lack some."""
    return [end for key in keys for end in getattr(record, key, None) or (None, None)]
