"""Senior liabilities, floors, own default costs, units and outside references."""

import copy
import pickle
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest

import seqclear
from seqclear import Bank, Network, Reference, Swap

HALF = Fraction(1, 2)
NETWORK = Network(
    [
        Bank("a", 100, 10, senior_liabilities=80, capital_floor=2, alpha=HALF),
        {"name": "b", "assets": 50, "beta": 0},
        ("c", 20, 5, 12),
    ],
    [("a", "b", 8), ("b", "c", 40)],
    [("c", "a", "b", 3), ("b", "a", "Greece", 10)],
    references={"Greece": 0.4, "Acme": 1},
    name="Three banks",
    unit="EUR m",
)


def test_a_network_shows_its_fields():
    assert NETWORK.banks == (
        ("a", 100, 10, 80, 2, HALF, None),
        ("b", 50, 0, 0, 0, None, 0),
        ("c", 20, 5, 12, 0, None, None),
    )
    assert NETWORK.references == (Reference("Greece", Fraction(2, 5)), Reference("Acme"))
    assert NETWORK.swaps[1] == Swap("b", "a", "Greece", 10)
    assert NETWORK.unit == "EUR m"
    assert repr(NETWORK) == (
        "<Network 'Three banks': 3 banks, 2 debts, 2 swaps, 2 outside references, in 'EUR m'>"
    )


def test_a_bank_without_terms_has_them_as_attributes_only():
    (plain,) = Network({"u": 1}).banks
    assert (plain, plain.senior_liabilities, plain.alpha) == (("u", 1, 0), 0, None)
    senior = plain._replace(senior_liabilities=3)
    assert isinstance(senior, Bank)
    assert senior._replace(assets=2) == ("u", 2, 0, 3, 0, None, None)
    assert repr(senior).startswith("Bank(name='u', ")
    assert "senior_liabilities=3" in repr(senior)
    for bank in plain, senior:
        assert pickle.loads(pickle.dumps(bank)) == copy.copy(bank) == bank
    with pytest.raises(TypeError, match="deposits"):
        Bank("u", deposits=1)


def test_no_round_trip_drops_a_field():
    parts = {key: getattr(NETWORK, key) for key in ("banks", "debts", "swaps", "references")}
    assert Network(**parts, name=NETWORK.name, unit=NETWORK.unit) == NETWORK
    assert NETWORK.replace() == NETWORK
    assert pickle.loads(pickle.dumps(NETWORK)) == NETWORK
    for exact in True, False:
        assert seqclear.from_networkx(NETWORK.to_networkx(exact=exact)) == NETWORK


def test_frames_of_its_tuples_give_the_network_back():
    tables = {key: getattr(NETWORK, key) for key in ("banks", "debts", "swaps", "references")}
    frames = {key: pandas.DataFrame(rows) for key, rows in tables.items()}
    assert seqclear.from_tables(**frames, name=NETWORK.name, unit=NETWORK.unit) == NETWORK


def test_every_field_counts_for_equality():
    first, *others = NETWORK.banks
    for field in "senior_liabilities", "capital_floor", "alpha", "beta":
        assert NETWORK.replace(banks=[first._replace(**{field: 1}), *others]) != NETWORK
    assert NETWORK.replace(unit=None) != NETWORK
    assert NETWORK.replace(references=["Greece", "Acme"]) != NETWORK


def test_a_matrix_takes_every_field():
    network = seqclear.from_matrix(
        numpy.array([[0, 8.0, 0], [0, 0, 40], [0, 0, 0]]),
        rows="owe",
        names=list("abc"),
        assets=[100, 50, 20],
        liabilities=[10, 0, 5],
        senior_liabilities=numpy.array([80, 0, 12]),
        capital_floor=pandas.Series([2, 0, 0], index=list("abc")),
        alpha=[0.5, None, None],
        beta=[None, 0, None],
        swaps=NETWORK.swaps,
        references=NETWORK.references,
        name="Three banks",
        unit="EUR m",
    )
    assert network == NETWORK


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"banks": [Bank("u", senior_liabilities=-1)]}, r"banks\[0\]: senior .* negative"),
        ({"banks": ["u", Bank("v", alpha=2)]}, r"banks\[1\]: alpha must lie between 0 and 1"),
        ({"banks": [Bank("u", beta=float("nan"))]}, r"banks\[0\], beta: .* NaN"),
        ({"banks": [Bank("u", capital_floor=None)]}, r"banks\[0\], capital_floor: expected an"),
        ({"references": {"Acme": 1, "Greece": 40}}, r"references\['Greece'\]: .* between 0 and 1"),
        ({"references": ["u"]}, r"references\[0\]: .* both a bank and an outside reference"),
        ({"unit": 1000}, "unit: expected a str"),
    ],
)
def test_an_error_names_the_value(fields, message):
    with pytest.raises(seqclear.Error, match=message):
        Network(**{"banks": ["u"], **fields})


def test_a_graph_from_elsewhere_may_have_the_fields(caplog):
    graph = networkx.DiGraph(references={"Greece": 0.4}, unit="USD")
    graph.add_nodes_from("uv", assets=5, senior_liabilities=3)
    graph.add_edge("u", "v", amount=1, reference="Greece")
    network = seqclear.from_networkx(graph, source="owes")
    assert (network.banks[0], network.unit) == (Bank("u", 5, senior_liabilities=3), "USD")
    assert network.swaps == (("u", "v", "Greece", 1),)
    equal = seqclear.from_networkx(graph, source="owes", liabilities="senior_liabilities")
    assert equal.banks[0] == ("u", 5, 3)

    assert not caplog.records
    graph.nodes["u"]["alpha"] = 0.5
    assert seqclear.from_networkx(graph, source="owes").banks[0].alpha == HALF
    assert "'alpha' is read as a share" in caplog.text
