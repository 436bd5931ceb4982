//! The full search beside its peers.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use seqclear_formats::{Format, NetworkFile};

use crate::Bench;
use crate::measure::{Measurement, in_turn};
use crate::table::{grouped, print_table};
use crate::workloads::{self, Workload};

pub(crate) fn compare(bench: &Bench) -> Result<()> {
    let has_spin = Command::new("spin").arg("-V").output().is_ok();
    if !has_spin {
        eprintln!("notice: SPIN is skipped, as `spin` is not installed");
    }
    let (mut race, mut scaling) = (Vec::new(), Vec::new());
    for workload in workloads::all()?.iter().filter(|workload| bench.wants(workload.name)) {
        eprintln!("measuring {}", workload.name);
        let mut commands = vec![
            seqclear(bench, workload, "2")?,
            seqclear(bench, workload, "1")?,
            stateright(workload, "bfs")?,
            stateright(workload, "dfs")?,
        ];
        commands.extend(has_spin.then(|| spin(bench, workload)).transpose()?.flatten());
        let runs = in_turn(bench, &commands)?;
        let ([ours, alone], peers) = runs.split_first_chunk().context("two runs of seqclear")?;

        let states = our_count(ours)?;
        let counts = peers.iter().map(peer_count).chain([our_count(alone)]);
        let counts = counts.collect::<Result<Vec<_>>>()?;
        ensure!(
            counts.iter().all(|&count| count == states),
            "{states} states, but also {counts:?}"
        );

        let cell =
            |run: &Measurement| format!("{:.2} s, {} MB", run.seconds(), grouped(run.megabytes()));
        let fastest = peers.iter().map(Measurement::seconds).fold(f64::MAX, f64::min);
        let mut row = vec![workload.name.to_owned(), grouped(states), cell(ours)];
        row.extend((0..3).map(|peer| peers.get(peer).map_or("–".to_owned(), cell)));
        row.push(format!("{:.1}×", fastest / ours.seconds()));
        race.push(row);
        scaling.push(vec![
            workload.name.to_owned(),
            format!("{:.2} s", alone.seconds()),
            format!("{:.2}×", alone.seconds() / ours.seconds()),
            format!("{:.0}", 1e9 * ours.seconds() / states as f64),
            format!("{:.1}", ours.bytes as f64 / states as f64),
        ]);
    }
    print_table(
        &["Workload", "States", "seqclear", "stateright BFS", "stateright DFS", "SPIN", "Lead"],
        &race,
    );
    print_table(
        &["Workload", "One thread", "Gain from two", "ns a state", "Bytes a state"],
        &scaling,
    );
    Ok(())
}

fn seqclear(bench: &Bench, workload: &Workload, threads: &str) -> Result<Command> {
    let file = bench.scratch.path().join("network.json");
    std::fs::write(&file, NetworkFile::new(workload.network.clone()).to_text(Format::Json))?;
    let mut command = Command::new(&bench.seqclear);
    command.arg("explore").arg(file).args(["--json", "--reduce", "off", "--threads", threads]);
    command.args(["--model", &workload.model.to_string()]);
    Ok(command)
}

fn stateright(workload: &Workload, strategy: &str) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args([workload.name, "--stateright", strategy]);
    Ok(command)
}

/// Generating and compiling the verifier is not timed.
fn spin(bench: &Bench, workload: &Workload) -> Result<Option<Command>> {
    let Some((twin, table)) = &workload.twin else { return Ok(None) };
    let directory = bench.scratch.path();
    let generated = Command::new("spin").arg("-a").arg(twin).current_dir(directory).output()?;
    let flags = "-O2 -DSAFETY -DNOFAIR -DNOBOUNDCHECK -DNOREDUCE -o pan pan.c".split(' ');
    let compiled = Command::new("cc").args(flags).current_dir(directory).output()?;
    ensure!(
        generated.status.success() && compiled.status.success(),
        "SPIN's verifier does not build"
    );
    let mut command = Command::new(directory.join("pan"));
    command.arg(format!("-w{table}")).current_dir(directory);
    Ok(Some(command))
}

fn our_count(run: &Measurement) -> Result<u64> {
    let report = run.json()?;
    ensure!(report["complete"] == true, "seqclear gave no verdict");
    report["states"].as_u64().context("no count of states")
}

/// Both peers print SPIN's line, whose number is a float.
fn peer_count(run: &Measurement) -> Result<u64> {
    let line = run.outputs[0].lines().find_map(|line| line.strip_suffix(" states, stored"));
    Ok(line.context("a peer gave no count of states")?.trim().parse::<f64>()? as u64)
}
