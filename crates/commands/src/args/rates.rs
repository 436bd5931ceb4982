//! Rates for some banks, as the text reports print them.

use anyhow::{Context, Result, ensure};
use clap::Arg;
use seqclear_model::{Network, Number};

use super::find_bank;
use super::shock::number_or_percent;
use crate::keywords::{Field, Value};

/// As `u=1/2,v=0`, or as a caller's names and rates.
#[derive(Clone)]
pub(crate) enum Rates {
    Text(String),
    Entries(Vec<(String, String)>),
}

impl From<String> for Rates {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl Field for Rates {
    fn read(value: Value, flag: &Arg) -> Result<Self> {
        let Value::Dict(entries) = value else { return value.parse(flag) };
        let entries = entries.into_iter().map(|(name, rate)| Ok((name, rate.text(flag)?)));
        entries.collect::<Result<_>>().map(Self::Entries)
    }
}

impl Rates {
    /// Every bank's rate. Those that are left out have rate 1.
    pub(crate) fn load(&self, network: &Network) -> Result<Vec<Number>> {
        let entries = match self {
            Self::Text(text) => split(text)?,
            Self::Entries(entries) => entries.iter().map(|it| (it.0.clone(), &*it.1)).collect(),
        };
        let mut given = vec![None; network.banks().len()];
        for (name, rate) in entries {
            let bank = find_bank(network, &name)?;
            ensure!(!rate.starts_with('~'), "the rate of {name:?} is rounded; give it exactly");
            let rate = number_or_percent(rate).with_context(|| format!("the rate of {name:?}"))?;
            let in_range = (Number::ZERO..=Number::ONE).contains(&rate);
            ensure!(in_range, "the rate of {name:?} must lie between 0 and 1");
            ensure!(given[bank.index()].replace(rate).is_none(), "bank {name:?} is given twice");
        }
        Ok(given.into_iter().map(|rate| rate.unwrap_or(Number::ONE)).collect())
    }
}

fn split(text: &str) -> Result<Vec<(String, &str)>> {
    let (mut entries, mut rest) = (Vec::new(), text.trim());
    while !rest.is_empty() {
        let place = format!("entry {}", entries.len() + 1);
        let (name, rate, after) = first(rest).context(place)?;
        entries.push((name, rate.trim()));
        rest = after.trim_start();
    }
    Ok(entries)
}

/// The name and the rate that the text starts with, and what follows their comma.
fn first(text: &str) -> Result<(String, &str, &str)> {
    const SHAPE: &str = "expected BANK=RATE, as in u=1/2,v=0";
    let until_comma = |text| str::split_once(text, ',').unwrap_or((text, ""));
    if !text.starts_with('"') {
        // A name may hold `=`, but a rate cannot.
        let (entry, after) = until_comma(text);
        let (name, rate) = entry.rsplit_once('=').context(SHAPE)?;
        return Ok((name.trim_end().to_owned(), rate, after));
    }
    let (name, after) = super::name_list::quoted_name(text)?;
    let (rate, after) = until_comma(after.trim_start().strip_prefix('=').context(SHAPE)?);
    Ok((name, rate, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_may_hold_spaces_commas_and_equals_signs() {
        let entries = split(r#" Big Bank = 1/2, "a, b"=0,x=y=3% ,"#).unwrap();
        let expected = [("Big Bank", "1/2"), ("a, b", "0"), ("x=y", "3%")];
        assert_eq!(entries, expected.map(|(name, rate)| (name.to_owned(), rate)));
        for broken in ["u", "u=1,,v=1", "\"u=1", "\"u\" 1"] {
            assert!(split(broken).is_err(), "{broken}");
        }
    }
}
