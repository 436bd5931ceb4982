//! `seqclear strategy`.

use anyhow::{Context, Result};
use seqclear_explore::strategy;
use seqclear_report::strategy as report;

use crate::answer::{Answer, Form};
use crate::args::{LimitArgs, ScenarioArgs, SearchArgs, find_bank};
use crate::host::Host;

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

keywords!(Args: bank, search, scenario, limits);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let mut scenario = args.scenario.load()?;
    let bank = find_bank(&scenario.network, &args.bank).context("--bank")?;
    let (options, detail) = (args.search.options(&args.limits, host), args.search.detail());
    let search = || strategy(&scenario.network, &scenario.model, bank, &options);
    let found = host.watch(&options.monitor, &options.limits, search)??;
    scenario.setup = args.limits.setup(&options);
    host.report(
        args.search.json,
        Answer::new(found.is_complete(), move |out, form, _| match form {
            Form::Json => report::json(out, &scenario, &found),
            Form::Text => report::text(out, &scenario, &found, detail),
            _ => form.lacking(),
        }),
    )
}
