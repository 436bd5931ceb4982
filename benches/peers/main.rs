//! Runs seqclear and its peers in turn, and prints the tables of `docs/benchmarks.md`.

mod bounds;
mod cluster;
mod counter;
mod formulas;
mod import;
mod measure;
mod models;
mod outcomes;
mod search;
mod sweep;
mod symbolic;
#[path = "../table.rs"]
mod table;
mod workloads;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
struct Args {
    /// Run only the workloads whose name holds one of these; `symbolic`, `counter`, `outcomes`,
    /// `bounds`, `formulas`, `import`, `sweep` and `cluster` name tables
    only: Vec<String>,

    /// Measure each program up to this many times
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,

    /// Do not repeat a program that has had this many seconds
    #[arg(long, default_value_t = 10.0)]
    patience: f64,

    /// Also run `outcomes` on the `network`, `shock` and `model` of each line of this JSON file
    #[arg(long, value_name = "FILE")]
    markets: Vec<PathBuf>,

    /// Be stateright, with this search, on the one workload that is named
    #[arg(long, hide = true)]
    stateright: Option<models::Strategy>,

    /// Only run this command, and say what it took
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    time: Vec<OsString>,

    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// What every measurement needs.
struct Bench {
    args: Args,
    seqclear: PathBuf,
    scratch: tempfile::TempDir,
}

impl Bench {
    fn wants(&self, name: &str) -> bool {
        self.args.only.is_empty() || self.args.only.iter().any(|part| name.contains(part))
    }

    /// The file holds the network until the next is generated.
    fn generate(&self, recipe: &[&str]) -> Result<PathBuf> {
        let file = self.scratch.path().join("generated.json");
        let mut generate = Command::new(&self.seqclear);
        generate.arg("generate").args(recipe).arg("-o").arg(&file);
        ensure!(generate.output()?.status.success(), "{generate:?} failed");
        Ok(file)
    }
}

/// The folder of a public data set, which the repository may not hold.
fn data(name: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("SEQCLEAR_DATA").map(|all| Path::new(&all).join(name));
    let folder = folder.filter(|folder| folder.is_dir());
    if folder.is_none() {
        eprintln!("notice: {name} is skipped, as SEQCLEAR_DATA names no folder that holds it");
    }
    folder
}

/// Prints the tables of one job.
type Job = fn(&Bench) -> Result<()>;

const JOBS: [(&str, Job); 7] = [
    ("counter", counter::measure),
    ("outcomes", outcomes::measure),
    ("bounds", bounds::compare),
    ("formulas", formulas::compare),
    ("sweep", sweep::measure),
    ("cluster", cluster::measure),
    ("import", import::measure),
];

fn main() -> Result<()> {
    let args = Args::parse();
    if let [program, words @ ..] = &args.time[..] {
        measure::time(program, words)?;
    } else if let Some(strategy) = args.stateright {
        let workload = workloads::all()?.into_iter().find(|one| args.only == [one.name]);
        let states = models::count_states(&workload.context("no such workload")?, strategy);
        println!("{states} states, stored");
    } else if args.bench {
        let bench = Bench { args, seqclear: build_seqclear()?, scratch: tempfile::tempdir()? };
        search::compare(&bench)?;
        symbolic::compare(&bench)?;
        JOBS.iter().filter(|(name, _)| bench.wants(name)).try_for_each(|(_, job)| job(&bench))?;
    }
    Ok(())
}

/// The program that users run, so that reading the file and printing the report are timed too.
fn build_seqclear() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--release", "--package", "seqclear", "--message-format", "json"]);
    let built = cargo.stderr(Stdio::inherit()).output()?;
    ensure!(built.status.success(), "seqclear does not build");
    let messages =
        serde_json::Deserializer::from_slice(&built.stdout).into_iter::<serde_json::Value>();
    let programs = messages.flatten().filter_map(|m| m["executable"].as_str().map(PathBuf::from));
    programs.last().context("cargo named no program")
}
