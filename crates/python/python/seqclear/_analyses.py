"""A function for each command that analyses a network.

Each hands its arguments, as `locals()` has them on entry, to the command of its name.
"""

import time
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from seqclear import _keywords, results
from seqclear._amounts import Amount
from seqclear._call import Callback, UnexpectedError, call
from seqclear._executor import Spread
from seqclear._frames import LOSS_TABLES
from seqclear._keywords import (
    ByBank,
    Count,
    Engine,
    Losses,
    Name,
    Names,
    Path,
    Reduce,
    Scenario,
    Search,
)
from seqclear._native import Error
from seqclear._network import Network, loaded

if TYPE_CHECKING:
    from typing_extensions import Unpack

_R = TypeVar("_R", bound=results.Result)

_QUICK_SECONDS = 2
# Keywords that begin so write files or watch the clock, and do not change a complete result.
_NOT_REDONE = "checkpoint", "csv", "dot", "html", "scenario_timeout", "timeout"


def _run(command: str, kind: type[_R], shared: type, arguments: dict[str, Any]) -> _R:
    flags = dict(arguments)
    _keywords.check_known(command, flags["shared"], shared)
    flags |= flags.pop("shared")
    given = flags.pop("networks") if "networks" in flags else [flags.pop("network")]
    networks = [loaded(network, flags.get("encoding")) for network in given]
    progress = flags.pop("progress", None)
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function, but is {type(progress).__name__}")
    executor, tasks = flags.pop("executor", None), flags.pop("tasks", None)
    keywords, files = _keywords.plain({**flags, "json": True}), [it._as_file() for it in networks]
    if executor is not None:
        return _spread(kind, networks[0], keywords, executor, tasks, progress)
    if tasks is not None:
        raise Error("tasks needs an executor")
    inputs = {"files": files} if command == "check" else {"file": files[0]}
    began = time.monotonic()
    printed, reply = call(command, keywords | inputs, progress)
    is_quick = time.monotonic() - began < _QUICK_SECONDS
    kept = {key: it for key, it in keywords.items() if not key.startswith(_NOT_REDONE)}
    # By then a file may have changed, or be on another machine.
    has_file = any(isinstance(keywords.get(key), str) for key in LOSS_TABLES)
    redo = (command, kept, networks[0]) if is_quick and not has_file else None
    result = kind._of(printed, reply, networks[0]._names, redo)
    if reply.is_unexpected and flags.get("expect") is not None:
        error = UnexpectedError(f"expected {flags['expect']}, but found {result!r}")
        error.result = result
        raise error
    return result


def _spread(
    kind: type[_R],
    network: Network,
    keywords: dict[str, Any],
    executor: Executor,
    tasks: int | None,
    progress: Callback | None,
) -> _R:
    if not isinstance(executor, Executor):
        found = type(executor).__name__
        raise TypeError(
            f"expected an Executor of concurrent.futures, such as Dask's client.get_executor(), "
            f"but found {found}"
        )
    spread = Spread(network, keywords, tasks)
    try:
        spread.solve(executor, progress)
    except BaseException as error:
        # The finished rows may have taken hours, so neither Ctrl-C nor a lost worker loses them.
        vars(error)["result"] = kind._of(*spread.join(writes_files=False), network._names, None)
        raise
    return kind._of(*spread.join(writes_files=True), network._names, None)


def explore(
    network: Network | Path,
    *,
    list: Count | None = None,
    expect: Literal["always", "sometimes", "never"] | None = None,
    search: Literal["bfs", "dfs"] | None = None,
    reduce: Reduce = None,
    engine: Engine = None,
    path_stats: bool = False,
    full_orderings: bool = False,
    csv: Path | None = None,
    html: Path | None = None,
    dot: Path | None = None,
    dot_states: int | None = None,
    force: bool = False,
    checkpoint: Path | None = None,
    checkpoint_every: float | None = None,
    processes: int | None = None,
    **shared: "Unpack[Search]",
) -> results.Exploration:
    """Explores all orderings: endstates, fewest and most defaults, loops and the verdict.

    It counts all endstates, but lists only 20 unless `list` is a higher number or "all".

    Like every analysis, it takes:

    - the model: `model`, or `rule` and `freeze`; `freeze_after`, `precision`, `expected_swaps`
    - default costs: `alpha`, `beta`
    - `senior`: the share of every bank's external liabilities that is paid before all else
    - `losses`: a path, a DataFrame, a Series or a dict with each bank's loss, as an amount or as
      "3%". `scenario` picks one of several columns. `losses_unit="share"` reads 0.03 as 3%.
    - `shock`: "3%" or 0.03 for every bank, {"u": "100%"} for some, or a list of both
    - limits: `timeout`, `max_memory`, `max_bits`, and in a search `max_states` and `threads`
    - `progress`: a function that is given a `Progress` about ten times a second
    - how files are read: `encoding`, `losses_sheet`, `decimal`, `delimiter`, `accept_zeros`

    A limit is no exception: the result is then not `complete`, and has a `stop_reason`.
    `seqclear explore --help` describes each flag.
    """
    return _run("explore", results.Exploration, Search, locals())


def outcomes(
    network: Network | Path,
    *,
    list: Count | None = None,
    samples: int | None = None,
    seed: int | None = None,
    full_orderings: bool = False,
    csv: Path | None = None,
    html: Path | None = None,
    force: bool = False,
    **shared: "Unpack[Search]",
) -> results.Outcomes:
    """Finds who defaults in the long run, over all orderings, in a network of real size.

    It also takes the model, shocks and limits of `explore`.
    """
    return _run("outcomes", results.Outcomes, Search, locals())


