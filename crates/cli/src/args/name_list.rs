//! A list of names: between commas, on lines of their own, or as a JSON array.

use anyhow::{Context, Result, ensure};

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
