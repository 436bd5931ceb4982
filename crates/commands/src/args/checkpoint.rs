//! Where and how often a search saves its progress.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use anyhow::{Result, ensure};
use seqclear_explore::{Checkpoint, CheckpointEvent};

use super::seconds;
use crate::output;

#[derive(clap::Args)]
#[command(next_help_heading = "Checkpoint")]
pub(crate) struct CheckpointArgs {
    /// Save the search in this directory as it goes, and resume from there if it holds one
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,

    /// Save at this interval, besides at a limit, on Ctrl-C and at the end [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    checkpoint_every: Option<f64>,
}

keywords!(CheckpointArgs: checkpoint, checkpoint_every);

impl CheckpointArgs {
    pub(crate) fn is_wanted(&self) -> bool {
        self.checkpoint.is_some()
    }

    pub(crate) fn check(&self) -> Result<()> {
        let is_idle = self.checkpoint_every.is_some() && !self.is_wanted();
        ensure!(!is_idle, "--checkpoint-every needs --checkpoint");
        Ok(())
    }

    pub(crate) fn checkpoint(&self) -> Option<Checkpoint> {
        let directory = self.checkpoint.clone()?;
        let every = Duration::from_secs_f64(self.checkpoint_every.unwrap_or(60.0));
        let checkpoint = Checkpoint::new(&directory).every(every);
        let warned = AtomicBool::new(false);
        Some(checkpoint.on_event(move |event| match event {
            CheckpointEvent::Resuming => {
                output::note(format_args!("note: resuming from {directory:?}"))
            }
            CheckpointEvent::OtherReduction => output::note(format_args!(
                "note: {directory:?} is from a release that reduces differently, so the search starts again"
            )),
            CheckpointEvent::NotSaved(error) if !warned.swap(true, Relaxed) => output::note(
                format_args!("warning: {error}; the last good save stands, and the search goes on"),
            ),
            CheckpointEvent::NotSaved(_) => {}
        }))
    }
}
