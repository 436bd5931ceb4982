"""Networks from files, from code and from graphs."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest
from support import BRANCHING, FIXTURES, refusal, run

import seqclear
from seqclear import Bank, Debt, Network, Swap

NAN = float("nan")


@pytest.mark.parametrize("path", sorted(FIXTURES.rglob("*.ron")), ids=lambda path: path.name)
def test_a_network_survives_every_round_trip(path, tmp_path):
    network = seqclear.load(path)
    for name in "copy.ron", "copy.json":
        network.save(tmp_path / name)
        assert seqclear.load(tmp_path / name) == network
    assert seqclear.loads(network.to_text()) == network
    assert pickle.loads(pickle.dumps(network)) == network
    assert network.replace(banks=network.banks, debts=network.debts, swaps=network.swaps) == network

    back = seqclear.from_networkx(network.to_networkx())
    assert (set(back.debts), set(back.swaps)) == (set(network.debts), set(network.swaps))
    assert back.replace(debts=network.debts, swaps=network.swaps) == network


@pytest.mark.parametrize(
    ("amount", "exact"),
    [
        (12, 12),
        (10**30, 10**30),
        (Fraction(1, 3), Fraction(1, 3)),
        (Decimal("1.10"), Fraction(11, 10)),
        (Decimal("1E+3"), 1000),
        ("2/3", Fraction(2, 3)),
        (0.1, Fraction(1, 10)),
        (1 / 3, Fraction("0.3333333333333333")),
        (1e-7, Fraction(1, 10**7)),
        (1e23, 10**23),
        (-0.0, 0),
        (numpy.float64(0.1), Fraction(1, 10)),
        (numpy.float32(0.1), Fraction(1, 10)),
        (numpy.int64(2**62 + 1), 2**62 + 1),
        (math.inf, math.inf),
    ],
)
def test_an_amount_is_exact_and_a_float_is_its_shortest_decimal(amount, exact):
    assert Network({"u": amount}).banks[0].assets == exact
    assert seqclear.from_matrix([[0]], rows="owe", assets=[amount]).banks[0].assets == exact
    banks = pandas.DataFrame({"bank": ["u", "v"], "assets": pandas.Series([amount, amount])})
    debts = pandas.DataFrame({"debtor": ["u"], "creditor": ["v"], "amount": [1]})
    assert seqclear.from_tables(banks, debts).banks[0].assets == exact
    circuit = seqclear.Circuit()
    circuit.bank("u", amount)
    assert circuit.build().banks[2].assets == exact


def test_only_a_table_or_a_matrix_loses_the_noise_of_a_float():
    noisy, meant = 0.1 + 0.2, Fraction(3, 10)
    assert Network({"u": noisy}).banks[0].assets == Fraction("0.30000000000000004")
    assert seqclear.from_matrix([[0]], rows="owe", assets=[noisy]).banks[0].assets == meant
    banks = pandas.DataFrame({"bank": ["u", "v"], "assets": [0.3, 0]})
    debts = pandas.DataFrame({"debtor": ["u"], "creditor": ["v"], "amount": [noisy]})
    assert seqclear.from_tables(banks, debts).debts[0].amount == meant


def test_every_spelling_gives_the_same_network():
    network = Network(["a", ("b", 2), ("c", 0, 3)], [("a", "b", 4)], [("a", "b", "c")])
    assert network.banks == (Bank("a"), Bank("b", 2), Bank("c", 0, 3))
    assert (network.debts, network.swaps) == ((Debt("a", "b", 4),), (Swap("a", "b", "c", 1),))
    assert network == Network(
        [{"name": "a"}, Bank("b", 2), {"name": "c", "external_liabilities": 3}],
        {("a", "b"): 4},
        iter([{"debtor": "a", "creditor": "b", "reference": "c"}]),
    )
    assert repr(network) == "<Network: 3 banks, 1 debt, 1 swap>"
    assert network != network.replace(model="monotone")
    assert seqclear.explore(network.replace(model="monotone")).model == "monotone"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"debts": [("u", "v"), ("u", "v", NAN)]}, "debts[1], amount: expected a number, but fo"),
        ({"debts": [("u", "v", Decimal("sNaN"))]}, "debts[0], amount: expected a number, but fo"),
        ({"debts": [("u", "v", None)]}, "debts[0], amount: expected an int, Fraction"),
        ({"debts": [("u", "v", True)]}, "debts[0], amount: expected an int, Fraction"),
        ({"debts": [("u", "v"), ("u", "v", -1)]}, "debts[1]: an amount cannot be negative"),
        ({"debts": [("u", "v", math.inf)]}, "debts[0]: only a bank's `assets` can be infinite"),
        ({"debts": [("u", "V")]}, 'debts[0]: unknown bank "V"; did you mean "v"?'),
        ({"debts": ("u", "v")}, "debts[0]: expected (debtor, creditor, amount), but found 'u'"),
        ({"debts": [("u", "v", 1, 2)]}, "debts[0]: expected (debtor, creditor, amount)"),
        ({"debts": [{"debtor": "u", "creditor": "v", "amout": 1}]}, "debts[0]: unknown field"),
        ({"debts": {"u": "v"}}, "debts['u']: expected (debtor, creditor) as the key"),
        ({"swaps": [("u", "v", "u")]}, 'swaps[0]: bank "u" cannot be both'),
        ({"banks": ["u", "a\nb", "u"]}, 'banks[2]: bank "u" is declared twice'),
        ({"banks": [NAN]}, "banks[0], name: expected a bank's name"),
        ({"banks": []}, "banks: a network needs at least one bank"),
        ({"banks": "uv"}, "banks: expected a list or a dict, but found str"),
        ({"banks": pandas.DataFrame({"u": [1]})}, "banks: expected a list or a dict, but found D"),
        ({"model": "monotonic"}, 'model: unknown model "monotonic"; did you mean "monotone"?'),
        ({"default_costs": {"alpha": 2}}, "default_costs: alpha must lie between 0 and 1"),
        ({"expect": {"reachable": "default(w)"}}, "expect: "),
    ],
)
def test_an_error_names_the_value(fields, message):
    with pytest.raises(seqclear.Error) as raised:
        Network(**{"banks": ["u", "v"], **fields})
    assert str(raised.value).startswith(message)


def test_a_bad_file_raises_the_commands_message(tmp_path):
    broken = tmp_path / "broken.ron"
    broken.write_text('(banks: [(name: "u", asets: 1)])')
    for path in broken, tmp_path / "missing.ron", FIXTURES / "tables/banks.csv", tmp_path:
        with pytest.raises(seqclear.Error) as raised:
            seqclear.load(path)
        assert str(raised.value) == refusal("explore", path)
    with pytest.raises(seqclear.Error, match=r"a network file ends in \.ron or \.json"):
        seqclear.load(BRANCHING).save(tmp_path / "network.csv")


def test_an_encoding_is_never_guessed(tmp_path):
    path = tmp_path / "old.ron"
    path.write_bytes('(banks: [(name: "Crédit Général")])'.encode("cp1252"))
    assert seqclear.load(path, encoding="windows-1252").banks[0].name == "Crédit Général"
    with pytest.raises(seqclear.Error, match="not UTF-8"):
        seqclear.load(path)


def test_a_picture_is_the_commands():
    assert seqclear.draw(BRANCHING)._repr_svg_() == run("draw", BRANCHING).stdout
    assert seqclear.draw(BRANCHING, hide_ends=True) == run("draw", BRANCHING, "--hide-ends").stdout
    assert seqclear.draw(BRANCHING, dot=True).startswith("digraph")


def test_a_graph_can_have_floats():
    graph = Network({"u": "1/4"}).to_networkx(exact=False)
    assert repr(graph.nodes["u"]) == "{'assets': 0.25, 'external_liabilities': 0.0}"


def graph(**edge):
    made = networkx.DiGraph()
    made.add_nodes_from([0, 1, 2], assets=0.5)
    made.add_edge(0, 1, **edge)
    return made


def test_a_graph_has_to_say_its_direction():
    assert seqclear.from_networkx(graph(amount=2), source="owes").debts == (("0", "1", 2),)
    lent = seqclear.from_networkx(graph(weight=2, reference=2.0), source="lends", amount="weight")
    assert lent.swaps == (("1", "0", "2", 2),)
    with pytest.raises(seqclear.Error, match="does not say who owes"):
        seqclear.from_networkx(graph(amount=2))
    with pytest.raises(seqclear.Error, match="undirected"):
        seqclear.from_networkx(graph(amount=2).to_undirected(), source="owes")


def test_nothing_in_a_graph_is_assumed():
    for edge, message in [
        ({"weight": 2}, r"edge \(0, 1\) has no attribute 'amount': it has 'weight'"),
        ({"amount": NAN}, r"edge \(0, 1\), amount: .* NaN"),
        ({"amount": 1, "reference": NAN}, r"edge \(0, 1\), its reference: .* NaN"),
        ({"amount": 1, "reference": pandas.NA}, "NaN"),
        ({"amount": 1, "Ref": 2}, "give reference='Ref'"),
    ]:
        with pytest.raises(seqclear.Error, match=message):
            seqclear.from_networkx(graph(**edge), source="owes")
    with pytest.raises(seqclear.Error, match="no edge has the attribute 'on'"):
        seqclear.from_networkx(graph(amount=1), source="owes", reference="on")
    owing = graph(amount=1)
    networkx.set_node_attributes(owing, 3, "liabilities")
    with pytest.raises(seqclear.Error, match="give liabilities='liabilities'"):
        seqclear.from_networkx(owing, source="owes")
    network = seqclear.from_networkx(owing, source="owes", liabilities="liabilities")
    assert network.banks[0] == ("0", Fraction(1, 2), 3)


@pytest.mark.parametrize("amount", [27456466309977.812, 1292494276067486.2, 1e-7, 1e22, 1 / 3])
def test_a_float_of_a_matrix_has_the_digits_that_python_prints(amount):
    network = seqclear.from_matrix([[0, amount], [0, 0]], rows="owe", assets=[amount, 0])
    assert network.debts[0].amount == network.banks[0].assets == Fraction(repr(amount))