def optimize(
    network: Network | Path,
    goal: Literal["fewest", "most"],
    *,
    engine: Engine = None,
    full_orderings: bool = False,
    csv: Path | None = None,
    force: bool = False,
    **shared: "Unpack[Search]",
) -> results.Optimum:
    """Finds the endstate with the fewest or the most defaults, without listing the others.

    It also takes the model, shocks and limits of `explore`.
    """
    return _run("optimize", results.Optimum, Search, locals())


def sweep(
    network: Network | Path,
    shocks: str | Iterable[Amount] | None = None,
    *,
    scenarios: Losses | None = None,
    step: Amount | None = None,
    each_bank: bool = False,
    reduce: Reduce = None,
    engine: Engine = None,
    scenario_timeout: float | None = None,
    csv: Path | None = None,
    html: Path | None = None,
    force: bool = False,
    executor: Executor | None = None,
    tasks: int | None = None,
    **shared: "Unpack[Search]",
) -> results.Sweep:
    """Finds the defaults and losses for each of many scenarios, shocks or failures of one bank.

    `shocks` is a range such as "0%..10%", or a list of shares. `scenarios` is a table with a row
    for each bank and a column for each scenario. It also takes the model and limits of `explore`.

    An `executor` of `concurrent.futures`, such as Dask's `client.get_executor()`, solves the
    scenarios in at most so many `tasks`, by default 32. The result is the same. An exception that
    ends such a sweep, as Ctrl-C does, has the finished rows as its `result`.
    """
    return _run("sweep", results.Sweep, Search, locals())


def reach(
    network: Network | Path,
    when: str,
    *,
    expect: Literal["yes", "no"] | None = None,
    reduce: Reduce = None,
    engine: Engine = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Reach:
    """Finds an ordering after which a condition holds, or proves that there is none.

    A condition is such as "default(u) and rate(v) < 1/2". It also takes the model, shocks and
    limits of `explore`.
    """
    return _run("reach", results.Reach, Search, locals())


def race(
    network: Network | Path,
    *,
    ordering: Names | Iterable[Iterable[Name]] | None = None,
    ordering_file: Path | Iterable[Path] | None = None,
    when: str | Iterable[str] | None = None,
    proof_states: int | None = None,
    reduce: Reduce = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Race:
    """Finds the last state from which two endstates can be reached, and the steps that part them.

    Choose up to two endstates: by an ordering, by a condition, or by a list of two of either. In a
    market the race is between two outcomes, by default the extremes that `outcomes` finds. It also
    takes the model, shocks and limits of `explore`.
    """
    return _run("race", results.Race, Search, locals())


def check(
    *networks: Network | Path,
    reduce: Reduce = None,
    engine: Engine = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Check:
    """Checks what networks expect. The result is true if every expectation is proven.

    `network.replace(expect={"endstates": 1})` gives a network an expectation. It also takes the
    model, shocks and limits of `explore`.
    """
    return _run("check", results.Check, Search, locals())


def replay(
    network: Network | Path,
    ordering: Names | None = None,
    *,
    ordering_file: Path | None = None,
    cycle: Names | None = None,
    explain: bool | Name = False,
    full_orderings: bool = False,
    csv: Path | None = None,
    force: bool = False,
    **shared: "Unpack[Scenario]",
) -> results.Replay:
    """Follows one ordering step by step. Give the model and shocks under which it was found.

    After it, the banks of `cycle` take turns for ever, as in an outcome of the kind "loop".
    `explain=True` says why each step happened. With a bank's name, only the steps that led to its
    last one are kept.
    """
    if ordering is None and ordering_file is None:
        raise Error(
            "there is no ordering to replay; a result leaves out one of over 100,000 steps, "
            "unless it was given full_orderings=True"
        )
    return _run("replay", results.Replay, Scenario, locals())


def simulate(
    network: Network | Path,
    *,
    scheduler: Literal["first-come", "random", "priority"] | None = None,
    seed: int | None = None,
    priority: Names | None = None,
    watch: Names | None = None,
    max_steps: int | None = None,
    save_ordering: Path | None = None,
    csv: Path | None = None,
    force: bool = False,
    **shared: "Unpack[Scenario]",
) -> results.Simulation:
    """Runs one ordering that a scheduler chooses. It keeps the steps of the banks in `watch`.

    It also takes the model, shocks and limits of `explore`.
    """
    return _run("simulate", results.Simulation, Scenario, locals())


def strategy(
    network: Network | Path,
    bank: Name,
    *,
    reduce: Reduce = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Strategy:
    """Finds what one bank gains or loses by announcing early, late or at the best moment.

    It also takes the model, shocks and limits of `explore`.
    """
    return _run("strategy", results.Strategy, Search, locals())


@overload
def equilibria(
    network: Network | Path,
    *,
    check: None = None,
    list: Count | None = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Equilibria: ...


@overload
def equilibria(
    network: Network | Path,
    *,
    check: str | ByBank,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.RateCheck: ...


def equilibria(
    network: Network | Path,
    *,
    check: str | ByBank | None = None,
    list: Count | None = None,
    full_orderings: bool = False,
    **shared: "Unpack[Search]",
) -> results.Equilibria | results.RateCheck:
    """Lists the static equilibria, and which of them an ordering can reach.

    With `check={"u": "1/2"}` it tests only these rates, with every other bank at 1. It also takes
    the model, shocks and limits of `explore`.
    """
    if check is None:
        return _run("equilibria", results.Equilibria, Search, locals())
    return _run("equilibria", results.RateCheck, Search, locals())
