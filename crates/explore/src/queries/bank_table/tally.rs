//! What is proven of each bank's rate and equity, and what was seen. They are exact once both meet.

use seqclear_model::{BankId, Bounds, Network, Number, State, System};

use super::equity::{Appraiser, equity_in};
use super::{BankRow, BankTable, Span};
use crate::answer::{BankOutlook, Basis, Endstate, StopReason};
use crate::support::{Budget, Stopped};

pub(super) struct Tally<'a> {
    system: &'a System,
    appraiser: Appraiser,
    basis: Basis,
    rates: Vec<BankOutlook>,
    /// None where it is infinite.
    equities: Vec<Option<BankOutlook>>,
}

/// Just these rates, and 1 for the other banks.
pub(super) fn rates_of(network: &Network, defaults: &[(BankId, Number)]) -> Bounds {
    let mut rates = vec![Number::ONE; network.banks().len()];
    defaults.iter().for_each(|(bank, rate)| rates[bank.index()] = rate.clone());
    Bounds { low: rates.clone(), high: rates }
}

impl<'a> Tally<'a> {
    pub(super) fn new(system: &'a System, basis: Basis, rates: Vec<BankOutlook>) -> Self {
        let appraiser = Appraiser::new(system, basis != Basis::Enclosure);
        let (low, high) = rates.iter().map(|bank| bank.proven.clone().into_inner()).unzip();
        let equities = appraiser.bounds(&Bounds { low, high }).into_iter().zip(&rates);
        let equities = equities.map(|(proven, rate)| {
            let insolvent = rate.seen.as_ref().is_some_and(|seen| !seen.start().is_one());
            let seen = insolvent.then_some(Number::ZERO..=Number::ZERO);
            proven.map(|proven| BankOutlook { proven, seen })
        });
        Self { system, basis, equities: equities.collect(), appraiser, rates }
    }

    /// If these are `all` the endstates, they also tighten what is proven.
    pub(super) fn add_endstates<'e>(
        &mut self,
        endstates: impl IntoIterator<Item = &'e Endstate>,
        mut all: bool,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let open = BankOutlook { proven: Number::ZERO..=Number::ONE, seen: None };
        let mut hulls = vec![open; self.rates.len()];
        for endstate in endstates {
            budget.poll()?;
            let Some(defaults) = endstate.defaults.exact() else {
                all = false;
                continue;
            };
            let rates = rates_of(self.system.network(), defaults);
            self.rates.iter_mut().zip(&rates.low).for_each(|(bank, rate)| bank.see(rate));
            let banks = self.equities.iter_mut().zip(&mut hulls);
            for ((equity, hull), bounds) in banks.zip(self.appraiser.bounds(&rates)) {
                let Some((equity, bounds)) = equity.as_mut().zip(bounds) else { continue };
                hull.see(bounds.start());
                hull.see(bounds.end());
                if bounds.start() == bounds.end() {
                    equity.see(bounds.start());
                }
            }
        }
        if all {
            self.rates.iter_mut().for_each(BankOutlook::close);
            for (equity, hull) in self.equities.iter_mut().zip(hulls) {
                if let Some((equity, hull)) = equity.as_mut().zip(hull.seen) {
                    equity.prove(hull.start(), hull.end());
                }
            }
        }
        Ok(())
    }

    /// Adds a reachable state in which no bank is updatable.
    pub(super) fn see(&mut self, state: &State) {
        for (bank, equity) in self.system.network().bank_ids().zip(&mut self.equities) {
            self.rates[bank.index()].see(state.rate(bank));
            if let Some((equity, seen)) = equity.as_mut().zip(equity_in(self.system, state, bank)) {
                equity.see(&seen);
            }
        }
    }

    /// Records that every such state has been seen.
    pub(super) fn close(&mut self) {
        let equities = self.equities.iter_mut().flatten();
        self.rates.iter_mut().chain(equities).for_each(BankOutlook::close);
    }

    pub(super) fn is_exact(&self) -> bool {
        self.rates.iter().chain(self.equities.iter().flatten()).all(|f| self.is_attained(f))
    }

    fn is_attained(&self, BankOutlook { proven, seen }: &BankOutlook) -> bool {
        seen.as_ref() == Some(proven) || self.basis.exists() && proven.start() == proven.end()
    }

    pub(super) fn into_table(self, stop_reason: Option<StopReason>) -> BankTable {
        let span = |figure: &BankOutlook| Span {
            range: figure.proven.clone(),
            exact: self.is_attained(figure),
        };
        let row = |(rate, equity): (&BankOutlook, &Option<BankOutlook>)| {
            let (defaults, survives) = (!rate.proven.end().is_one(), rate.proven.start().is_one());
            let seen_in_default = rate.seen.as_ref().is_some_and(|seen| !seen.start().is_one());
            let seen_alive = rate.seen.as_ref().is_some_and(|seen| seen.end().is_one());
            let known = |yes: bool, no: bool| (yes || no).then_some(yes);
            BankRow {
                rate: span(rate),
                equity: equity.as_ref().map(span),
                surely_defaults: known(defaults, survives || seen_alive),
                possibly_defaults: known(defaults || seen_in_default, survives),
            }
        };
        let rows = self.rates.iter().zip(&self.equities).map(row).collect();
        BankTable { basis: self.basis, rows, stop_reason }
    }
}
