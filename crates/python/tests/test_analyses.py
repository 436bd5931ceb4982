"""Each function gives what its command does."""

import inspect
import re
import typing
from fractions import Fraction

import numpy
import pytest
from support import ALARM, BRANCHING, FIVE_BANKS, FIXTURES, refusal, report, run

import seqclear
from seqclear import _keywords
from seqclear.results._record import Record

NETWORKS = sorted([*FIXTURES.rglob("*.ron"), *FIXTURES.glob("cases/paper/fig*.json")])
ANALYSES = "check equilibria explore optimize outcomes race reach replay simulate strategy sweep"


def assert_typed(value, kind):
    """Every key is an attribute, and has the type that it is annotated with."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if isinstance(value, Record):
        assert set(value.to_dict()) <= {key.rstrip("_") for key in value._keys} | {"count"}
        assert type(value) in (kind, *parts)
        assert len(repr(value)) < 20_000
        for key in value._keys:
            assert_typed(getattr(value, key), getattr(type(value), key).kind)
    elif origin is typing.Literal:
        assert value in parts
    elif origin is tuple:
        assert type(value) is tuple
        kinds = [parts[0]] * len(value) if parts[-1] is Ellipsis else parts
        for item, part in zip(value, kinds, strict=True):
            assert_typed(item, part)
    elif origin is dict:
        for item in value.values():
            assert_typed(item, parts[1])
    elif origin is None:
        assert type(value) is kind
    elif type(value) not in parts:
        assert_typed(value, parts[0])


def calls(path, model):
    """Each analysis of a network, with its keyword arguments and with its flags."""
    network = seqclear.load(path)
    ordering = seqclear.outcomes(network, model=model).default_sets[:1]
    ordering = ordering[0].ordering if ordering else ()
    bank = ordering[0] if ordering else network.banks[-1].name
    yield "explore", {}, []
    yield "outcomes", {"samples": 5}, ["--samples", 5]
    for goal in "fewest", "most":
        yield "optimize", {"goal": goal}, ["--goal", goal]
    yield "sweep", {"shocks": [0, 0.1]}, ["--shocks", "0%,10%"]
    yield "reach", {"when": "defaults >= 2"}, ["--when", "defaults >= 2"]
    yield "race", {}, []
    listed = ["--ordering", ",".join(ordering)]
    yield "replay", {"ordering": ordering}, listed
    yield "replay", {"ordering": ordering, "explain": True}, [*listed, "--explain"]
    # Where rates converge, a whole run takes seconds.
    steps = ["--seed", 1, "--max-steps", 100]
    yield "simulate", {"seed": 1, "max_steps": 100, "watch": [bank]}, [*steps, "--watch", bank]
    yield "strategy", {"bank": bank}, ["--bank", bank]
    yield "equilibria", {}, []
    yield "equilibria", {"check": {bank: 0}}, ["--check", f"{bank}=0"]
    if "expect" in network.to_dict():
        yield "check", {}, []


@pytest.mark.parametrize("model", [None, "monotone"])
@pytest.mark.parametrize("path", NETWORKS, ids=lambda path: path.name)
def test_every_analysis_of_every_fixture_gives_the_commands_json(path, model):
    for command, arguments, flags in calls(path, model):
        found = getattr(seqclear, command)(seqclear.load(path), model=model, **arguments)
        flags = [*flags, *(["--model", model] if model else [])]
        assert found.to_dict() == report(command, path, *flags), (command, flags)
        assert_typed(found, type(found))


@pytest.mark.parametrize("path", [BRANCHING, ALARM, FIXTURES / "irrational-limit.ron"], ids=str)
def test_printing_a_result_gives_the_commands_report(path):
    for command, arguments, flags in calls(path, None):
        found = getattr(seqclear, command)(path, **arguments)
        flags = flags[:-2] if command == "simulate" else flags
        assert f"{found}\n" == run(command, path, *flags).stdout


@pytest.mark.parametrize("command", ANALYSES.split())
def test_every_flag_is_a_keyword_argument(command):
    flags = set(re.findall(r"^ +(?:-\w, )?--([a-z-]+)", run(command, "-h").stdout, re.MULTILINE))
    flags -= {"json", "help", "verbose", "hosts", "process", "connect-timeout"}
    parameters = inspect.signature(getattr(seqclear, command)).parameters
    shared = getattr(_keywords, parameters["shared"].annotation[len("Unpack[") : -1])
    keywords = {*parameters, *shared.__annotations__} - {"network", "networks", "shared"}
    keywords -= {"executor", "tasks"}
    assert keywords == {flag.replace("-", "_") for flag in flags} | {"progress"}


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({"shock": 0.07}, "--shock 7%"),
        ({"shock": Fraction(1, 3), "alpha": 0.5}, "--shock 1/3 --alpha 1/2"),
        ({"shock": {"North": "50%", "West": 1}}, "--shock North=50% --shock West=100%"),
        ({"shock": ["5%", {"North": 0}, "East=9%"]}, "--shock 5% --shock North=0 --shock East=9%"),
        (
            {"rule": "smart", "freeze": numpy.True_, "shock": "6%"},
            "--rule smart --freeze --shock 6%",
        ),
        ({"freeze": False, "precision": 1e-3, "shock": "9%"}, "--precision 0.001 --shock 9%"),
        ({"list": "all", "max_states": 1e6, "max_memory": 2**30}, "--list all"),
    ],
)
def test_values_are_written_as_the_command_takes_them(arguments, flags):
    found = seqclear.explore(FIVE_BANKS, **arguments)
    assert found.to_dict() == report("explore", FIVE_BANKS, *flags.split())


def test_a_name_is_never_taken_for_syntax():
    u, v = '-a, "b"=c', "[0]"
    swaps = [("source", u, v), ("source", v, u)]
    network = seqclear.Network({"source": "inf", u: 0, v: 0, 7: 0}, [(u, 7), (v, 7)], swaps)
    assert seqclear.replay(network, [u], explain=u, shock={u: 1}).defaults == {u: 0}
    assert seqclear.simulate(network, priority=[v, 7], watch=[v]).changes[0].bank == v
    assert seqclear.equilibria(network, check={u: 0}).equilibrium
    assert seqclear.strategy(network, u).bank == u
    assert [it.bank for it in seqclear.race(network, ordering=[[v], [u]]).announcements] == [v, u]


@pytest.mark.parametrize(
    ("command", "arguments", "flags"),
    [
        ("explore", {"model": "monotonic"}, ["--model=monotonic"]),
        ("explore", {"model": "monotone", "freeze": True}, ["--model=monotone", "--freeze"]),
        ("explore", {"shock": 3}, ["--shock=3"]),
        ("explore", {"shock": {"Nroth": 1}}, ["--shock=Nroth=1"]),
        ("explore", {"reduce": False}, ["--reduce=False"]),
        ("explore", {"threads": 0}, ["--threads=0"]),
        ("explore", {"dot_states": 5}, ["--dot-states=5"]),
        ("explore", {"checkpoint_every": 5}, ["--checkpoint-every=5"]),
        ("explore", {"processes": 2, "checkpoint": "no"}, ["--processes=2", "--checkpoint=no"]),
        ("simulate", {"seed": 1, "priority": ["North"]}, ["--seed=1", "--priority=North"]),
        ("equilibria", {"check": {"West": 1}, "list": 1}, ["--check=West=1", "--list=1"]),
        ("replay", {"ordering": [], "ordering_file": "no"}, ["--ordering=", "--ordering-file=no"]),
        ("explore", {"html": FIVE_BANKS}, ["--html", FIVE_BANKS]),
        ("reach", {"when": "default("}, ["--when", "default("]),
        ("replay", {"ordering": ["North"]}, ["--ordering", "North"]),
        ("sweep", {}, []),
    ],
)
def test_bad_input_raises_the_commands_message(command, arguments, flags):
    with pytest.raises(seqclear.Error) as raised:
        getattr(seqclear, command)(FIVE_BANKS, **arguments)
    assert str(raised.value) == refusal(command, FIVE_BANKS, *flags)


def test_mistakes_that_only_python_allows_are_refused():
    with pytest.raises(TypeError, match="unexpected keyword argument 'modle'"):
        seqclear.explore(FIVE_BANKS, modle="monotone")
    with pytest.raises(TypeError, match="expected a Network or a path, but found dict"):
        seqclear.explore({"banks": []})
    with pytest.raises(seqclear.Error, match=r"shock\['West'\]: .* NaN"):
        seqclear.explore(FIVE_BANKS, shock={"West": float("nan")})
    with pytest.raises(seqclear.Error, match="--dot needs a file"):
        seqclear.explore(FIVE_BANKS, dot="-")
    with pytest.raises(seqclear.Error, match="html: expected a path, but found bool"):
        seqclear.explore(FIVE_BANKS, html=True)
    with pytest.raises(seqclear.Error, match="freeze: expected True or False, but found str"):
        seqclear.explore(FIVE_BANKS, freeze="no")
    with pytest.raises(seqclear.Error, match="threads: expected a str or a number"):
        seqclear.explore(FIVE_BANKS, threads=[1])
    with pytest.raises(seqclear.Error, match="--goal <GOAL> is required"):
        seqclear.optimize(FIVE_BANKS, None)
    with pytest.raises(seqclear.Error, match="shocks: expected a list, but found a dict"):
        seqclear.sweep(FIVE_BANKS, {0: 0.5})
    with pytest.raises(seqclear.Error, match="full_orderings=True"):
        seqclear.replay(FIVE_BANKS, None)
    with pytest.raises(seqclear.Error, match="FILES"):
        seqclear.check()


def test_a_limit_gives_a_result_that_says_so():
    found = seqclear.explore(seqclear.generate.branching(9), reduce="off", max_states=10, threads=1)
    assert (found.complete, found.stop_reason, found.endstate_count) == (False, "max-states", None)
    assert repr(found).endswith("complete=False stop_reason='max-states'>")


def test_a_limit_that_leaves_the_command_no_report_raises_its_message():
    path = FIXTURES / "fig11-convergence.ron"
    ordering = run("simulate", path, "--max-steps=40", "--save-ordering=-").stdout
    ran = run("replay", path, "--ordering", ordering, "--explain=v", "--max-bits=4", "--json")
    assert (ran.returncode, ran.stdout) == (3, "")
    with pytest.raises(seqclear.Error) as raised:
        seqclear.replay(path, ordering, explain="v", max_bits=4)
    assert str(raised.value) == ran.stderr.rstrip()


def test_another_answer_than_the_expected_one_raises():
    assert seqclear.explore(BRANCHING, expect="always").complete
    with pytest.raises(seqclear.UnexpectedError, match="expected no, but") as raised:
        seqclear.reach(BRANCHING, "default(u)", expect="no")
    assert raised.value.result.ordering == ("u",)


def test_a_check_is_true_only_if_everything_is_proven():
    assert seqclear.check(BRANCHING, seqclear.load(FIVE_BANKS)).ok > 4
    assert seqclear.check(BRANCHING, FIVE_BANKS)
    assert not seqclear.check(BRANCHING, ALARM)
    unproven = seqclear.check(seqclear.generate.counter(3), max_states=1)
    assert (bool(unproven), unproven.failed) == (False, 0)
    with pytest.raises(TypeError, match="test `reachable`"):
        bool(seqclear.reach(BRANCHING, "defaults > 5"))


def test_files_are_written_as_the_command_writes_them(tmp_path):
    kinds = "csv", "html", "dot"
    seqclear.explore(BRANCHING, **{kind: tmp_path / f"ours.{kind}" for kind in kinds})
    run("explore", BRANCHING, *(f"--{kind}={tmp_path}/its.{kind}" for kind in kinds))
    for kind in kinds:
        assert (tmp_path / f"ours.{kind}").read_bytes() == (tmp_path / f"its.{kind}").read_bytes()

    steps = tmp_path / "steps.txt"
    simulated = seqclear.simulate(FIVE_BANKS, shock="5%", save_ordering=steps)
    assert (
        seqclear.replay(FIVE_BANKS, shock="5%", ordering_file=steps).defaults == simulated.defaults
    )


def test_a_search_resumes_and_spreads_over_processes(tmp_path):
    network = seqclear.generate.branching(6)
    whole = seqclear.explore(network, reduce="off")
    assert not seqclear.explore(network, reduce="off", max_states=99, checkpoint=tmp_path).complete
    assert seqclear.explore(network, reduce="off", checkpoint=tmp_path) == whole
    shared = seqclear.explore(network, reduce="off", processes=2)
    assert (shared.states, shared.endstate_count) == (3**6, 2**6)


def test_a_users_file_is_replaced_only_by_force(tmp_path):
    path = tmp_path / "banks"
    for write in (
        lambda **force: seqclear.outcomes(BRANCHING, csv=path, **force),
        lambda **force: seqclear.explore(BRANCHING, html=path, **force),
        lambda **force: seqclear.simulate(BRANCHING, save_ordering=path, **force),
        lambda **force: seqclear.generate.steps(3, ordering_file=path, **force),
        lambda **force: seqclear.load(BRANCHING).save(path, **force),
    ):
        path.write_text("bank,assets\n")
        with pytest.raises(seqclear.Error, match="--force"):
            write()
        assert path.read_text() == "bank,assets\n"
        write(force=True)
        assert path.read_text() != "bank,assets\n"
        write()
