//! `seqclear equilibria`.

use anyhow::{Context, Result, ensure};
use seqclear_explore::equilibria::{check, find};
use seqclear_report::Scenario;
use seqclear_report::equilibria as report;
use seqclear_report::explore::Detail;

use crate::answer::{Answer, Form};
use crate::args::{LimitArgs, Rates, ScenarioArgs, list};
use crate::host::Host;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Test only these rates, such as u=1/2,v=1/2, with every other bank at 1. Put a name that
    /// holds a comma in double quotes
    #[arg(long, value_name = "BANK=RATE,...", allow_hyphen_values = true)]
    check: Option<Rates>,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    /// List this many equilibria in full, fewest defaults first, and as many reachable points on
    /// each continuum [default: 20, of which the text report shows what fits one screen]
    #[arg(long, value_name = "N|all", value_parser = list)]
    list: Option<usize>,

    /// Give lists and orderings whole, even past 100,000 steps
    #[arg(long)]
    full_orderings: bool,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: check, json, list, full_orderings, scenario, limits);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    ensure!(args.check.is_none() || args.list.is_none(), "--check cannot be used with --list");
    let (mut scenario, mut options) = (args.scenario.load()?, args.limits.options(host));
    scenario.setup = args.limits.setup(&options);
    let Scenario { network, model, .. } = &scenario;
    options.list = args.list.unwrap_or(options.list);
    if args.full_orderings {
        options.max_ordering = usize::MAX;
    }
    let in_full = args.list.is_some() || args.full_orderings;
    let detail = if in_full { Detail::Full } else { Detail::Screen };

    let answer = if let Some(rates) = &args.check {
        let rates = rates.load(network).context("--check")?;
        let search = || check(network, model, &rates, &options);
        let found = host.watch(&options.monitor, &options.limits, search)??;
        Answer::new(found.stop_reason.is_none(), move |out, form, _| match form {
            Form::Json => report::check_json(out, &scenario, &found),
            Form::Text => report::check_text(out, &scenario, &found, detail),
            _ => form.lacking(),
        })
    } else {
        let found =
            host.watch(&options.monitor, &options.limits, || find(network, model, &options))?;
        Answer::new(found.is_complete(), move |out, form, _| match form {
            Form::Json => report::json(out, &scenario, &found),
            Form::Text => report::text(out, &scenario, &found, detail),
            _ => form.lacking(),
        })
    };
    host.report(args.json, answer)
}
