//! The outcomes for a script.

use std::io::{self, Write};

use seqclear_explore::{Observed, OutcomeExtreme, Outcomes, Ranges, StopReason};
use seqclear_model::{Network, Number};
use serde::Serialize;

use super::words::{COVERS, fate};
use crate::Scenario;
use crate::json::{Exact, Header, Names, ends, write};
use crate::outcome_json::{Fates, TallyEntry, WitnessEntry};

type Ends<'a> = [Exact<&'a Number>; 2];

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    covers: &'static str,
    settles: Option<bool>,
    fewest: ExtremeEntry<'a>,
    most: ExtremeEntry<'a>,
    #[serde(flatten)]
    fates: Fates<'a>,
    at_rest: Option<AtRestEntry<'a>>,
    r#loop: Option<WitnessEntry<'a>>,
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

impl<'a> ExtremeEntry<'a> {
    fn new(network: &'a Network, extreme: &'a OutcomeExtreme) -> Self {
        let best = extreme.best.as_ref().map(|best| WitnessEntry::new(network, best));
        Self { bound: extreme.bound, best }
    }
}

#[derive(Serialize)]
struct AtRestEntry<'a> {
    fewest: ExtremeEntry<'a>,
    most: ExtremeEntry<'a>,
    #[serde(flatten)]
    fates: Fates<'a>,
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
    #[serde(flatten)]
    tally: TallyEntry<'a>,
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
            tally: TallyEntry::new(observed),
            banks: banks.map(|(bank, &times)| BankTimes { name: &bank.name, times }).collect(),
            default_sets: observed.default_sets.iter().map(set).collect(),
        }
    }
}

/// Writes the result as one JSON object. A range is its two ends, which are exact numbers.
pub fn json(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    let network = &scenario.network;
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
        covers: COVERS,
        settles: found.settles,
        fewest: ExtremeEntry::new(network, &found.fewest),
        most: ExtremeEntry::new(network, &found.most),
        fates: Fates::new(network, |fate| found.banks_with(fate)),
        at_rest: found.at_rest.as_ref().map(|at_rest| AtRestEntry {
            fewest: ExtremeEntry::new(network, &at_rest.fewest),
            most: ExtremeEntry::new(network, &at_rest.most),
            fates: Fates::new(network, |fate| at_rest.banks_with(fate)),
        }),
        r#loop: found.restless.as_ref().map(|witness| WitnessEntry::new(network, witness)),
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
