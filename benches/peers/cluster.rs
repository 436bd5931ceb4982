//! The memory and traffic of a full search that is spread over processes.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::Bench;
use crate::measure::{Measurement, in_turn};
use crate::table::{grouped, print_table};

const PROCESSES: [&str; 2] = ["1", "4"];

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    eprintln!("measuring the cluster");
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("workloads/maxsat-7x13.json");
    let commands = PROCESSES.map(|processes| {
        let mut command = Command::new(&bench.seqclear);
        command.args(["explore", "--json", "--reduce", "off", "--threads", "1"]);
        command.args(["--processes", processes]).arg(&file);
        command
    });
    let runs = in_turn(bench, &commands)?;
    let (alone, spread) = (runs[0].json()?, runs[1].json()?);
    ensure!(alone["complete"] == true, "seqclear gave no verdict");
    for key in ["complete", "states", "transitions"] {
        ensure!(alone[key] == spread[key], "the cluster has {key} {}", spread[key]);
    }
    let row = |at: usize, sent: &str| {
        let [user, system] = runs[at].cpu_seconds().map(|seconds| format!("{seconds:.1} s"));
        let memory = format!("{} MB", grouped(runs[at].megabytes()));
        vec![PROCESSES[at].to_owned(), memory, user, system, sent.to_owned()]
    };
    print_table(
        &["Processes", "Memory of the largest", "User time", "System time", "Bytes sent a state"],
        &[row(0, "–"), row(1, bytes_a_state(&runs[1]).context("no note of the bytes sent")?)],
    );
    Ok(())
}

/// Process 0 ends with a note such as "the processes sent 1.1 GiB, 65.0 bytes per state".
fn bytes_a_state(run: &Measurement) -> Option<&str> {
    run.notes.split_once(" bytes per state")?.0.rsplit(' ').next()
}
