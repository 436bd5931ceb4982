//! The syntaxes of a network file, and how to tell them apart.

use std::path::Path;

/// The syntax of a network file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Rusty Object Notation, which allows comments and trailing commas.
    Ron,
    /// JSON.
    Json,
}

impl Format {
    /// The format that the extension `.ron` or `.json` names, in either case.
    pub fn from_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "ron" => Some(Self::Ron),
            "json" => Some(Self::Json),
            _ => None,
        }
    }

    /// A network in RON never opens with a brace or a square bracket.
    pub(crate) fn detect(text: &str) -> Self {
        if text.trim_start().starts_with(['{', '[']) { Self::Json } else { Self::Ron }
    }
}
