//! `seqclear strategy`.

use anyhow::{Context, Result};
use seqclear_explore::strategy;
use seqclear_report::strategy as report;

use crate::args::{LimitArgs, ScenarioArgs, SearchArgs, find_bank};
use crate::host::Host;
use crate::status::Status;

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

pub(crate) fn run(args: &Args, host: &Host) -> Result<Status> {
    let mut scenario = args.scenario.load(host)?;
    let bank = find_bank(&scenario.network, &args.bank).context("--bank")?;
    let (options, detail) = (args.search.options(&args.limits, host), args.search.detail());
    let search = || strategy(&scenario.network, &scenario.model, bank, &options);
    let found = host.watch(&options.monitor, &options.limits, search)??;
    scenario.setup = args.limits.setup(&options);
    let complete = found.is_complete();
    host.report(args.search.json, move |out, json| match json {
        true => report::json(out, &scenario, &found),
        false => report::text(out, &scenario, &found, detail),
    })?;
    Ok(if complete { Status::Answered } else { Status::Incomplete })
}
