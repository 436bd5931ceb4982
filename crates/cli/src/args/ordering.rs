//! An ordering, as the text report prints it or as the JSON report does.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result, ensure};
use seqclear_model::{BankId, Network};

use super::find_bank;
use crate::output::is_standard;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(crate) struct OrderingArgs {
    /// The banks that announce, in order: u,v,u. Put a name that holds a comma in double quotes
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    ordering: Option<String>,

    /// Read the ordering from a file: names between commas or on lines of their own, or a JSON
    /// array; - reads standard input
    #[arg(long, value_name = "FILE")]
    ordering_file: Option<PathBuf>,
}

impl OrderingArgs {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.ordering_file.as_deref()
    }

    /// Whether the ordering comes from standard input.
    pub(crate) fn is_piped(&self) -> bool {
        self.ordering_file.as_deref().is_some_and(is_standard)
    }

    pub(crate) fn load(&self, network: &Network) -> Result<Vec<BankId>> {
        match &self.ordering_file {
            Some(path) => read(path, network).with_context(|| format!("--ordering-file {path:?}")),
            None => parse(self.ordering.as_deref().unwrap_or(""), network).context("--ordering"),
        }
    }
}

fn read(path: &Path, network: &Network) -> Result<Vec<BankId>> {
    let text =
        if is_standard(path) { io::read_to_string(io::stdin()) } else { fs::read_to_string(path) }?;
    parse(text.strip_prefix('\u{feff}').unwrap_or(&text), network)
}

fn parse(text: &str, network: &Network) -> Result<Vec<BankId>> {
    let find = |(at, name): (usize, &String)| {
        find_bank(network, name).with_context(|| format!("step {}", at + 1))
    };
    split(text)?.iter().enumerate().map(find).collect()
}

pub(super) fn split(text: &str) -> Result<Vec<String>> {
    let mut rest = text.trim();
    if rest.starts_with('[') {
        return serde_json::from_str(text).context("expected a JSON array of names");
    }
    let mut names = Vec::new();
    while !rest.is_empty() {
        let step = names.len() + 1;
        let (name, after) = first_name(rest).with_context(|| format!("step {step}"))?;
        names.push(name);
        let after = after.trim_start();
        rest = after.strip_prefix(',').unwrap_or(after).trim_start();
    }
    Ok(names)
}

/// The name that the text starts with, and what follows it.
fn first_name(text: &str) -> Result<(String, &str)> {
    const SEPARATORS: [char; 3] = [',', '\n', '\r'];
    if !text.starts_with('"') {
        let (name, after) = text.split_at(text.find(SEPARATORS).unwrap_or(text.len()));
        ensure!(!name.is_empty(), "a name is missing before the comma");
        return Ok((name.trim_end().to_owned(), after));
    }
    let (name, after) = quoted_name(text)?;
    let after = after.trim_start_matches([' ', '\t']);
    ensure!(after.is_empty() || after.starts_with(SEPARATORS), "expected a comma after {name:?}");
    Ok((name, after))
}

/// The JSON string that the text starts with, and what follows it.
pub(super) fn quoted_name(text: &str) -> Result<(String, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let name = strings.next().and_then(Result::ok);
    let name = name.context("a name in quotes must be a whole JSON string")?;
    Ok((name, &text[strings.byte_offset()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_names() {
        for text in [
            r#"u,Big Bank,"a, b""#,
            r#" u , "Big Bank" , "a\u002c b", "#,
            "u\r\nBig Bank,\n    \"a, b\"\n\n",
            r#"["u", "Big Bank", "a, b"]"#,
        ] {
            assert_eq!(split(text).unwrap(), ["u", "Big Bank", "a, b"], "{text}");
        }
        assert!(split(" ").unwrap().is_empty());
    }

    #[test]
    fn broken_lists_are_refused() {
        for text in ["u,,v", ",u", "\"u", "\"u\" v", "[\"u\"", "[1]"] {
            assert!(split(text).is_err(), "{text}");
        }
    }
}
