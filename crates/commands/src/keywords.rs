//! Fills a command's arguments from Python's keywords, as clap fills them from a command line.
//!
//! A field's attributes for clap are its only definition. They give a keyword its name, its default
//! and the parser of its value, and so the same message. Clap's rules between flags, such as
//! `conflicts_with`, do not apply here: a command checks those itself.

use std::any::Any;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Command};
use seqclear_explore::{Goal, Reduce, Search, Verdict};
use seqclear_formats::{
    Blanks, Column, DecimalMark, Encoding, Interbank, Layout, Negative, Rows, SeniorLiabilities,
};
use seqclear_gadgets as gadgets;
use seqclear_model::{Number, Rule};

/// The value of a keyword.
pub enum Value {
    /// As if the keyword were left out.
    None,
    /// True or false.
    Truth(bool),
    /// A string or a path.
    Text(OsString),
    /// The exact digits of a number.
    Number(String),
    /// A list.
    List(Vec<Value>),
    /// The entries of a dict.
    Dict(Vec<(String, Value)>),
    /// The contents of a file that is in memory, after what messages call it.
    Contents(PathBuf, Arc<dyn Any + Send + Sync>),
}

impl Value {
    pub(crate) fn mismatch(&self, flag: &Arg, expected: &str) -> anyhow::Error {
        let found = match self {
            Self::None => "None",
            Self::Truth(_) => "bool",
            Self::Text(_) => "str",
            Self::Number(_) => "a number",
            Self::List(_) => "a list",
            Self::Dict(_) => "a dict",
            Self::Contents(..) => "a network or a table",
        };
        anyhow!("{}: expected {expected}, but found {found}", keyword(flag))
    }

    pub(crate) fn text(self, flag: &Arg) -> Result<String> {
        match self {
            Self::Number(digits) => Ok(digits),
            Self::Text(text) if text.to_str().is_some() => Ok(text.display().to_string()),
            other => Err(other.mismatch(flag, "a str or a number")),
        }
    }

    /// What the flag's own parser makes of it.
    pub(crate) fn parse<T: Field>(self, flag: &Arg) -> Result<T> {
        let text = match self {
            Self::Text(text) => text,
            Self::Truth(truth) => if truth { "True" } else { "False" }.into(),
            other => other.text(flag)?.into(),
        };
        // Clap runs a parser only as a part of a command.
        let value = Arg::new("value").value_parser(flag.get_value_parser().clone());
        let command = Command::new("value").no_binary_name(true).disable_help_flag(true).arg(value);
        match command.try_get_matches_from(["--".into(), text]) {
            Ok(mut matches) => Ok(matches.remove_one("value").expect("it was given")),
            Err(mut error) => {
                error.insert(ContextKind::InvalidArg, ContextValue::String(flag.to_string()));
                bail!(error.to_string())
            }
        }
    }
}

fn keyword(flag: &Arg) -> String {
    flag.get_long().unwrap_or(flag.get_id().as_str()).replace('-', "_")
}

/// The keywords of a call that no field has taken yet.
pub(crate) struct Keywords<'a> {
    pub(crate) command: &'a Command,
    pub(crate) values: BTreeMap<String, Value>,
}

impl<'a> Keywords<'a> {
    fn take(&mut self, field: &str) -> (Value, &'a Arg) {
        let flag = self.command.get_arguments().find(|flag| flag.get_id() == field);
        let flag = flag.expect("clap has an argument for each field");
        (self.values.remove(&keyword(flag)).unwrap_or(Value::None), flag)
    }
}

/// A field of a command's arguments, or a group of them.
pub(crate) trait Fill: Sized {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self>;
}

/// `keywords!(Args: json, limits)` lets keywords fill a struct with these fields.
macro_rules! keywords {
    ($args:ty: $($field:ident),*) => {
        impl $crate::keywords::Fill for $args {
            fn fill(keywords: &mut $crate::keywords::Keywords, _: &str) -> anyhow::Result<Self> {
                Ok(keywords!(keywords => Self { $($field),* }))
            }
        }
    };
    ($keywords:ident => $($path:ident)::+ { $($field:ident),* }) => {
        $($path)::+ { $($field: $crate::keywords::Fill::fill($keywords, stringify!($field))?),* }
    };
}

/// What one flag holds.
pub(crate) trait Field: Clone + Send + Sync + 'static {
    fn read(value: Value, flag: &Arg) -> Result<Self> {
        value.parse(flag)
    }

    /// For a flag that may be repeated. An entry of a dict stands for `KEY=VALUE`.
    fn read_each(value: Value, flag: &Arg, all: &mut Vec<Self>) -> Result<()> {
        match value {
            Value::List(items) => {
                items.into_iter().try_for_each(|item| Self::read_each(item, flag, all))
            }
            Value::Dict(entries) => entries.into_iter().try_for_each(|(key, value)| {
                let text =
                    if let Value::None = value { String::new() } else { value.text(flag)? };
                Self::read_each(Value::Text(format!("{key}={text}").into()), flag, all)
            }),
            one => Self::read(one, flag).map(|one| all.push(one)),
        }
    }
}

macro_rules! parsed_fields {
    ($($field:ty),*) => { $(impl Field for $field {})* };
}

parsed_fields! { u8, u16, u64, usize, f64, NonZeroU32, Number, String, (String, String) }
parsed_fields! { Goal, Reduce, Rule, Search, Verdict }
parsed_fields! { Blanks, (Column, String), DecimalMark, Encoding, Interbank, Layout, Negative, Rows }
parsed_fields! { (Option<Column>, String), SeniorLiabilities }
parsed_fields! { &'static gadgets::Figure, gadgets::Goal, gadgets::TuringMachine }

impl Field for PathBuf {
    fn read(value: Value, flag: &Arg) -> Result<Self> {
        let Value::Text(path) = &value else { return Err(value.mismatch(flag, "a path")) };
        ensure!(
            path != "-",
            "--{} needs a file here, as a function has no standard input or output",
            flag.get_long().unwrap_or_default()
        );
        value.parse(flag)
    }
}

impl<T: Field> Fill for T {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self> {
        let (value, flag) = keywords.take(field);
        let Value::None = value else { return T::read(value, flag) };
        let default = flag.get_default_values().first();
        Value::Text(default.with_context(|| format!("{flag} is required"))?.into()).parse(flag)
    }
}

impl<T: Field> Fill for Option<T> {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self> {
        match keywords.take(field) {
            (Value::None, _) => Ok(None),
            (value, flag) => T::read(value, flag).map(Some),
        }
    }
}

/// A flag that may stand with or without a value.
impl Fill for Option<Option<String>> {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self> {
        match keywords.take(field) {
            (Value::None | Value::Truth(false), _) => Ok(None),
            (Value::Truth(true), _) => Ok(Some(None)),
            (value, flag) => Ok(Some(Some(value.text(flag)?))),
        }
    }
}

impl<T: Field> Fill for Vec<T> {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self> {
        let ((value, flag), mut all) = (keywords.take(field), Vec::new());
        if !matches!(value, Value::None) {
            T::read_each(value, flag, &mut all)?;
        }
        ensure!(!(all.is_empty() && flag.is_required_set()), "{flag} is required");
        Ok(all)
    }
}

impl Fill for bool {
    fn fill(keywords: &mut Keywords, field: &str) -> Result<Self> {
        match keywords.take(field) {
            (Value::None, _) => Ok(false),
            (Value::Truth(truth), _) => Ok(truth),
            (value, flag) => Err(value.mismatch(flag, "True or False")),
        }
    }
}
