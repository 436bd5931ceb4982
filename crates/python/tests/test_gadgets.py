"""The generators and the circuit builder."""

import re

import pytest
from support import FIVE_BANKS, FIXTURES, refusal, run

import seqclear
from seqclear import (
    Bit,
    Branching,
    Circuit,
    Condition,
    ConditionGadget,
    MachineState,
    StateGadget,
    generate,
)

FORMULA = FIXTURES / "formulas/three-variables.cnf"
KINDS = {
    "figure": ([3], {}),
    "branching": ([], {"count": 2}),
    "chain": ([], {"banks": 7}),
    "quadratic": ([], {"size": 2}),
    "steps": ([], {"count": 5}),
    "maxsat": ([FORMULA], {"goal": "most"}),
    "counter": ([], {"bits": 2, "reset_weight": 1.5}),
    "best-time": ([FORMULA], {}),
    "turing": (["1RB1LB_1LA1RZ"], {"tape": 4, "head": 2, "input": "01"}),
    "core-periphery": ([], {"banks": 30, "swaps": 4, "seed": 2}),
    "dealers": ([], {"banks": 30, "swaps": 9, "seed": 2}),
    "swaps": ([FIVE_BANKS], {"count": 2, "seed": 1}),
}


def test_every_kind_gives_the_commands_network():
    listed = run("generate", "-h").stdout.split("Kinds:\n")[1].split("\n\n")[0]
    assert {*KINDS, "help"} == set(re.findall(r"^  (\S+)", listed, re.MULTILINE))
    for kind, (subject, arguments) in KINDS.items():
        network = getattr(generate, kind.replace("-", "_"))(*subject, **arguments)
        flags = [f"--{key.replace('_', '-')}={value}" for key, value in arguments.items()]
        assert network.to_text() == run("generate", kind, *subject, *flags).stdout


def test_a_formula_may_be_a_list_of_clauses():
    expected = run("generate", "maxsat", "-", input="p cnf 3 2\n1 -3 0\n2 0\n").stdout
    assert generate.maxsat([[1, -3], (2,)]).to_text() == expected
    for clauses in [[1, 0, 2]], [[1.5]], [[10**9]], [["1 2"]]:
        with pytest.raises(seqclear.Error, match="formula"):
            generate.maxsat(clauses)


def test_a_size_past_its_limit_raises_the_commands_message():
    with pytest.raises(seqclear.Error) as raised:
        generate.counter(65)
    assert str(raised.value) == refusal("generate", "counter", "--bits=65")


def ends(circuit):
    found = seqclear.explore(circuit.build(), expect="always")
    return [set(state.defaults) for state in found.endstates]


def test_a_condition_reads_branching_gadgets():
    circuit = Circuit()
    a, b = Branching(circuit, "a", "not a"), Branching(circuit, "b", "not b")
    only_a = ConditionGadget(circuit, "only a", Condition().defaulted(a.u).solvent(b.u))
    again = Branching(circuit, "c", "not c", on=a.v)
    found = ends(circuit)
    assert len(found) == 6
    for defaults in found:
        assert (only_a.w in defaults) == (a.u in defaults and b.v in defaults)
        assert len({again.u, again.v} & defaults) == (a.v in defaults)


def test_contracts_and_triggers():
    circuit = Circuit("by hand")
    fails = circuit.bank("fails", assets="1/2", external_liabilities=1)
    circuit.debt(fails, circuit.sink, 2)
    circuit.swap(circuit.source, circuit.sink, fails, 3)
    circuit.owes_on(circuit.bank("weighed"), fails, 4)
    circuit.receives_on("weighed", fails, 5)
    bit = Bit(circuit, "bit")
    bit.set_on(fails)
    bit.reset_on("weighed")
    network = circuit.build()
    assert (network.name, network.banks[2]) == ("by hand", ("fails", 0.5, 1))
    assert network.debts == (("fails", "sink", 2),)
    assert {
        ("source", "sink", "fails", 3),
        ("weighed", "sink", "fails", 4),
        ("source", "weighed", "fails", 5),
        (bit.v1, "sink", "fails", 1),
        ("source", bit.v2, "weighed", 1),
    } <= set(network.swaps)


def test_a_state_gadget_ends_the_one_before():
    circuit = Circuit()
    first = StateGadget(circuit, "first", Condition().defaulted(circuit.ready()))
    second = StateGadget(circuit, "second", first.active())
    first.reset_on(second.bit.v2)
    never = StateGadget(circuit, "never", second.active())
    never.require(Condition().defaulted(circuit.bank("safe")))
    (defaults,) = ends(circuit)
    assert [it.bit.v2 in defaults for it in (first, second, never)] == [False, True, False]
    assert repr(first.inactive()) == (
        'Condition().solvent("first.w").solvent("first.v1").solvent("first.v2")'
    )


def test_a_machine_writes_a_bit():
    circuit = Circuit()
    lamp = Bit(circuit, "lamp")
    switch = MachineState(circuit, "switch", Condition().bit(lamp, False))
    MachineState.initial(circuit).leads_to(switch)
    switch.write(lamp, True)
    (defaults,) = ends(circuit)
    assert {lamp.v1, lamp.v2, switch.exit.bit.v2} <= defaults
    assert not {switch.entry.bit.v2, switch.reset.bit.v2} & defaults


def test_a_mistake_raises_where_it_is_made():
    circuit, other = Circuit(), Circuit()
    init = MachineState.initial(circuit)
    with pytest.raises(seqclear.Error, match='no bank "snik"; did you mean "sink"'):
        circuit.debt("source", "snik")
    with pytest.raises(seqclear.Error, match="NaN"):
        circuit.debt("source", "sink", float("nan"))
    with pytest.raises(seqclear.Error, match="belongs to another circuit"):
        init.write(Bit(other, "far"), True)
    with pytest.raises(seqclear.Error, match="no state can lead to the initial one"):
        MachineState(circuit, "back").leads_to(init)
    with pytest.raises(seqclear.Error, match=r'"far\.v1" is declared twice'):
        Bit(other, "far")
    with pytest.raises(seqclear.Error, match="earlier mistake"):
        other.bank("more")
    with pytest.raises(seqclear.Error, match="declared twice"):
        other.build()


def test_a_statement_that_throws_away_a_changed_copy_raises():
    bit, condition, network = Bit(Circuit(), "bit"), Condition(), generate.dealers(20)
    raises = pytest.raises(seqclear.Error, match="never changes, and this statement throws away")
    # Python runs a line in another way once it has come by often.
    for _ in range(70):
        with raises:
            condition.defaulted("u")
        with raises:
            condition.defaulted("u").solvent("v")
        with raises:
            condition.bit(bit, value=True)
        kept = []
        kept.append(condition.defaulted("u"))
        kept.append(kept[0].solvent("v"))
    assert list(map(repr, [condition, kept[0]])) == ["Condition()", 'Condition().defaulted("u")']
    with raises:
        network.replace(model="monotone")
    with raises:
        generate.swaps(network, 1)
    network.replace(model="monotone").to_text()


def test_a_figure_comes_with_its_model():
    models = [seqclear.explore(generate.figure(it)).model for it in (11, 12, 14)]
    assert models == ["reversible", "smart", "monotone"]
