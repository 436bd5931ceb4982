//! The update rules, and what each of them lets a method assume.
//!
//! No method asks which rule it runs under. It asks for a property, so a new rule is decided here
//! and nowhere else: it does not compile until it has stated them all.

use std::fmt;

/// How a bank works out the rate that it announces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum Rule {
    /// From the rates that the others have announced.
    #[default]
    Plain,
    /// From the greatest clearing vector, with swaps valued at the announced rates.
    Smart,
    /// As `Smart`, but banks that have not announced a default are taken to pay in full.
    Optimistic,
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Plain => "plain",
            Self::Smart => "smart",
            Self::Optimistic => "optimistic",
        })
    }
}

/// What a bank's target reads of the announcements of a debtor.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reads {
    /// The rate that it announced, at which it is taken to pay.
    Rate,
    /// Only whether it announced a default. Until then it is taken to pay in full.
    DefaultOnly,
    /// Nothing: it pays its tentative rate, announced or not.
    Nothing,
}

/// What the methods may assume of a rule.
///
/// They all assume three things more, and a rule without one of them needs a new field here. A
/// target is the paper's function R of what the debtors pay. Swaps are valued at the announced
/// rates. And where no bank is updatable, each debtor pays at the rate that it announced, but for
/// the rounding to a precision.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RuleProperties {
    pub reads: Reads,
    /// Whether debtors pay at their tentative rates, those of the greatest clearing vector, so that
    /// a target depends on every bank upstream. Otherwise it depends on the bank's contracts alone.
    pub clears: bool,
    /// Whether rates only fall, and every ordering ends, if swaps freeze at the first default.
    pub is_monotone_with_freezing: bool,
}

impl RuleProperties {
    /// Whether a debtor that has announced no default is taken to pay in full, whatever its target.
    #[inline]
    pub fn trusts(self) -> bool {
        match self.reads {
            Reads::DefaultOnly => true,
            Reads::Rate | Reads::Nothing => false,
        }
    }
}

impl Rule {
    #[inline]
    pub(crate) fn properties(self) -> RuleProperties {
        let (reads, clears, is_monotone_with_freezing) = match self {
            Self::Plain => (Reads::Rate, false, false),
            Self::Smart => (Reads::Nothing, true, false),
            Self::Optimistic => (Reads::DefaultOnly, true, true),
        };
        RuleProperties { reads, clears, is_monotone_with_freezing }
    }
}
