//! What is kept of a network that is too large to draw.

use std::collections::BTreeSet;

use seqclear_model::{Assets, BankId, Model, Network, Number, System};

use super::figure::Rates;
use super::view::{Arrow, Kind, Party, View};
use crate::text::numbers::{count, counted};

/// The most banks and arrows that are drawn of a sparse network, and of a dense one.
const SPARSE: Room = Room { banks: 150, arrows: 400 };
pub(super) const DENSE: Room = Room { banks: 30, arrows: 32 };
/// For a page on more banks than this. It may be written after a timeout, and a layout takes seconds.
const VAST: (usize, Room) = (10_000, Room { banks: 50, arrows: 60 });
/// A network is dense if it has more arrows than this in all, and for each bank.
const DENSE_FROM: (usize, usize) = (80, 5);
/// A dense network shows banks that are neither in trouble nor in a swap only to reach this many.
const FEWEST_BANKS: usize = 12;

pub(super) struct Room {
    pub(super) banks: usize,
    pub(super) arrows: usize,
}

impl View<'_> {
    pub(super) fn is_dense(&self) -> bool {
        self.arrows.len() > DENSE_FROM.0.max(DENSE_FROM.1 * self.banks.len())
    }

    pub(super) fn is_small(&self) -> bool {
        self.banks.len() <= SPARSE.banks && self.arrows.len() <= SPARSE.arrows
    }

    /// What there is room for: swaps and their banks first, then banks at risk and their debts.
    pub(super) fn cut(&self, rates: Option<&[Rates]>) -> Self {
        if self.is_small() && !self.is_dense() {
            return self.clone();
        }
        let is_vast = rates.is_some() && self.banks.len() > VAST.0;
        let room = if self.is_dense() {
            DENSE
        } else if is_vast {
            VAST.1
        } else {
            SPARSE
        };
        let safety = safety(self.network, rates);
        let is_troubled = |bank: BankId| safety[bank.index()].0.min(safety[bank.index()].1) < 1.0;
        let mut at_risk = self.banks.clone();
        at_risk.sort_by(|a, b| {
            let (a, b) = (safety[a.index()], safety[b.index()]);
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
        });
        let troubled = at_risk.iter().copied().filter(|&bank| is_troubled(bank));

        // Swaps must not crowd out every bank that the player has something to show of.
        let mut banks: BTreeSet<_> = troubled.clone().take(room.banks / 3).collect();
        let mut swaps = self.in_turns(|arrow| arrow.kind != Kind::Debt);
        // A swap pays only if its reference defaults.
        let may_pay = |reference| match reference {
            Party::Bank(bank) => is_troubled(bank),
            Party::Outside(other) => !self.network.references()[other.index()].recovery.is_one(),
        };
        swaps.sort_by_key(|&at| !self.arrows[at].reference().is_some_and(may_pay));
        let mut alone = banks.clone();
        let swaps = ahead(swaps, |at| {
            self.arrows[at].banks().filter(|bank| alone.remove(bank)).count() > 0
        });
        let mut kept = Vec::new();
        for at in swaps {
            let new = self.arrows[at].banks().filter(|bank| !banks.contains(bank)).count();
            if kept.len() < room.arrows && banks.len() + new <= room.banks {
                banks.extend(self.arrows[at].banks());
                kept.push(at);
            }
        }

        let references = kept.iter().filter_map(|&at| self.arrows[at].reference()?.bank());
        let is_drawable = |bank: &BankId| self.banks.binary_search(bank).is_ok();
        // A reference with no arrow to spare would stand alone, and its swap names it anyway.
        let spare = room.arrows - kept.len();
        let most = room.banks.min(banks.len() + spare);
        fill(&mut banks, references.filter(is_drawable), most);
        fill(&mut banks, troubled, room.banks);
        fill(&mut banks, at_risk, if self.is_dense() { FEWEST_BANKS } else { room.banks });

        let joins = |arrow: &Arrow| arrow.banks().all(|bank| banks.contains(&bank));
        let debts = self.in_turns(|arrow| arrow.kind == Kind::Debt && joins(arrow));
        let mut joined: BTreeSet<_> = kept.iter().flat_map(|&at| self.arrows[at].banks()).collect();
        let debts = ahead(debts, |at| joined.insert(self.arrows[at].to));
        // Among few banks, more debts would be a tangle.
        let most = if self.is_dense() { banks.len().max(FEWEST_BANKS * 3 / 2) } else { spare };
        kept.extend(debts.take(most.min(spare)));
        self.only(banks, kept.into_iter().collect())
    }

    /// These banks, and the arrows at these positions.
    pub(super) fn only(&self, banks: BTreeSet<BankId>, arrows: BTreeSet<usize>) -> Self {
        let mut view = self.clone();
        view.banks = banks.into_iter().collect();
        view.arrows = arrows.into_iter().map(|at| self.arrows[at].clone()).collect();
        view
    }

    /// The positions of these arrows: each bank's largest incoming one, then its second, and so on.
    fn in_turns(&self, wanted: impl Fn(&Arrow) -> bool) -> Vec<usize> {
        let mut order =
            Vec::from_iter((0..self.arrows.len()).filter(|&at| wanted(&self.arrows[at])));
        order.sort_by(|&a, &b| self.arrows[b].amount.cmp(self.arrows[a].amount));
        let mut seen = vec![0; self.network.banks().len()];
        let turn = |at: usize| {
            let turn = &mut seen[self.arrows[at].to.index()];
            *turn += 1;
            (*turn, at)
        };
        let mut turns: Vec<_> = order.into_iter().map(turn).collect();
        turns.sort_by_key(|&(turn, _)| turn);
        turns.into_iter().map(|(_, at)| at).collect()
    }

    /// The numbers of banks, swaps and debts.
    fn sizes(&self) -> [usize; 3] {
        let debts = self.arrows.iter().filter(|arrow| arrow.kind == Kind::Debt).count();
        [self.banks.len(), self.arrows.len() - debts, debts]
    }

    /// A sentence on what this leaves out of the `whole`, if anything.
    pub(super) fn left_out(&self, whole: &Self) -> Option<String> {
        let (shown, all) = (self.sizes(), whole.sizes());
        let part = |(at, noun): (usize, &str)| match all[at] - shown[at] {
            0 => None,
            out if shown[at] == 0 && out > 1 => Some(format!("all {}", counted(out, noun))),
            out => Some(format!("{} of {}", count(out), counted(all[at], noun))),
        };
        let parts =
            Vec::from_iter(["bank", "swap", "debt"].into_iter().enumerate().filter_map(part));
        (!parts.is_empty()).then(|| format!("Left out: {}.", parts.join(", ")))
    }

    /// What [`Self::cut`] keeps, in words.
    pub(super) fn rule(&self) -> &'static str {
        match self.sizes() {
            [_, 0, 0] => "The banks most at risk are kept.",
            [_, 0, _] => "The banks most at risk are kept, with the largest debts owed to them.",
            _ => "Large swaps and their banks are kept first, then banks at risk and large debts.",
        }
    }
}

