//! Networks of switches and of thresholds with default flags, beside AEON.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use seqclear_formats::{Format, NetworkFile};
use seqclear_oracle::random::thresholds;
use serde_json::Value;

use crate::Bench;
use crate::measure::in_turn;
use crate::table::{grouped, median, print_table};

/// Each with whether AEON finishes on it within minutes.
const STORED: [(&str, bool); 7] = [
    ("switches-30", true),
    ("switches-50", true),
    ("switches-100", false),
    ("mutual-30", true),
    ("mutual-50", true),
    ("mutual-100", false),
    ("thresholds-40", true),
];

/// So many more networks like the last are drawn, from the first seeds.
const SEEDED: u64 = 20;
/// Their banks that can default.
const SEEDED_BANKS: usize = 38;

struct Workload {
    name: String,
    file: PathBuf,
    has_aeon: bool,
}

/// A row of the table, with the seconds of `explore` and of AEON.
struct Measured {
    row: Vec<String>,
    seconds: Option<[f64; 2]>,
}

fn folder() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn compare(bench: &Bench) -> Result<()> {
    let wants = |name: &str| bench.wants(name) || bench.wants("symbolic");
    let import = Command::new("python3").args(["-c", "import biodivine_aeon"]).output();
    let has_aeon = import.is_ok_and(|ran| ran.status.success());
    let mut rows = Vec::new();
    for (name, aeon_finishes) in STORED.into_iter().filter(|(name, _)| wants(name)) {
        let file = folder().join("workloads").join(name).with_extension("json");
        let workload = Workload { name: name.into(), file, has_aeon: has_aeon && aeon_finishes };
        rows.push(measure(bench, &workload)?.row);
    }
    let mut times = Vec::new();
    for seed in 0..SEEDED {
        let (name, file) =
            (format!("thresholds-seed-{seed}"), bench.scratch.path().join("seeded.json"));
        if wants(&name) {
            let network = thresholds(seed, SEEDED_BANKS, seed % 2 == 1);
            fs::write(&file, NetworkFile::new(network).to_text(Format::Json))?;
            let measured = measure(bench, &Workload { name, file, has_aeon })?;
            rows.push(measured.row);
            times.extend(measured.seconds);
        }
    }
    if !has_aeon && !rows.is_empty() {
        eprintln!("notice: AEON is skipped, as `python3` lacks the package biodivine-aeon");
    }
    let optimize = "`optimize`: fewest; most";
    let heading = ["Workload", "States", "Endstates", "`explore`", "AEON", "Lead", optimize];
    print_table(&heading, &rows);
    let summary = Vec::from_iter((!times.is_empty()).then(|| summary(&times)));
    print_table(&["Seeded networks", "`explore`, in all", "AEON, in all", "Least lead"], &summary);
    Ok(())
}

fn summary(times: &[[f64; 2]]) -> Vec<String> {
    let total = |of: usize| format!("{:.2} s", times.iter().map(|it| it[of]).sum::<f64>());
    let least = times.iter().map(|[own, aeon]| aeon / own).fold(f64::INFINITY, f64::min);
    vec![times.len().to_string(), total(0), total(1), format!("{least:.1}×")]
}

fn measure(bench: &Bench, Workload { name, file, has_aeon }: &Workload) -> Result<Measured> {
    eprintln!("measuring {name}");
    let seqclear = |args: &[&str]| {
        let mut command = Command::new(&bench.seqclear);
        command.args(args).arg(file).args(["--json", "--threads", "2"]);
        command
    };
    let optimize = |goal| seqclear(&["optimize", "--goal", goal]);
    let mut commands = vec![seqclear(&["explore"]), optimize("fewest"), optimize("most")];
    if *has_aeon {
        commands.push(Command::new("python3"));
        commands[3].arg(folder().join("peers/aeon.py")).arg(file);
    }
    let runs = in_turn(bench, &commands)?;
    let [found, fewest, most] = [runs[0].json()?, runs[1].json()?, runs[2].json()?];
    ensure!([&found, &fewest, &most].iter().all(|it| it["complete"] == true), "no answer");
    let extremes = [&found["fewest"]["count"], &found["most"]["count"]];
    ensure!(extremes == [&fewest["bound"], &most["bound"]], "optimize disagrees");

    let count = |key| found[key].as_str().map_or("–".to_owned(), grouped);
    let mut row = vec![name.clone(), count("reachable_states"), count("endstate_count")];
    row.push(format!("{:.3} s, {} MB", runs[0].seconds(), runs[0].megabytes()));
    let mut both = None;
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
        both = Some([runs[0].seconds(), seconds]);
    } else {
        row.extend(["–", "–"].map(String::from));
    }
    row.push(format!("{:.2} s; {:.2} s", runs[1].seconds(), runs[2].seconds()));
    Ok(Measured { row, seconds: both })
}
