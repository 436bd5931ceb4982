//! Network files: text, to a [`Document`](document::Document) of raw values, to a [`Network`].

mod build;
mod document;
mod expect;
mod json;
mod ron;
mod syntax;
mod values;
mod write;

use std::path::Path;

use seqclear_model::{Expectation, Model, Network};

use self::syntax::Syntax;
use self::values::Values;
pub use self::values::is_infinite;
use crate::error::Fault;
use crate::{Format, ReadError, text};

/// All that a network file holds.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct NetworkFile {
    /// The banks and their contracts.
    pub network: Network,
    /// The model that the file names.
    pub model: Option<Model>,
    /// What its author expects of it under that model.
    pub expectations: Vec<Expectation>,
}

impl NetworkFile {
    /// A file that names no model and expects nothing.
    pub fn new(network: Network) -> Self {
        Self { network, model: None, expectations: Vec::new() }
    }

    /// Reads a file, or standard input if `path` is `-`.
    ///
    /// The format is the one that the extension names, or else is detected from the text. The file
    /// is UTF-8 or has a byte-order mark, and is at most 256 MiB. For another encoding, pass what
    /// [`read_text`](crate::read_text) gives to [`Self::parse`].
    pub fn read(path: &Path) -> Result<Self, ReadError> {
        let file = text::read_text(path, None)?;
        parse(&file.text, Format::from_path(path), &file.origin)
    }

    /// Reads text, detecting the format if none is given. Errors call the text `origin`.
    pub fn parse(text: &str, format: Option<Format>, origin: &str) -> Result<Self, ReadError> {
        text::check_size(text.len() as u64, origin)?;
        parse(&text::normalize(text), format, origin)
    }

    /// The text of the file, one bank or contract a line. A condition is written as its text. Of
    /// several expected verdicts or counts of one kind, only the first is written.
    ///
    /// Numbers are exact. Reading the text gives an equal network, within the reader's limits on
    /// the size of a file and the length of a number.
    pub fn to_text(&self, format: Format) -> String {
        write::file(&self.network, self.model.as_ref(), &self.expectations, format)
    }
}

/// Reads the network of a file as [`NetworkFile::read`] does, without any model that it names.
pub fn read_network(path: &Path) -> Result<Network, ReadError> {
    NetworkFile::read(path).map(|file| file.network)
}

/// Reads the network of a text as [`NetworkFile::parse`] does, without any model that it names.
pub fn parse_network(
    text: &str,
    format: Option<Format>,
    origin: &str,
) -> Result<Network, ReadError> {
    NetworkFile::parse(text, format, origin).map(|file| file.network)
}

fn parse(text: &str, format: Option<Format>, origin: &str) -> Result<NetworkFile, ReadError> {
    let file = match format.unwrap_or_else(|| Format::detect(text)) {
        _ if text.trim().is_empty() => Err(Fault::new(0..0, "the file is empty")),
        Format::Ron => parse_as::<ron::Ron>(text),
        Format::Json => parse_as::<json::Json>(text),
    };
    file.map_err(|fault| fault.locate(text, origin))
}

fn parse_as<'a, S: Syntax<'a>>(text: &'a str) -> Result<NetworkFile, Fault> {
    let document = S::document(text)?;
    let values = Values { text };
    let network = build::network(values, &document)?;
    let model = expect::model(values, &document.model)?;
    let expected = document.expect.as_ref().map(|it| expect::expectations(values, it, &network));
    Ok(NetworkFile { model, expectations: expected.transpose()?.unwrap_or_default(), network })
}
