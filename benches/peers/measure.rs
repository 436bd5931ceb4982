//! The time and peak memory of a child process, with the children that it waits for.

use std::ffi::OsString;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use crate::Bench;
use crate::table::median;

/// What one run took.
#[derive(Serialize, Deserialize)]
struct Cost {
    seconds: f64,
    user: f64,
    system: f64,
    bytes: u64,
}

#[derive(Default)]
pub(crate) struct Measurement {
    costs: Vec<Cost>,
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
        self.median(|cost| cost.seconds)
    }

    /// The medians of user and of system time.
    pub(crate) fn cpu_seconds(&self) -> [f64; 2] {
        [self.median(|cost| cost.user), self.median(|cost| cost.system)]
    }

    pub(crate) fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.outputs[0]).context("seqclear printed no JSON")
    }

    pub(crate) fn megabytes(&self) -> u64 {
        self.bytes.div_ceil(1_000_000)
    }

    fn median(&self, figure: fn(&Cost) -> f64) -> f64 {
        median(self.costs.iter().map(figure).collect())
    }

    /// Linux counts a child's peak memory from its parent's. So a fresh process, which has read no
    /// networks or reports, starts the command.
    fn run(&mut self, command: &Command) -> Result<()> {
        let mut parent = Command::new(std::env::current_exe()?);
        parent.arg("--time").arg(command.get_program()).args(command.get_args());
        let ran = parent.current_dir(command.get_current_dir().unwrap_or(".".as_ref())).output()?;
        let notes = String::from_utf8(ran.stderr)?;
        ensure!(ran.status.success(), "{command:?} failed:\n{notes}");
        let (notes, cost) = notes.rsplit_once('\n').context("no line of costs")?;
        let cost: Cost = serde_json::from_str(cost)?;
        (self.bytes, self.notes) = (self.bytes.max(cost.bytes), notes.to_owned());
        self.costs.push(cost);
        self.outputs.push(String::from_utf8(ran.stdout)?);
        Ok(())
    }
}

/// Runs a command, and adds its [`Cost`] as the last line of standard error.
pub(crate) fn time(program: &OsString, args: &[OsString]) -> Result<()> {
    let start = Instant::now();
    let ended = Command::new(program).args(args).spawn()?.wait4()?;
    let cost = Cost {
        seconds: start.elapsed().as_secs_f64(),
        user: ended.rusage.utime.as_secs_f64(),
        system: ended.rusage.stime.as_secs_f64(),
        bytes: ended.rusage.maxrss,
    };
    // An incomplete report exits 3, and shows what it lacks.
    ensure!(matches!(ended.status.code(), Some(0 | 3)), "it ended with {}", ended.status);
    eprint!("\n{}", serde_json::to_string(&cost)?);
    Ok(())
}

/// The programs take turns, so that a slow spell of the machine falls on all of them.
pub(crate) fn in_turn(bench: &Bench, commands: &[Command]) -> Result<Vec<Measurement>> {
    let mut measurements: Vec<_> = commands.iter().map(|_| Measurement::default()).collect();
    for _ in 0..bench.args.runs {
        for (measurement, command) in measurements.iter_mut().zip(commands) {
            let spent: f64 = measurement.costs.iter().map(|cost| cost.seconds).sum();
            if measurement.costs.is_empty() || spent < bench.args.patience {
                measurement.run(command)?;
            }
        }
    }
    Ok(measurements)
}
