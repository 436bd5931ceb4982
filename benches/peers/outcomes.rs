//! Networks that no search of states can finish: markets, and long cycles of debts.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{grouped, print_table};

const TIMEOUT: &str = "10";
const MODELS: [&str; 2] = ["reversible", "monotone"];
/// Each with what `generate` takes, and its shock.
const GENERATED: [(&str, &str, &str); 4] = [
    ("dealers-150", "dealers --banks 150 --seed 1", "3.5%"),
    ("dealers-1500", "dealers --banks 1500", "3.5%"),
    ("races-100", "core-periphery --banks 100 --swaps 10", "4%"),
    ("debts-10000", "core-periphery --banks 10000 --swaps 0", "6%"),
];

/// A line of the file that `--markets` names.
#[derive(Deserialize)]
struct Market {
    network: String,
    shock: String,
    model: String,
}

pub(crate) fn measure(bench: &Bench) -> Result<()> {
    let mut rows = Vec::new();
    for (name, recipe, shock) in GENERATED {
        let file = bench.generate(&Vec::from_iter(recipe.split(' ')))?;
        rows.push(row(bench, name, &file, shock, &MODELS)?);
    }
    print("Network", &rows);
    rows.clear();
    for list in &bench.args.markets {
        let text = fs::read_to_string(list).with_context(|| format!("{list:?}"))?;
        let lines: Vec<Market> =
            text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?;
        for alike in lines.chunk_by(|a, b| (&a.network, &a.shock) == (&b.network, &b.shock)) {
            let Market { network, shock, .. } = &alike[0];
            let models = Vec::from_iter(alike.iter().map(|line| &*line.model));
            ensure!(models.iter().all(|it| MODELS.contains(it)), "unknown model among {models:?}");
            let file = list.with_file_name(format!("{network}.json"));
            rows.push(row(bench, network, &file, shock, &models)?);
        }
    }
    print("Market", &rows);
    Ok(())
}

fn print(kind: &str, rows: &[Vec<String>]) {
    let [reversible, monotone] = ["Reversible: fewest; most", "Monotone: fewest; most"];
    print_table(&[kind, "Shock", reversible, "At rest", "Time", monotone, "Time", "Memory"], rows);
}

/// The count, or the range that is proven to hold it.
pub(crate) fn count(best: &Value, bound: &Value) -> Result<String> {
    let ends = best["count"].as_u64().zip(bound.as_u64()).context("no outcome was found")?;
    let (low, high) = (grouped(ends.0.min(ends.1)), grouped(ends.0.max(ends.1)));
    Ok(if low == high { low } else { format!("{low} to {high}") })
}

fn extremes(of: &Value) -> Result<String> {
    if of.is_null() {
        return Ok("none".to_owned());
    }
    let extreme = |goal: &str| count(&of[goal]["best"], &of[goal]["bound"]);
    Ok(format!("{}; {}", extreme("fewest")?, extreme("most")?))
}

fn row(
    bench: &Bench,
    name: &str,
    file: &Path,
    shock: &str,
    models: &[&str],
) -> Result<Vec<String>> {
    let (mut row, mut megabytes) = (vec![name.to_owned(), shock.to_owned()], 0);
    for model in MODELS {
        if !models.contains(&model) {
            row.resize(row.len() + 2 + usize::from(model == MODELS[0]), "–".to_owned());
            continue;
        }
        eprintln!("measuring {name} at {shock} under {model}");
        let mut command = Command::new(&bench.seqclear);
        command.args(["outcomes", "--json", "--shock", shock, "--model", model]);
        command.args(["--timeout", TIMEOUT]).arg(file);
        let run = in_turn(bench, &[command])?.remove(0);
        let report = run.json()?;
        row.push(extremes(&report)?);
        if model == MODELS[0] {
            row.push(extremes(&report["at_rest"])?);
        }
        let is_open = report["stop_reason"] == "timeout";
        row.push(if is_open { "open".to_owned() } else { format!("{:.2} s", run.seconds()) });
        megabytes = megabytes.max(run.megabytes());
    }
    row.push(format!("{megabytes} MB"));
    Ok(row)
}
