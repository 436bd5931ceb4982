//! Reading text files, in the encoding that the user names.

use std::path::Path;

use anyhow::{Result, bail};
use seqclear_formats::{Encoding, Format, NetworkFile, Text, read_text};

use super::Input;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct EncodingArgs {
    /// The encoding of text files without a byte-order mark, such as windows-1252 [default: UTF-8]
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    pub(crate) encoding: Option<Encoding>,
}

keywords!(EncodingArgs: encoding);

impl EncodingArgs {
    pub(crate) fn read_text(&self, path: &Path) -> Result<Text> {
        Ok(read_text(path, self.encoding)?)
    }

    pub(crate) fn network(&self, input: &Input<NetworkFile>) -> Result<NetworkFile> {
        match input.contents.as_deref() {
            Some(file) => Ok(file.clone()),
            None => self.read_network(&input.path),
        }
    }

    pub(crate) fn read_network(&self, path: &Path) -> Result<NetworkFile> {
        let file = self.read_text(path);
        let text = file.as_ref().ok().map(|file| &*file.text);
        let other =
            path.exists().then(|| by_extension(path)).flatten().or_else(|| by_contents(text?));
        let network = file
            .and_then(|it| Ok(NetworkFile::parse(&it.text, Format::from_path(path), &it.origin)?));
        match (&network, other) {
            (Err(_), Some(advice)) if output::is_standard(path) => bail!("<stdin>: {advice}"),
            (Err(_), Some(advice)) => bail!("{path:?}: {advice}"),
            _ => network,
        }
    }
}

const TABLE: &str = "is a table, not a network file; make one from your tables with seqclear \
    import --banks FILE --debts FILE -o network.ron";
const FORMULA: &str = "is a formula, not a network file; make one from it with seqclear generate \
    maxsat FILE -o network.ron";

/// What to do with a file that is named as another command's input.
fn by_extension(path: &Path) -> Option<&'static str> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" => Some(TABLE),
        "cnf" => Some(FORMULA),
        _ => None,
    }
}

/// The same by the first lines. Those of a network open a bracket before they list anything.
fn by_contents(text: &str) -> Option<&'static str> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(5);
    let is_row = |line: &str| line.contains([',', ';', '\t']) && !line.contains(['{', '[', ':']);
    match lines().next()?.starts_with(['(', '{', '[', '/']) {
        true => None,
        false if lines().any(|line| line.starts_with("p cnf")) => Some(FORMULA),
        false => (lines().filter(|line| is_row(line)).count() > 1).then_some(TABLE),
    }
}
