//! A simulation for a script.

use std::io::{self, Write};

use seqclear_explore::{Announcement, Rate, Scheduler, Simulation, StopReason};
use seqclear_model::Network;
use serde::Serialize;

use crate::Scenario;
use crate::json::{DefaultsEntry, Enclosure, Exact, Header, Names, write};
use crate::outcome_json::WitnessEntry;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    scheduler: Exact<&'a Scheduler>,
    seed: Option<Exact<u64>>,
    priority: Option<Names<'a>>,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    stabilized: bool,
    repeat: Option<RepeatEntry>,
    steps: u64,
    defaulting_steps: u64,
    #[serde(flatten)]
    defaults: DefaultsEntry<'a>,
    updatable: Option<Names<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact_steps: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<Enclosure<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    r#loop: Option<WitnessEntry<'a>>,
}

#[derive(Serialize)]
struct RepeatEntry {
    after: u64,
    length: u64,
}

/// The report's first key, which is written by hand as its value is not known all at once.
#[derive(Debug)]
pub(super) struct Changes {
    is_empty: bool,
}

impl Changes {
    pub(super) fn begin(out: &mut dyn Write) -> io::Result<Self> {
        out.write_all(b"{\n  \"changes\": [")?;
        Ok(Self { is_empty: true })
    }

    pub(super) fn add(
        &mut self,
        out: &mut dyn Write,
        network: &Network,
        change: Announcement,
    ) -> io::Result<()> {
        let comma = if std::mem::take(&mut self.is_empty) { "" } else { "," };
        write!(out, "{comma}\n    {{\"step\": {}, \"bank\": ", change.step)?;
        serde_json::to_writer(&mut *out, &network.bank(change.bank).name)?;
        match change.rate {
            Rate::Exact(rate) => write!(out, r#", "rate": "{rate}"}}"#),
            Rate::Enclosed(range) => {
                let (low, high) = (range.start(), range.end());
                write!(out, r#", "rate": null, "enclosure": ["{low}", "{high}"]}}"#)
            }
        }
    }
}

pub(super) fn finish(
    out: &mut dyn Write,
    changes: Option<Changes>,
    scenario: &Scenario,
    scheduler: &Scheduler,
    run: &Simulation,
) -> io::Result<()> {
    let network = &scenario.network;
    let (seed, priority) = match scheduler {
        Scheduler::Random(seed) => (Some(Exact(*seed)), None),
        Scheduler::Priority(first) => (None, Some(Names(network, first))),
        Scheduler::FirstCome => (None, None),
    };
    let report = Report {
        header: Header::new(scenario),
        scheduler: Exact(scheduler),
        seed,
        priority,
        complete: run.stop_reason.is_none(),
        stop_reason: run.stop_reason.map(Exact),
        stabilized: run.stabilized,
        repeat: run.repeat.map(|repeat| RepeatEntry { after: repeat.after, length: repeat.length }),
        steps: run.steps,
        defaulting_steps: run.defaulting_steps,
        defaults: DefaultsEntry { network, rates: &run.defaults },
        exact_steps: run.defaults.is_enclosed().then_some(run.exact_steps),
        limit: run.limit.as_deref().map(|limit| Enclosure(network, limit)),
        r#loop: run.looping.as_ref().map(|witness| WitnessEntry::new(network, witness)),
        updatable: run.updatable.as_deref().map(|banks| Names(network, banks)),
    };
    let Some(changes) = changes else { return write(out, &report) };
    out.write_all(if changes.is_empty { b"]," } else { b"\n  ]," })?;
    // The object is already open.
    let mut object = Vec::new();
    write(&mut object, &report)?;
    out.write_all(&object[1..])
}
