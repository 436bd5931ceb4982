//! What is wrong with an input, and where.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// The characters of an excerpt before the fault.
const BEFORE: usize = 50;
/// The characters of an excerpt from the fault on.
const AFTER: usize = 45;
/// The characters kept at each end of a long cause, which may quote input of any size.
const CAUSE_END: usize = 200;

/// Why an input could not be read.
///
/// It displays as `file:line:column: cause`, then an excerpt, in plain text without control
/// characters. An error that has no place, such as a missing file, displays as `file: cause`.
#[derive(Debug, Clone)]
pub struct ReadError {
    headline: String,
    excerpt: Option<String>,
}

impl ReadError {
    /// An error about the input as a whole.
    pub(crate) fn new(origin: &str, cause: impl fmt::Display) -> Self {
        let headline = printable(&format!("{origin}: {}", shorten(&cause.to_string())));
        Self { headline, excerpt: None }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.headline)?;
        self.excerpt.iter().try_for_each(|excerpt| write!(formatter, "\n{excerpt}"))
    }
}

impl std::error::Error for ReadError {}

/// A cause, and the bytes of a text that it is about.
#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) span: Range<usize>,
    pub(crate) cause: String,
}

impl Fault {
    pub(crate) fn new(span: Range<usize>, cause: impl fmt::Display) -> Self {
        Self { span, cause: cause.to_string() }
    }

    /// A fault in `part`, which is a slice of `text`.
    pub(crate) fn in_slice(text: &str, part: &str, cause: impl fmt::Display) -> Self {
        let start = part.as_ptr().addr().saturating_sub(text.as_ptr().addr());
        Self::new(start..start + part.len(), cause)
    }

    /// Finds the line and column. This scans the text, so it is done once, for the error shown.
    pub(crate) fn locate(self, text: &str, origin: &str) -> ReadError {
        let (before, after) = text.split_at(text.floor_char_boundary(self.span.start));
        let line = before.bytes().filter(|byte| *byte == b'\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let shown = !(before.is_empty() && after.is_empty());
        ReadError {
            excerpt: shown.then(|| excerpt(line, before, after, self.span.len())),
            ..ReadError::new(&format!("{origin}:{line}:{column}"), self.cause)
        }
    }
}

/// Draws the line `before + after`, with the first `marked` bytes of `after` underlined.
fn excerpt(line: usize, before: &str, after: &str, marked: usize) -> String {
    let (left, right) = (tail(before, BEFORE), head(after, AFTER));
    let dots = |kept: &str, whole: &str| if kept.len() < whole.len() { "..." } else { "" };
    let (fault, rest) = right.split_at(right.floor_char_boundary(marked));
    let [left_shown, fault, rest] = [left, fault, rest].map(|s| printable(&s.replace('\t', " ")));

    let mut source = format!("{}{left_shown}", dots(left, before));
    let span = source.len()..source.len() + fault.len();
    source.extend([&fault, &rest, dots(right, after)]);
    let snippet =
        Snippet::source(&source).line_start(line).annotation(AnnotationKind::Primary.span(span));
    Renderer::plain().render(&[Group::with_level(Level::ERROR).element(snippet)])
}

pub(crate) fn head(text: &str, characters: usize) -> &str {
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}

fn tail(text: &str, characters: usize) -> &str {
    text.char_indices().nth_back(characters - 1).map_or(text, |(start, _)| &text[start..])
}

fn shorten(cause: &str) -> String {
    let (start, end) = (head(cause, CAUSE_END), tail(cause, CAUSE_END));
    if start.len() + end.len() < cause.len() { format!("{start}...{end}") } else { cause.into() }
}

/// Whether a character would command a terminal, reorder a line or hide in it.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{a0}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202f}'
                | '\u{2060}'..='\u{2069}' | '\u{feff}'
        )
}

pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
