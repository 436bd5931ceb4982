//! Rates that are too long to write out, given by intervals that hold them.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number};

use super::Defaults;

/// The banks below rate 1, in order, each with an interval that holds its rate.
pub type EnclosedDefaults = Vec<(BankId, RangeInclusive<Number>)>;

/// One bank's rate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rate<'a> {
    /// It is this.
    Exact(&'a Number),
    /// It is too long to write out, and lies in this interval.
    Enclosed(&'a RangeInclusive<Number>),
}

/// The banks below rate 1, in order, with their rates. Which banks they are is always exact.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DefaultRates {
    /// Each with its rate.
    Exact(Defaults),
    /// Each with an interval that holds its rate. Only options that have `enclose` set give these.
    Enclosed(EnclosedDefaults),
}

impl DefaultRates {
    /// The number of banks in default.
    pub fn len(&self) -> usize {
        match self {
            Self::Exact(rates) => rates.len(),
            Self::Enclosed(rates) => rates.len(),
        }
    }

    /// Whether no bank is in default.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Each bank in default with its rate.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (BankId, Rate<'_>)> {
        (0..self.len()).map(move |at| match self {
            Self::Exact(rates) => (rates[at].0, Rate::Exact(&rates[at].1)),
            Self::Enclosed(rates) => (rates[at].0, Rate::Enclosed(&rates[at].1)),
        })
    }

    /// The banks in default.
    pub fn banks(&self) -> impl ExactSizeIterator<Item = BankId> {
        self.iter().map(|(bank, _)| bank)
    }

    /// The rates, unless they are only enclosed.
    pub fn exact(&self) -> Option<&Defaults> {
        match self {
            Self::Exact(rates) => Some(rates),
            Self::Enclosed(_) => None,
        }
    }

    /// Whether the rates are only enclosed.
    pub fn is_enclosed(&self) -> bool {
        self.exact().is_none()
    }

    /// Whether some rate is surely not the same in both.
    pub(crate) fn differs_from(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(own), Self::Exact(other)) => own != other,
            _ => !self.banks().eq(other.banks()),
        }
    }
}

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
