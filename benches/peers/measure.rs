//! Wall time and peak memory of a child process.

use std::io::read_to_string;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::Bench;

#[derive(Default)]
pub(crate) struct Measurement {
    times: Vec<f64>,
    /// The most that was resident in any run.
    pub(crate) bytes: u64,
    /// What each run printed.
    pub(crate) outputs: Vec<String>,
}

impl Measurement {
    /// The median.
    pub(crate) fn seconds(&self) -> f64 {
        median(self.times.clone())
    }

    pub(crate) fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.outputs[0]).context("seqclear printed no JSON")
    }

    pub(crate) fn megabytes(&self) -> u64 {
        self.bytes.div_ceil(1_000_000)
    }

    fn run(&mut self, command: &mut Command) -> Result<()> {
        let start = Instant::now();
        let mut child =
            command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
        self.outputs.push(read_to_string(child.stdout.take().context("a pipe")?)?);
        let ended = child.wait4()?;
        self.times.push(start.elapsed().as_secs_f64());
        // An incomplete report exits 3, and shows what it lacks.
        ensure!(matches!(ended.status.code(), Some(0 | 3)), "{command:?} failed: {}", ended.status);
        self.bytes = self.bytes.max(ended.rusage.maxrss);
        Ok(())
    }
}

/// The programs take turns, so that a slow spell of the machine falls on all of them.
pub(crate) fn in_turn(bench: &Bench, commands: &mut [Command]) -> Result<Vec<Measurement>> {
    let mut measurements: Vec<_> = commands.iter().map(|_| Measurement::default()).collect();
    for _ in 0..bench.args.runs {
        for (measurement, command) in measurements.iter_mut().zip(&mut *commands) {
            let spent: f64 = measurement.times.iter().sum();
            if measurement.times.is_empty() || spent < bench.args.patience {
                measurement.run(command)?;
            }
        }
    }
    Ok(measurements)
}

pub(crate) fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
}

/// With a comma between thousands.
pub(crate) fn grouped(count: impl ToString) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

pub(crate) fn print_table(heading: &[&str], rows: &[Vec<String>]) {
    if !rows.is_empty() {
        println!("| {} |\n|---|{}", heading.join(" | "), "--:|".repeat(heading.len() - 1));
        rows.iter().for_each(|row| println!("| {} |", row.join(" | ")));
        println!();
    }
}
