//! Which banks and contracts a drawing shows, and what it writes on them.

use seqclear_model::{Assets, BankId, Network, Number};

use super::Ends;
use crate::text::names::printable;
use crate::text::numbers::{amount, brief};

/// What an arrow stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Debt,
    Swap,
    /// From the reference to the creditor of a swap whose debtor is hidden.
    Gain,
    /// From the reference to the debtor of a swap whose creditor is hidden.
    Loss,
}

impl Kind {
    pub(super) const ALL: [Self; 4] = [Self::Debt, Self::Swap, Self::Gain, Self::Loss];

    pub(super) fn class(self) -> &'static str {
        ["debt", "swap", "gain", "loss"][self as usize]
    }

    pub(super) fn meaning(self) -> &'static str {
        match self {
            Self::Debt => "debt, from debtor to creditor",
            Self::Swap => "swap, from debtor to creditor: its weight on its reference",
            Self::Gain => "swap that pays the bank it points to",
            Self::Loss => "swap that the bank it points to must pay",
        }
    }
}

#[derive(Clone)]
pub(super) struct Arrow<'a> {
    pub(super) from: BankId,
    pub(super) to: BankId,
    pub(super) kind: Kind,
    pub(super) amount: &'a Number,
    /// The debtor, the creditor and any reference.
    parties: (BankId, BankId, Option<BankId>),
}

impl Arrow<'_> {
    pub(super) fn reference(&self) -> Option<BankId> {
        self.parties.2
    }
}

#[derive(Clone)]
pub(super) struct View<'a> {
    pub(super) network: &'a Network,
    pub(super) banks: Vec<BankId>,
    pub(super) arrows: Vec<Arrow<'a>>,
    /// What each bank is owed by hidden banks, and what it owes them, in debts.
    outside: Vec<(Number, Number)>,
}

/// For each bank, whether it is an infinite source or a pure sink: owed, but owing nothing.
pub(crate) fn ends(network: &Network) -> Vec<bool> {
    let debts = network.debts().iter().map(|debt| (debt.debtor, debt.creditor));
    let swaps = network.swaps().iter().map(|swap| (swap.debtor, swap.creditor));
    let mut roles = vec![(false, false); network.banks().len()];
    for (debtor, creditor) in debts.chain(swaps) {
        (roles[debtor.index()].0, roles[creditor.index()].1) = (true, true);
    }
    let banks = network.banks().iter().zip(roles);
    banks
        .map(|(bank, (owes, is_owed))| {
            bank.assets == Assets::Infinite
                || is_owed && !owes && bank.external_liabilities.is_zero()
        })
        .collect()
}

impl<'a> View<'a> {
    pub(super) fn new(network: &'a Network, wanted: Ends) -> Self {
        let ends = ends(network);
        // Hiding every bank would leave nothing to see.
        let hides = wanted == Ends::Hidden && ends.contains(&false);
        let hidden = |bank: BankId| hides && ends[bank.index()];
        let mut outside = vec![(Number::ZERO, Number::ZERO); ends.len()];
        let mut arrows = Vec::new();
        for debt in network.debts() {
            let (from, to, amount) = (debt.debtor, debt.creditor, &debt.amount);
            if hidden(from) {
                outside[to.index()].0 += amount;
            } else if hidden(to) {
                outside[from.index()].1 += amount;
            } else {
                arrows.push(Arrow {
                    from,
                    to,
                    kind: Kind::Debt,
                    amount,
                    parties: (from, to, None),
                });
            }
        }
        for swap in network.swaps() {
            let (from, to, kind) = match (hidden(swap.debtor), hidden(swap.creditor)) {
                (false, false) => (swap.debtor, swap.creditor, Kind::Swap),
                (true, _) => (swap.reference, swap.creditor, Kind::Gain),
                (false, true) => (swap.reference, swap.debtor, Kind::Loss),
            };
            // A hidden reference never defaults, so its swap never pays.
            if !hidden(from) && !hidden(to) {
                let parties = (swap.debtor, swap.creditor, Some(swap.reference));
                arrows.push(Arrow { from, to, kind, amount: &swap.amount, parties });
            }
        }
        let banks = network.bank_ids().filter(|&bank| !hidden(bank)).collect();
        Self { network, banks, arrows, outside }
    }

    pub(super) fn name(&self, bank: BankId) -> String {
        printable(&self.network.bank(bank).name)
    }

    /// What the bank holds and owes beyond the arrows, where that is not zero.
    pub(super) fn externals(&self, bank: BankId) -> Vec<String> {
        let (own, (owed, owing)) = (self.network.bank(bank), &self.outside[bank.index()]);
        let line = |verb, sum: Number| (!sum.is_zero()).then(|| format!("{verb} {}", brief(&sum)));
        let holds = match &own.assets {
            Assets::Finite(assets) => line("holds", assets + owed),
            Assets::Infinite => Some("holds ∞".to_owned()),
        };
        holds.into_iter().chain(line("owes", &own.external_liabilities + owing)).collect()
    }

    pub(super) fn label(&self, arrow: &Arrow) -> String {
        let weight = brief(arrow.amount);
        match (arrow.kind, arrow.reference()) {
            (Kind::Gain, _) => format!("+{weight}"),
            (Kind::Loss, _) => format!("−{weight}"),
            (_, Some(reference)) => format!("{weight} on {}", self.name(reference)),
            (_, None) => weight,
        }
    }

    pub(super) fn sentence(&self, arrow: &Arrow) -> String {
        let (debtor, creditor, reference) = arrow.parties;
        let share = reference.map(|bank| format!(" × (1 − rate of {})", self.name(bank)));
        let (debtor, creditor) = (self.name(debtor), self.name(creditor));
        format!("{debtor} owes {creditor} {}{}", amount(arrow.amount), share.unwrap_or_default())
    }
}
