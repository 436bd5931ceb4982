//! The gadgets of `seqclear-gadgets`. Each remembers its circuit, so its methods need not be given it.

use pyo3::prelude::*;
use seqclear_gadgets as gadgets;
use seqclear_model::BankId;

use crate::circuit::{Circuit, Condition};
use crate::error;

/// A gadget, and the circuit that it was added to.
pub(crate) struct Placed<T> {
    pub(crate) circuit: Py<Circuit>,
    pub(crate) gadget: T,
}

impl<T: Copy> Placed<T> {
    fn add(
        circuit: Bound<'_, Circuit>,
        add: impl FnOnce(&mut gadgets::Circuit) -> T,
    ) -> PyResult<Self> {
        let gadget = circuit.try_borrow_mut()?.change(add)?;
        Ok(Self { circuit: circuit.unbind(), gadget })
    }

    fn change(&self, py: Python<'_>, edit: impl FnOnce(T, &mut gadgets::Circuit)) -> PyResult<()> {
        self.circuit.try_borrow_mut(py)?.change(|circuit| edit(self.gadget, circuit))
    }

    /// Makes a change that ties the gadget to the bank of this name.
    fn tie(
        &self,
        py: Python<'_>,
        trigger: &str,
        edit: fn(T, &mut gadgets::Circuit, BankId),
    ) -> PyResult<()> {
        let trigger = self.circuit.borrow(py).find(trigger)?;
        self.change(py, |gadget, circuit| edit(gadget, circuit, trigger))
    }

    fn name(&self, py: Python<'_>, bank: BankId) -> String {
        self.circuit.borrow(py).name(bank)
    }

    fn part<U>(&self, py: Python<'_>, gadget: U) -> Placed<U> {
        Placed { circuit: self.circuit.clone_ref(py), gadget }
    }

    /// The ids of another circuit's gadget would silently mean other banks here.
    fn neighbour<U: Copy>(&self, other: &Placed<U>) -> PyResult<U> {
        let is_here = self.circuit.is(&other.circuit);
        is_here
            .then_some(other.gadget)
            .ok_or_else(|| error("the gadget belongs to another circuit"))
    }
}

/// Two banks that each owe 1 and are rescued by the other's default, so exactly one defaults.
///
/// With `on`, they choose each time that bank defaults, and owe nothing otherwise.
#[pyclass(frozen, module = "seqclear")]
pub(crate) struct Branching(Placed<gadgets::Branching>);

#[pymethods]
impl Branching {
    #[new]
    #[pyo3(signature = (circuit, u, v, *, on = None))]
    fn new(circuit: Bound<'_, Circuit>, u: &str, v: &str, on: Option<&str>) -> PyResult<Self> {
        let trigger = on.map(|name| circuit.borrow().find(name)).transpose()?;
        let add = |circuit: &mut _| match trigger {
            Some(trigger) => gadgets::Branching::on(circuit, u, v, trigger),
            None => gadgets::Branching::new(circuit, u, v),
        };
        Placed::add(circuit, add).map(Self)
    }

    /// The first bank.
    #[getter]
    fn u(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.u)
    }

    /// The second bank.
    #[getter]
    fn v(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.v)
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<Branching of {:?} and {:?}>", self.u(py), self.v(py))
    }
}

/// Two banks that keep each other in default, which is 1, or out of it, which is 0. It starts at 0.
///
/// A trigger has to stay in default until both banks have followed it, and a bit must not be set and
/// reset at once. `MachineState.write` sees to both.
#[pyclass(frozen, module = "seqclear")]
pub(crate) struct Bit(pub(crate) Placed<gadgets::Bit>);

#[pymethods]
impl Bit {
    #[new]
    fn new(circuit: Bound<'_, Circuit>, name: &str) -> PyResult<Self> {
        Placed::add(circuit, |circuit| gadgets::Bit::new(circuit, name)).map(Self)
    }

    /// The bank `NAME.v1`.
    #[getter]
    fn v1(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.v1)
    }

    /// The bank `NAME.v2`.
    #[getter]
    fn v2(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.v2)
    }

    /// Makes the default of `trigger` turn the bit to 1.
    fn set_on(&self, py: Python<'_>, trigger: &str) -> PyResult<()> {
        self.0.tie(py, trigger, gadgets::Bit::set_on)
    }

    /// Makes the default of `trigger` turn the bit to 0.
    fn reset_on(&self, py: Python<'_>, trigger: &str) -> PyResult<()> {
        self.0.tie(py, trigger, gadgets::Bit::reset_on)
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<Bit of {:?} and {:?}>", self.v1(py), self.v2(py))
    }
}

/// A bank `w` that ends in default exactly if a condition holds.
///
/// `w` can also default for a while at the start, before `u` has announced anything. A `StateGadget`
/// rules that out.
#[pyclass(frozen, module = "seqclear")]
pub(crate) struct ConditionGadget(Placed<gadgets::ConditionGadget>);

#[pymethods]
impl ConditionGadget {
    #[new]
    fn new(circuit: Bound<'_, Circuit>, name: &str, condition: &Condition) -> PyResult<Self> {
        let condition = condition.within(&circuit.borrow())?;
        Placed::add(circuit, |it| gadgets::ConditionGadget::new(it, name, condition)).map(Self)
    }

