//! Some of a system's banks, as a system of their own.

use std::sync::Arc;

use crate::{Bank, BankId, Debt, Network, Number, State, Swap, System};

/// The chosen banks with their contracts, and the other banks that those name. The others are
/// pinned: they never step, and pay at whatever rate the state gives them.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Part {
    /// Its initial state is the state in which the part was taken.
    pub system: System,
    /// Each of its banks in the whole system, in order.
    pub banks: Vec<BankId>,
}

impl Part {
    /// The part's id for a bank of the whole system.
    pub fn local(&self, bank: BankId) -> Option<BankId> {
        self.banks.binary_search(&bank).ok().map(BankId::new)
    }

    /// The whole system's id for a bank of the part.
    pub fn global(&self, bank: BankId) -> BankId {
        self.banks[bank.index()]
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

impl System {
    /// The chosen banks start as in `state`, and the others are pinned at `outside`. Under the smart
    /// rules a debtor pays at its tentative rate, so that is where it must be pinned. Takes time in
    /// proportion to the part.
    #[doc(hidden)]
    pub fn part(&self, state: &State, outside: &[Number], chosen: &[BankId]) -> Part {
        let (whole, chosen) = (self.network(), sorted(chosen.iter().copied()));
        let books = || chosen.iter().map(|&bank| self.book(bank));
        let debts = sorted(books().flat_map(|book| book.debts_in.iter().chain(&book.debts_out)));
        let debts = || debts.iter().map(|&&debt| &whole.obligations()[debt]);
        let positions = sorted(chosen.iter().flat_map(|&bank| self.swaps_of(bank)));
        let swaps = || positions.iter().map(|&swap| &whole.swaps()[swap]);
        let named = debts().flat_map(|debt| [debt.debtor, debt.creditor]);
        let named = named.chain(swaps().flat_map(|s| [s.debtor, s.creditor, s.reference]));
        let banks = sorted(named.chain(chosen.iter().copied()));

        let local = |bank| BankId::new(banks.binary_search(&bank).expect("a named bank"));
        let pinned: Vec<bool> = banks.iter().map(|b| chosen.binary_search(b).is_err()).collect();
        let bank = |(&bank, &pinned): (&BankId, &bool)| match pinned {
            true => Bank::new("").with_infinite_assets(),
            false => whole.bank(bank).clone(),
        };
        let debt = |debt: &Debt| Debt {
            debtor: local(debt.debtor),
            creditor: local(debt.creditor),
            amount: debt.amount.clone(),
        };
        let swap = |swap: &Swap| Swap {
            debtor: local(swap.debtor),
            creditor: local(swap.creditor),
            reference: local(swap.reference),
            amount: swap.amount.clone(),
        };
        let network = Network {
            name: None,
            unit: None,
            banks: Arc::new(banks.iter().zip(&pinned).map(bank).collect()),
            by_name: Arc::default(),
            obligations: Arc::new(debts().map(debt).collect()),
            swaps: Arc::new(swaps().map(swap).collect()),
            references: Arc::default(),
            outside_swaps: Arc::default(),
            default_costs: whole.default_costs().clone(),
        };
        let rate = |(bank, &pinned): (&BankId, &bool)| {
            (if pinned { outside } else { state.rates() })[bank.index()].clone()
        };
        let initial = State {
            rates: banks.iter().zip(&pinned).map(rate).collect(),
            times: banks.iter().filter_map(|bank| state.times.get(bank.index()).copied()).collect(),
            frozen: positions.iter().filter_map(|&swap| state.frozen.get(swap).cloned()).collect(),
        };
        Part { system: self.derive(&network, initial, pinned), banks }
    }
}
