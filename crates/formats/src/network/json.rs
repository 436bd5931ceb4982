//! JSON, by serde_json.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::document::Document;
use super::syntax::{Syntax, TRAILING, advise, character_at, cut_off, ends_in_number, line_start};
use crate::error::Fault;

#[derive(Clone, Copy, Deserialize)]
#[serde(transparent)]
pub(super) struct Json<'a>(#[serde(borrow)] &'a RawValue);

impl<'a> Syntax<'a> for Json<'a> {
    fn document(text: &'a str) -> Result<Document<Self>, Fault> {
        let mut parser = serde_json::Deserializer::from_str(text);
        let document = Document::deserialize(&mut parser).map_err(|error| fault(text, &error))?;
        parser.end().map_err(|error| Fault::new(fault(text, &error).span, TRAILING))?;
        Ok(document)
    }

    fn source(self) -> &'a str {
        self.0.get()
    }

    fn unescape(self) -> Option<Result<String, String>> {
        let source = self.source();
        source.starts_with('"').then(|| serde_json::from_str(source).map_err(|error| cause(&error)))
    }
}

/// The error without its position.
fn cause(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    match cause.strip_prefix("invalid type: ").and_then(|rest| rest.rsplit_once(", expected ")) {
        Some((found, expected)) => {
            let expected = if expected == "a sequence" { "a list" } else { expected };
            let found = match found {
                "sequence" => "a list",
                "map" => "an object",
                other => other,
            };
            format!("expected {expected}, but found {found}")
        }
        None => cause.into(),
    }
}

fn fault(text: &str, error: &serde_json::Error) -> Fault {
    if error.is_eof() {
        return cut_off(text);
    }
    // serde_json counts the bytes that it has taken from the line, the offending one included.
    let line = line_start(text, error.line());
    let span = character_at(text, line + error.column().saturating_sub(1));
    let (before, after) = text.split_at(span.start);
    let cause = cause(error);
    if error.is_data() {
        // After a key or a string, the parser is at its closing quote.
        let opening = before[line..].rfind('"').filter(|_| after.starts_with('"'));
        return Fault::new(opening.map_or(span.start, |quote| line + quote)..span.end, cause);
    }
    if cause == "invalid number" && ends_in_number(after) {
        return cut_off(text);
    }
    if cause.starts_with("control character") {
        return broken_string(text, (line + error.column()).saturating_sub(1));
    }
    if cause == "trailing comma" {
        let comma = before.rfind(',').map_or(span, |comma| comma..comma + 1);
        return Fault::new(comma, "JSON allows no comma after the last item");
    }
    if after.starts_with("//") || after.starts_with("/*") || after.starts_with('#') {
        return Fault::new(span, "JSON has no comments; remove this one, or use RON");
    }
    if after.starts_with('(') && before.trim().is_empty() {
        return Fault::new(span, "expected JSON, but this looks like RON; name the file .ron");
    }
    advise(text, Fault::new(span, cause))
}

/// The fault of a string with a control character at or just after `from`: mostly a line end.
fn broken_string(text: &str, from: usize) -> Fault {
    let from = text.floor_char_boundary(from);
    let span = character_at(text, from + text[from..].find(|c| c < ' ').unwrap_or(0));
    match &text[span.start..] {
        rest if rest.trim().is_empty() => cut_off(text),
        rest if rest.starts_with('\n') => Fault::new(span, "a string is not closed on this line"),
        _ => {
            Fault::new(span, "a tab or control character in a string needs an escape, such as \\t")
        }
    }
}
