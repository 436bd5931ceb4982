//! Which banks and contracts a drawing shows, and what it writes on them.

use std::collections::BTreeSet;

use seqclear_model::{Assets, BankId, Network, Number, ReferenceId};

use super::Ends;
use crate::text::amounts::{Column, Money};
use crate::text::names::printable;
use crate::text::numbers::{amount, brief, percent};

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

/// What a box stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Party {
    Bank(BankId),
    Outside(ReferenceId),
}

impl Party {
    pub(super) fn bank(self) -> Option<BankId> {
        match self {
            Self::Bank(bank) => Some(bank),
            Self::Outside(_) => None,
        }
    }
}

#[derive(Clone)]
pub(super) struct Arrow<'a> {
    pub(super) from: Party,
    pub(super) to: BankId,
    pub(super) kind: Kind,
    pub(super) amount: &'a Number,
    /// The debtor, the creditor and any reference.
    parties: (BankId, BankId, Option<Party>),
}

impl Arrow<'_> {
    pub(super) fn debtor(&self) -> BankId {
        self.parties.0
    }

    pub(super) fn reference(&self) -> Option<Party> {
        self.parties.2
    }

    /// The banks at its ends.
    pub(super) fn banks(&self) -> impl Iterator<Item = BankId> + use<> {
        self.from.bank().into_iter().chain([self.to])
    }
}

#[derive(Clone)]
pub(super) struct View<'a> {
    pub(super) network: &'a Network,
    pub(super) banks: Vec<BankId>,
    pub(super) arrows: Vec<Arrow<'a>>,
    /// What each bank is owed by hidden banks, and what it owes them, in debts.
    outside: Vec<(Number, Number)>,
    /// Rescales amounts, if the network has a unit.
    column: Column,
}

/// For each bank, whether it is an infinite source or a pure sink: owed, but owing nothing.
pub(crate) fn ends(network: &Network) -> Vec<bool> {
    let debts = network.obligations().iter().map(|debt| (debt.debtor, debt.creditor));
    let swaps = network.swaps().iter().map(|swap| (swap.debtor, swap.creditor));
    let mut roles = vec![(false, false); network.banks().len()];
    for (debtor, creditor) in debts.chain(swaps) {
        (roles[debtor.index()].0, roles[creditor.index()].1) = (true, true);
    }
    let banks = network.banks().iter().zip(roles);
    banks
        .map(|(bank, (owes, is_owed))| {
            let owes =
                owes || !bank.external_liabilities.is_zero() || !bank.senior_liabilities.is_zero();
            bank.assets == Assets::Infinite || is_owed && !owes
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
                    from: Party::Bank(from),
                    to,
                    kind: Kind::Debt,
                    amount,
                    parties: (from, to, None),
                });
            }
        }
        let on_banks = network.swaps().iter();
        let on_banks =
            on_banks.map(|it| (it.debtor, it.creditor, Party::Bank(it.reference), &it.amount));
        let on_others = network.outside_swaps().iter();
        let on_others =
            on_others.map(|it| (it.debtor, it.creditor, Party::Outside(it.reference), &it.amount));
        for (debtor, creditor, reference, amount) in on_banks.chain(on_others) {
            let (from, to, kind) = match (hidden(debtor), hidden(creditor)) {
                (false, false) => (Party::Bank(debtor), creditor, Kind::Swap),
                (true, _) => (reference, creditor, Kind::Gain),
                (false, true) => (reference, debtor, Kind::Loss),
            };
            let parties = (debtor, creditor, Some(reference));
            let arrow = Arrow { from, to, kind, amount, parties };
            // A hidden reference never defaults, so its swap never pays.
            if !arrow.banks().any(hidden) {
                arrows.push(arrow);
            }
        }
        let banks = network.bank_ids().filter(|&bank| !hidden(bank)).collect();
        let held = network.banks().iter().filter_map(|bank| match &bank.assets {
            Assets::Finite(assets) => Some(assets),
            Assets::Infinite => None,
        });
        let column = Money::of(network).column(held.max().unwrap_or(&Number::ZERO));
        Self { network, banks, arrows, outside, column }
    }

    fn brief(&self, sum: &Number) -> String {
        if self.column.unit.is_some() { self.column.amount(sum) } else { brief(sum) }
    }

    /// The boxes, in order: the banks, and then the outside references of the swaps that are shown.
    pub(super) fn parties(&self) -> Vec<Party> {
        let references = self.arrows.iter().filter_map(Arrow::reference);
        let outside = BTreeSet::from_iter(references.filter(|party| party.bank().is_none()));
        self.banks.iter().copied().map(Party::Bank).chain(outside).collect()
    }

    pub(super) fn name(&self, party: Party) -> String {
        printable(match party {
            Party::Bank(bank) => &self.network.bank(bank).name,
            Party::Outside(reference) => &self.network.references()[reference.index()].name,
        })
    }

    /// The lines below a name: a reference's recovery, or what a bank holds and owes beyond the
    /// arrows and its own terms, where there are any.
    pub(super) fn details(&self, party: Party) -> Vec<String> {
        let bank = match party {
            Party::Bank(bank) => bank,
            Party::Outside(reference) => {
                let recovery = &self.network.references()[reference.index()].recovery;
                return vec![format!("recovery {}", percent(recovery))];
            }
        };
        let (own, (owed, owing)) = (self.network.bank(bank), &self.outside[bank.index()]);
        let line =
            |lead, sum: &Number| (!sum.is_zero()).then(|| format!("{lead} {}", self.brief(sum)));
        let share = |lead, share: &Number| format!("{lead} {}", percent(share));
        let holds = match &own.assets {
            Assets::Finite(assets) => line("holds", &(assets + owed)),
            Assets::Infinite => Some("holds ∞".to_owned()),
        };
        let lines = [
            holds,
            line("owes", &(&own.external_liabilities + owing)),
            line("owes senior", &own.senior_liabilities),
            line("floor", &own.capital_floor),
            own.alpha.as_ref().map(|alpha| share("alpha", alpha)),
            own.beta.as_ref().map(|beta| share("beta", beta)),
        ];
        lines.into_iter().flatten().collect()
    }

    pub(super) fn label(&self, arrow: &Arrow) -> String {
        let weight = self.brief(arrow.amount);
        match (arrow.kind, arrow.reference()) {
            (Kind::Gain, _) => format!("+{weight}"),
            (Kind::Loss, _) => format!("−{weight}"),
            (_, Some(reference)) => format!("{weight} on {}", self.name(reference)),
            (_, None) => weight,
        }
    }

    pub(super) fn sentence(&self, arrow: &Arrow) -> String {
        let (debtor, creditor, reference) = arrow.parties;
        let share = reference.map(|party| {
            let what = if party.bank().is_some() { "rate" } else { "recovery" };
            format!(" × (1 − {what} of {})", self.name(party))
        });
        let [debtor, creditor] = [debtor, creditor].map(|bank| self.name(Party::Bank(bank)));
        let sum = match self.column.unit {
            Some(_) => Money::of(self.network).amount(arrow.amount),
            None => amount(arrow.amount),
        };
        format!("{debtor} owes {creditor} {sum}{}", share.unwrap_or_default())
    }

    /// A sentence that gives the unit, if there is one.
    pub(super) fn unit(&self) -> Option<String> {
        self.column.unit.as_ref().map(|unit| format!("Amounts are in {unit}."))
    }
}
