"""The paper's networks at any size, and seeded random ones, as `seqclear generate` makes them."""

import os
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from seqclear._amounts import Amount, digits
from seqclear._call import call
from seqclear._keywords import Contents, Path, plain
from seqclear._network import Network, loaded, wrap
from seqclear._unused import refuse_if_unused

__all__ = [
    "best_time",
    "branching",
    "chain",
    "core_periphery",
    "counter",
    "dealers",
    "figure",
    "maxsat",
    "quadratic",
    "steps",
    "swaps",
    "turing",
]

_Formula: TypeAlias = Path | Iterable[Iterable[int]]


def _generate(kind: str, keywords: dict[str, Any]) -> Network:
    return wrap(call(f"generate {kind}", plain(keywords))[1].network)


def _as_file(formula: _Formula) -> Path | Contents:
    if isinstance(formula, str | os.PathLike):
        return formula
    clauses = [
        [digits(literal, f"formula[{at}]") for literal in clause]
        for at, clause in enumerate(formula)
    ]
    names = (literal.lstrip("+-") for clause in clauses for literal in clause)
    variables = max((int(name) for name in names if name.isdecimal()), default=0)
    lines = [f"p cnf {variables} {len(clauses)}", *(" ".join([*it, "0"]) for it in clauses)]
    return Contents("<formula>", "\n".join(lines))


def figure(name: str | int) -> Network:
    """One of the paper's small figures: "fig03-branching", "branching", "fig03" or 3."""
    return _generate("figure", {"figure": name})


def branching(count: int) -> Network:
    """Independent branching gadgets, with 2^count endstates (Figure 3)."""
    return _generate("branching", {"count": count})


def chain(banks: int) -> Network:
    """One default or a cascade, as the first update decides (Figure 7)."""
    return _generate("chain", {"banks": banks})


def quadratic(size: int) -> Network:
    """Quadratically many steps in the monotone model (Figure 13)."""
    return _generate("quadratic", {"size": size})


def steps(count: int, *, ordering_file: Path | None = None, force: bool = False) -> Network:
    """A network with an ordering of exactly `count` steps (Lemma 2), which can go to a file."""
    return _generate("steps", {"count": count, "ordering_file": ordering_file, "force": force})


def maxsat(formula: _Formula, *, goal: Literal["fewest", "most"] | None = None) -> Network:
    """A formula's MAXSAT optimum as the fewest or the most defaults (Theorems 7 and 8).

    The formula is a DIMACS file, or clauses: `[[1, -2], [2]]` is (x1 or not x2) and x2.
    """
    return _generate("maxsat", {"file": _as_file(formula), "goal": goal})


def counter(bits: int, *, reset_weight: Amount | None = None) -> Network:
    """A binary counter (Appendix A). With the paper's `reset_weight` of 1 it has races."""
    return _generate("counter", {"bits": bits, "reset_weight": reset_weight})


def best_time(formula: _Formula) -> Network:
    """A formula's MAXSAT optimum as the best equity that bank v can time (Appendix B)."""
    return _generate("best-time", {"file": _as_file(formula)})


def turing(
    machine: str, *, tape: int, head: int | None = None, input: str | None = None
) -> Network:
    """A Turing machine, such as "1RB1LB_1LA1RZ", on `tape` cells (Appendix C)."""
    return _generate("turing", {"machine": machine, "tape": tape, "head": head, "input": input})


def core_periphery(banks: int, *, swaps: int | None = None, seed: int | None = None) -> Network:
    """A seeded random network of large core banks and small ones, with swaps."""
    return _generate("core-periphery", {"banks": banks, "swaps": swaps, "seed": seed})


def dealers(banks: int, *, swaps: int | None = None, seed: int | None = None) -> Network:
    """A seeded random market of dealers, their clients and firms, with many swaps."""
    return _generate("dealers", {"banks": banks, "swaps": swaps, "seed": seed})


def swaps(network: Network | Path, count: int, *, seed: int | None = None) -> Network:
    """Your own network with seeded swaps added among its weakest banks."""
    made = _generate("swaps", {"file": loaded(network)._as_file(), "count": count, "seed": seed})
    refuse_if_unused("network")
    return made
