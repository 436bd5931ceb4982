//! A flag's list, as one text or as a caller's items.

use anyhow::{Context, Result};
use clap::Arg;

use super::name_list;
use crate::keywords::{Field, Value};

#[derive(Clone)]
pub(crate) enum List {
    Text(String),
    Items(Vec<String>),
}

impl From<String> for List {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Field for List {
    fn read(value: Value, flag: &Arg) -> Result<Self> {
        match value {
            Value::List(items) => items
                .into_iter()
                .map(|item| item.text(flag))
                .collect::<Result<_>>()
                .map(Self::Items),
            Value::Dict(_) => Err(value.mismatch(flag, "a list")),
            one => one.text(flag).map(Self::Text),
        }
    }

    /// Only a list of lists stands for several.
    fn read_each(value: Value, flag: &Arg, all: &mut Vec<Self>) -> Result<()> {
        let lists = match value {
            Value::List(items) if items.iter().any(|it| matches!(it, Value::List(_))) => items,
            one => vec![one],
        };
        lists.into_iter().try_for_each(|list| Self::read(list, flag).map(|list| all.push(list)))
    }
}

impl List {
    /// What `read` makes of each name.
    pub(super) fn map<T>(&self, read: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        let step = |(at, name): (usize, &String)| read(name).with_context(|| format!("step {at}"));
        match self {
            Self::Text(text) => name_list::map(text, &read),
            Self::Items(names) => (1..).zip(names).map(step).collect(),
        }
    }
}
