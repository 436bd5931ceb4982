//! `seqclear strategy`.

use anyhow::{Context, Result};
use seqclear_explore::strategy;
use seqclear_report::explore::Detail;
use seqclear_report::strategy as report;

use crate::args::{LimitArgs, ReduceName, ScenarioArgs, find_bank};
use crate::output;
use crate::status::Status;
use crate::watch::watch;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The bank whose timing is in question
    #[arg(long, value_name = "NAME")]
    bank: String,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    /// Whether to leave out states that cannot change the answers
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    reduce: ReduceName,

    /// Give orderings whole, even past 100,000 steps
    #[arg(long)]
    full_orderings: bool,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut scenario = args.scenario.load()?;
    let bank = find_bank(&scenario.network, &args.bank).context("--bank")?;
    let (mut options, mut detail) = (args.limits.options(), Detail::Screen);
    options.reduce = args.reduce.into();
    if args.full_orderings {
        (options.max_ordering, detail) = (usize::MAX, Detail::Full);
    }
    let search = || strategy(&scenario.network, &scenario.model, bank, &options);
    let found = watch(&options.monitor, &options.limits, search)?;
    scenario.setup = args.limits.setup(&options);
    output::print(|out| {
        if args.json {
            report::json(out, &scenario, &found)
        } else {
            report::text(out, &scenario, &found, detail)
        }
    })?;
    Ok(if found.is_complete() { Status::Answered } else { Status::Incomplete })
}