/// The arrows, with those in front that are the first to reach a bank, so that few stand alone.
fn ahead(
    arrows: Vec<usize>,
    mut is_first: impl FnMut(usize) -> bool,
) -> impl Iterator<Item = usize> {
    let (first, rest): (Vec<_>, Vec<_>) = arrows.into_iter().partition(|&at| is_first(at));
    first.into_iter().chain(rest)
}

/// Adds banks until there are `most`.
fn fill(banks: &mut BTreeSet<BankId>, more: impl IntoIterator<Item = BankId>, most: usize) {
    for bank in more {
        if banks.len() >= most {
            break;
        }
        banks.insert(bank);
    }
}

/// Each bank's lowest known rate, and how far its assets cover its liabilities and floor at first.
fn safety(network: &Network, rates: Option<&[Rates]>) -> Vec<(f64, f64)> {
    let system = System::new(network, Model::reversible());
    let start = system.initial_state();
    let of = |bank: BankId| {
        let sheet = system.balance_sheet(&start, bank);
        let cover = match sheet.assets {
            Assets::Finite(assets) if sheet.liabilities != Number::ZERO => {
                (&assets / &(&sheet.liabilities + &network.bank(bank).capital_floor)).to_f64()
            }
            _ => f64::INFINITY,
        };
        (rates.map_or(1.0, |rates| rates[bank.index()].lowest), cover)
    };
    network.bank_ids().map(of).collect()
}
