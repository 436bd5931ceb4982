//! Where a command writes its page.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::csv::{CsvArgs, resolved};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct HtmlArgs {
    /// Also write the report as one page for a browser, which works offline
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl HtmlArgs {
    pub(crate) fn is_wanted(&self) -> bool {
        self.html.is_some()
    }

    /// Refuses a file that [`Self::save`] should not or cannot write, or that another flag names.
    pub(crate) fn check(&self, input: &Path, csv: &CsvArgs, dot: Option<&Path>) -> Result<()> {
        let Some(path) = &self.html else { return Ok(()) };
        ensure!(!output::is_standard(path), "--html needs a file, as the report is printed too");
        output::check_destination(path, input)?;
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

    pub(crate) fn save(&self, render: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.html.as_deref().map_or(Ok(()), |path| output::save(path, render))
    }
}
