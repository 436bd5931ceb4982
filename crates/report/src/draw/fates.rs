//! What becomes of each bank, as pictures and pages mark it.

use std::collections::BTreeSet;

use seqclear_explore::{BankOutcomes, Fate, Outcomes};
use seqclear_model::{BankId, Impact};

use super::cut::DENSE;
use super::view::{Arrow, Kind, Party, View};
use crate::Scenario;
use crate::picture::legend::Key;

/// A bank's fate, with what is proven of its cause.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Shock,
    /// As `Shock`, where there is none.
    Alone,
    Contagion,
    DependsOnOrder,
    Undecided,
    BelowFloor,
    MaybeBelowFloor,
    Survives,
}

/// How a standing is shown. Its sign and its word tell it without the colour.
pub(crate) struct Look {
    /// The last class is the mark by which a file of its own is painted.
    pub(crate) class: &'static str,
    pub(crate) sign: &'static str,
    /// Short enough for a box.
    pub(crate) word: &'static str,
    pub(crate) meaning: &'static str,
    pub(super) graphviz: &'static str,
}

impl Look {
    pub(super) fn signed(&self) -> String {
        format!("{}{}", self.sign, self.word)
    }
}

impl Standing {
    /// The worst first.
    pub(crate) const ALL: [Self; 8] = [
        Self::Shock,
        Self::Alone,
        Self::Contagion,
        Self::DependsOnOrder,
        Self::Undecided,
        Self::BelowFloor,
        Self::MaybeBelowFloor,
        Self::Survives,
    ];

