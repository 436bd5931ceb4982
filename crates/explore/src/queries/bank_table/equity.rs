//! Bounds on equity from bounds on the rates.

use std::ops::RangeInclusive;

use seqclear_model::{Assets, BalanceSheet, BankId, Bounds, Number, State, System};

use crate::bounds::envelope;

/// None where it is infinite.
pub(super) fn equity_in(system: &System, state: &State, bank: BankId) -> Option<Number> {
    finite(&system.balance_sheet(state, bank))
}

fn finite(sheet: &BalanceSheet) -> Option<Number> {
    match sheet.equity() {
        Assets::Finite(equity) => Some(equity),
        Assets::Infinite => None,
    }
}

pub(super) struct Appraiser {
    /// It freezes whatever the model, so that a state can give each swap a value of its own.
    system: System,
    history: History,
    /// Whether a bank in default is known to be insolvent, as it is where it is not updatable.
    at_rest: bool,
}

/// What the final rates tell about the values at which swaps froze.
enum History {
    NothingFreezes,
    /// No bank was ever below its final rate.
    Falling,
    /// No bank was ever below these rates.
    Above(Vec<Number>),
}

impl Appraiser {
    pub(super) fn new(system: &System, at_rest: bool) -> Self {
        let (network, model) = (system.network(), system.model());
        let history = if !model.freezes() || !network.has_swaps() {
            History::NothingFreezes
        } else if model.is_monotone() {
            History::Falling
        } else {
            let floor = |bank| if system.can_default(bank) { Number::ZERO } else { Number::ONE };
            History::Above(match envelope(system, &system.initial_state(), &Default::default()) {
                Ok(envelope) => envelope.low,
                Err(_) => network.bank_ids().map(floor).collect(),
            })
        };
        Self { system: System::new(network, model.clone().with_freezing()), history, at_rest }
    }

    /// Holds each bank's equity in every reachable state with such rates. None where it is infinite.
    pub(super) fn bounds(&self, rates: &Bounds) -> Vec<Option<RangeInclusive<Number>>> {
        let (lean, rich) = self.extremes(rates);
        let is_point = lean == rich;
        let bank = |bank: BankId| {
            if self.at_rest && !rates.high[bank.index()].is_one() {
                return Some(Number::ZERO..=Number::ZERO);
            }
            let low = self.system.balance_sheet(&lean, bank);
            if is_point {
                return finite(&low).map(|equity| equity.clone()..=equity);
            }
            // Where swaps bring their creditors the least, they also cost their debtors the least.
            let high = self.system.balance_sheet(&rich, bank);
            Some(self.equity(bank, &low, &high)?..=self.equity(bank, &high, &low)?)
        };
        self.system.network().bank_ids().map(bank).collect()
    }

    /// With the assets of one sheet and the liabilities of another. Together they decide whether
    /// the bank is below its floor, and equity still rises with the first and falls with the second.
    fn equity(&self, bank: BankId, has: &BalanceSheet, owes: &BalanceSheet) -> Option<Number> {
        let own = self.system.network().bank(bank);
        let (Assets::Finite(assets), Assets::Finite(external)) = (&has.assets, &own.assets) else {
            return None;
        };
        let liabilities = &owes.liabilities - &own.senior_liabilities;
        finite(&self.system.sheet_with(bank, || assets - external, liabilities))
    }

    /// The states in which every contract pays the least, and the most.
    fn extremes(&self, rates: &Bounds) -> (State, State) {
        let network = self.system.network();
        let (mut lean, mut rich) = (self.system.initial_state(), self.system.initial_state());
        for bank in network.bank_ids() {
            lean.set_rate(bank, rates.low[bank.index()].clone());
            rich.set_rate(bank, rates.high[bank.index()].clone());
        }
        let floor = match &self.history {
            History::NothingFreezes => None,
            History::Falling => Some(&rates.low),
            History::Above(floor) => Some(floor),
        };
        for (at, swap) in network.swaps().iter().enumerate() {
            let (parties, reference) = ([swap.debtor, swap.creditor], swap.reference.index());
            let frozen = floor.filter(|floor| parties.iter().any(|b| !floor[b.index()].is_one()));
            let (low, high) = match frozen {
                Some(floor) => (floor[reference].clone(), Number::ONE),
                None => (rates.low[reference].clone(), rates.high[reference].clone()),
            };
            lean.set_frozen(at, Some(high));
            rich.set_frozen(at, Some(low));
        }
        (lean, rich)
    }
}
