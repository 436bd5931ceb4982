//! `seqclear sweep`.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use seqclear_explore::{Reduce, SweepOptions, sweep, sweep_from_parts, sweep_part};
use seqclear_report::sweep as report;

use crate::answer::{Answer, Form};
use crate::args::{
    CsvArgs, EngineArgs, HtmlArgs, LimitArgs, REDUCE, ScenarioArgs, ScenariosArgs, ShareArgs,
    one_of, seconds,
};
use crate::host::Host;
use crate::keywords::Field;
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
#[command(mut_arg("csv", |arg| {
    arg.help("Write a row for each scenario as a table; - prints it instead of the report")
}))]
#[command(mut_arg("timeout", |arg| arg.help("Stop the whole sweep after this long")))]
#[command(mut_arg("max_states", |arg| arg.help("Stop a scenario after visiting this many states")))]
pub(crate) struct Args {
    #[command(flatten)]
    shares: ShareArgs,

    #[command(flatten)]
    table: ScenariosArgs,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    #[command(flatten)]
    html: HtmlArgs,

    /// Whether a search of states may leave out those that cannot change the answer
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = one_of(REDUCE))]
    reduce: Reduce,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,

    /// Stop a scenario after this long [default: its share of --timeout]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    scenario_timeout: Option<f64>,

    /// Solve only this part of the scenarios, and print it for --parts. Python's executors do.
    #[arg(long, value_name = "K/N", value_parser = part, hide = true)]
    part: Option<Part>,

    /// Report on what each --part has printed, and solve nothing
    #[arg(long, value_name = "TEXT", hide = true)]
    parts: Vec<String>,
}

keywords!(Args: shares, table, json, csv, html, reduce, engine, scenario, limits, scenario_timeout, part, parts);
impl Field for Part {}

#[derive(Clone, Copy)]
struct Part {
    /// From 0.
    at: usize,
    of: usize,
}

fn part(text: &str) -> Result<Part> {
    let (own, of) = text.split_once('/').context("a part is written like 2/8")?;
    let (own, of): (usize, usize) = (own.parse()?, of.parse()?);
    ensure!((1..=of).contains(&own), "the parts are numbered from 1 to {of}");
    Ok(Part { at: own - 1, of })
}

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let inputs = Vec::from_iter(args.scenario.inputs().into_iter().chain(args.table.path()));
    args.csv.check(&inputs, args.json)?;
    args.html.check(&inputs, &args.csv, None)?;
    let (mut options, has_table) = (SweepOptions::default(), args.table.path().is_some());
    (options.shares, options.each_bank) = (args.shares.shares(has_table)?, args.shares.each_bank);
    options.scenario_timeout = args.scenario_timeout.map(Duration::from_secs_f64);
    options.search = args.limits.options(host);
    options.search.reduce = args.reduce;
    options.search.engine = args.engine.engine();

    let base = args.scenario.settings.read(&args.scenario.file)?.0;
    let mut scenario = args.scenario.settings.shock(base.clone())?;
    options.stresses = args.table.read(&args.scenario, &base.network)?;
    options.unshocked = base.unshocked;
    options.fixed.clone_from(&scenario.shocks);
    ensure!(
        has_table || options.each_bank || options.fixed.iter().all(|shock| shock.bank.is_some()),
        "--shock and --shocks both say what every bank loses; name a bank, as in --shock BANK=50%"
    );

    let most = options.scenarios(&scenario.network) as u64;
    let gauge = Gauge {
        measure: Measure::Count("scenarios"),
        most,
        timeout: options.search.limits.timeout,
    };
    let (network, model, monitor) = (&base.network, &scenario.model, &options.search.monitor);
    if let Some(Part { at, of }) = args.part {
        let search = || sweep_part(network, model, &options, at, of);
        let part = host.watch_with(monitor, gauge, search)??;
        let answer = Answer::new(true, move |out, _, _| out.write_all(part.as_bytes()));
        return host.report(args.json, answer);
    }
    let swept = match args.parts.is_empty() {
        true => host.watch_with(monitor, gauge, || sweep(network, model, &options))??,
        false => sweep_from_parts(network, &options, &args.parts)?,
    };
    scenario.setup = args.limits.setup(&options.search);
    scenario.setup.has_scenario_timeout = args.scenario_timeout.is_some();

    // No output is lost because another failed.
    let saved = args.csv.save(|out| report::csv(out, &scenario, &swept));
    let limit = swept.limit_reached();
    let answer = Answer::new(limit.is_none(), move |out, form, _| match form {
        Form::Json => report::json(out, &scenario, &swept),
        Form::Text => report::text(out, &scenario, &swept),
        Form::Page(_) => report::html(out, &scenario, &swept),
        Form::Table => form.lacking(),
    });
    let printed = args.csv.report(host, &answer, args.json, limit);
    saved.and(args.html.save(&answer, Duration::MAX, host)).and(printed)?;
    Ok(answer)
}
