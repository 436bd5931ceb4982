//! The binary counter: proving that it stabilizes, beside running it.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{grouped, print_table};

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    let rows = [8, 12, 16, 20].into_iter().map(|bits| row(bench, bits));
    print_table(
        &["Bits", "States stored", "Time to prove", "Steps", "Time to simulate", "Ratio"],
        &rows.collect::<Result<Vec<_>>>()?,
    );
    Ok(())
}

fn row(bench: &Bench, bits: u32) -> Result<Vec<String>> {
    eprintln!("measuring the counter of {bits} bits");
    let file = bench.generate(&["counter", "--bits", &bits.to_string()])?;
    let commands = ["explore", "simulate"].map(|name| {
        let mut command = Command::new(&bench.seqclear);
        command.args([name, "--json"]).arg(&file);
        command
    });
    let timed = in_turn(bench, &commands)?;
    let (proof, run) = (timed[0].json()?, timed[1].json()?);
    ensure!(proof["stabilizes"] == "always" && proof["endstate_count"] == "1", "no proof");
    ensure!(run["stabilized"] == true, "the counter did not finish");
    let count = |report: &Value, key| report[key].as_u64().context("a count is missing");
    let (proving, running) = (timed[0].seconds(), timed[1].seconds());
    Ok(vec![
        bits.to_string(),
        grouped(count(&proof, "states")?),
        format!("{proving:.2} s"),
        grouped(count(&run, "steps")?),
        format!("{running:.2} s"),
        format!("{:.1}", proving / running),
    ])
}
