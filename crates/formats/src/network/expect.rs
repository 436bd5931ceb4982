//! The model that a file names, and what it expects.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use seqclear_model::{Condition, Expectation, Model, Network, Rule, Stabilizes};

use super::document::{ExpectEntry, ModelFields};
use super::syntax::Syntax;
use super::values::Values;
use crate::condition;
use crate::error::Fault;
use crate::suggest::nearest;

/// None if the file says nothing of its model.
pub(super) fn model<'a, S: Syntax<'a>>(
    values: Values<'a>,
    fields: &ModelFields<S>,
) -> Result<Option<Model>, Fault> {
    let mut model = fields.name.map(|name| named_model(values, name)).transpose()?;
    if let Some(value) = fields.freeze_after {
        let defaults = whole(values, value, "a whole number, at least 1 and below 2^32")?;
        model = Some(model.unwrap_or_default().with_freezing_after(defaults));
    }
    if let Some(value) = fields.precision {
        let rounding = model.unwrap_or_default().with_precision(values.number(value)?);
        model = Some(rounding.map_err(|error| values.fault(value, error))?);
    }
    if let Some(value) = fields.expected_swaps {
        let expecting = model.unwrap_or_default().with_expected_swaps(values.number(value)?);
        model = Some(expecting.map_err(|error| values.fault(value, error))?);
    }
    Ok(model)
}

fn named_model<'a>(values: Values<'a>, value: impl Syntax<'a>) -> Result<Model, Fault> {
    // The monotone model has this name in a report if it freezes later.
    if values.name(value).is_ok_and(|name| name == "optimistic-freeze") {
        return Ok(Model::monotone());
    }
    let free = [Rule::Plain, Rule::Smart, Rule::Optimistic].map(Model::new);
    let freezing = free.clone().map(Model::with_freezing);
    one_of(values, value, "model", &[free, freezing].concat())
}

pub(super) fn expectations<'a, S: Syntax<'a>>(
    values: Values<'a>,
    entry: &ExpectEntry<S>,
    network: &Network,
) -> Result<Vec<Expectation>, Fault> {
    let verdicts = [Stabilizes::Always, Stabilizes::Sometimes, Stabilizes::Never];
    let verdict = |value| one_of(values, value, "verdict", &verdicts);
    let banks = |value| whole(values, value, "a whole number of banks");
    let counts = [
        entry.stabilizes.map(|value| verdict(value).map(Expectation::Stabilizes)),
        entry.endstates.map(|it| whole(values, it, "a whole number").map(Expectation::Endstates)),
        entry.fewest.map(|value| banks(value).map(Expectation::Fewest)),
        entry.most.map(|value| banks(value).map(Expectation::Most)),
    ];
    let read = |value: &S, expect: fn(Condition, String) -> Expectation| {
        condition(values, *value, network).map(|(condition, text)| expect(condition, text))
    };
    let reachable = entry.reachable.iter().map(|value| read(value, Expectation::Reachable));
    let unreachable = entry.unreachable.iter().map(|value| read(value, Expectation::Unreachable));
    counts.into_iter().flatten().chain(reachable).chain(unreachable).collect()
}

fn condition<'a>(
    values: Values<'a>,
    value: impl Syntax<'a>,
    network: &Network,
) -> Result<(Condition, String), Fault> {
    let text = values.string(value, "a condition")?;
    // Escapes shift the places in a string, so the fault of such a one points at all of it.
    let placed = |Fault { span, cause }| match &text {
        Cow::Borrowed(slice) => Fault::in_slice(values.text, &slice[span], cause),
        Cow::Owned(_) => values.fault(value, cause),
    };
    Ok((condition::parse(&text, network).map_err(placed)?, text.into_owned()))
}

/// The choice that displays as this value.
fn one_of<'a, T: Display + Clone>(
    values: Values<'a>,
    value: impl Syntax<'a>,
    what: &str,
    choices: &[T],
) -> Result<T, Fault> {
    let names = Vec::from_iter(choices.iter().map(T::to_string));
    let any = format!("expected one of \"{}\"", names.join("\", \""));
    let name = values.name(value).map_err(|_| values.fault(value, format!("{any}, in quotes")))?;
    let found = names.iter().position(|known| *known == name);
    found.map(|at| choices[at].clone()).ok_or_else(|| {
        let hint = match nearest(&name, names.iter().map(String::as_str)) {
            Some(known) => format!("did you mean {known:?}?"),
            None => any,
        };
        values.fault(value, format!("unknown {what} {name:?}; {hint}"))
    })
}

/// By way of an exact number, so that `2.0` and `1e3` are whole too.
fn whole<'a, T: FromStr>(
    values: Values<'a>,
    value: impl Syntax<'a>,
    what: &str,
) -> Result<T, Fault> {
    let whole = values.number(value).ok().and_then(|number| number.to_string().parse().ok());
    whole.ok_or_else(|| values.fault(value, format!("expected {what}")))
}
