//! Networks of switches with default flags, beside AEON.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{grouped, median, print_table};

/// Each with whether AEON finishes on it within minutes.
const WORKLOADS: [(&str, bool); 6] = [
    ("switches-30", true),
    ("switches-50", true),
    ("switches-100", false),
    ("mutual-30", true),
    ("mutual-50", true),
    ("mutual-100", false),
];

pub(crate) fn compare(bench: &Bench) -> Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let wanted = WORKLOADS.iter().filter(|(name, _)| bench.wants(name) || bench.wants("symbolic"));
    let wanted = Vec::from_iter(wanted);
    let import = Command::new("python3").args(["-c", "import biodivine_aeon"]).output();
    let has_aeon = import.is_ok_and(|ran| ran.status.success());
    if !has_aeon && !wanted.is_empty() {
        eprintln!("notice: AEON is skipped, as `python3` lacks the package biodivine-aeon");
    }
    let mut rows = Vec::new();
    for &(name, aeon_finishes) in wanted {
        eprintln!("measuring {name}");
        let file = folder.join("workloads").join(name).with_extension("json");
        let seqclear = |args: &[&str]| {
            let mut command = Command::new(&bench.seqclear);
            command.args(args).arg(&file).args(["--json", "--threads", "2"]);
            command
        };
        let optimize = |goal| seqclear(&["optimize", "--goal", goal]);
        let mut commands = vec![seqclear(&["explore"]), optimize("fewest"), optimize("most")];
        if has_aeon && aeon_finishes {
            commands.push(Command::new("python3"));
            commands[3].arg(folder.join("peers/aeon.py")).arg(&file);
        }
        let runs = in_turn(bench, &commands)?;
        let [found, fewest, most] = [runs[0].json()?, runs[1].json()?, runs[2].json()?];
        ensure!([&found, &fewest, &most].iter().all(|it| it["complete"] == true), "no answer");
        let extremes = [&found["fewest"]["count"], &found["most"]["count"]];
        ensure!(extremes == [&fewest["bound"], &most["bound"]], "optimize disagrees");

        let count = |key| found[key].as_str().map_or("–".to_owned(), grouped);
        let mut row = vec![name.to_owned(), count("reachable_states"), count("endstate_count")];
        row.push(format!("{:.3} s, {} MB", runs[0].seconds(), runs[0].megabytes()));
        if let Some(aeon) = runs.get(3) {
            let reports = aeon.outputs.iter().map(|text| serde_json::from_str(text));
            let reports: Vec<Value> = reports.collect::<Result<_, _>>()?;
            for key in ["reachable_states", "endstate_count"] {
                ensure!(found[key] == reports[0][key], "AEON has {key} {}", reports[0][key]);
            }
            let times = reports.iter().map(|report| report["seconds"].as_f64());
            let seconds = median(times.collect::<Option<_>>().context("AEON gave no time")?);
            row.push(format!("{seconds:.3} s, {} MB", aeon.megabytes()));
            row.push(format!("{:.1}×", seconds / runs[0].seconds()));
        } else {
            row.extend(["–", "–"].map(String::from));
        }
        row.push(format!("{:.2} s; {:.2} s", runs[1].seconds(), runs[2].seconds()));
        rows.push(row);
    }
    let optimize = "`optimize`: fewest; most";
    let heading = ["Workload", "States", "Endstates", "`explore`", "AEON", "Lead", optimize];
    print_table(&heading, &rows);
    Ok(())
}
