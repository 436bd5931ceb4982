//! `seqclear outcomes`.

use std::time::Duration;

use anyhow::Result;
use seqclear_explore::{OutcomeOptions, outcomes};
use seqclear_report::explore::Detail;
use seqclear_report::outcomes as report;

use crate::answer::{Answer, Form};
use crate::args::{CsvArgs, HtmlArgs, LimitArgs, ScenarioArgs, list};
use crate::host::Host;
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
#[command(mut_arg("csv", |csv| csv.help(
    "Write each bank's fate, rate and losses as a table; - prints it instead of the report"
)))]
pub(crate) struct Args {
    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    #[command(flatten)]
    html: HtmlArgs,

    /// List this many default sets in full, fewest defaults first [default: 20, which only --json
    /// and --html show]
    #[arg(long, value_name = "N|all", value_parser = list)]
    list: Option<usize>,

    /// Give orderings whole, even past 100,000 steps
    #[arg(long)]
    full_orderings: bool,

    /// Follow this many random orderings, to see what is usual [default: 200, or fewer where they
    /// are costly]
    #[arg(long, value_name = "N")]
    samples: Option<u64>,

    /// Decides which orderings are tried; the same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: json, csv, html, list, full_orderings, samples, seed, scenario, limits);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    args.csv.check(&args.scenario.inputs(), args.json)?;
    args.html.check(&args.scenario.inputs(), &args.csv, None)?;
    let mut scenario = args.scenario.load()?;
    let mut options = OutcomeOptions::default();
    (options.search, options.samples, options.seed) =
        (args.limits.options(host), args.samples, args.seed);
    options.search.list = args.list.unwrap_or(options.search.list);
    if args.full_orderings {
        options.search.max_ordering = usize::MAX;
    }
    let gauge = Gauge { measure: Measure::Bounds, ..Gauge::of(&options.search.limits) };
    let found = host.watch_with(&options.search.monitor, gauge, || {
        outcomes(&scenario.network, &scenario.model, &options)
    })?;
    scenario.setup = args.limits.setup(&options.search);

    // No output is lost because another failed.
    let saved = args.csv.save(|out| report::csv(out, &scenario, &found));
    let in_full = args.list.is_some() || args.full_orderings;
    let detail = if in_full { Detail::Full } else { Detail::Screen };
    let limit = found.limit_reached();
    let answer = Answer::new(limit.is_none(), move |out, form, _| match form {
        Form::Json => report::json(out, &scenario, &found),
        Form::Text => report::text(out, &scenario, &found, detail),
        Form::Page(_) => report::html(out, &scenario, &found),
        Form::Table => form.lacking(),
    });
    let printed = args.csv.report(host, &answer, args.json, limit);
    saved.and(args.html.save(&answer, Duration::MAX, host)).and(printed)?;
    Ok(answer)
}
