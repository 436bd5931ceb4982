"""Results as attributes, tables, pages and pickles."""

import html
import io
import math
import multiprocessing
import pickle
from fractions import Fraction
from functools import partial

import pandas
import pytest
from support import ALARM, BRANCHING, FIVE_BANKS, FIXTURES, run

import seqclear

RESULTS = {
    "explore": lambda: seqclear.explore(BRANCHING),
    "incomplete": lambda: seqclear.explore(BRANCHING, reduce="off", max_states=1),
    "outcomes": lambda: seqclear.outcomes(BRANCHING),
    "optimize": lambda: seqclear.optimize(BRANCHING, "most"),
    "sweep": lambda: seqclear.sweep(FIVE_BANKS, "0%..10%"),
    "reach": lambda: seqclear.reach(BRANCHING, "default(u)"),
    "race": lambda: seqclear.race(BRANCHING),
    "check": lambda: seqclear.check(ALARM),
    "replay": lambda: seqclear.replay(BRANCHING, ["u"]),
    "simulate": lambda: seqclear.simulate(BRANCHING),
    "strategy": lambda: seqclear.strategy(BRANCHING, "u"),
    "equilibria": lambda: seqclear.equilibria(BRANCHING),
    "rates": lambda: seqclear.equilibria(BRANCHING, check={"u": 0.5}),
}


def test_rates_are_fractions():
    found = seqclear.explore(FIVE_BANKS, shock="5%")
    assert (found.stabilizes, found.most.count) == ("always", 2)
    assert found.most.defaults == {"North": Fraction(55, 57), "East": Fraction(56, 57)}
    assert repr(found) == (
        "<Exploration stabilizes='always' endstate_count=1 fewest=2 most=2 complete=True>"
    )
    step = seqclear.replay(BRANCHING, ["u"]).steps[0]
    assert (step.from_, step.to) == (1, 0)
    assert seqclear.replay(BRANCHING, []).banks[0].equity == math.inf


def test_a_result_cannot_be_changed():
    found = seqclear.explore(BRANCHING)
    found.to_dict()["endstates"].clear()
    assert len(found.endstates) == 2
    with pytest.raises(AttributeError):
        found.complete = False


def test_numbers_may_be_longer_than_int_reads():
    tiny = Fraction(1, 7**5500)
    found = seqclear.explore(seqclear.Network([("u", 1 - tiny, 1), ("v", tiny, 1)]))
    assert found.most.defaults == {"u": 1 - tiny, "v": tiny}
    assert "'u': ~0.99999" in repr(found.most)
    assert all(0 < rate < 1 for rate in found.to_frame()["lowest_rate"])


def test_an_enclosed_rate_is_none_beside_its_interval():
    found = seqclear.simulate(seqclear.generate.dealers(60, seed=1), shock="6%", watch=["dealer1"])
    assert found.defaults["dealer1"] is None
    low, high = found.enclosure["dealer1"]
    assert 0 < low < high < 1
    assert found.to_frame().loc["dealer1", "rate_is"] == "bound"


@pytest.mark.parametrize(
    ("command", "path", "arguments"),
    [
        ("explore", BRANCHING, {}),
        ("explore", FIXTURES / "irrational-limit.ron", {}),
        ("explore", FIXTURES / "fig02-two-bank-loop.ron", {}),
        ("optimize", FIVE_BANKS, {"goal": "most", "shock": "5%"}),
        ("simulate", FIVE_BANKS, {"shock": "5%"}),
        ("replay", BRANCHING, {"ordering": "u"}),
        ("outcomes", FIVE_BANKS, {"shock": "10%", "samples": 3}),
        ("outcomes", FIXTURES / "fig02-two-bank-loop.ron", {}),
        ("sweep", FIVE_BANKS, {"shocks": "0%..10%"}),
        ("explore", FIVE_BANKS, {"shock": "5%", "senior": "100%"}),
        ("simulate", FIVE_BANKS, {"shock": "5%", "senior": "100%"}),
        ("sweep", FIVE_BANKS, {"each_bank": True, "senior": "50%"}),
        ("outcomes", FIVE_BANKS, {"shock": "5%", "senior": "100%", "alpha": "90%"}),
    ],
)
def test_a_frame_is_the_commands_table(command, path, arguments):
    frame = getattr(seqclear, command)(path, **arguments).to_frame()
    flags = [
        f"--{key.replace('_', '-')}={it}".removesuffix("=True") for key, it in arguments.items()
    ]
    table = pandas.read_csv(io.StringIO(run(command, path, *flags, "--csv=-").stdout))
    frame = frame.reset_index(drop=command == "sweep")
    assert list(frame) == [column for column in table if not column.endswith("_fraction")]
    for column in frame:
        for ours, its in zip(frame[column], table[column], strict=True):
            if pandas.isna(its) or its == "unknown":
                assert pandas.isna(ours) or ours == "unknown"
            else:
                assert ours == pytest.approx({"yes": True, "no": False}.get(its, its), abs=1e-11)


def test_the_other_frames():
    def rows(name):
        return RESULTS[name]().to_frame(exact=True).to_dict("split")["data"]

    assert rows("reach") == [[1], [0], [1], [1]]
    assert rows("race")[1:3] == [[1, 0, 1], [1, 1, 0]]
    assert rows("rates")[1:3] == [[Fraction(1, 2), 0], [1, Fraction(1, 2)]]
    assert rows("equilibria")[:2] == [[0, True, "source", 1, 1], [0, True, "u", 0, 1]]
    assert rows("strategy")[2] == ["late", "always", 1, 0, 1, 0, True]
    assert [row[3] for row in rows("check")] == [True, False, False]


