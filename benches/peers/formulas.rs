//! `optimize` on the networks of formulas, beside a MAXSAT solver.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::measure::in_turn;
use crate::outcomes::count;
use crate::table::print_table;
use crate::{Bench, data};

/// The first five seeds whose formula is unsatisfiable.
const SEEDS: [u64; 5] = [2, 3, 7, 8, 9];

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

pub(crate) fn compare(bench: &Bench) -> Result<()> {
    let has_rc2 = Command::new("rc2.py").arg("--help").output().is_ok();
    if !has_rc2 {
        eprintln!("notice: RC2 is skipped, as `rc2.py` of python-sat is not installed");
    }
    let mut rows = Vec::new();
    if let Some(satlib) = data("satlib") {
        for (name, goal) in [("uf20-01", "fewest"), ("uf20-01", "most"), ("uuf50-01", "fewest")] {
            let file = satlib.join(format!("{name}.cnf"));
            rows.push(formula(bench, name, &file, goal, "monotone", false)?);
        }
    }
    let file = bench.scratch.path().join("formula.cnf");
    for seed in SEEDS {
        fs::write(&file, random_formula(seed))?;
        let name = format!("random, seed {seed}");
        let row = formula(bench, &name, &file, "fewest", "reversible", has_rc2)?;
        ensure!(row[3] != "150", "seed {seed} gives a satisfiable formula");
        rows.push(row);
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
    let network = bench.generate(&["maxsat", "--goal", goal, &file.to_string_lossy()])?;
    let mut commands = [Command::new(&bench.seqclear), Command::new("rc2.py")];
    commands[0].args(["optimize", "--json", "--goal", goal, "--model", model]).arg(network);
    commands[1].arg(file);
    let runs = in_turn(bench, &commands[..1 + usize::from(with_rc2)])?;
    let (report, ours, theirs) =
        (runs[0].json()?, runs[0].seconds(), runs.get(1).map(|it| it.seconds()));
    let mut row = [name, model, goal].map(str::to_owned).to_vec();
    row.extend([count(&report["best"], &report["bound"])?, format!("{ours:.2} s")]);
    let peer = theirs.map(|theirs| [format!("{theirs:.2} s"), format!("{:.1}×", theirs / ours)]);
    row.extend(peer.unwrap_or(["–"; 2].map(str::to_owned)));
    Ok(row)
}
