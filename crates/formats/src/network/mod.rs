//! Network files: text, to a [`Document`](document::Document) of raw values, to a [`Network`].

mod build;
mod document;
mod json;
mod plain;
mod ron;
mod syntax;
mod write;

use std::path::Path;

use seqclear_model::Network;

pub(crate) use self::build::is_infinite;
use self::syntax::Syntax;
pub use self::write::network_to_string;
use crate::error::Fault;
use crate::{Encoding, Format, ReadError, text};

/// Reads a network from a file, or from standard input if `path` is `-`.
///
/// The format is the one that the extension names, or else is detected from the text. The file may
/// be UTF-8 or UTF-16, and at most 256 MiB. For a legacy code page, pass what
/// [`read_text`](crate::read_text) gives to [`parse_network`].
pub fn read_network(path: &Path) -> Result<Network, ReadError> {
    let file = text::read_text(path, Some(Encoding::UTF_8))?;
    parse(&file.text, Format::from_path(path), &file.origin)
}

/// Reads a network from text, detecting the format if none is given. Errors call the text `origin`.
pub fn parse_network(
    text: &str,
    format: Option<Format>,
    origin: &str,
) -> Result<Network, ReadError> {
    text::check_size(text.len() as u64, origin)?;
    parse(&text::normalize(text), format, origin)
}

fn parse(text: &str, format: Option<Format>, origin: &str) -> Result<Network, ReadError> {
    let network = match format.unwrap_or_else(|| Format::detect(text)) {
        _ if text.trim().is_empty() => Err(Fault::new(0..0, "the file is empty")),
        Format::Ron => match plain::Plain::document(text) {
            Ok(document) => build::network(text, document),
            Err(_) => parse_as::<ron::Ron>(text),
        },
        Format::Json => parse_as::<json::Json>(text),
    };
    network.map_err(|fault| fault.locate(text, origin))
}

fn parse_as<'a, S: Syntax<'a>>(text: &'a str) -> Result<Network, Fault> {
    build::network(text, S::document(text)?)
}
