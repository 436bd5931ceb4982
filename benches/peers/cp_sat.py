"""Bounds the fewest defaults at rest of a generated market with OR-Tools' CP-SAT.

A bank pays in full or, in default, at a rate in a fixed interval. That makes each balance sheet two
linear constraints on Booleans. Prints the bound, and the seconds after which the solver had it,
without starting Python, reading the file or writing the constraints.
"""

import argparse
import json
import math
import time
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from ortools.sat.python import cp_model

Literal = cp_model.IntVar
# An amount that lies between two others where the literal is true, and is otherwise 0.
Term = tuple[Literal, float, float]


@dataclass
class Bank:
    assets: float
    owed: float
    claims: list[tuple[str, float]] = field(default_factory=list)
    # The other party, the reference and the weight.
    bought: list[tuple[str, str, float]] = field(default_factory=list)
    sold: list[tuple[str, str, float]] = field(default_factory=list)
    # Of its rate in default. The lowest is 1 if it never defaults.
    lowest: float = 1.0
    highest: float = 1.0


def read(path: Path, shock: float) -> dict[str, Bank]:
    network = json.loads(path.read_text(encoding="utf-8"))
    banks = {
        bank["name"]: Bank(bank["assets"] * (1 - shock), bank["external_liabilities"])
        for bank in network["banks"]
    }
    for debt in network["debts"]:
        banks[debt["debtor"]].owed += debt["amount"]
        banks[debt["creditor"]].claims.append((debt["debtor"], debt["amount"]))
    for swap in network["swaps"]:
        banks[swap["creditor"]].bought.append((swap["debtor"], swap["reference"], swap["amount"]))
        banks[swap["debtor"]].sold.append((swap["creditor"], swap["reference"], swap["amount"]))
    (share,) = {float(Fraction(it)) for it in network["default_costs"].values()}
    bound_the_rates(banks, share)
    return banks


def bound_the_rates(banks: dict[str, Bank], share: float) -> None:
    """An insolvent bank pays out this share of its assets."""
    has_moved = True
    while has_moved:
        has_moved = False
        for bank in banks.values():
            assets = bank.assets + sum(claim * banks[of].lowest for of, claim in bank.claims)
            owed = bank.owed + sum(weight * (1 - banks[of].lowest) for _, of, weight in bank.sold)
            if assets < owed and share * assets / owed < bank.lowest:
                bank.lowest, has_moved = share * assets / owed - 1e-9, True
    for bank in banks.values():
        cover = sum(weight * (1 - banks[of].lowest) for _, of, weight in bank.bought)
        assets = bank.assets + sum(claim for _, claim in bank.claims) + cover
        bank.highest = share * min(1.0, assets / bank.owed)


class Formula:
    def __init__(self, banks: dict[str, Bank], is_monotone: bool) -> None:
        self.banks, self.is_monotone, self.model = banks, is_monotone, cp_model.CpModel()
        at_risk = [name for name, bank in banks.items() if bank.lowest < 1]
        self.defaults = {name: self.model.new_bool_var(name) for name in at_risk}
        self.products: dict[tuple[int, int], Literal] = {}
        self.orders: dict[tuple[str, str], Literal] = {}
        for name in at_risk:
            self.add_sheet(name)
        self.forbid_triangles()
        self.model.minimize(sum(self.defaults.values()))

    def both(self, one: Literal, other: Literal) -> Literal:
        key = (min(one.index, other.index), max(one.index, other.index))
        if key not in self.products:
            self.products[key] = both = self.model.new_bool_var("")
            self.model.add_bool_and(one, other).only_enforce_if(both)
            self.model.add_bool_or(~one, ~other, both)
        return self.products[key]

    def before(self, first: str, second: str) -> Literal:
        """Whether the first defaults while the second has not."""
        if not self.is_monotone or second not in self.defaults:
            return self.defaults[first]
        if (first, second) not in self.orders:
            sooner, later = self.model.new_bool_var(""), self.model.new_bool_var("")
            self.orders |= {(first, second): sooner, (second, first): later}
            self.model.add_bool_or(~sooner, ~later)
            for order, bank in [(sooner, first), (later, second)]:
                self.model.add_implication(order, self.defaults[bank])
                self.model.add_bool_or(~self.defaults[bank], sooner, later)
        return self.orders[first, second]

    def forbid_triangles(self) -> None:
        later = defaultdict[str, list[str]](list)
        for first, second in self.orders:
            later[first].append(second)
        for a, b in self.orders:
            for c in later[b]:
                if a < min(b, c) and (c, a) in self.orders:
                    self.model.add_bool_or(~self.orders[it] for it in [(a, b), (b, c), (c, a)])

    def shortfall(self, name: str) -> tuple[float, float]:
        return 1 - self.banks[name].highest, 1 - self.banks[name].lowest

    def terms(self, name: str) -> list[Term]:
        """What the defaults of others add to the bank's equity, netted by their literals."""
        bank, terms = self.banks[name], list[Term]()
        net = defaultdict[tuple[int, str], float](float)
        for of, claim in bank.claims:
            if of in self.defaults:
                net[self.before(of, name).index, of] -= claim
        for swaps, sign in [(bank.bought, 1), (bank.sold, -1)]:
            for party, of, weight in swaps:
                if of not in self.defaults:
                    continue
                is_due = self.defaults[of]
                if self.is_monotone:
                    is_due = self.both(self.before(of, party), self.before(of, name))
                net[is_due.index, of] += sign * weight
                if sign > 0 and party in self.defaults:
                    ends = zip(self.shortfall(of), self.shortfall(party), strict=True)
                    high, low = (-weight * value * unpaid for value, unpaid in ends)
                    terms.append((self.both(is_due, self.before(party, name)), low, high))
        for (index, of), weight in net.items():
            low, high = sorted(weight * end for end in self.shortfall(of))
            terms.append((self.model.get_bool_var_from_proto_index(index), low, high))
        return terms

    def add_sheet(self, name: str) -> None:
        bank, terms, defaults = self.banks[name], self.terms(name), self.defaults[name]
        spare = bank.assets + sum(claim for _, claim in bank.claims) - bank.owed
        best = cp_model.LinearExpr.sum([literal * math.ceil(high) for literal, _, high in terms])
        worst = cp_model.LinearExpr.sum([literal * math.floor(low) for literal, low, _ in terms])
        self.model.add(best + math.ceil(spare) >= 0).only_enforce_if(~defaults)
        self.model.add(worst + math.floor(spare) <= 0).only_enforce_if(defaults)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("network", type=Path)
    parser.add_argument("--shock", type=lambda text: float(text.removesuffix("%")) / 100)
    parser.add_argument("--model", choices=["reversible", "monotone"])
    parser.add_argument("--timeout", type=float)
    args = parser.parse_args()
    formula = Formula(read(args.network, args.shock), args.model == "monotone")

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.parameters.max_time_in_seconds = args.timeout
    start, reached = time.perf_counter(), dict[int, float]()

    def note(bound: float) -> None:
        reached.setdefault(round(bound), time.perf_counter() - start)

    solver.best_bound_callback = note
    solver.solve(formula.model)
    note(solver.best_objective_bound)
    print(json.dumps({"bound": max(reached), "seconds": reached[max(reached)]}))


if __name__ == "__main__":
    main()
