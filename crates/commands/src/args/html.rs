//! Where a command writes its page.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use seqclear_explore::Monitor;

use super::csv::{CsvArgs, resolved};
use crate::answer::{Answer, Form};
use crate::host::Host;
use crate::output;
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
pub(crate) struct HtmlArgs {
    /// Also write the report as one page for a browser, which works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

keywords!(HtmlArgs: html);

impl HtmlArgs {
    pub(crate) fn is_wanted(&self) -> bool {
        self.html.is_some()
    }

    /// Refuses a file that [`Self::save`] should not or cannot write, or that another flag names.
    pub(crate) fn check(&self, inputs: &[&Path], csv: &CsvArgs, dot: Option<&Path>) -> Result<()> {
        let Some(path) = &self.html else { return Ok(()) };
        ensure!(!output::is_standard(path), "--html needs a file, as the report is printed too");
        output::check_destination(path, inputs)?;
        let is_shared = dot.is_some_and(|dot| resolved(dot) == resolved(path));
        ensure!(!is_shared, "--dot and --html name the same file");
        csv.check_apart("--html", Some(path))?;
        csv.force.check_report(path)?;
        // A trial, which leaves nothing behind. It would block on a named pipe.
        if path.is_file() || !path.exists() {
            output::create(path).with_context(|| format!("cannot write {path:?}"))?;
        }
        Ok(())
    }

    /// Replaying the page's runs can take seconds, so the `time` and Ctrl-C cut them short.
    pub(crate) fn save(&self, answer: &Answer, time: Duration, host: &Host) -> Result<()> {
        let Some(path) = &self.html else { return Ok(()) };
        let monitor = &Monitor::default();
        let gauge = Gauge { measure: Measure::Page, most: u64::MAX, timeout: time };
        host.watch_with(monitor, gauge, || {
            output::save(path, |out| (answer.render)(out, Form::Page(time), monitor))
        })?
    }
}
