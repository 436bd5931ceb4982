//! The time to a bound on the fewest defaults of a market, beside the general solver CP-SAT.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{median, print_table};

const SHOCK: &str = "3.5%";
/// What each program has in the end, in seconds.
const TIMEOUT: f64 = 20.0;
/// seqclear's timeout starts here, and grows by this factor until it reports the peer's bound.
const FIRST_TIMEOUT: f64 = 0.05;
const GROWTH: f64 = 1.15;
/// The banks and the seed of `generate dealers`, and the model.
const MARKETS: [(&str, &str, &str); 6] = [
    ("1500", "0", "reversible"),
    ("1500", "1", "reversible"),
    ("2000", "2", "reversible"),
    ("500", "0", "monotone"),
    ("500", "1", "monotone"),
    ("500", "2", "monotone"),
];

pub(crate) fn compare(bench: &Bench) -> Result<()> {
    let import = Command::new("python3").args(["-c", "import ortools"]).output();
    if !import.is_ok_and(|ran| ran.status.success()) {
        eprintln!("notice: CP-SAT is skipped, as `python3` lacks the package ortools");
        return Ok(());
    }
    let mut rows = Vec::new();
    for (banks, seed, model) in MARKETS {
        eprintln!("measuring {banks} banks of seed {seed} under {model}");
        let file = bench.generate(&["dealers", "--banks", banks, "--seed", seed])?;
        let (bound, theirs) = peer(bench, &file, model)?;
        let mut timeout = FIRST_TIMEOUT;
        let ours = loop {
            let (reached, seconds) = outcomes(bench, &file, model, timeout)?;
            if reached >= bound || timeout > TIMEOUT {
                break (reached >= bound).then_some(seconds);
            }
            timeout *= GROWTH;
        };
        let mut row = [banks, seed, model].map(str::to_owned).to_vec();
        row.extend([bound.to_string(), format!("{theirs:.2} s")]);
        let times = ours.map(|ours| [format!("{ours:.2} s"), format!("{:.1}×", theirs / ours)]);
        row.extend(times.unwrap_or(["–"; 2].map(str::to_owned)));
        row.push(outcomes(bench, &file, model, TIMEOUT)?.0.to_string());
        rows.push(row);
    }
    let last = "seqclear's last bound";
    print_table(&["Banks", "Seed", "Model", "Bound", "CP-SAT", "seqclear", "Lead", last], &rows);
    Ok(())
}

fn with_flags(mut command: Command, file: &Path, model: &str, timeout: f64) -> Command {
    command.arg(file).args(["--shock", SHOCK, "--model", model]);
    command.args(["--timeout", &format!("{timeout:.3}")]);
    command
}

/// Its last bound, and the time after which it had that.
fn peer(bench: &Bench, file: &Path, model: &str) -> Result<(u64, f64)> {
    let mut command = Command::new("python3");
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/cp_sat.py"));
    let run = in_turn(bench, &[with_flags(command, file, model, TIMEOUT)])?.remove(0);
    let seconds =
        |text: &String| serde_json::from_str::<serde_json::Value>(text).ok()?["seconds"].as_f64();
    let times = run.outputs.iter().map(seconds).collect::<Option<_>>();
    let bound = run.json()?["bound"].as_u64();
    bound.zip(times.map(median)).context("CP-SAT gave no bound")
}

/// The lowest bound at rest of any run, and the median time.
fn outcomes(bench: &Bench, file: &Path, model: &str, timeout: f64) -> Result<(u64, f64)> {
    let mut command = Command::new(&bench.seqclear);
    command.args(["outcomes", "--json"]);
    let run = in_turn(bench, &[with_flags(command, file, model, timeout)])?.remove(0);
    let bound = |text: &String| {
        serde_json::from_str::<serde_json::Value>(text).ok()?["at_rest"]["fewest"]["bound"].as_u64()
    };
    let lowest = run.outputs.iter().map(bound).min().flatten();
    Ok((lowest.context("seqclear gave no bound")?, run.seconds()))
}