@pytest.mark.parametrize(
    ("command", "flags"), [("explore", {}), ("outcomes", {}), ("sweep", {"shocks": "0%..5%"})]
)
def test_a_notebook_shows_the_commands_page(command, flags, tmp_path):
    page = tmp_path / "page.html"
    run(command, BRANCHING, "--html", page, *(f"--{key}={it}" for key, it in flags.items()))
    found = getattr(seqclear, command)(BRANCHING, **flags)
    assert found.to_html() == page.read_text(encoding="utf-8")
    assert html.unescape(found._repr_html_().split('srcdoc="')[1].split('"')[0]) == found.to_html()


def test_a_name_stays_text_in_a_notebook():
    name = '"></iframe></pre><script>alert(1)</script>'
    network = seqclear.Network([(name, 0, 1)], name=name)
    for found in seqclear.explore(network), seqclear.simulate(network):
        assert "alert(1)" in found._repr_html_()
        assert found._repr_html_().count("<") == 2


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickled_result_can_do_all_that_it_could(name):
    found = RESULTS[name]()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(found))))
    assert (copy, repr(copy), str(copy)) == (found, repr(found), str(found))
    assert copy._repr_html_() == found._repr_html_()
    pandas.testing.assert_frame_equal(copy.to_frame(), found.to_frame())


def test_showing_a_pickled_result_writes_no_file(tmp_path):
    table = tmp_path / "banks.csv"
    copy = pickle.loads(pickle.dumps(seqclear.explore(BRANCHING, csv=table)))
    table.unlink()
    assert "always stabilizes" in copy.to_html()
    assert not table.exists()


def test_a_pickle_of_the_first_release_opens():
    network, found, state = pickle.loads((FIXTURES / "python/format-1.pickle").read_bytes())
    assert network == seqclear.load(BRANCHING)
    assert (found.endstate_count, state.defaults) == (2, {"u": 0})
    assert "always stabilizes" in str(found)
    assert "always stabilizes" in found.to_html()
    assert list(found.to_frame()["lowest_rate"]) == [1, 0, 0, 1]


def test_the_command_line_in_a_first_pickle_becomes_keywords():
    stored = pickle.loads((FIXTURES / "python/format-1-flags.pickle").read_bytes())
    network, shock = seqclear.load(FIVE_BANKS), ["5%", {"North": "1/2", "West": 0}]
    asked = [
        seqclear.explore(network, shock=shock, rule="smart", freeze=True, list="all", max_bits=999),
        seqclear.outcomes(network, shock=shock, samples=3, seed=7, full_orderings=True),
        seqclear.sweep(network, [0.05, 0.5], each_bank=True, alpha=0.5),
    ]
    for old, new in zip(stored, asked, strict=True):
        assert pickle.loads(pickle.dumps(old)).to_html() == old.to_html() == new.to_html()


def test_stored_outcomes_and_sweeps_open_without_the_keys_that_they_lack():
    found, swept = pickle.loads((FIXTURES / "python/format-1-outcomes.pickle").read_bytes())
    assert (found.fewest, found.at_rest, found.settles) == (None, None, False)
    assert repr(found).startswith("<Outcomes")
    assert len(found.to_frame()) == 3
    assert "No ordering has an outcome" in str(found)
    frame = swept.to_frame()
    assert list(frame["most"]) == [0, 2]
    assert frame["usual"].isna().all()


def test_a_loop_replays():
    path = FIXTURES / "fig06-first-update-decides.ron"
    found = seqclear.outcomes(path)
    loop = found.most.best
    assert (loop.kind, loop.lasting, found.at_rest.most.bound) == ("loop", ("w1",), 1)
    assert seqclear.replay(path, loop.ordering, cycle=loop.cycle).loop.banks == ("w1", "u", "v")


def shocked(network, shock):
    return seqclear.explore(network, shock=shock)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_scenarios_run_in_a_pool(method):
    search = partial(shocked, seqclear.load(FIVE_BANKS))
    expected = [search("1%"), search("5%")]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(search, ["1%", "5%"]) == expected
        with pytest.raises(seqclear.Error, match="a share lies between"):
            pool.map(search, ["500%"])


def test_a_step_has_all_updatable_banks_though_its_report_has_only_the_changes():
    banks = [f"b{at}" for at in range(110)]
    # The first default makes all the others updatable.
    network = seqclear.Network(
        [*((it, 0, 1) for it in banks), "first"], [("first", it) for it in banks]
    )
    ordering = ["first", *reversed(banks)]
    found = seqclear.replay(network, ordering)
    whole = [it.updatable for it in seqclear.replay(network, ordering, full_orderings=True).steps]
    assert [it["updatable"] is None for it in found.to_dict()["steps"][:12]].count(True) == 10
    copies = [pickle.loads(pickle.dumps(it)) for it in (found, found.steps)]
    assert [it.updatable for it in found.steps] == whole
    assert [it.updatable for it in reversed(copies[0].steps)] == whole[::-1]
    assert copies[1][5].updatable == whole[5] == tuple(banks[:106])
