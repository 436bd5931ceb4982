//! A replay for a script.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{EnclosedStep, Sequel};
use seqclear_model::{BankId, Network, Number, Replay, Step};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::Scenario;
use crate::json::{DefaultsEntry, Enclosure, Header, Names, assets, ends, point, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stabilized: bool,
    #[serde(flatten)]
    defaults: DefaultsEntry<'a>,
    updatable: Names<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<Names<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Enclosure<'a>>,
    steps: Vec<StepEntry<'a>>,
    banks: Vec<BankEntry<'a>>,
}

#[derive(Serialize)]
struct StepEntry<'a> {
    bank: &'a str,
    #[serde(flatten)]
    figures: Figures,
    updatable: Names<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    undecided: Option<Names<'a>>,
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
        }
    }
}

fn final_figures(replay: &Replay, sequel: &Sequel, bank: BankId) -> Figures {
    if let Some(state) = &sequel.state {
        let sheet = state.sheets[bank.index()].clone();
        let ranges = [Some(state.rate(bank)), sheet.assets, sheet.equity, Some(sheet.liabilities)];
        return Figures::Enclosed(BANK, Box::new(ranges));
    }
    let sheet = replay.system().balance_sheet(replay.state(), bank);
    let [rate, liabilities] =
        [replay.state().rate(bank), &sheet.liabilities].map(Number::to_string);
    Figures::Exact(BANK, [rate, assets(&sheet.assets), assets(&sheet.equity()), liabilities])
}

/// As [`json`](super::json()), for a replay and the steps that followed it on intervals.
pub fn json_with_sequel(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    sequel: &Sequel,
    asked: usize,
) -> io::Result<()> {
    let network = &scenario.network;
    let steps = replay.steps().iter().map(|step| StepEntry::exact(network, step));
    let steps = steps.chain(sequel.steps.iter().map(|step| StepEntry::enclosed(network, step)));
    let banks = network.bank_ids().map(|bank| BankEntry {
        name: &network.bank(bank).name,
        figures: final_figures(replay, sequel, bank),
    });
    let exact: Vec<_> = replay.state().defaults().map(|(b, rate)| (b, rate.clone())).collect();
    let enclosure = sequel.state.as_ref().map(|state| &state.defaults);
    let report = Report {
        header: Header::new(scenario),
        complete: replay.steps().len() + sequel.steps.len() == asked,
        stabilized: sequel.is_stabilized(),
        defaults: DefaultsEntry { network, exact: &exact, enclosure },
        updatable: Names(network, &sequel.updatable),
        undecided: enclosure.map(|_| Names(network, &sequel.undecided)),
        limit: sequel.limit.as_deref().map(|limit| Enclosure(network, limit)),
        steps: steps.collect(),
        banks: banks.collect(),
    };
    write(out, &report)
}
