"""Counts the reachable states and the endstates of a network of switches with AEON.

In such a network each bank that owes a debt survives exactly when one of its references defaults.
Prints the two counts, and the seconds that they took without starting Python or reading the file.
"""

import json
import sys
import time
from pathlib import Path

from biodivine_aeon import AsynchronousGraph, BooleanNetwork, FixedPoints, Reachability


def read_references(path: Path) -> dict[str, list[str]]:
    """For each bank that owes a debt, the references of the swaps that it holds."""
    network = json.loads(path.read_text(encoding="utf-8"))
    references: dict[str, set[str]] = {debt["debtor"]: set() for debt in network["debts"]}
    for swap in network["swaps"]:
        references[swap["creditor"]].add(swap["reference"])
    return {bank: sorted(others) for bank, others in references.items()}


def count(references: dict[str, list[str]]) -> tuple[int, int]:
    """A variable is true while its bank survives."""
    network = BooleanNetwork(list(references))
    for bank, others in references.items():
        for other in others:
            network.add_regulation(f"{other} -| {bank}")
        network.set_update_function(bank, " | ".join(f"!{other}" for other in others) or "false")
    graph = AsynchronousGraph(network)
    reachable = Reachability.reach_fwd(graph, graph.mk_subspace(dict.fromkeys(references, True)))
    return reachable.cardinality(), FixedPoints.symbolic(graph, reachable).cardinality()


def main() -> None:
    references = read_references(Path(sys.argv[1]))
    start = time.perf_counter()
    states, endstates = count(references)
    seconds = time.perf_counter() - start
    counts = {"reachable_states": str(states), "endstate_count": str(endstates)}
    print(json.dumps({**counts, "seconds": seconds}))


if __name__ == "__main__":
    main()
