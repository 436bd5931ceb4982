//! Reading text files, whose code page may have to be guessed.

use std::path::Path;

use anyhow::Result;
use seqclear_formats::{Encoding, Format, Text, parse_network, read_text};
use seqclear_model::Network;

use crate::output;

#[derive(clap::Args)]
pub(crate) struct EncodingArgs {
    /// The code page of files that are not UTF-8 or UTF-16, such as windows-1252 [default: a guess]
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    pub(crate) encoding: Option<Encoding>,
}

impl EncodingArgs {
    /// Reads a file, and warns of a guess.
    pub(crate) fn read_text(&self, path: &Path) -> Result<Text> {
        let file = read_text(path, self.encoding)?;
        if let Some(guess) = &file.guess {
            output::note(format_args!("warning: {:?} is {guess}", file.origin));
        }
        Ok(file)
    }

    pub(crate) fn read_network(&self, path: &Path) -> Result<Network> {
        let file = self.read_text(path)?;
        Ok(parse_network(&file.text, Format::from_path(path), &file.origin)?)
    }
}
