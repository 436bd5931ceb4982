//! A list of names: between commas, on lines of their own, or as a JSON array.

use std::borrow::Cow;
use std::fmt;

use anyhow::{Context, Result, ensure};
use serde::de::{Deserializer, SeqAccess, Visitor};

pub(super) fn split(text: &str) -> Result<Vec<String>> {
    map(text, |name| Ok(name.to_owned()))
}

/// What `read` makes of each name. The names are not kept: an ordering may have a hundred million.
pub(super) fn map<T>(text: &str, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let mut all = Vec::new();
    let mut add = |name: Result<&str>| {
        let item = name.and_then(&read).with_context(|| format!("step {}", all.len() + 1))?;
        all.push(item);
        Ok(())
    };
    let mut rest = text.trim();
    if rest.starts_with('[') {
        let mut json = serde_json::Deserializer::from_str(text);
        let added = json.deserialize_seq(Each(|name: &str| add(Ok(name))));
        added
            .and_then(|added| json.end().map(|()| added))
            .context("expected a JSON array of names")??;
        return Ok(all);
    }
    while !rest.is_empty() {
        match first_name(rest) {
            Ok((name, after)) => {
                add(Ok(&name))?;
                let after = after.trim_start();
                rest = after.strip_prefix(',').unwrap_or(after).trim_start();
            }
            Err(error) => add(Err(error))?,
        }
    }
    Ok(all)
}

/// Hands on each string of a JSON array, up to the first that is refused.
struct Each<F>(F);

impl<'de, F: FnMut(&str) -> Result<()>> Visitor<'de> for Each<F> {
    type Value = Result<()>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut names: A) -> Result<Self::Value, A::Error> {
        let mut added = Ok(());
        while let Some(name) = names.next_element::<String>()? {
            added = added.and_then(|()| (self.0)(&name));
        }
        Ok(added)
    }
}

/// The name that the text starts with, and what follows it.
fn first_name(text: &str) -> Result<(Cow<'_, str>, &str)> {
    const SEPARATORS: [char; 3] = [',', '\n', '\r'];
    if !text.starts_with('"') {
        let (name, after) = text.split_at(text.find(SEPARATORS).unwrap_or(text.len()));
        ensure!(!name.is_empty(), "a name is missing before the comma");
        return Ok((name.trim_end().into(), after));
    }
    let (name, after) = quoted_name(text)?;
    let after = after.trim_start_matches([' ', '\t']);
    ensure!(after.is_empty() || after.starts_with(SEPARATORS), "expected a comma after {name:?}");
    Ok((name.into(), after))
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
