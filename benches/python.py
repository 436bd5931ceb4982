"""What the Python package costs beside the program and NumPy. `docs/benchmarks.md` has the method.

Usage: python benches/python.py [target/release/seqclear]

Without the program, it runs only the comparisons with NumPy. SEQCLEAR_DATA may name the public data.
"""

import os
import random
import resource
import signal
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy
import pandas
import seqclear
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]
WORKLOADS = ROOT / "benches/workloads"
RUNS = 9
SCENARIOS = 1000

Floats = NDArray[numpy.float64]


class Market(NamedTuple):
    """Banks whose external liabilities are all senior. A row of `owed` owes the columns."""

    title: str
    owed: pandas.DataFrame
    assets: Floats
    senior: Floats

    def network(self, matrix: Floats | pandas.DataFrame) -> seqclear.Network:
        return seqclear.from_matrix(
            matrix,
            rows="owe",
            names=self.owed.columns,
            assets=self.assets,
            senior_liabilities=self.senior,
        )


def compare(title: str, package: Callable[[], object], peer: Callable[[], object]) -> None:
    times: dict[Callable[[], object], list[float]] = {package: [], peer: []}
    for _ in range(RUNS):
        for job in random.sample([package, peer], 2):
            began = time.perf_counter()
            job()
            times[job].append(time.perf_counter() - began)
    ours, its = (statistics.median(times[job]) for job in (package, peer))
    print(f"| {title} | {duration(ours)} | {duration(its)} | {ours / its:.2f} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.1 else f"{seconds * 1000:.1f} ms"


def run(*words: str | Path) -> None:
    subprocess.run([sys.argv[1], *words, "--json"], stdout=subprocess.DEVNULL, check=True)


def shocks() -> None:
    path, shares = ROOT / "fixtures/five-banks.ron", [at / 10_000 for at in range(1000)]
    network = seqclear.load(path)

    def package() -> None:
        for share in shares:
            assert seqclear.explore(network, shock=share).complete

    def program() -> None:
        for share in shares:
            run("explore", path, f"--shock={share}")

    compare("1,000 shocks of five banks", package, program)


def interruption() -> None:
    network, pressed = seqclear.generate.branching(40), 3
    threading.Timer(pressed, os.kill, [os.getpid(), signal.SIGINT]).start()
    began = time.perf_counter()
    try:
        seqclear.explore(network, reduce="off")
    except KeyboardInterrupt:
        waited = time.perf_counter() - began - pressed
        print(f"| From Ctrl-C to `KeyboardInterrupt` | {waited:.2f} s | – | – |")


def eba_or_its_like() -> Market:
    data = os.environ.get("SEQCLEAR_DATA")
    if data is not None and (folder := Path(data, "eba2011")).is_dir():
        owed = pandas.read_csv(folder / "liabilities.csv", index_col=0)
        banks = pandas.read_csv(folder / "banks.csv", index_col=0).loc[owed.index]
        sheets = (banks[f"external_{it}"].to_numpy() for it in ("assets", "liabilities"))
        return Market("the EBA network", owed, *sheets)
    draw, names = numpy.random.default_rng(1), [f"b{at}" for at in range(76)]
    assets = draw.lognormal(12, 1, len(names)).round()
    debts = numpy.outer(assets, assets) / assets.sum() / 10
    numpy.fill_diagonal(debts, 0)
    senior = (assets * draw.uniform(0.94, 0.98, len(names))).round()
    return Market("76 generated banks", pandas.DataFrame(debts, names, names), assets, senior)


def numpy_defaults(market: Market, losses: pandas.DataFrame) -> list[int]:
    """The usual fixed-point iteration in floats, from full payment down, for each scenario."""
    owed, counts = market.owed.to_numpy(), []
    totals = owed.sum(axis=1)
    for loss in losses.to_numpy().T:
        left, rates = market.assets - loss - market.senior, numpy.ones(len(totals))
        while True:
            before, rates = rates, numpy.clip((left + rates @ owed) / totals, 0, 1)
            if (before - rates).max() < 1e-10:
                break
        counts.append(int((rates < 1).sum()))
    return counts


def scenarios(market: Market) -> None:
    shares = numpy.random.default_rng(2).uniform(0.02, 0.05, (len(market.assets), SCENARIOS))
    amounts = (shares * market.assets[:, None]).round(1)
    losses = pandas.DataFrame(amounts, market.owed.index).add_prefix("scenario ")
    network = market.network(market.owed)

    def package() -> list[int | None]:
        return [it.most for it in seqclear.sweep(network, scenarios=losses).scenarios]

    assert package() == numpy_defaults(market, losses), "the counts of defaults differ"
    title = f"{SCENARIOS:,} scenarios of {market.title}"
    compare(title, package, partial(numpy_defaults, market, losses))
    # Linux counts in KiB, and macOS in bytes.
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(f"| Peak memory of that process, with NumPy and pandas | {peak / 1e6:.0f} MB | – | – |")


def matrices(market: Market) -> None:
    text = market.owed.to_csv(header=False, index=False).splitlines()
    for kind, matrix in ("an array", market.owed.to_numpy()), ("a DataFrame", market.owed):
        title = f"`from_matrix` of {kind}, beside `loadtxt` of its digits"
        compare(title, partial(market.network, matrix), partial(numpy.loadtxt, text, delimiter=","))


def main() -> None:
    print("| Job | Package | NumPy | Ratio |\n|---|--:|--:|--:|")
    market = eba_or_its_like()
    # This comes first, so that the peak of memory is its own.
    scenarios(market)
    matrices(market)
    if len(sys.argv) == 1:
        return
    print("\n| Job | Package | Program | Ratio |\n|---|--:|--:|--:|")
    shocks()
    for name in "maxsat-7x13", "quadratic-7":
        path = WORKLOADS / f"{name}.json"
        search = partial(seqclear.explore, path, reduce="off")
        compare(name, search, partial(run, "explore", path, "--reduce=off"))
    path = WORKLOADS / "switches-100.json"
    compare("switches-100", partial(seqclear.explore, path), partial(run, "explore", path))
    interruption()


if __name__ == "__main__":
    main()
