//! The binary counter: proving that it stabilizes, and running it.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::Bench;
use crate::measure::{grouped, in_turn, print_table};

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    let count = |report: &Value, key| report[key].as_u64().context("a count is missing");
    let (mut proofs, mut runs) = (Vec::new(), Vec::new());
    for bits in [8, 10, 12, 14, 16] {
        let (seconds, report) = run(bench, "explore", bits)?;
        ensure!(report["stabilizes"] == "always" && report["endstate_count"] == "1", "no proof");
        proofs.push(vec![
            bits.to_string(),
            grouped(count(&report, "states")?),
            format!("{seconds:.2} s"),
        ]);
    }
    print_table(&["Bits", "States stored", "Time to prove"], &proofs);
    for bits in [8, 12, 16, 20] {
        let (seconds, report) = run(bench, "simulate", bits)?;
        ensure!(report["stabilized"] == true, "the counter did not finish");
        let steps = count(&report, "steps")?;
        let speed = format!("{:.1} million", steps as f64 / seconds / 1e6);
        runs.push(vec![bits.to_string(), grouped(steps), format!("{seconds:.2} s"), speed]);
    }
    print_table(&["Bits", "Steps", "Time to simulate", "Steps a second"], &runs);
    Ok(())
}

fn run(bench: &Bench, command: &str, bits: u32) -> Result<(f64, Value)> {
    eprintln!("measuring {command} on {bits} bits");
    let file = bench.scratch.path().join("counter.json");
    let mut generate = Command::new(&bench.seqclear);
    generate.args(["generate", "counter", "--bits", &bits.to_string(), "-o"]).arg(&file);
    ensure!(generate.output()?.status.success(), "{generate:?} failed");
    let mut timed = Command::new(&bench.seqclear);
    timed.args([command, "--json"]).arg(file);
    let run = in_turn(bench, &mut [timed])?.remove(0);
    Ok((run.seconds(), run.json()?))
}
