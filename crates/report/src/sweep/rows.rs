//! The scenarios that a reader is shown, and their order.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use seqclear_explore::{Harm, Shock, Split, Summary, Sweep};
use seqclear_model::{Network, Number};

use crate::Scenario;
use crate::text::money::has_real_amounts;
use crate::text::names::{name, printable};
use crate::text::numbers::setting;

/// What sets the scenarios apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Shares,
    EachBank,
    Named,
}

impl Kind {
    pub(super) fn of(swept: &Sweep) -> Self {
        match swept.rows.first() {
            Some(row) if row.name.is_some() => Self::Named,
            Some(row) if row.shock.bank.is_some() => Self::EachBank,
            _ => Self::Shares,
        }
    }

    /// Whether the report says why banks fail and who bears the loss. A gadget's weights mean little.
    pub(super) fn has_accounts(self, scenario: &Scenario) -> bool {
        self == Self::Named || scenario.stress.is_some() || has_real_amounts(&scenario.network)
    }
}

/// A scenario that was started.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) shock: &'a Shock,
    pub(super) found: &'a Summary,
    pub(super) harm: Option<&'a Harm>,
}

impl<'a> Row<'a> {
    /// Its name, or its shock as `--shock` takes it.
    pub(super) fn label(&self, network: &Network) -> String {
        if let Some(name) = self.name {
            return printable(name);
        }
        let bank = self.shock.bank.map_or(String::new(), |it| format!("{}=", name(network, it)));
        format!("{bank}{}%", setting(&(&self.shock.share * &Number::from(100))))
    }

    /// The same in a sentence.
    pub(super) fn title(&self, network: &Network) -> String {
        let label = self.label(network);
        if self.name.is_some() { format!("\"{label}\"") } else { label }
    }

    /// Holds the number of defaults in every outcome.
    pub(super) fn defaults(&self) -> RangeInclusive<usize> {
        *self.found.fewest.start()..=*self.found.most.end()
    }

    pub(super) fn split(&self) -> Option<&'a Split> {
        self.found.split.as_ref()
    }

    /// What the other banks lose, unless only rounding sets that apart from nothing.
    pub(super) fn harm_in_money(&self) -> Option<&'a RangeInclusive<Number>> {
        let (loss, shock) = (self.harm?.loss.as_ref()?, &self.split()?.shock);
        let width = (loss.end() - loss.start()).to_f64();
        let is_noise = width > 0.0 && width < 1e-9 * shock.to_f64().abs();
        (!(is_noise && loss.contains(&Number::ZERO))).then_some(loss)
    }

    /// Orders scenarios by the harm to other banks, then by the defaults, and then by the loss.
    pub(super) fn severity(&self) -> impl Ord + use<> {
        // Equal amounts differ in their last digits by their outward rounding.
        let rough = |amount: &Number| {
            let float = amount.to_f64() as f32;
            i64::from(float.abs().to_bits()) * if float < 0.0 { -1 } else { 1 }
        };
        let loss = self.harm_in_money().map_or(0, |loss| rough(loss.end()));
        let harm = self.harm.map(|harm| (*harm.defaults.end(), loss));
        let Summary { fewest, most, .. } = self.found;
        let total = self.split().filter(|_| self.name.is_some());
        let total = total.map(|split| rough(&(&split.shock + split.destroyed.end())));
        (harm, [*most.start(), *most.end(), *fewest.end()], total)
    }
}

/// The scenarios that were started. The worst come first, unless the shares give an order.
pub(super) fn started(swept: &Sweep) -> Vec<Row<'_>> {
    let rows = swept.rows.iter().filter_map(|row| {
        let (name, harm) = (row.name.as_deref(), row.harm.as_ref());
        Some(Row { name, shock: &row.shock, found: row.summary.as_ref()?, harm })
    });
    let mut rows = Vec::from_iter(rows);
    if Kind::of(swept) != Kind::Shares {
        rows.sort_by_cached_key(|row| Reverse(row.severity()));
    }
    rows
}
