//! The outcomes for a script.

use std::io::{self, Write};

use seqclear_explore::{
    Covers, Fate, Observed, OutcomeExtreme, OutcomeKind, Outcomes, Ranges, StopReason, Witness,
};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::words::fate;
use crate::Scenario;
use crate::json::{Exact, Header, Names, ends, write};

type Ends<'a> = [Exact<&'a Number>; 2];

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    covers: Exact<Covers>,
    settles: Option<bool>,
    fewest: Option<ExtremeEntry<'a>>,
    most: Option<ExtremeEntry<'a>>,
    surely_default: Names<'a>,
    surely_survive: Names<'a>,
    depends_on_order: Names<'a>,
    undecided: Names<'a>,
    default_sets: Vec<WitnessEntry<'a>>,
    default_sets_found: usize,
    unpaid: Both<Ends<'a>>,
    banks: Vec<BankEntry<'a>>,
    observed: Option<ObservedEntry<'a>>,
}

#[derive(Serialize)]
struct Both<T> {
    proven: Option<T>,
    seen: Option<T>,
}

#[derive(Serialize)]
struct ExtremeEntry<'a> {
    bound: usize,
    best: Option<WitnessEntry<'a>>,
}

#[derive(Serialize)]
struct WitnessEntry<'a> {
    count: usize,
    kind: Exact<OutcomeKind>,
    banks: Names<'a>,
    ordering: Option<Names<'a>>,
    unpaid: Option<Ends<'a>>,
}

impl<'a> WitnessEntry<'a> {
    fn new(network: &'a Network, witness: &'a Witness) -> Self {
        Self {
            count: witness.banks.len(),
            kind: Exact(witness.kind),
            banks: Names(network, &witness.banks),
            ordering: witness.ordering.as_deref().map(|steps| Names(network, steps)),
            unpaid: witness.unpaid.as_ref().map(ends),
        }
    }
}

#[derive(Serialize)]
struct BankEntry<'a> {
    name: &'a str,
    fate: &'static str,
    #[serde(flatten)]
    ranges: Both<RangesEntry<'a>>,
}

#[derive(Serialize)]
struct RangesEntry<'a> {
    rate: Ends<'a>,
    loss: Ends<'a>,
    unpaid: Ends<'a>,
}

impl<'a> RangesEntry<'a> {
    fn new(ranges: &'a Ranges) -> Self {
        Self { rate: ends(&ranges.rate), loss: ends(&ranges.loss), unpaid: ends(&ranges.unpaid) }
    }
}

#[derive(Serialize)]
struct ObservedEntry<'a> {
    samples: u64,
    unsettled: u64,
    banks: Vec<BankTimes<'a>>,
    default_sets: Vec<SetTimes<'a>>,
}

#[derive(Serialize)]
struct BankTimes<'a> {
    name: &'a str,
    times: u64,
}

#[derive(Serialize)]
struct SetTimes<'a> {
    banks: Names<'a>,
    times: u64,
}

impl<'a> ObservedEntry<'a> {
    fn new(network: &'a Network, observed: &'a Observed) -> Self {
        let banks = network.banks().iter().zip(&observed.defaults);
        let set = |(banks, times): &'a (Vec<_>, u64)| SetTimes {
            banks: Names(network, banks),
            times: *times,
        };
        Self {
            samples: observed.samples,
            unsettled: observed.unsettled,
            banks: banks.map(|(bank, &times)| BankTimes { name: &bank.name, times }).collect(),
            default_sets: observed.default_sets.iter().map(set).collect(),
        }
    }
}

/// Writes the result as one JSON object. A range is its two ends, which are exact numbers.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    let network = &scenario.network;
    let [defaults, survives, depends, undecided] =
        [Fate::Defaults, Fate::Survives, Fate::DependsOnOrder, Fate::Undecided]
            .map(|fate| found.banks_with(fate));
    let [fewest, most] = [&found.fewest, &found.most].map(|extreme| {
        let OutcomeExtreme { bound, best, .. } = extreme.as_ref()?;
        Some(ExtremeEntry {
            bound: *bound,
            best: best.as_ref().map(|it| WitnessEntry::new(network, it)),
        })
    });
    let banks = network.banks().iter().zip(&found.banks).map(|(bank, outcomes)| BankEntry {
        name: &bank.name,
        fate: fate(outcomes.fate),
        ranges: Both {
            proven: outcomes.proven.as_ref().map(RangesEntry::new),
            seen: outcomes.seen.as_ref().map(RangesEntry::new),
        },
    });
    let report = Report {
        header: Header::new(scenario),
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(Exact),
        covers: Exact(found.covers),
        settles: found.settles,
        fewest,
        most,
        surely_default: Names(network, &defaults),
        surely_survive: Names(network, &survives),
        depends_on_order: Names(network, &depends),
        undecided: Names(network, &undecided),
        default_sets: found.default_sets.iter().map(|it| WitnessEntry::new(network, it)).collect(),
        default_sets_found: found.default_sets_found,
        unpaid: Both {
            proven: found.unpaid.as_ref().map(ends),
            seen: found.unpaid_seen.as_ref().map(ends),
        },
        banks: banks.collect(),
        observed: found.observed.as_ref().map(|observed| ObservedEntry::new(network, observed)),
    };
    write(out, &report)
}
