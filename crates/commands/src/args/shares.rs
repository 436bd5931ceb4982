//! The shocks that a sweep goes through.

use anyhow::{Context, Result, bail, ensure};
use seqclear_explore::SweepOptions;
use seqclear_model::Number;

use super::List;
use super::shock::share;
use crate::keywords::Field;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct ShareArgs {
    /// The shares of external assets to lose: a range such as 0%..10%, or a list such as 1%,2%,5%
    #[arg(long, value_name = "SHARES", allow_hyphen_values = true)]
    shocks: Option<List>,

    /// The distance between the shares of a range [default: 1%]
    #[arg(long, value_name = "SHARE", value_parser = step, allow_hyphen_values = true)]
    step: Option<Step>,

    /// Let each bank in turn lose its external assets, or each share of --shocks
    #[arg(long)]
    pub(crate) each_bank: bool,
}

keywords!(ShareArgs: shocks, step, each_bank);
impl Field for Step {}

#[derive(Clone)]
struct Step {
    share: Number,
    /// As it was written, if that was without a percent sign.
    bare: Option<String>,
}

fn step(text: &str) -> Result<Step> {
    let bare = (!text.contains('%')).then(|| text.trim().to_owned());
    let is_percent = text.parse().is_ok_and(|number: Number| number > Number::ONE);
    ensure!(!is_percent, "that is more than all of the assets; did you mean {}%?", text.trim());
    Ok(Step { share: share(text)?, bare })
}

impl ShareArgs {
    /// There are none where the scenarios come from a table.
    pub(crate) fn shares(&self, has_table: bool) -> Result<Vec<Number>> {
        let is_given = self.shocks.is_some() || self.each_bank;
        ensure!(
            is_given || has_table,
            "say what to sweep: --scenarios TABLE, --shocks 0%..10%, or --each-bank"
        );
        ensure!(
            !(is_given && has_table),
            "--scenarios goes with neither --shocks nor --each-bank; to add those to one scenario, \
             give --losses TABLE --scenario NAME"
        );
        let list = match &self.shocks {
            Some(List::Text(text)) => text.clone(),
            Some(List::Items(shares)) => shares.join(","),
            None => "100%".to_owned(),
        };
        ensure!(
            self.step.is_none() || list.contains(".."),
            "--step needs a range, such as --shocks 0%..10%"
        );
        let step =
            self.step.clone().unwrap_or(Step { share: Number::fraction(1, 100), bare: None });
        ensure!(!step.share.is_zero(), "--step must be above 0");
        if has_table { Ok(Vec::new()) } else { expand(&list, &step).context("--shocks") }
    }
}

fn expand(list: &str, Step { share: step, bare }: &Step) -> Result<Vec<Number>> {
    ensure!(!list.contains("..."), "a range has two dots, as in 0%..10%");
    let read = |text: &str| {
        // In 1..10% or 1,5% the 1 would be all the assets.
        let is_bare = text.parse().is_ok_and(|number: Number| !number.is_zero());
        ensure!(!(is_bare && list.contains('%')), "{text:?} lacks the % that other shares have");
        share(text).with_context(|| format!("{text:?}"))
    };
    let (most, mut shares) = (SweepOptions::MAX_SCENARIOS, Vec::new());
    for item in list.split(',') {
        let (first, last) = item.split_once("..").unwrap_or((item, item));
        let (mut next, last) = (read(first)?, read(last)?);
        ensure!(next <= last, "{item:?} starts above its end");
        let is_past = next < last && &next + step > last;
        if let Some(bare) = bare.as_ref().filter(|_| is_past || step.is_one() && item.contains('%'))
        {
            let percent = (step * &Number::from(100)).to_f64();
            bail!(
                "--step {bare} means {percent}%, which spans all of {item:?}; did you mean --step {bare}%?"
            );
        } else if is_past {
            output::note(format_args!(
                "warning: {item:?} is shorter than --step, so only its start is tried"
            ));
        }
        ensure!(
            &(&last - &next) / step < Number::from((most - shares.len()) as i64),
            "a sweep may have at most {most} scenarios; try a larger --step"
        );
        while next <= last {
            shares.push(next.clone());
            next += step;
        }
    }
    Ok(shares)
}