    /// The bank `NAME.u`, which can pay in full only while the condition holds.
    #[getter]
    fn u(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.u)
    }

    /// The bank `NAME.w`, which lives on `u`'s default.
    #[getter]
    fn w(&self, py: Python<'_>) -> String {
        self.0.name(py, self.0.gadget.w)
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<ConditionGadget of {:?} and {:?}>", self.u(py), self.w(py))
    }
}

/// A condition gadget that sets a stable bit: it stays active once its condition has held.
///
/// No state gadget acts before `Circuit.ready()` has defaulted. The banks that a condition needs in
/// default must wait for that too, or it may never happen.
#[pyclass(frozen, module = "seqclear")]
pub(crate) struct StateGadget(Placed<gadgets::StateGadget>);

#[pymethods]
impl StateGadget {
    #[new]
    fn new(circuit: Bound<'_, Circuit>, name: &str, condition: &Condition) -> PyResult<Self> {
        let condition = condition.within(&circuit.borrow())?;
        Placed::add(circuit, |it| gadgets::StateGadget::new(it, name, condition)).map(Self)
    }

    /// The banks that test the condition.
    #[getter]
    fn condition(&self, py: Python<'_>) -> ConditionGadget {
        ConditionGadget(self.0.part(py, self.0.gadget.condition))
    }

    /// The bit that is 1 while the state is active. `v2` defaults last, so read that bank.
    #[getter]
    fn bit(&self, py: Python<'_>) -> Bit {
        Bit(self.0.part(py, self.0.gadget.bit))
    }

    /// Adds to the condition.
    fn require(&self, py: Python<'_>, condition: &Condition) -> PyResult<()> {
        let condition = condition.within(&self.0.circuit.borrow(py))?;
        self.0.change(py, |state, circuit| state.require(circuit, condition))
    }

    /// Makes the default of `trigger` end the state, even while its condition still holds.
    fn reset_on(&self, py: Python<'_>, trigger: &str) -> PyResult<()> {
        self.0.tie(py, trigger, gadgets::StateGadget::reset_on)
    }

    /// The condition that the state is active.
    fn active(&self, py: Python<'_>) -> Condition {
        Condition::of(&self.0.gadget.active(), &self.0.circuit.borrow(py))
    }

    /// The condition that the state has ended, and will not come back by itself.
    fn inactive(&self, py: Python<'_>) -> Condition {
        Condition::of(&self.0.gadget.inactive(), &self.0.circuit.borrow(py))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<StateGadget that sets {:?}>", self.bit(py).v2(py))
    }
}

/// One state of a machine that takes the same course under every ordering. It is entered from any
/// state that `leads_to` it, if `guard` holds.
///
/// At most one successor of a state may have a guard that holds, and whatever the guards read must
/// keep still while the state is in its exit phase. Bits that only `write` changes do. The machine
/// stops in a state where no successor's guard holds.
#[pyclass(frozen, module = "seqclear")]
pub(crate) struct MachineState(Placed<gadgets::MachineState>, Entered);

#[derive(PartialEq)]
enum Entered {
    AtTheStart,
    FromOthers,
}

#[pymethods]
impl MachineState {
    #[new]
    #[pyo3(signature = (circuit, name, guard = None))]
    fn new(circuit: Bound<'_, Circuit>, name: &str, guard: Option<&Condition>) -> PyResult<Self> {
        let guard = guard.map(|it| it.within(&circuit.borrow())).transpose()?.unwrap_or_default();
        Placed::add(circuit, |it| gadgets::MachineState::new(it, name, guard))
            .map(|it| Self(it, Entered::FromOthers))
    }

    /// Adds the state `init`, which the machine enters once, at the start, and its bit `started`.
    #[staticmethod]
    fn initial(circuit: Bound<'_, Circuit>) -> PyResult<Self> {
        Placed::add(circuit, gadgets::MachineState::initial).map(|it| Self(it, Entered::AtTheStart))
    }

    /// `NAME.entry`, which tests the guard and resets the exit phase of the state before.
    #[getter]
    fn entry(&self, py: Python<'_>) -> StateGadget {
        StateGadget(self.0.part(py, self.0.gadget.entry))
    }

    /// `NAME.reset`, which resets the entry phase.
    #[getter]
    fn reset(&self, py: Python<'_>) -> StateGadget {
        StateGadget(self.0.part(py, self.0.gadget.reset))
    }

    /// `NAME.exit`, which resets the reset phase and lets the next state begin.
    #[getter]
    fn exit(&self, py: Python<'_>) -> StateGadget {
        StateGadget(self.0.part(py, self.0.gadget.exit))
    }

    /// Adds a transition to a state other than the initial one.
    fn leads_to(&self, py: Python<'_>, successor: &Self) -> PyResult<()> {
        if successor.1 == Entered::AtTheStart {
            return Err(error("no state can lead to the initial one, which is entered only once"));
        }
        let successor = self.0.neighbour(&successor.0)?;
        self.0.change(py, |state, circuit| state.leads_to(circuit, successor))
    }

    /// Makes the state write a bit, and not end before the bit shows the value.
    fn write(&self, py: Python<'_>, bit: &Bit, value: bool) -> PyResult<()> {
        let bit = self.0.neighbour(&bit.0)?;
        self.0.change(py, |state, circuit| state.write(circuit, bit, value))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("<MachineState whose entry sets {:?}>", self.entry(py).bit(py).v2(py))
    }
}
