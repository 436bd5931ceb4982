"""Tables of losses, as files, frames, Series and dicts."""

import pickle
from fractions import Fraction

import pandas
import polars
import pytest
from support import FIVE_BANKS, refusal, report, run

import seqclear

NETWORK = seqclear.load(FIVE_BANKS)
NAMES = [bank.name for bank in NETWORK.banks]
LOSSES = pandas.DataFrame(
    {"mild": [1.5, 0, -2, 0.1, 0], "adverse": ["5%", "5%", "5%", "5%", 3]}, index=NAMES
)


@pytest.fixture
def path(tmp_path):
    LOSSES.to_csv(tmp_path / "losses.csv")
    return tmp_path / "losses.csv"


def test_every_form_of_a_table_gives_the_commands_sweep(path):
    expected = report("sweep", FIVE_BANKS, "--scenarios", path, "--senior", "1/2")
    in_a_column = LOSSES.rename_axis("bank").reset_index()
    as_text = polars.DataFrame(in_a_column.astype(str).to_dict("list"))
    for table in path, str(path), LOSSES, LOSSES[::-1], LOSSES.T, in_a_column, as_text:
        assert seqclear.sweep(NETWORK, scenarios=table, senior=0.5).to_dict() == expected


def test_a_sweep_is_a_frame_with_a_row_for_each_scenario():
    network = NETWORK.replace(unit="EUR m")
    frame = seqclear.sweep(network, scenarios=LOSSES, senior=1, alpha=0.9).to_frame(exact=True)
    assert (list(frame["name"]), set(frame["unit"])) == (["mild", "adverse"], {"EUR m"})
    row = frame.iloc[1]
    found = seqclear.outcomes(network, losses=LOSSES["adverse"], senior=1, alpha=0.9).most.best
    assert row["most"] == found.count > 0
    assert row["from_shock"] == ", ".join(found.from_shock)
    assert row["shock_amount"] == found.accounts.shock
    lost = sum(row[f"{who}_loss_at_most"] for who in ("owners", "senior", "outside"))
    assert row["destroyed_at_most"] > 0
    assert lost == pytest.approx(row["shock_amount"] + row["destroyed_at_most"])


@pytest.mark.parametrize("command", ["explore", "outcomes", "simulate", "equilibria"])
def test_one_scenario_is_a_column_a_series_or_a_dict(command, path):
    analyse = getattr(seqclear, command)
    found = analyse(NETWORK, losses=LOSSES, scenario="adverse", senior=1)
    flags = "--losses", path, "--scenario", "adverse", "--senior", 1
    assert found.to_dict() == report(command, FIVE_BANKS, *flags)
    assert found == analyse(NETWORK, losses=LOSSES["adverse"], senior=1)
    unnamed = analyse(NETWORK, losses=LOSSES["adverse"].to_dict(), senior=1)
    assert unnamed == analyse(NETWORK, losses=LOSSES["adverse"].rename(None), senior=1)
    assert unnamed.to_frame().equals(found.to_frame())
    assert not unnamed.to_frame().equals(analyse(NETWORK, senior=1).to_frame())


def test_a_number_is_an_amount_unless_it_is_called_a_share():
    network = seqclear.Network([("u", 10, 10)])
    for losses, unit, rate in [(0.5, None, "19/20"), (0.5, "share", "1/2"), ("50%", None, "1/2")]:
        found = seqclear.explore(network, losses={"u": losses}, losses_unit=unit)
        assert found.most.defaults == {"u": Fraction(rate)}


def test_numbered_banks_go_by_their_column_and_not_by_the_index():
    network = seqclear.Network([(at, 10, 10) for at in range(3)])
    table = pandas.DataFrame({"bank": [2, 0, 1], "adverse": [5, 0, 0]})
    for losses in table, table.set_index("bank"), {2: 5, 0: 0, 1: 0}:
        assert seqclear.explore(network, losses=losses).most.defaults == {"2": Fraction(1, 2)}


def test_a_row_gives_what_an_outside_reference_does_not_pay():
    network = seqclear.Network({"u": 3, "v": 0}, [], [("u", "v", "Acme", 10)], references=["Acme"])
    found = seqclear.explore(network, losses={"u": 0, "v": 0, "Acme": "60%"})
    assert found.most.defaults == {"u": Fraction(1, 2)}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (LOSSES[1:], NAMES[0]),
        (LOSSES.rename({"North": "Nroth"}), "Nroth"),
        (LOSSES.assign(mild=[0, 1e6, 0, 0, 0]), f'"{NAMES[1]}" in the scenario "mild"'),
        (LOSSES.assign(mild=[0, None, 0, 0, 0]), "NaN"),
        (dict.fromkeys(NAMES, 1) | {"North": float("nan")}, "NaN"),
        (dict.fromkeys(NAMES, 1) | {"North": pandas.NA}, "North"),
        (LOSSES.to_numpy(), "expected a pandas or polars DataFrame or a path, but found ndarray$"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    with pytest.raises(seqclear.Error, match=f"^scenarios.*{message}"):
        seqclear.sweep(NETWORK, scenarios=table)


def test_several_scenarios_need_a_choice(path):
    with pytest.raises(seqclear.Error) as raised:
        seqclear.outcomes(NETWORK, losses=path)
    assert str(raised.value) == refusal("outcomes", FIVE_BANKS, "--losses", path)


def test_a_pickle_does_not_need_the_table_again(path):
    for table in LOSSES, path:
        found = seqclear.outcomes(NETWORK, losses=table, scenario="adverse")
        stored = pickle.dumps(found)
        if table is path:
            path.unlink()
        assert pickle.loads(stored).to_html() == found.to_html()


def test_a_picture_of_a_scenario_is_the_commands(path):
    drawn = seqclear.draw(NETWORK, losses=LOSSES, scenario="adverse")
    assert drawn == run("draw", FIVE_BANKS, "--losses", path, "--scenario", "adverse").stdout
    assert drawn != seqclear.draw(NETWORK) == seqclear.draw(NETWORK, shock=None, freeze=False)
    assert seqclear.draw(NETWORK, shock="5%", dot=True).startswith("digraph")
    with pytest.raises(TypeError, match="unexpected keyword argument 'output'"):
        seqclear.draw(NETWORK, output=path)
