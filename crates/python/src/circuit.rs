//! A network under construction. In Python a bank is its name, so results can be indexed by it.

use pyo3::prelude::*;
use seqclear_commands::no_such_bank;
use seqclear_formats as formats;
use seqclear_gadgets as gadgets;
use seqclear_model::{Bank, BankId, Number};

use crate::error;
use crate::gadgets::Bit;
use crate::memory::fitting;
use crate::network::NetworkFile;

/// Any amount that the package takes. `None` for infinity.
pub(crate) struct Amount(Option<Number>);

impl Amount {
    const ZERO: Self = Self(Some(Number::ZERO));
    const ONE: Self = Self(Some(Number::ONE));

    fn finite(self) -> PyResult<Number> {
        self.0.ok_or_else(|| error("only a bank's external assets can be infinite"))
    }
}

impl FromPyObject<'_, '_> for Amount {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let amounts = value.py().import("seqclear._amounts")?;
        let digits: String = amounts.call_method1("digits", (value, "an amount"))?.extract()?;
        if formats::is_infinite(&digits) {
            return Ok(Self(None));
        }
        digits.parse().map(|number| Self(Some(number))).map_err(error)
    }
}

/// A network that gadgets are added to. It starts with a bank `source`, which can pay anything, and
/// a bank `sink`, which owes nothing.
///
/// A mistake, such as a name used twice, raises `Error` at once, or for one in a state's condition
/// in `build`. It may leave a gadget half wired, so the circuit then refuses everything.
#[pyclass(module = "seqclear")]
pub(crate) struct Circuit(gadgets::Circuit, Change);

/// How the last change ended.
#[derive(PartialEq)]
enum Change {
    Made,
    CutOff,
}

impl Circuit {
    pub(crate) fn find(&self, name: &str) -> PyResult<BankId> {
        self.0.find(name).ok_or_else(|| error(no_such_bank(name, self.0.banks())))
    }

    pub(crate) fn name(&self, bank: BankId) -> String {
        self.0.banks()[bank.index()].name.clone()
    }

    /// Makes a change, and raises its mistake or an earlier one.
    pub(crate) fn change<T>(
        &mut self,
        edit: impl FnOnce(&mut gadgets::Circuit) -> T,
    ) -> PyResult<T> {
        self.check_whole()?;
        if let Some(mistake) = self.0.mistake() {
            return Err(error(format_args!("this circuit has an earlier mistake: {mistake}")));
        }
        self.1 = Change::CutOff;
        let made = fitting(|| Ok(edit(&mut self.0)))?;
        self.1 = Change::Made;
        self.0.mistake().map_or(Ok(made), |mistake| Err(error(mistake)))
    }

    fn check_whole(&self) -> PyResult<()> {
        let is_whole = self.1 == Change::Made;
        is_whole.then_some(()).ok_or_else(|| error("this circuit ran out of memory in a change"))
    }
}

#[pymethods]
impl Circuit {
    #[new]
    #[pyo3(signature = (title = "A circuit"))]
    fn new(title: &str) -> Self {
        Self(gadgets::Circuit::new(title), Change::Made)
    }

    /// The bank with infinite assets.
    #[getter]
    fn source(&self) -> String {
        self.name(self.0.source())
    }

    /// The bank that gadgets owe.
    #[getter]
    fn sink(&self) -> String {
        self.name(self.0.sink())
    }

    /// The bank `y0`, which defaults for good once every `StateGadget` has announced that its
    /// condition does not hold yet.
    fn ready(&mut self) -> PyResult<String> {
        self.change(gadgets::Circuit::ready).map(|bank| self.name(bank))
    }

    /// Adds a bank, and returns its name.
    #[pyo3(signature = (name, assets = Amount::ZERO, external_liabilities = Amount::ZERO))]
    fn bank(
        &mut self,
        name: &str,
        assets: Amount,
        external_liabilities: Amount,
    ) -> PyResult<String> {
        let bank = Bank::new(name).with_external_liabilities(external_liabilities.finite()?);
        let bank = match assets.0 {
            Some(assets) => bank.with_assets(assets),
            None => bank.with_infinite_assets(),
        };
        self.change(|circuit| circuit.add(bank)).map(|_| name.to_owned())
    }

    /// Adds a debt, by default of 1.
    #[pyo3(signature = (debtor, creditor, amount = Amount::ONE))]
    fn debt(&mut self, debtor: &str, creditor: &str, amount: Amount) -> PyResult<()> {
        let (debtor, creditor, amount) =
            (self.find(debtor)?, self.find(creditor)?, amount.finite()?);
        self.change(|circuit| circuit.debt(debtor, creditor, amount))
    }

