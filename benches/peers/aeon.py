"""Counts the reachable states and the endstates of a network of thresholds with AEON.

In such a network every rate is 0 or 1, and no swap has two parties that can default. So a bank
survives exactly when a weighted sum of the defaults of its debtors and references is large enough.
Prints the two counts, and the seconds that they took without starting Python or reading the file.
"""

import json
import sys
import time
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from biodivine_aeon import AsynchronousGraph, BooleanNetwork, FixedPoints, Reachability


@dataclass
class Sheet:
    """A bank's equity while no bank is in default, and what each default adds to it."""

    equity: Fraction
    gains: dict[str, Fraction] = field(default_factory=dict)

    def add(self, bank: str, gain: Fraction) -> None:
        self.gains[bank] = self.gains.get(bank, 0) + gain


def read_sheets(path: Path) -> dict[str, Sheet]:
    """Those of the banks that owe a debt."""
    network = json.loads(path.read_text(encoding="utf-8"), parse_float=Fraction)
    assets = {bank["name"]: bank.get("assets", 0) for bank in network["banks"]}
    sheets = {debt["debtor"]: Sheet(Fraction(assets[debt["debtor"]])) for debt in network["debts"]}
    for debt in network["debts"]:
        sheets[debt["debtor"]].equity -= Fraction(debt["amount"])
        if debt["creditor"] in sheets:
            sheets[debt["creditor"]].equity += Fraction(debt["amount"])
            sheets[debt["creditor"]].add(debt["debtor"], -Fraction(debt["amount"]))
    for swap in network["swaps"]:
        for bank, sign in (swap["creditor"], 1), (swap["debtor"], -1):
            if bank in sheets:
                sheets[bank].add(swap["reference"], sign * Fraction(swap["amount"]))
    return sheets


def survives(equity: Fraction, gains: list[tuple[str, Fraction]]) -> str:
    """A formula in which a variable is true while its bank survives."""
    if equity + sum(gain for _, gain in gains if gain < 0) >= 0:
        return "true"
    if equity + sum(gain for _, gain in gains if gain > 0) < 0:
        return "false"
    (bank, gain), rest = gains[0], gains[1:]
    better, worse = (survives(equity + pick(gain, Fraction(0)), rest) for pick in (max, min))
    helps = f"!{bank}" if gain > 0 else bank
    either = helps if better == "true" else f"({helps} & {better})"
    return either if worse == "false" else f"({either} | {worse})"


def count(sheets: dict[str, Sheet], formulas: dict[str, str]) -> tuple[int, int]:
    """The states that can follow the one without defaults, and the fixed points among them."""
    network = BooleanNetwork(sorted(sheets))  # The order in which AEON reads a file of its own.
    for bank, sheet in sheets.items():
        for reference in sheet.gains:
            network.add_regulation(f"{reference} -?? {bank}")
        network.set_update_function(bank, formulas[bank])
    graph = AsynchronousGraph(network)
    reachable = Reachability.reach_fwd(graph, graph.mk_subspace(dict.fromkeys(sheets, True)))
    return reachable.cardinality(), FixedPoints.symbolic(graph, reachable).cardinality()


def main() -> None:
    sheets = read_sheets(Path(sys.argv[1]))
    formulas = {bank: survives(it.equity, sorted(it.gains.items())) for bank, it in sheets.items()}
    start = time.perf_counter()
    states, endstates = count(sheets, formulas)
    seconds = time.perf_counter() - start
    counts = {"reachable_states": str(states), "endstate_count": str(endstates)}
    print(json.dumps({**counts, "seconds": seconds}))


if __name__ == "__main__":
    main()
