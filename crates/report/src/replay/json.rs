//! A replay for a script.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{ChangingBanks, EnclosedStep, Playback, PlayedStep, StopReason};
use seqclear_model::{BalanceSheet, BankId, Network, Number};
use serde::ser::{SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

use super::text::losses;
use super::{Cut, each_step};
use crate::Scenario;
use crate::explain::json::Why;
use crate::explore::Detail;
use crate::json::{DefaultsEntry, Enclosure, Exact, Header, Names, assets, ends, point, write};
use crate::outcome_json::{AccountsEntry, ImpactEntry, WitnessEntry};
use crate::text::money::has_real_amounts;

/// A step lists no more updatable banks than this, or the report would grow with steps times banks.
const LISTED: usize = 100;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    stabilized: bool,
    #[serde(flatten)]
    defaults: DefaultsEntry<'a>,
    updatable: Names<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<Names<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Enclosure<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#loop: Option<WitnessEntry<'a>>,
    #[serde(flatten)]
    cut: Option<CutEntry<'a>>,
    steps: &'a Steps<'a>,
    banks: Vec<BankEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    accounts: Option<AccountsEntry>,
    /// Last, as a limit may be reached while the steps are written.
    #[serde(flatten)]
    status: Status<'a>,
}

#[derive(Serialize)]
struct CutEntry<'a> {
    explains: &'a str,
    ordering: Names<'a>,
    kept_steps: Vec<usize>,
}

/// The steps, which are worked out as they are written.
struct Steps<'a> {
    played: &'a Playback,
    explains: bool,
    detail: Detail,
    cut: Cell<Option<StopReason>>,
}

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (network, mut steps) =
            (self.played.system().network(), serializer.serialize_seq(None)?);
        self.cut.set(each_step(self.played, self.explains, |step, due, why| {
            let list = |key, banks| List { key, network, banks, detail: self.detail };
            let (bank, figures, undecided) = match step {
                PlayedStep::Exact(step) => {
                    (step.bank, Figures::exact(&step.from, &step.to, &step.balance_sheet), None)
                }
                PlayedStep::Enclosed(step) => {
                    (step.bank, Figures::enclosed(step), Some(list("undecided", &due.undecided)))
                }
            };
            steps.serialize_element(&StepEntry {
                bank: &network.bank(bank).name,
                figures,
                updatable: list("updatable", &due.updatable),
                undecided,
                why: self.explains.then(|| Why::new(network, why.as_ref())),
            })
        })?);
        steps.end()
    }
}

struct Status<'a> {
    steps: &'a Steps<'a>,
    asked: usize,
}

impl Serialize for Status<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let reached = self.steps.played.reached();
        let stop_reason = reached.stop_reason.or(self.steps.cut.get());
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("complete", &(reached.steps == self.asked && stop_reason.is_none()))?;
        if let Some(reason) = stop_reason {
            map.serialize_entry("stop_reason", &Exact(reason))?;
            map.serialize_entry("steps_taken", &reached.steps)?;
        }
        map.end()
    }
}

#[derive(Serialize)]
struct StepEntry<'a> {
    bank: &'a str,
    #[serde(flatten)]
    figures: Figures,
    #[serde(flatten)]
    updatable: List<'a>,
    #[serde(flatten)]
    undecided: Option<List<'a>>,
    #[serde(flatten)]
    why: Option<Why<'a>>,
}

/// Banks under a key. A long list is null, and two more keys tell it from that of the step before.
struct List<'a> {
    key: &'static str,
    network: &'a Network,
    banks: &'a ChangingBanks,
    detail: Detail,
}

impl Serialize for List<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { key, network, banks, detail } = *self;
        let names = |banks: &BTreeSet<BankId>| {
            Vec::from_iter(banks.iter().map(|&bank| &network.bank(bank).name))
        };
        let is_whole = detail == Detail::Full || banks.all.len() <= LISTED;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry(key, &is_whole.then(|| names(&banks.all)))?;
        if !is_whole {
            map.serialize_entry(&format!("{key}_added"), &names(&banks.added))?;
            map.serialize_entry(&format!("{key}_removed"), &names(&banks.removed))?;
        }
        map.end()
    }
}

#[derive(Serialize)]
struct BankEntry<'a> {
    name: &'a str,
    #[serde(flatten)]
    figures: Figures,
    #[serde(flatten)]
    impact: Option<ImpactEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    below_floor: Option<Option<bool>>,
}

const STEP: [&str; 4] = ["from", "to", "assets", "liabilities"];
const BANK: [&str; 4] = ["rate", "assets", "equity", "liabilities"];