    /// Adds a swap, by default of weight 1.
    #[pyo3(signature = (debtor, creditor, reference, weight = Amount::ONE))]
    fn swap(
        &mut self,
        debtor: &str,
        creditor: &str,
        reference: &str,
        weight: Amount,
    ) -> PyResult<()> {
        let (debtor, creditor) = (self.find(debtor)?, self.find(creditor)?);
        let (reference, weight) = (self.find(reference)?, weight.finite()?);
        self.change(|circuit| circuit.swap(debtor, creditor, reference, weight))
    }

    /// Makes `bank` owe the sink a swap on `reference`, whose default then weighs on it.
    #[pyo3(signature = (bank, reference, weight = Amount::ONE))]
    fn owes_on(&mut self, bank: &str, reference: &str, weight: Amount) -> PyResult<()> {
        let (bank, reference, weight) = (self.find(bank)?, self.find(reference)?, weight.finite()?);
        self.change(|circuit| circuit.owes_on(bank, reference, weight))
    }

    /// Makes the source owe `bank` a swap on `reference`, whose default then pays it.
    #[pyo3(signature = (bank, reference, weight = Amount::ONE))]
    fn receives_on(&mut self, bank: &str, reference: &str, weight: Amount) -> PyResult<()> {
        let (bank, reference, weight) = (self.find(bank)?, self.find(reference)?, weight.finite()?);
        self.change(|circuit| circuit.receives_on(bank, reference, weight))
    }

    /// The network as it stands. The circuit can still be added to.
    fn build<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.check_whole()?;
        let network = fitting(|| self.0.clone().build().map_err(error))?;
        let file = NetworkFile(formats::NetworkFile::new(network).into());
        py.import("seqclear._network")?.call_method1("wrap", (file,))
    }

    fn __repr__(&self) -> String {
        format!("<Circuit of {} banks>", self.0.banks().len())
    }
}

/// Banks that must be in default, and banks that must not. Each may only ever be at rate 0 or 1.
///
/// `Condition()` always holds, and each method returns a stricter one. A condition never changes,
/// so a statement that throws that result away raises `Error`.
#[pyclass(frozen, module = "seqclear")]
#[derive(Default)]
pub(crate) struct Condition {
    /// Each bank, and whether it must be in default. They are looked up when a gadget is made.
    banks: Vec<(String, bool)>,
}

impl Condition {
    pub(crate) fn of(condition: &gadgets::Condition, circuit: &Circuit) -> Self {
        let named = |(bank, defaulted)| (circuit.name(bank), defaulted);
        Self { banks: condition.banks().map(named).collect() }
    }

    pub(crate) fn within(&self, circuit: &Circuit) -> PyResult<gadgets::Condition> {
        self.banks.iter().try_fold(gadgets::Condition::new(), |all, (name, defaulted)| {
            let bank = circuit.find(name)?;
            Ok(if *defaulted { all.defaulted(bank) } else { all.solvent(bank) })
        })
    }

    fn and(&self, py: Python<'_>, more: Vec<(String, bool)>) -> PyResult<Self> {
        py.import("seqclear._unused")?.call_method1("refuse_if_unused", ("condition", 1))?;
        fitting(|| Ok(Self { banks: self.banks.iter().cloned().chain(more).collect() }))
    }
}

#[pymethods]
impl Condition {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// Also requires this bank to be in default.
    fn defaulted(&self, py: Python<'_>, bank: String) -> PyResult<Self> {
        self.and(py, vec![(bank, true)])
    }

    /// Also requires this bank not to be in default.
    fn solvent(&self, py: Python<'_>, bank: String) -> PyResult<Self> {
        self.and(py, vec![(bank, false)])
    }

    /// Also requires both banks of the bit to show this value.
    fn bit(&self, py: Python<'_>, bit: &Bit, value: bool) -> PyResult<Self> {
        let shown = gadgets::Condition::new().bit(bit.0.gadget, value);
        self.and(py, Self::of(&shown, &bit.0.circuit.borrow(py)).banks)
    }

    fn __repr__(&self) -> String {
        let call = |(name, defaulted): &(String, bool)| {
            format!(".{}({name:?})", if *defaulted { "defaulted" } else { "solvent" })
        };
        format!("Condition(){}", self.banks.iter().map(call).collect::<String>())
    }
}
