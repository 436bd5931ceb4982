//! Where a command writes a network.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use seqclear_formats::{Format, NetworkFile};

use super::ForceArgs;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct DestinationArgs {
    /// Write the network to this .ron or .json file [default: RON on standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) force: ForceArgs,
}

keywords!(DestinationArgs: output, force);

impl DestinationArgs {
    pub(crate) fn file(path: &Path, force: bool) -> Self {
        Self { output: Some(path.to_owned()), force: ForceArgs { force } }
    }

    /// The file, or `-` for standard output.
    pub(crate) fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// Refuses a file that [`Self::save`] should not or cannot write.
    pub(crate) fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let path = self.path();
        output::check_destination(path, &Vec::from_iter(inputs.into_iter().map(PathBuf::as_path)))?;
        ensure!(
            path.extension().is_none() || Format::from_path(path).is_some(),
            "cannot write {path:?}: a network file ends in .ron or .json"
        );
        self.force.check_network(path)
    }

    pub(crate) fn save(&self, file: &NetworkFile) -> Result<()> {
        let format = Format::from_path(self.path()).unwrap_or(Format::Ron);
        let text = file.to_text(format);
        output::save(self.path(), |out| out.write_all(text.as_bytes()))
    }
}
