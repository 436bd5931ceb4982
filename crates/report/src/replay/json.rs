//! A replay for a script.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{EnclosedStep, Playback, PlayedStep, StopReason};
use seqclear_model::{BankId, Network, Number, Step};
use serde::ser::{SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

use super::{Cut, each_step};
use crate::Scenario;
use crate::explain::json::Why;
use crate::json::{DefaultsEntry, Enclosure, Exact, Header, Names, assets, ends, point, write};
use crate::outcome_json::WitnessEntry;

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
    cut: Cell<Option<StopReason>>,
}

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (network, mut steps) =
            (self.played.system().network(), serializer.serialize_seq(None)?);
        self.cut.set(each_step(self.played, self.explains, |step, why| {
            let why = self.explains.then(|| Why::new(network, why.as_ref()));
            steps.serialize_element(&match step {
                PlayedStep::Exact(step) => StepEntry { why, ..StepEntry::exact(network, step) },
                PlayedStep::Enclosed(step) => {
                    StepEntry { why, ..StepEntry::enclosed(network, step) }
                }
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
    updatable: Names<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<Names<'a>>,
    #[serde(flatten)]
    why: Option<Why<'a>>,
}

#[derive(Serialize)]
struct BankEntry<'a> {
    name: &'a str,
    #[serde(flatten)]
    figures: Figures,
}

const STEP: [&str; 4] = ["from", "to", "assets", "liabilities"];
const BANK: [&str; 4] = ["rate", "assets", "equity", "liabilities"];

/// Figures by their keys. One that is only enclosed is null, and has its interval in `enclosure`.
enum Figures {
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

impl<'a> StepEntry<'a> {
    fn exact(network: &'a Network, step: &'a Step) -> Self {
        let Step { from, to, balance_sheet: sheet, .. } = step;
        let [from, to, liabilities] = [from, to, &sheet.liabilities].map(Number::to_string);
        Self {
            bank: &network.bank(step.bank).name,
            figures: Figures::Exact(STEP, [from, to, assets(&sheet.assets), liabilities]),
            updatable: Names(network, &step.updatable),
            undecided: None,
            why: None,
        }
    }

    fn enclosed(network: &'a Network, step: &'a EnclosedStep) -> Self {
        let [from, to, liabilities] =
            [&step.from, &step.to, &step.sheet.liabilities].map(|range| Some(range.clone()));
        let ranges = [from, to, step.sheet.assets.clone(), liabilities];
        Self {
            bank: &network.bank(step.bank).name,
            figures: Figures::Enclosed(STEP, Box::new(ranges)),
            updatable: Names(network, &step.updatable),
            undecided: Some(Names(network, &step.undecided)),
            why: None,
        }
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

/// As [`json`](super::json()), keeping no step. Returns the limit that cut the list of steps.
pub fn stream_json(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
) -> io::Result<Option<StopReason>> {
    report(out, scenario, &Steps { played, explains: false, cut: None.into() }, asked, None)
}

/// As [`stream_json`], with why each step happened. `cut` says what the ordering was cut from.
pub fn explained_json(
    out: &mut dyn Write,
    scenario: &Scenario,
    played: &Playback,
    asked: usize,
    cut: Option<&Cut>,
) -> io::Result<Option<StopReason>> {
    scenario.check_banks(cut.iter().flat_map(|cut| cut.banks()))?;
    report(out, scenario, &Steps { played, explains: true, cut: None.into() }, asked, cut)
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
    let banks = network.bank_ids().map(|bank| BankEntry {
        name: &network.bank(bank).name,
        figures: final_figures(played, bank),
    });
    let exact: Vec<_> = reached.state.defaults().map(|(b, rate)| (b, rate.clone())).collect();
    let enclosure = reached.enclosure.as_ref().map(|state| &state.defaults);
    let has_doubt = enclosure.is_some() || !reached.undecided.is_empty();
    let report = Report {
        header: Header::new(scenario),
        stabilized: reached.is_stabilized(),
        defaults: DefaultsEntry { network, exact: &exact, enclosure },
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
        status: Status { steps, asked },
    };
    write(out, &report).map(|()| steps.cut.get())
}
