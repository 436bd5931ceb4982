//! Wall time and peak memory of a child process.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::Bench;

pub(crate) struct Measurement {
    /// The median.
    pub(crate) seconds: f64,
    /// The most that was resident in any run.
    pub(crate) bytes: u64,
    /// What the last run printed.
    pub(crate) output: String,
}

impl Measurement {
    pub(crate) fn json(&self) -> Result<serde_json::Value> {
        serde_json::from_str(&self.output).context("seqclear printed no JSON")
    }

    pub(crate) fn megabytes(&self) -> u64 {
        self.bytes.div_ceil(1_000_000)
    }
}

/// Exit code 3, an incomplete answer, is for the caller to judge.
pub(crate) fn measure(bench: &Bench, command: &mut Command) -> Result<Measurement> {
    let (mut times, mut bytes, mut output) = (Vec::<f64>::new(), 0, String::new());
    while times.len() < bench.args.runs as usize && times.iter().sum::<f64>() <= bench.args.patience
    {
        let start = Instant::now();
        let mut child =
            command.stdout(Stdio::piped()).spawn().with_context(|| format!("{command:?}"))?;
        output.clear();
        child.stdout.take().context("a pipe")?.read_to_string(&mut output)?;
        let ended = child.wait4()?;
        times.push(start.elapsed().as_secs_f64());
        ensure!(matches!(ended.status.code(), Some(0 | 3)), "{command:?} failed: {}", ended.status);
        bytes = bytes.max(ended.rusage.maxrss);
    }
    times.sort_by(f64::total_cmp);
    let seconds = f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2]);
    Ok(Measurement { seconds, bytes, output })
}

/// With a comma between thousands.
pub(crate) fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

pub(crate) fn print_table(heading: &[&str], rows: &[Vec<String>]) {
    if !rows.is_empty() {
        println!("| {} |\n|---|{}", heading.join(" | "), "--:|".repeat(heading.len() - 1));
        rows.iter().for_each(|row| println!("| {} |", row.join(" | ")));
        println!();
    }
}
