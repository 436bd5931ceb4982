//! The outcomes for a script.

use std::io::{self, Write};

use seqclear_explore::{Causes, Observed, OutcomeExtreme, Outcomes, Ranges, StopReason, Witness};
use seqclear_model::{BankId, BankImpact, Impact, Network, Number};
use serde::Serialize;

use super::words::{COVERS, fate};
use crate::Scenario;
use crate::json::{Exact, Header, Names, ends, write};
use crate::outcome_json::{
    AccountsEntry, Fates, ImpactEntry, TallyEntry, WitnessEntry, owned_ends,
};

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
    r#loop: Option<OutcomeEntry<'a>>,
    default_sets: Vec<OutcomeEntry<'a>>,
    default_sets_found: usize,
    unpaid: Both<Ends<'a>>,
    accounts: Both<AccountsEntry>,
    banks: Vec<BankEntry<'a>>,
    observed: Option<ObservedEntry<'a>>,
}

#[derive(Serialize)]
struct Both<T> {
    proven: Option<T>,
    seen: Option<T>,
}

#[derive(Serialize)]
struct OutcomeEntry<'a> {
    #[serde(flatten)]
    witness: WitnessEntry<'a>,
    from_shock: Vec<&'a str>,
    by_contagion: Vec<&'a str>,
    below_floor: Names<'a>,
    accounts: Option<AccountsEntry>,
}

impl<'a> OutcomeEntry<'a> {
    fn new(network: &'a Network, impact: &Impact, witness: &'a Witness) -> Self {
        let names = |banks: Vec<BankId>| banks.iter().map(|&it| &*network.bank(it).name).collect();
        let Causes { shock, contagion } = Causes::new(impact, &witness.banks);
        Self {
            witness: WitnessEntry::new(network, witness),
            from_shock: names(shock),
            by_contagion: names(contagion),
            below_floor: Names(network, &witness.below_floor),
            accounts: witness.accounts.as_ref().map(|it| AccountsEntry::new(it, impact)),
        }
    }
}

#[derive(Serialize)]
struct ExtremeEntry<'a> {
    bound: usize,
    best: Option<OutcomeEntry<'a>>,
}

impl<'a> ExtremeEntry<'a> {
    fn new(network: &'a Network, impact: &Impact, extreme: &'a OutcomeExtreme) -> Self {
        let best = extreme.best.as_ref().map(|best| OutcomeEntry::new(network, impact, best));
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
    impact: ImpactEntry<'a>,
    #[serde(flatten)]
    ranges: Both<RangesEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fewest: Option<RangesEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    most: Option<RangesEntry<'a>>,
}

#[derive(Serialize)]
struct RangesEntry<'a> {
    rate: Ends<'a>,
    loss: Ends<'a>,
    unpaid: Ends<'a>,
    equity: [String; 2],
    below_floor: Option<bool>,
    destroyed: Ends<'a>,
    owners_loss: [Exact<Number>; 2],
    senior_loss: Ends<'a>,
    outside_loss: Ends<'a>,
}

impl<'a> RangesEntry<'a> {
    fn new(ranges: &'a Ranges, impact: &BankImpact) -> Self {
        let equity =
            ranges.equity_after(impact).map(|it| [it.start(), it.end()].map(Number::to_string));
        Self {
            rate: ends(&ranges.rate),
            loss: ends(&ranges.loss),
            unpaid: ends(&ranges.unpaid),
            equity: equity.unwrap_or_else(|| ["inf"; 2].map(String::from)),
            below_floor: ranges.is_below_floor,
            destroyed: ends(&ranges.accounts.destroyed),
            owners_loss: owned_ends(ranges.owners_loss(impact)),
            senior_loss: ends(&ranges.accounts.senior_loss),
            outside_loss: ends(&ranges.accounts.outside_loss),
        }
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
    let (network, impact) = (&scenario.network, &scenario.impact());
    let banks = found.banks.iter().zip(&impact.banks).enumerate().map(|(at, (outcomes, own))| {
        let entry = |ranges| RangesEntry::new(ranges, own);
        let [fewest, most] =
            [&found.fewest, &found.most].map(|it| it.banks.as_ref().map(|banks| entry(&banks[at])));
        BankEntry {
            name: &network.banks()[at].name,
            fate: fate(outcomes.fate),
            impact: ImpactEntry::new(own),
            ranges: Both {
                proven: outcomes.proven.as_ref().map(entry),
                seen: outcomes.seen.as_ref().map(entry),
            },
            fewest,
            most,
        }
    });
    let report = Report {
        header: Header::new(scenario),
        complete: found.is_complete(),
        stop_reason: found.stop_reason.map(Exact),
        covers: COVERS,
        settles: found.settles,
        fewest: ExtremeEntry::new(network, impact, &found.fewest),
        most: ExtremeEntry::new(network, impact, &found.most),
        fates: Fates::new(network, |fate| found.banks_with(fate)),
        at_rest: found.at_rest.as_ref().map(|at_rest| AtRestEntry {
            fewest: ExtremeEntry::new(network, impact, &at_rest.fewest),
            most: ExtremeEntry::new(network, impact, &at_rest.most),
            fates: Fates::new(network, |fate| at_rest.banks_with(fate)),
        }),
        r#loop: found.restless.as_ref().map(|witness| OutcomeEntry::new(network, impact, witness)),
        default_sets: found
            .default_sets
            .iter()
            .map(|it| OutcomeEntry::new(network, impact, it))
            .collect(),
        default_sets_found: found.default_sets_found,
        accounts: Both {
            proven: found.accounts.as_ref().map(|it| AccountsEntry::new(it, impact)),
            seen: found.accounts_seen.as_ref().map(|it| AccountsEntry::new(it, impact)),
        },
        unpaid: Both {
            proven: found.unpaid.as_ref().map(ends),
            seen: found.unpaid_seen.as_ref().map(ends),
        },
        banks: banks.collect(),
        observed: found.observed.as_ref().map(|observed| ObservedEntry::new(network, observed)),
    };
    write(out, &report)
}
