"""What the Python package costs beside the program. `docs/benchmarks.md` has the method.

Usage: python benches/python.py target/release/seqclear
"""

import os
import random
import signal
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import seqclear

ROOT = Path(__file__).resolve().parents[1]
WORKLOADS = ROOT / "benches/workloads"
RUNS = 9


def compare(title: str, package: Callable[[], object], program: Callable[[], object]) -> None:
    times: dict[Callable[[], object], list[float]] = {package: [], program: []}
    for _ in range(RUNS):
        for job in random.sample([package, program], 2):
            began = time.perf_counter()
            job()
            times[job].append(time.perf_counter() - began)
    ours, its = (statistics.median(times[job]) for job in (package, program))
    print(f"| {title} | {ours:.2f} s | {its:.2f} s | {ours / its:.2f} |", flush=True)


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


def main() -> None:
    print("| Job | Package | Program | Ratio |\n|---|--:|--:|--:|")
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
