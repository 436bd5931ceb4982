//! What one bank's failure does to the others.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number};
use serde::{Deserialize, Serialize};

use super::Summary;
use crate::answer::{Accounts, Fate, Outcomes};

type Range = RangeInclusive<Number>;

/// What a shock to one bank adds at the other banks, beyond what they bear without that shock.
///
/// Each range is proven for any fair ordering with the shock and any without. A negative figure is
/// a relief, which swaps can bring.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Harm {
    /// How many more of them default.
    pub defaults: RangeInclusive<i64>,
    /// How much more their owners and their outside creditors lose. None as for [`Summary::split`].
    pub loss: Option<Range>,
}

impl Harm {
    pub(super) const NONE: Self = Self { defaults: 0..=0, loss: Some(Number::ZERO..=Number::ZERO) };

    /// For each of these banks, all that befalls the others in this scenario.
    pub(super) fn of(found: &Outcomes, summary: &Summary, banks: &[BankId]) -> Vec<Self> {
        let may_default = |fate| i64::from(fate != Fate::Survives);
        let possible: i64 = found.banks.iter().map(|bank| may_default(bank.fate)).sum();
        let (sure, fewest, most) =
            (summary.surely_default.len() as i64, *summary.fewest.start(), *summary.most.end());
        let losses = found.banks.iter().map(|bank| Some(borne(&bank.proven.as_ref()?.accounts)));
        let losses: Option<Vec<Range>> = losses.collect();
        let sum =
            losses.iter().flatten().fold(Number::ZERO..=Number::ZERO, |sum, it| plus(&sum, it));
        let total = found.accounts.as_ref().map(borne);
        let others = |bank: &BankId| {
            let fate = found.banks[bank.index()].fate;
            let (may, does) = (may_default(fate), i64::from(fate == Fate::Defaults));
            let loss = losses.as_ref().zip(total.as_ref()).map(|(losses, total)| {
                // Banks seldom do worst all at once, so the total may say more than their sum.
                let own = &losses[bank.index()];
                let (low, high) = minus(total, own).into_inner();
                low.max(sum.start() - own.start())..=high.min(sum.end() - own.end())
            });
            let low = (fewest as i64 - may).max(sure - does);
            Self { defaults: low..=(most as i64 - does).min(possible - may), loss }
        };
        banks.iter().map(others).collect()
    }

    pub(super) fn beyond(&self, base: &Self) -> Self {
        let (own, other) = (&self.defaults, &base.defaults);
        Self {
            defaults: own.start() - other.end()..=own.end() - other.start(),
            loss: self.loss.as_ref().zip(base.loss.as_ref()).map(|(own, base)| minus(own, base)),
        }
    }
}

/// What owners and outside creditors lose after the shock.
fn borne(accounts: &Accounts) -> Range {
    plus(&plus(&accounts.equity_fall, &accounts.senior_loss), &accounts.outside_loss)
}

fn plus(a: &Range, b: &Range) -> Range {
    a.start() + b.start()..=a.end() + b.end()
}

fn minus(a: &Range, b: &Range) -> Range {
    a.start() - b.end()..=a.end() - b.start()
}
