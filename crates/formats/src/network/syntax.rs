//! What RON and JSON each supply, and the advice on syntax errors that they share.

use std::borrow::Cow;
use std::ops::Range;

use super::document::Document;
use crate::error::Fault;

pub(super) const TRAILING: &str = "unexpected text after the end of the network";

/// One value of a file, unparsed, so that no number passes through a float and each has a place.
pub(super) trait Syntax<'a>: Copy {
    /// Parses a whole file.
    fn document(text: &'a str) -> Result<Document<Self>, Fault>;

    /// The value as written: a slice of the file.
    fn source(self) -> &'a str;

    /// The contents of a string that has escapes, or `None` for any other kind of value.
    fn unescape(self) -> Option<Result<String, String>>;

    /// The contents of a string, or `None` for any other kind of value.
    fn string(self) -> Option<Result<Cow<'a, str>, String>> {
        match self.source().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => Some(Ok(plain.into())),
            _ => Some(self.unescape()?.map(Cow::from)),
        }
    }
}

/// The fault of a file that ends too early, placed after its last visible character.
pub(super) fn cut_off(text: &str) -> Fault {
    let end = text.trim_end().len();
    Fault::new(end..end, "the file ends before the network does; is it cut off?")
}

/// Whether the rest of a file is part of a number. Both parsers call `1e` malformed, not cut off.
pub(super) fn ends_in_number(rest: &str) -> bool {
    rest.trim_end().bytes().all(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte))
}

/// Where the line of this number, counted from 1, starts.
pub(super) fn line_start(text: &str, line: usize) -> usize {
    text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum()
}

/// The one character at `offset`.
pub(super) fn character_at(text: &str, offset: usize) -> Range<usize> {
    let start = text.floor_char_boundary(offset);
    start..text.ceil_char_boundary(start + 1)
}

/// Adds advice where the text at a syntax error shows a common slip.
pub(super) fn advise(text: &str, mut fault: Fault) -> Fault {
    let (before, after) = text.split_at(text.floor_char_boundary(fault.span.start));
    let digit = |character: char| character.is_ascii_digit();
    let follows_comma = before.strip_suffix(',').is_some_and(|s| s.ends_with(digit));
    let advice = if after.starts_with(['“', '”', '„', '‘', '’', '\'']) {
        "use straight double quotes"
    } else if after.starts_with(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "replace this special space with a plain one"
    } else if after.starts_with(digit) && follows_comma {
        "write numbers with a decimal point and without commas"
    } else if before.trim_end().ends_with(digit)
        && after.strip_prefix('/').is_some_and(|s| s.trim_start().starts_with(digit))
    {
        "put a fraction in quotes, as in \"1/4\""
    } else if after.starts_with("Infinity") || after.starts_with("inf") {
        "write infinite assets as \"inf\", in quotes"
    } else if after.starts_with("NaN") {
        "NaN is not a number"
    } else if after.starts_with("```") {
        "remove the Markdown code fence"
    } else {
        return fault;
    };
    fault.cause = format!("{}; {advice}", fault.cause);
    fault
}
