//! Names and numbers from the raw values of a file, and faults that point at them.

use std::borrow::Cow;
use std::fmt::Display;

use seqclear_model::Number;

use super::syntax::Syntax;
use crate::error::Fault;

/// The text that the values are slices of.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) text: &'a str,
}

impl<'a> Values<'a> {
    pub(super) fn fault(self, value: impl Syntax<'a>, cause: impl Display) -> Fault {
        Fault::in_slice(self.text, value.source(), cause)
    }

    pub(super) fn name(self, value: impl Syntax<'a>) -> Result<Cow<'a, str>, Fault> {
        self.string(value, "a name")
    }

    pub(super) fn string(self, value: impl Syntax<'a>, what: &str) -> Result<Cow<'a, str>, Fault> {
        let string =
            value.string().unwrap_or_else(|| Err(format!("expected {what} in double quotes")));
        string.map_err(|cause| self.fault(value, cause))
    }

    /// The text of a number, whether it is quoted or bare.
    pub(super) fn digits(self, value: impl Syntax<'a>) -> Result<Cow<'a, str>, Fault> {
        match value.string() {
            Some(string) => string.map_err(|cause| self.fault(value, cause)),
            // RON allows `1_000`.
            None if value.source().contains('_') => Ok(value.source().replace('_', "").into()),
            None => Ok(value.source().into()),
        }
    }

    pub(super) fn number(self, value: impl Syntax<'a>) -> Result<Number, Fault> {
        let digits = self.digits(value)?;
        digits.parse().map_err(|error| {
            if is_infinite(&digits) {
                self.fault(value, "only a bank's `assets` can be infinite")
            } else if value.source().starts_with('"') && digits.contains(',') {
                self.fault(value, format!("{error}, with a decimal point and without commas"))
            } else {
                self.fault(value, error)
            }
        })
    }
}

/// Whether a text stands for infinite assets.
pub fn is_infinite(text: &str) -> bool {
    ["inf", "infinity"].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}
