//! The JSON objects about outcomes that several reports have.

use std::ops::RangeInclusive;

use seqclear_explore::{Accounts, Fate, Observed, OtherOutcomes, OutcomeKind, Split, Witness};
use seqclear_model::{BankId, BankImpact, Impact, Network, Number};
use serde::Serialize;

use crate::json::{Exact, Names, ends};

#[derive(Serialize)]
pub(crate) struct WitnessEntry<'a> {
    count: usize,
    kind: Exact<OutcomeKind>,
    banks: Names<'a>,
    ordering: Option<Names<'a>>,
    #[serde(flatten)]
    cycle: Option<CycleEntry<'a>>,
    unpaid: Option<[Exact<&'a Number>; 2]>,
}

#[derive(Serialize)]
struct CycleEntry<'a> {
    cycle: Names<'a>,
    lasting: Names<'a>,
    settles: Option<bool>,
}

impl<'a> WitnessEntry<'a> {
    pub(crate) fn new(network: &'a Network, witness: &'a Witness) -> Self {
        Self {
            count: witness.banks.len(),
            kind: Exact(witness.kind),
            banks: Names(network, &witness.banks),
            ordering: witness.ordering.as_deref().map(|steps| Names(network, steps)),
            cycle: witness.cycle.as_ref().map(|cycle| CycleEntry {
                cycle: Names(network, &cycle.turns),
                lasting: Names(network, &cycle.lasting),
                settles: cycle.settles,
            }),
            unpaid: witness.unpaid.as_ref().map(ends),
        }
    }
}

/// A range that the report has worked out, as its two ends.
pub(crate) fn owned_ends(range: RangeInclusive<Number>) -> [Exact<Number>; 2] {
    <[Number; 2]>::from(range.into_inner()).map(Exact)
}

/// Where the loss of all banks together comes from, and who bears it.
#[derive(Serialize)]
pub(crate) struct AccountsEntry {
    shock: Exact<Number>,
    destroyed: [Exact<Number>; 2],
    owners_loss: [Exact<Number>; 2],
    senior_loss: [Exact<Number>; 2],
    outside_loss: [Exact<Number>; 2],
}

impl AccountsEntry {
    pub(crate) fn new(accounts: &Accounts, impact: &Impact) -> Self {
        accounts.split(impact).into()
    }
}

impl From<Split> for AccountsEntry {
    fn from(Split { shock, destroyed, owners, senior, outside }: Split) -> Self {
        let [destroyed, owners_loss, senior_loss, outside_loss] =
            [destroyed, owners, senior, outside].map(owned_ends);
        Self { shock: Exact(shock), destroyed, owners_loss, senior_loss, outside_loss }
    }
}

/// What the shock does to one bank by itself. Include it with `#[serde(flatten)]`.
#[derive(Serialize)]
pub(crate) struct ImpactEntry<'a> {
    equity_before: String,
    shock: Exact<&'a Number>,
    fails_alone: bool,
}

impl<'a> ImpactEntry<'a> {
    pub(crate) fn new(bank: &'a BankImpact) -> Self {
        Self {
            equity_before: bank.equity_before.as_ref().map_or("inf".to_owned(), Number::to_string),
            shock: Exact(&bank.shock),
            fails_alone: bank.fails_alone,
        }
    }
}

/// The counts and the money of some random orderings.
#[derive(Serialize)]
pub(crate) struct TallyEntry<'a> {
    samples: u64,
    unsettled: u64,
    discarded: u64,
    counts: Vec<CountTimes>,
    unpaid: Option<SpreadEntry<'a>>,
}

#[derive(Serialize)]
struct CountTimes {
    count: usize,
    times: u64,
}

#[derive(Serialize)]
struct SpreadEntry<'a> {
    lowest: Exact<&'a Number>,
    median: Exact<&'a Number>,
    highest: Exact<&'a Number>,
}

impl<'a> TallyEntry<'a> {
    pub(crate) fn new(observed: &'a Observed) -> Self {
        Self {
            samples: observed.samples,
            unsettled: observed.unsettled,
            discarded: observed.discarded,
            counts: observed
                .counts
                .iter()
                .map(|&(count, times)| CountTimes { count, times })
                .collect(),
            unpaid: observed.unpaid.as_ref().map(|spread| SpreadEntry {
                lowest: Exact(&spread.lowest),
                median: Exact(&spread.median),
                highest: Exact(&spread.highest),
            }),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct OthersEntry<'a> {
    exact: bool,
    most: usize,
    banks: Names<'a>,
}

impl<'a> OthersEntry<'a> {
    pub(crate) fn new(network: &'a Network, others: &'a OtherOutcomes) -> Self {
        Self { exact: others.is_exact, most: others.most, banks: Names(network, &others.banks) }
    }
}

/// Each bank is in one of these lists.
#[derive(Serialize)]
pub(crate) struct Fates<'a> {
    surely_default: Vec<&'a str>,
    surely_survive: Vec<&'a str>,
    depends_on_order: Vec<&'a str>,
    undecided: Vec<&'a str>,
}

impl<'a> Fates<'a> {
    pub(crate) fn new(network: &'a Network, banks_with: impl Fn(Fate) -> Vec<BankId>) -> Self {
        let names = |fate| banks_with(fate).into_iter().map(|it| &*network.bank(it).name).collect();
        Self {
            surely_default: names(Fate::Defaults),
            surely_survive: names(Fate::Survives),
            depends_on_order: names(Fate::DependsOnOrder),
            undecided: names(Fate::Undecided),
        }
    }
}
