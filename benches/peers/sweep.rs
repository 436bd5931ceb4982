//! `sweep` on a real network of debts.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::in_turn;
use crate::table::print_table;
use crate::{Bench, data};

const SWEEPS: [&str; 3] = [
    "--shocks 0%..10% --step 0.5%",
    "--each-bank",
    "--shocks 0.01%..10% --step 0.01% --senior 100%",
];

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    let Some(eba) = data("eba2011") else { return Ok(()) };
    let mut rows = Vec::new();
    for flags in SWEEPS {
        eprintln!("measuring sweep {flags}");
        let commands = ["reversible", "monotone"].map(|model| {
            let mut command = Command::new(&bench.seqclear);
            command.args(["sweep", "--json", "--model", model]).args(flags.split(' '));
            command.arg(eba.join("network.json"));
            command
        });
        let runs = in_turn(bench, &commands)?;
        let reports = [runs[0].json()?, runs[1].json()?];
        ensure!(reports.iter().all(|it| it["complete"] == true), "the sweep is incomplete");
        let scenarios = reports[0]["scenarios"].as_array().context("no scenarios")?.len();
        let mut row = vec![format!("`{flags}`"), scenarios.to_string()];
        row.extend(
            runs.iter().map(|run| format!("{:.2} s", run.cpu_seconds().iter().sum::<f64>())),
        );
        rows.push(row);
    }
    print_table(&["Flags", "Scenarios", "Reversible", "Monotone"], &rows);
    Ok(())
}
