//! States whose rates are too long to write out, given by intervals that hold them.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number};

/// The banks below rate 1, in order, each with an interval that holds its rate.
pub type EnclosedDefaults = Vec<(BankId, RangeInclusive<Number>)>;

/// Intervals that hold a bank's [`BalanceSheet`](seqclear_model::BalanceSheet).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EnclosedSheet {
    /// None where they are infinite.
    pub assets: Option<RangeInclusive<Number>>,
    /// All that it owes.
    pub liabilities: RangeInclusive<Number>,
    /// None where it is infinite.
    pub equity: Option<RangeInclusive<Number>>,
}

/// A state whose rates are too long to write out. Who is in default is exact all the same.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EnclosedState {
    /// The banks in default.
    pub defaults: EnclosedDefaults,
    /// By [`BankId::index`].
    pub sheets: Vec<EnclosedSheet>,
}

impl EnclosedState {
    /// Holds the bank's rate.
    pub fn rate(&self, bank: BankId) -> RangeInclusive<Number> {
        let at = self.defaults.binary_search_by_key(&bank, |&(bank, _)| bank);
        at.map_or(Number::ONE..=Number::ONE, |at| self.defaults[at].1.clone())
    }
}