    pub(crate) fn look(self) -> Look {
        let (class, sign, graphviz) = match self {
            Self::Shock | Self::Alone => (
                "default shock",
                "▼ ",
                r##"style = filled fillcolor = "#4d1a00" fontcolor = white "##,
            ),
            Self::Contagion => {
                ("default", "▼ ", r##"style = filled fillcolor = "#b04a00" fontcolor = white "##)
            }
            Self::DependsOnOrder => ("maybe", "▽ ", r##"style = filled fillcolor = "#f7c58f" "##),
            Self::Undecided => ("maybe undecided", "▽ ", r##"style = dashed color = "#b04a00" "##),
            Self::BelowFloor | Self::MaybeBelowFloor => {
                ("sound floor", "◇ ", r##"penwidth = 3 color = "#b04a00" "##)
            }
            Self::Survives => ("sound", "", ""),
        };
        let (word, meaning) = match self {
            Self::Shock => ("shock", "fails from the shock alone"),
            Self::Alone => ("by itself", "fails even if all others pay"),
            Self::Contagion => ("contagion", "fails by contagion"),
            Self::DependsOnOrder => ("depends", "depends on the order"),
            Self::Undecided => ("undecided", "undecided: not proven either way"),
            Self::BelowFloor => ("below floor", "pays in full, below its floor"),
            Self::MaybeBelowFloor => ("below floor?", "pays in full, maybe below its floor"),
            Self::Survives => ("survives", "survives"),
        };
        Look { class, sign, word, meaning, graphviz }
    }

    pub(super) fn key(self) -> Key {
        let look = self.look();
        Key::frame(look.class, look.meaning)
    }
}

/// The fates of a network's banks.
pub(crate) struct Fates {
    standings: Vec<Standing>,
    /// Each bank's lowest rate in the outcomes that were found, or else its bound.
    lowest: Vec<f64>,
    worst_first: Vec<BankId>,
    /// What a picture says of the scenario and its answer, a paragraph each.
    pub(crate) headline: Vec<String>,
}

impl Fates {
    /// What [`Self::cut`] keeps, in words.
    pub(super) const RULE: &str =
        "The hardest hit banks of each fate are kept, with the contracts that put most at stake.";

    pub(crate) fn new(
        scenario: &Scenario,
        found: &Outcomes,
        impact: &Impact,
        worst_first: Vec<BankId>,
    ) -> Self {
        let is_shocked = impact.banks.iter().any(|bank| !bank.direct_loss.is_zero());
        let standing = |bank: BankId| {
            let outcomes = &found.banks[bank.index()];
            let has_floor = !scenario.network.bank(bank).capital_floor.is_zero();
            match outcomes.fate {
                Fate::Defaults if !impact.banks[bank.index()].fails_alone => Standing::Contagion,
                Fate::Defaults if is_shocked => Standing::Shock,
                Fate::Defaults => Standing::Alone,
                Fate::DependsOnOrder => Standing::DependsOnOrder,
                Fate::Undecided => Standing::Undecided,
                Fate::Survives => match outcomes.proven.as_ref().and_then(|it| it.is_below_floor) {
                    Some(true) => Standing::BelowFloor,
                    None if has_floor => Standing::MaybeBelowFloor,
                    _ => Standing::Survives,
                },
            }
        };
        let lowest = |bank: &BankOutcomes| {
            let ranges = bank.seen.as_ref().or(bank.proven.as_ref());
            ranges.map_or(1.0, |ranges| ranges.rate.start().to_f64())
        };
        Self {
            standings: scenario.network.bank_ids().map(standing).collect(),
            lowest: found.banks.iter().map(lowest).collect(),
            worst_first,
            headline: Vec::new(),
        }
    }

    pub(crate) fn of(&self, bank: BankId) -> Standing {
        self.standings[bank.index()]
    }

    /// The worst first.
    pub(crate) fn banks_with(&self, standing: Standing) -> Vec<BankId> {
        self.worst_first.iter().copied().filter(|&bank| self.of(bank) == standing).collect()
    }

    /// What there is room for. The fates take turns to add a bank, which brings the contract that
    /// costs it most and the bank at its other end.
    pub(super) fn cut<'a>(&self, whole: &View<'a>) -> View<'a> {
        let stakes = Vec::from_iter(whole.arrows.iter().map(|arrow| self.stake(whole, arrow)));
        let mut heaviest = Vec::from_iter(0..stakes.len());
        heaviest.sort_by(|&a, &b| {
            let by_amount = || whole.arrows[b].amount.cmp(whole.arrows[a].amount);
            stakes[b].total_cmp(&stakes[a]).then_with(by_amount)
        });
        // A bank that nothing harms brings its heaviest contract of any kind.
        let mut brought = vec![None; self.standings.len()];
        for &at in heaviest.iter().filter(|&&at| stakes[at] > 0.0) {
            harmed(&whole.arrows[at]).inspect(|bank| _ = brought[bank.index()].get_or_insert(at));
        }
        for &at in &heaviest {
            whole.arrows[at].banks().for_each(|bank| _ = brought[bank.index()].get_or_insert(at));
        }

        let mut turns = [0; Standing::ALL.len()];
        let turn = |&bank: &BankId| {
            turns[self.of(bank) as usize] += 1;
            (turns[self.of(bank) as usize], self.of(bank), bank)
        };
        let drawable =
            self.worst_first.iter().filter(|bank| whole.banks.binary_search(bank).is_ok());
        let mut in_turns = Vec::from_iter(drawable.map(turn));
        in_turns.sort_unstable();
        let (mut banks, mut arrows) = (BTreeSet::new(), BTreeSet::new());
        for (_, _, bank) in in_turns {
            let arrow = brought[bank.index()];
            let ends = arrow.into_iter().flat_map(|at| whole.arrows[at].banks()).chain([bank]);
            let new = BTreeSet::from_iter(ends.filter(|end| !banks.contains(end)));
            if banks.len() + new.len() > DENSE.banks {
                break;
            }
            banks.extend(new);
            arrows.extend(arrow);
        }
        let joins = |at: &usize| whole.arrows[*at].banks().all(|bank| banks.contains(&bank));
        let others = heaviest.into_iter().filter(|at| joins(at) && !arrows.contains(at));
        let others = Vec::from_iter(others.take(DENSE.arrows.saturating_sub(arrows.len())));
        arrows.extend(others);
        whole.only(banks, arrows)
    }

    /// About what a debt leaves unpaid, or a swap calls for.
    fn stake(&self, view: &View, arrow: &Arrow) -> f64 {
        let rate = match arrow.reference().unwrap_or(Party::Bank(arrow.debtor())) {
            Party::Bank(bank) => self.lowest[bank.index()],
            Party::Outside(other) => view.network.references()[other.index()].recovery.to_f64(),
        };
        if rate < 1.0 { arrow.amount.to_f64() * (1.0 - rate) } else { 0.0 }
    }
}

/// Who bears what is at stake.
fn harmed(arrow: &Arrow) -> Option<BankId> {
    match arrow.kind {
        Kind::Debt => Some(arrow.to),
        Kind::Swap | Kind::Loss => Some(arrow.debtor()),
        Kind::Gain => None,
    }
}
