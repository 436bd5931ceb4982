//! Networks that no search of states can finish: markets, long cycles of debts, and formulas.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::Bench;
use crate::measure::{grouped, in_turn, print_table};

const TIMEOUT: &str = "10";
const MODELS: [&str; 2] = ["reversible", "monotone"];
/// Each with what `generate` takes, and its shock.
const GENERATED: [(&str, &str, &str); 4] = [
    ("dealers-150", "dealers --banks 150 --seed 1", "3.5%"),
    ("dealers-1500", "dealers --banks 1500", "3.5%"),
    ("races-100", "core-periphery --banks 100 --swaps 10", "4%"),
    ("debts-10000", "core-periphery --banks 10000 --swaps 0", "6%"),
];
const RANDOM_FORMULAS: usize = 5;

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
        let file = generate(bench, &Vec::from_iter(recipe.split(' ')))?;
        for model in MODELS {
            rows.push(market(bench, name, &file, shock, model)?);
        }
    }
    for list in &bench.args.markets {
        for line in fs::read_to_string(list).with_context(|| format!("{list:?}"))?.lines() {
            let Market { network, shock, model } = serde_json::from_str(line)?;
            let file = list.with_file_name(format!("{network}.json"));
            rows.push(market(bench, &network, &file, &shock, &model)?);
        }
    }
    print_table(&["Network", "Shock", "Model", "Fewest", "Most", "Time", "Memory"], &rows);
    formulas(bench)
}

fn generate(bench: &Bench, recipe: &[&str]) -> Result<PathBuf> {
    let file = bench.scratch.path().join("generated.json");
    let mut generate = Command::new(&bench.seqclear);
    generate.arg("generate").args(recipe).arg("-o").arg(&file);
    ensure!(generate.output()?.status.success(), "{generate:?} failed");
    Ok(file)
}

/// The count, or the range that is proven to hold it.
fn count(best: &Value, bound: &Value) -> Result<String> {
    let ends = best["count"].as_u64().zip(bound.as_u64()).context("no outcome was found")?;
    let (low, high) = (grouped(ends.0.min(ends.1)), grouped(ends.0.max(ends.1)));
    Ok(if low == high { low } else { format!("{low} to {high}") })
}

fn market(bench: &Bench, name: &str, file: &Path, shock: &str, model: &str) -> Result<Vec<String>> {
    eprintln!("measuring {name} at {shock} under {model}");
    let mut command = Command::new(&bench.seqclear);
    command.args(["outcomes", "--json", "--shock", shock, "--model", model, "--timeout", TIMEOUT]);
    command.arg(file);
    let run = in_turn(bench, &mut [command])?.remove(0);
    let (report, mut row) = (run.json()?, [name, shock, model].map(str::to_owned).to_vec());
    for extreme in [&report["fewest"], &report["most"]] {
        row.push(count(&extreme["best"], &extreme["bound"])?);
    }
    row.extend([format!("{:.2} s", run.seconds()), format!("{} MB", run.megabytes())]);
    Ok(row)
}

/// A random formula with 150 variables and 645 clauses of three, about half of which have a model.
fn random_formula(seed: u64) -> String {
    let (mut rng, mut text) = (fastrand::Rng::with_seed(seed), "p cnf 150 645\n".to_owned());
    for _ in 0..645 {
        for variable in rng.choose_multiple(1..=150, 3) {
            _ = write!(text, "{} ", if rng.bool() { variable } else { -variable });
        }
        text += "0\n";
    }
    text
}

fn formulas(bench: &Bench) -> Result<()> {
    let has_rc2 = Command::new("rc2.py").arg("--help").output().is_ok();
    if !has_rc2 {
        eprintln!("notice: RC2 is skipped, as `rc2.py` of python-sat is not installed");
    }
    let mut rows = Vec::new();
    for data in env::var_os("SEQCLEAR_DATA").iter().map(Path::new) {
        for (name, goal) in [("uf20-01", "fewest"), ("uf20-01", "most"), ("uuf50-01", "fewest")] {
            let file = data.join(format!("satlib/{name}.cnf"));
            rows.push(formula(bench, name, &file, goal, "monotone", false)?);
        }
    }
    let file = bench.scratch.path().join("formula.cnf");
    let mut unsatisfiable = 0;
    for seed in 0.. {
        fs::write(&file, random_formula(seed))?;
        let row =
            formula(bench, &format!("random, seed {seed}"), &file, "fewest", MODELS[0], has_rc2)?;
        if row[3] != "150" {
            rows.push(row);
            unsatisfiable += 1;
        }
        if unsatisfiable == RANDOM_FORMULAS {
            break;
        }
    }
    print_table(&["Formula", "Model", "Goal", "Defaults", "seqclear", "RC2", "Ratio"], &rows);
    Ok(())
}

fn formula(
    bench: &Bench,
    name: &str,
    file: &Path,
    goal: &str,
    model: &str,
    with_rc2: bool,
) -> Result<Vec<String>> {
    eprintln!("measuring {name} under {model}");
    let network = generate(bench, &["maxsat", "--goal", goal, &file.to_string_lossy()])?;
    let mut commands = [Command::new(&bench.seqclear), Command::new("rc2.py")];
    commands[0].args(["optimize", "--json", "--goal", goal, "--model", model]).arg(network);
    commands[1].arg(file);
    let runs = in_turn(bench, &mut commands[..1 + usize::from(with_rc2)])?;
    let (report, ours, theirs) =
        (runs[0].json()?, runs[0].seconds(), runs.get(1).map(|it| it.seconds()));
    let mut row = [name, model, goal].map(str::to_owned).to_vec();
    row.extend([count(&report["best"], &report["bound"])?, format!("{ours:.2} s")]);
    let peer = theirs.map(|theirs| [format!("{theirs:.2} s"), format!("{:.1}×", theirs / ours)]);
    row.extend(peer.unwrap_or(["–"; 2].map(str::to_owned)));
    Ok(row)
}
