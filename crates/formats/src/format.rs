//! The syntaxes of a network file, and how to tell them apart.

use std::path::Path;

/// The syntax of a network file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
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
        if skip_comments(text).starts_with(['{', '[']) { Self::Json } else { Self::Ron }
    }
}

/// JSON has no comments, but people add them, and should then be told so by its reader.
fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.get(..2) {
            Some("//") => "\n",
            Some("/*") => "*/",
            _ => return text,
        };
        let (comment, rest) = text[2..].split_once(end).unwrap_or_default();
        // Only RON's comments nest, and what follows the inner one is still comment.
        if end == "*/" && comment.contains("/*") {
            return text;
        }
        text = rest;
    }
}
