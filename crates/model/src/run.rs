//! One ordering, followed step by step without recomputing what a step leaves alone.

use crate::target::Valuation;
use crate::{BankId, Change, Interrupted, Number, State, System};

/// A state together with every bank's target, kept up to date as steps are taken.
#[derive(Debug, Clone)]
pub struct Run<'a> {
    system: &'a System,
    state: State,
    targets: Vec<Number>,
    /// Running totals for the banks that the plain formula serves.
    totals: Vec<Option<Totals>>,
    /// Whether any bank's target needs a clearing vector.
    clears: bool,
    affected: Vec<BankId>,
}

#[derive(Debug, Clone)]
struct Totals {
    incoming: Number,
    liabilities: Number,
}

impl<'a> Run<'a> {
    /// A run in the initial state.
    pub fn new(system: &'a System) -> Result<Self, Interrupted> {
        Self::from_state(system, system.initial_state())
    }

    /// A run that goes on from `state`.
    ///
    /// # Panics
    ///
    /// A state of another network or model may cause a panic, here or at a later step.
    pub fn from_state(system: &'a System, state: State) -> Result<Self, Interrupted> {
        let at = Valuation::announced(&state);
        let banks = system.network().bank_ids();
        let (mut targets, mut totals, mut to_clear) = (Vec::new(), Vec::new(), Vec::new());
        for bank in banks {
            let book = system.book(bank);
            debug_assert!(!book.is_final, "its totals would miss the forgotten swaps");
            let total = (book.can_default && book.local).then(|| Totals {
                incoming: system.incoming(bank, at),
                liabilities: system.liabilities(bank, at),
            });
            let fixed = if book.pinned { state.rate(bank).clone() } else { Number::ONE };
            targets.push(total.as_ref().map_or(fixed, |total| total.target(system, bank)));
            totals.push(total);
            if book.can_default && !book.local {
                to_clear.push(bank);
            }
        }
        let clears = !to_clear.is_empty();
        let mut run = Self { system, state, targets, totals, clears, affected: Vec::new() };
        run.clear(&to_clear)?;
        Ok(run)
    }

    /// The system that is running.
    pub fn system(&self) -> &'a System {
        self.system
    }

    /// The current state.
    #[inline]
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The rate that the bank would announce now.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](crate::Network::contains) the bank.
    #[inline]
    pub fn target(&self, bank: BankId) -> &Number {
        &self.targets[bank.index()]
    }

    /// Whether the bank's target differs from its rate.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](crate::Network::contains) the bank.
    #[inline]
    pub fn is_updatable(&self, bank: BankId) -> bool {
        self.target(bank) != self.state.rate(bank)
    }

    /// The updatable banks, in order.
    pub fn updatable(&self) -> impl Iterator<Item = BankId> {
        self.system.network().bank_ids().filter(|&bank| self.is_updatable(bank))
    }

    /// The banks whose target the last step may have changed, possibly repeated.
    #[inline]
    pub fn affected(&self) -> &[BankId] {
        &self.affected
    }

    /// Lets the bank announce its target. Returns false, and does nothing, if it is not updatable.
    /// After an error the run must not be used further.
    ///
    /// # Panics
    ///
    /// If the network does not [contain](crate::Network::contains) the bank.
    /// [`Replay::step`](crate::Replay::step) returns an error instead.
    pub fn step(&mut self, bank: BankId) -> Result<bool, Interrupted> {
        self.affected.clear();
        if !self.is_updatable(bank) {
            return Ok(false);
        }
        let system = self.system;
        let (old, new) = (self.state.rate(bank), self.target(bank).clone());
        let change = if old.is_one() || new.is_one() { Change::Any } else { Change::WithinDefault };
        let rise = &new - old;
        system.announce(&mut self.state, bank, new);
        self.adjust_totals(bank, &rise);
        for &reader in &self.affected {
            if let Some(totals) = &self.totals[reader.index()] {
                self.targets[reader.index()] = totals.target(system, reader);
            }
        }
        if self.clears {
            let trusting = system.model().properties().trusts();
            let mut readers =
                system.readers(&self.state, bank, change, trusting.then_some(&self.state.rates));
            readers.retain(|&reader| !system.book(reader).local);
            self.clear(&readers)?;
            self.affected.extend(readers);
        }
        Ok(true)
    }

    fn clear(&mut self, banks: &[BankId]) -> Result<(), Interrupted> {
        for (bank, target) in banks.iter().zip(self.system.targets(&self.state, banks)?) {
            self.targets[bank.index()] = target;
        }
        Ok(())
    }

    fn adjust_totals(&mut self, bank: BankId, rise: &Number) {
        let Self { system, state, totals, affected, .. } = self;
        let (book, network) = (system.book(bank), system.network());
        for &debt in &book.debts_out {
            let debt = &network.obligations()[debt];
            if let Some(totals) = &mut totals[debt.creditor.index()] {
                totals.incoming += &(&debt.amount * rise);
                affected.push(debt.creditor);
            }
        }
        let expected = system.model().expected_swaps();
        for &swap in &book.swaps_out {
            let creditor = network.swaps()[swap].creditor;
            if let Some(totals) = &mut totals[creditor.index()]
                && let Some(claim) = match expected {
                    Some(share) => Some(share * &network.swaps()[swap].amount),
                    None => system.swap_value(swap, &state.rates, state),
                }
            {
                totals.incoming += &(&claim * rise);
                affected.push(creditor);
            }
        }
        for &swap in book.swaps_on.iter().filter(|&&swap| state.frozen(swap).is_none()) {
            let swap = &network.swaps()[swap];
            let relief = &swap.amount * rise;
            if let Some(totals) = &mut totals[swap.debtor.index()] {
                totals.liabilities -= &relief;
                affected.push(swap.debtor);
            }
            if let Some(totals) = &mut totals[swap.creditor.index()]
                && expected.is_none()
            {
                totals.incoming -= &(&relief * state.rate(swap.debtor));
                affected.push(swap.creditor);
            }
        }
    }
}

impl Totals {
    #[inline]
    fn target(&self, system: &System, bank: BankId) -> Number {
        system.model().rounded(system.payout(bank).rate(&self.incoming, &self.liabilities))
    }
}
