//! A network under construction.

use std::collections::BTreeMap;

use seqclear_model::{Bank, BankId, Network, NetworkBuilder, NetworkError, Number};

use super::{Condition, ConditionGadget, state};
use crate::GadgetError;

const SOURCE: usize = 0;
const SINK: usize = 1;

/// A network that gadgets are added to. It starts with a bank `source`, which can pay anything, and
/// a bank `sink`, which owes nothing.
///
/// No method fails: the first mistake, such as a name used twice, is returned by [`Self::build`].
#[derive(Debug, Clone)]
pub struct Circuit {
    builder: NetworkBuilder,
    error: Option<NetworkError>,
    ready: Option<BankId>,
    /// Each state gadget's condition, wired last because its weights depend on all of it.
    pub(super) conditions: BTreeMap<ConditionGadget, Condition>,
    /// The weight of the swaps by which one phase resets another.
    pub(crate) reset_weight: Number,
}

impl Circuit {
    /// A circuit whose network has this title.
    pub fn new(title: impl Into<String>) -> Self {
        let mut circuit = Self {
            builder: NetworkBuilder::new(),
            error: None,
            ready: None,
            conditions: BTreeMap::new(),
            reset_weight: state::RESET_WEIGHT.into(),
        };
        circuit.builder.name(title);
        circuit.add(Bank::new("source").with_infinite_assets());
        circuit.bank("sink");
        circuit
    }

    /// The bank with infinite assets.
    pub fn source(&self) -> BankId {
        BankId::new(SOURCE)
    }

    /// The bank that gadgets owe.
    pub fn sink(&self) -> BankId {
        BankId::new(SINK)
    }

    /// The bank `y0`, which defaults for good once every [`StateGadget`](super::StateGadget) has
    /// announced that its condition does not hold yet.
    pub fn ready(&mut self) -> BankId {
        let ready = self.ready.unwrap_or_else(|| self.bank("y0"));
        *self.ready.insert(ready)
    }

    /// Adds a bank that holds nothing.
    pub fn bank(&mut self, name: impl Into<String>) -> BankId {
        self.add(Bank::new(name))
    }

    /// Adds any bank.
    pub fn add(&mut self, bank: Bank) -> BankId {
        let added = self.builder.bank(bank);
        self.keep(added).unwrap_or(self.sink())
    }

    /// Adds a debt.
    pub fn debt(&mut self, debtor: BankId, creditor: BankId, amount: impl Into<Number>) {
        let added = self.builder.debt(debtor, creditor, amount);
        self.keep(added);
    }

    /// Adds a swap.
    pub fn swap(
        &mut self,
        debtor: BankId,
        creditor: BankId,
        reference: BankId,
        weight: impl Into<Number>,
    ) {
        let added = self.builder.swap(debtor, creditor, reference, weight);
        self.keep(added);
    }

    /// Makes `bank` owe the sink a swap on `reference`, whose default then weighs on it.
    pub fn owes_on(&mut self, bank: BankId, reference: BankId, weight: impl Into<Number>) {
        self.swap(bank, self.sink(), reference, weight);
    }

    /// Makes the source owe `bank` a swap on `reference`, whose default then pays it.
    pub fn receives_on(&mut self, bank: BankId, reference: BankId, weight: impl Into<Number>) {
        self.swap(self.source(), bank, reference, weight);
    }

    /// The finished network, or the first mistake made in it.
    pub fn build(mut self) -> Result<Network, GadgetError> {
        if let Some(ready) = self.ready {
            state::wire(&mut self, ready);
        }
        Ok(self.error.map_or_else(|| self.builder.build(), Err)?)
    }

    /// The bank of this name, if it has been added.
    #[doc(hidden)]
    pub fn find(&self, name: &str) -> Option<BankId> {
        self.builder.find(name)
    }

    /// The banks that have been added, in order.
    #[doc(hidden)]
    pub fn banks(&self) -> &[Bank] {
        self.builder.banks()
    }

    /// The first mistake so far.
    #[doc(hidden)]
    pub fn mistake(&self) -> Option<&NetworkError> {
        self.error.as_ref()
    }

    fn keep<T>(&mut self, result: Result<T, NetworkError>) -> Option<T> {
        result.map_err(|error| _ = self.error.get_or_insert(error)).ok()
    }
}
