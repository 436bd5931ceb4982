//! Expectations for a script.

use std::io::{self, Write};

use seqclear_explore::{Checked, StopReason};
use seqclear_model::{Expectation, Network};
use serde::Serialize;

use super::text::instead;
use super::{CheckedFile, tally};
use crate::json::{
    ArrivalEntry, EndlessEntry, EndstateEntry, Exact, Header, LoopEntry, SCHEMA, write,
};

#[derive(Serialize)]
struct Report<'a> {
    schema: u32,
    complete: bool,
    stop_reason: Option<Exact<StopReason>>,
    ok: usize,
    failed: usize,
    unproven: usize,
    files: Vec<FileEntry<'a>>,
}

#[derive(Serialize)]
struct FileEntry<'a> {
    file: &'a str,
    #[serde(flatten)]
    header: Header<'a>,
    expectations: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    key: &'static str,
    value: String,
    holds: Option<bool>,
    stop_reason: Option<Exact<StopReason>>,
    #[serde(flatten)]
    failure: Option<Failure<'a>>,
}

#[derive(Serialize)]
struct Failure<'a> {
    instead: String,
    endstates: Vec<EndstateEntry<'a>>,
    state: Option<ArrivalEntry<'a>>,
    r#loop: Option<LoopEntry<'a>>,
    endless: Option<EndlessEntry<'a>>,
}

/// Writes the results of all the files as one JSON object, with every number exact.
pub fn json(out: &mut dyn Write, files: &[CheckedFile]) -> io::Result<()> {
    let [ok, failed, unproven] = tally(files);
    let stop_reason = files.iter().flat_map(|file| &file.results).find_map(|it| it.1.stop_reason);
    let files = files.iter().map(|CheckedFile { name, scenario, results }| FileEntry {
        file: name,
        header: Header::new(scenario),
        expectations: results.iter().map(|it| entry(&scenario.network, &it.0, &it.1)).collect(),
    });
    let report = Report {
        schema: SCHEMA,
        complete: unproven == 0 && stop_reason.is_none(),
        stop_reason: stop_reason.map(Exact),
        ok,
        failed,
        unproven,
        files: files.collect(),
    };
    write(out, &report)
}

fn entry<'a>(network: &'a Network, expectation: &Expectation, checked: &'a Checked) -> Entry<'a> {
    Entry {
        key: expectation.key(),
        value: expectation.value(),
        holds: checked.holds,
        stop_reason: checked.stop_reason.map(Exact),
        failure: checked.actual.as_ref().map(|actual| Failure {
            instead: instead(expectation, actual),
            endstates: checked.endstates.iter().map(|it| EndstateEntry::new(network, it)).collect(),
            state: checked.state.as_ref().map(|state| ArrivalEntry::new(network, Some(state))),
            r#loop: checked.looping.as_ref().map(|it| LoopEntry::with_fairness(network, it)),
            endless: checked.endless.as_ref().map(|it| EndlessEntry::new(network, it)),
        }),
    }
}
