//! A bank's balance sheet as sums of products of rates, for proofs by algebra.

use crate::{BankId, Number, State, System};

/// `weight` × the debtor's rate × (1 − the reference's rate), without the factors that are absent.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Term {
    pub weight: Number,
    pub debtor: Option<BankId>,
    pub reference: Option<BankId>,
}

#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Terms {
    pub incoming: Vec<Term>,
    /// The first is all that it owes whatever the rates are, but for its senior liabilities.
    pub liabilities: Vec<Term>,
}

impl System {
    /// For a bank that can default, with the swaps that are frozen in `state` at their values.
    #[doc(hidden)]
    pub fn terms(&self, state: &State, bank: BankId) -> Terms {
        let (book, network) = (self.book(bank), self.network());
        let fixed = |weight, debtor| Term { weight, debtor, reference: None };
        let swap = |&at: &usize| {
            let swap = &network.swaps()[at];
            match state.frozen(at) {
                Some(rate) => fixed(&swap.amount * &(&Number::ONE - rate), None),
                None => {
                    Term { reference: Some(swap.reference), ..fixed(swap.amount.clone(), None) }
                }
            }
        };
        let claim = |at: &usize| {
            let debtor = Some(network.swaps()[*at].debtor);
            match self.model().expected_swaps() {
                Some(share) => fixed(share * &network.swaps()[*at].amount, debtor),
                None => Term { debtor, ..swap(at) },
            }
        };
        let debts = book.debts_in.iter().map(|&debt| &network.obligations()[debt]);
        let debts = debts.map(|debt| fixed(debt.amount.clone(), Some(debt.debtor)));
        let owed = [fixed(book.fixed_liabilities.clone(), None)];
        Terms {
            incoming: debts.chain(book.swaps_in.iter().map(claim)).collect(),
            liabilities: owed.into_iter().chain(book.swaps_out.iter().map(swap)).collect(),
        }
    }
}