/// Figures by their keys. One that is only enclosed is null, and has its interval in `enclosure`.
pub(crate) enum Figures {
    Exact([&'static str; 4], [String; 4]),
    /// None stands for infinity.
    Enclosed([&'static str; 4], Box<[Option<RangeInclusive<Number>>; 4]>),
}

impl Serialize for Figures {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (keys, ranges) = match self {
            Self::Exact(keys, values) => return serializer.collect_map(keys.iter().zip(values)),
            Self::Enclosed(keys, ranges) => (keys, ranges),
        };
        let (mut map, mut enclosure) = (serializer.serialize_map(None)?, BTreeMap::new());
        for (key, range) in keys.iter().zip(ranges.iter()) {
            match range {
                None => map.serialize_entry(key, "inf")?,
                Some(range) => {
                    map.serialize_entry(key, &point(range))?;
                    enclosure.insert(key, ends(range));
                }
            }
        }
        map.serialize_entry("enclosure", &enclosure)?;
        map.end()
    }
}

impl Figures {
    pub(crate) fn exact(from: &Number, to: &Number, sheet: &BalanceSheet) -> Self {
        let [from, to, liabilities] = [from, to, &sheet.liabilities].map(Number::to_string);
        Self::Exact(STEP, [from, to, assets(&sheet.assets), liabilities])
    }

    pub(crate) fn enclosed(step: &EnclosedStep) -> Self {
        let [from, to, liabilities] =
            [&step.from, &step.to, &step.sheet.liabilities].map(|range| Some(range.clone()));
        Self::Enclosed(STEP, Box::new([from, to, step.sheet.assets.clone(), liabilities]))
    }
}

fn final_figures(played: &Playback, bank: BankId) -> Figures {
    let reached = played.reached();
    if let Some(state) = &reached.enclosure {
        let sheet = state.sheets[bank.index()].clone();
        let ranges = [Some(state.rate(bank)), sheet.assets, sheet.equity, Some(sheet.liabilities)];
        return Figures::Enclosed(BANK, Box::new(ranges));
    }
    let sheet = played.system().balance_sheet(&reached.state, bank);
    let [rate, liabilities] = [reached.state.rate(bank), &sheet.liabilities].map(Number::to_string);
    Figures::Exact(BANK, [rate, assets(&sheet.assets), assets(&sheet.equity()), liabilities])
}

/// Writes the replay as one JSON object, and keeps no step in memory.
///
/// In full `detail`, each step lists all updatable banks, however many. Returns the limit that cut
/// the list of steps.
pub fn stream_json(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
    detail: Detail,
) -> io::Result<Option<StopReason>> {
    report(out, scenario, &Steps { played, explains: false, detail, cut: None.into() }, asked, None)
}

/// As [`stream_json`], with why each step happened. `cut` says what the ordering was cut from.
pub fn explained_json(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
    cut: Option<&Cut>,
    detail: Detail,
) -> io::Result<Option<StopReason>> {
    scenario.check_banks(cut.iter().flat_map(|cut| cut.banks()))?;
    report(out, scenario, &Steps { played, explains: true, detail, cut: None.into() }, asked, cut)
}

fn report(
    out: &mut dyn Write,
    scenario: &Scenario,
    steps: &Steps,
    asked: usize,
    cut: Option<&Cut>,
) -> io::Result<Option<StopReason>> {
    let played = steps.played;
    let (network, reached) = (&scenario.network, played.reached());
    let (losses, impact) =
        (losses(scenario, reached), has_real_amounts(network).then(|| scenario.impact()));
    let banks = network.bank_ids().map(|bank| BankEntry {
        name: &network.bank(bank).name,
        figures: final_figures(played, bank),
        impact: impact.as_ref().map(|impact| ImpactEntry::new(&impact.banks[bank.index()])),
        below_floor: losses.as_ref().map(|losses| losses.banks[bank.index()].is_below_floor),
    });
    let rates = &reached.defaults();
    let has_doubt = rates.is_enclosed() || !reached.undecided.is_empty();
    let report = Report {
        header: Header::new(scenario),
        stabilized: reached.is_stabilized(),
        defaults: DefaultsEntry { network, rates },
        updatable: Names(network, &reached.updatable),
        undecided: has_doubt.then(|| Names(network, &reached.undecided)),
        limit: reached.limit.as_deref().map(|limit| Enclosure(network, limit)),
        r#loop: reached.looping.as_ref().map(|witness| WitnessEntry::new(network, witness)),
        cut: cut.map(|cut| CutEntry {
            explains: &network.bank(cut.bank).name,
            ordering: Names(network, &cut.ordering),
            kept_steps: cut.kept.iter().map(|at| at + 1).collect(),
        }),
        steps,
        banks: banks.collect(),
        accounts: losses
            .as_ref()
            .zip(impact.as_ref())
            .map(|(it, impact)| AccountsEntry::new(&it.accounts, impact)),
        status: Status { steps, asked },
    };
    write(out, &report).map(|()| steps.cut.get())
}
