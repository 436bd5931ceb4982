//! The time and peak memory of a child process, with the children that it waits for.

use std::io::{Seek, read_to_string};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::Bench;
use crate::table::median;

#[derive(Default)]
pub(crate) struct Measurement {
    times: Vec<f64>,
    user: Vec<f64>,
    system: Vec<f64>,
    /// The most that was resident in any run.
    pub(crate) bytes: u64,
    /// What each run printed.
    pub(crate) outputs: Vec<String>,
    /// What the last run wrote to standard error.
    pub(crate) notes: String,
}

impl Measurement {
    /// The median.
    pub(crate) fn seconds(&self) -> f64 {
        median(self.times.clone())
    }

    /// The medians of user and of system time.
    pub(crate) fn cpu_seconds(&self) -> [f64; 2] {
        [median(self.user.clone()), median(self.system.clone())]
    }

    pub(crate) fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.outputs[0]).context("seqclear printed no JSON")
    }

    pub(crate) fn megabytes(&self) -> u64 {
        self.bytes.div_ceil(1_000_000)
    }

    fn run(&mut self, command: &mut Command) -> Result<()> {
        // A second pipe could fill up while the first is read.
        let mut notes = tempfile::tempfile()?;
        command.stderr(notes.try_clone()?);
        let start = Instant::now();
        let mut child =
            command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
        self.outputs.push(read_to_string(child.stdout.take().context("a pipe")?)?);
        let ended = child.wait4()?;
        self.times.push(start.elapsed().as_secs_f64());
        self.user.push(ended.rusage.utime.as_secs_f64());
        self.system.push(ended.rusage.stime.as_secs_f64());
        notes.rewind()?;
        self.notes = read_to_string(notes)?;
        // An incomplete report exits 3, and shows what it lacks.
        let has_report = matches!(ended.status.code(), Some(0 | 3));
        ensure!(has_report, "{command:?} failed: {}\n{}", ended.status, self.notes);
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
