//! The condition gadget: the left half of Figure 17.

use std::collections::BTreeSet;

use seqclear_model::BankId;

use super::{Bit, Circuit};

/// Banks that must be in default, and banks that must not. Each may only ever be at rate 0 or 1.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Condition {
    defaulted: BTreeSet<BankId>,
    solvent: BTreeSet<BankId>,
    /// One of these must be in default. Two never are at once.
    one_of: Option<BTreeSet<BankId>>,
}

impl Condition {
    /// The condition that always holds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also requires this bank to be in default.
    pub fn defaulted(mut self, bank: BankId) -> Self {
        self.defaulted.insert(bank);
        self
    }

    /// Also requires this bank not to be in default.
    pub fn solvent(mut self, bank: BankId) -> Self {
        self.solvent.insert(bank);
        self
    }

    /// Also requires both banks of the bit to show this value.
    pub fn bit(self, bit: Bit, value: bool) -> Self {
        bit.banks().into_iter().fold(self, if value { Self::defaulted } else { Self::solvent })
    }

    /// Each bank that it requires something of, and whether that is to be in default.
    #[doc(hidden)]
    pub fn banks(&self) -> impl Iterator<Item = (BankId, bool)> {
        let defaulted = self.defaulted.iter().map(|&bank| (bank, true));
        defaulted.chain(self.solvent.iter().map(|&bank| (bank, false)))
    }

    pub(crate) fn bits(self, bits: impl IntoIterator<Item = (Bit, bool)>) -> Self {
        bits.into_iter().fold(self, |condition, (bit, value)| condition.bit(bit, value))
    }

    /// Adds alternatives. With none at all the condition never holds.
    pub(super) fn one_of(mut self, banks: impl IntoIterator<Item = BankId>) -> Self {
        self.one_of.get_or_insert_default().extend(banks);
        self
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.defaulted.extend(other.defaulted);
        self.solvent.extend(other.solvent);
        if let Some(banks) = other.one_of {
            self.one_of.get_or_insert_default().extend(banks);
        }
    }

    /// The paper's `c`: how many defaults the condition needs.
    pub(super) fn defaults_needed(&self) -> i64 {
        self.defaulted.len() as i64 + i64::from(self.one_of.is_some())
    }
}

/// A bank `w` that ends in default exactly if a [`Condition`] holds.
///
/// `w` can also default for a while at the start, before `u` has announced anything. A
/// [`StateGadget`](super::StateGadget) rules that out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ConditionGadget {
    /// The bank `NAME.u`, which can pay in full only while the condition holds.
    pub u: BankId,
    /// The bank `NAME.w`, which lives on `u`'s default.
    pub w: BankId,
}

impl ConditionGadget {
    /// Adds the gadget.
    pub fn new(circuit: &mut Circuit, name: &str, condition: Condition) -> Self {
        let gadget = Self::unwired(circuit, name);
        gadget.wire(circuit, &condition);
        circuit.debt(gadget.w, circuit.sink(), 1);
        gadget
    }

    pub(super) fn unwired(circuit: &mut Circuit, name: &str) -> Self {
        let [u, w] = ["u", "w"].map(|bank| circuit.bank(format!("{name}.{bank}")));
        Self { u, w }
    }

    /// Adds every contract but the one that `w` owes.
    pub(super) fn wire(self, circuit: &mut Circuit, condition: &Condition) {
        let needed = condition.defaults_needed();
        for &bank in condition.one_of.iter().flatten().chain(&condition.defaulted) {
            circuit.receives_on(self.u, bank, 1);
        }
        for &bank in &condition.solvent {
            circuit.owes_on(self.u, bank, 1);
        }
        circuit.debt(self.u, circuit.sink(), needed);
        circuit.receives_on(self.w, self.u, needed + 1);
    }
}
