//! Which files a command may replace: only its own kind, unless it is forced to.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, ensure};
use seqclear_explore::follow_links;
use seqclear_formats::read_network;
use seqclear_model::Network;
use seqclear_report::is_report;

use super::name_list;
use crate::output::is_standard;

/// How many bytes tell what a file is.
const BEGINNING: u64 = 64 << 10;

#[derive(clap::Args)]
pub(crate) struct ForceArgs {
    /// Replace a file even if it is not of the kind that seqclear writes there
    #[arg(long, global = true)]
    pub(crate) force: bool,
}

impl ForceArgs {
    pub(crate) fn check_report(&self, path: &Path) -> Result<()> {
        self.check(path, "a report of seqclear", || is_report(&beginning(path)))
    }

    /// Nothing marks an ordering but the names in it, each on its line.
    pub(crate) fn check_ordering(&self, path: &Path, network: &Network) -> Result<()> {
        let is_bank = |line: &str| matches!(name_list::split(line).as_deref(), Ok([name]) if network.find(name).is_some());
        self.check(path, "an ordering of this network's banks", || {
            let text = beginning(path);
            let whole_lines = text.rsplit_once('\n').map(|(lines, _)| lines);
            is_report(&text) || whole_lines.is_some_and(|lines| lines.split('\n').all(is_bank))
        })
    }

    pub(crate) fn check_network(&self, path: &Path) -> Result<()> {
        self.check(path, "a valid network", || read_network(path).is_ok())
    }

    fn check(&self, path: &Path, kind: &str, is_of_kind: impl FnOnce() -> bool) -> Result<()> {
        // An open descriptor, such as /dev/stdout, is appended to.
        let would_be_lost = !is_standard(path)
            && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
            && !matches!(follow_links(path), Ok(None));
        ensure!(
            self.force || !would_be_lost || is_of_kind(),
            "cannot write {path:?}: it exists, and is not {kind}; choose another name, or replace \
             it with --force"
        );
        Ok(())
    }
}

/// Empty if the file cannot be read.
fn beginning(path: &Path) -> String {
    let mut bytes = Vec::new();
    _ = File::open(path).and_then(|file| file.take(BEGINNING).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
