//! `seqclear strategy`.

use anyhow::{Context, Result};
use seqclear_explore::strategy;
use seqclear_report::strategy as report;

use crate::args::{LimitArgs, ScenarioArgs, SearchArgs, find_bank};
use crate::output;
use crate::status::Status;
use crate::watch::watch;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The bank whose timing is in question
    #[arg(long, value_name = "NAME")]
    bank: String,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    let mut scenario = args.scenario.load()?;
    let bank = find_bank(&scenario.network, &args.bank).context("--bank")?;
    let (options, detail) = (args.search.options(&args.limits), args.search.detail());
    let search = || strategy(&scenario.network, &scenario.model, bank, &options);
    let found = watch(&options.monitor, &options.limits, search)?;
    scenario.setup = args.limits.setup(&options);
    output::print(|out| {
        if args.search.json {
            report::json(out, &scenario, &found)
        } else {
            report::text(out, &scenario, &found, detail)
        }
    })?;
    Ok(if found.is_complete() { Status::Answered } else { Status::Incomplete })
}
