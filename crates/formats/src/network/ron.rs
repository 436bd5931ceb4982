//! RON, by the ron crate.

use ron::error::{Position, SpannedError};
use ron::extensions::Extensions;
use ron::value::RawValue;
use ron::{Error, Options};
use serde::Deserialize;

use super::document::Document;
use super::syntax::{Syntax, TRAILING, advise, character_at, cut_off, ends_in_number, line_start};
use crate::error::Fault;

#[derive(Clone, Copy, Deserialize)]
#[serde(transparent)]
pub(super) struct Ron<'a>(#[serde(borrow)] &'a RawValue);

impl<'a> Syntax<'a> for Ron<'a> {
    fn document(text: &'a str) -> Result<Document<Self>, Fault> {
        let options = Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
        options.from_str(text).map_err(|error| fault(text, &error))
    }

    fn source(self) -> &'a str {
        let source = self.0.get_ron().trim();
        // A raw value includes the comments around it. Trimming those parses it again.
        let comments = source.contains('/') && (source.contains("//") || source.contains("/*"));
        if comments { self.0.trim().get_ron() } else { source }
    }

    fn unescape(self) -> Option<Result<String, String>> {
        let source = self.source();
        source.starts_with(['"', 'r']).then(|| ron::from_str(source).ok().map(Ok))?
    }
}

fn offset(text: &str, position: Position) -> usize {
    let line = line_start(text, position.line);
    let column = text[line..].char_indices().nth(position.col.saturating_sub(1));
    column.map_or(text.len(), |(column, _)| line + column)
}

fn fault(text: &str, error: &SpannedError) -> Fault {
    // ron's span is what it read last. The offending text is either that or what comes next.
    let read = offset(text, error.span.start)..offset(text, error.span.end);
    let (before, after) = text.split_at(read.end);
    let next = character_at(text, read.end);
    let cause = match &error.code {
        Error::ExpectedStringEnd => "this string is never closed; is the file cut off?".into(),
        Error::UnclosedBlockComment => "a comment is never closed; is the file cut off?".into(),
        _ if after.trim().is_empty() => return cut_off(text),
        Error::ExpectedFloat if ends_in_number(after) => return cut_off(text),
        // A slash opens a comment, so ron has also taken the character after it.
        Error::UnexpectedChar(taken) if before.ends_with(&format!("/{taken}")) => {
            let slash = character_at(text, read.end - taken.len_utf8() - 1);
            return advise(text, Fault::new(slash, "unexpected `/`"));
        }
        Error::Message(message) if read.is_empty() || text[read.clone()].trim().is_empty() => {
            return Fault::new(next, message);
        }
        Error::Message(message) => return Fault::new(read, message),
        Error::ExpectedDifferentStructName { expected, found } => {
            return Fault::new(read, format!("expected `(` or `{expected}(`, but found `{found}`"));
        }
        Error::TrailingCharacters => return Fault::new(next, TRAILING),
        Error::ExceededRecursionLimit | Error::ExpectedRawValue => {
            "this value is nested too deeply".into()
        }
        Error::ExpectedNamedStructLike(_) if after.starts_with('{') && before.trim().is_empty() => {
            "expected RON, but this looks like JSON; name the file .json".into()
        }
        Error::ExpectedNamedStructLike("Network") => {
            "expected a network, which opens with `(` in RON and `{` in JSON".into()
        }
        Error::ExpectedNamedStructLike("Expect") => {
            "expected `(`, as in `expect: (endstates: 1)`".into()
        }
        Error::ExpectedNamedStructLike(_) => "expected `(`".into(),
        Error::ExpectedIdentifier | Error::SuggestRawIdentifier(_) => {
            "expected the name of a field, without quotes".into()
        }
        other => lower_first(&other.to_string()),
    };
    advise(text, Fault::new(next, cause))
}

fn lower_first(message: &str) -> String {
    let (first, rest) = message.split_at(message.ceil_char_boundary(1));
    first.to_lowercase() + rest
}
