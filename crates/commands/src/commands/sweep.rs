//! `seqclear sweep`.

use std::time::Duration;

use anyhow::{Result, ensure};
use seqclear_explore::{Reduce, SweepOptions, sweep};
use seqclear_report::sweep as report;

use crate::answer::{Answer, Form};
use crate::args::{
    CsvArgs, EngineArgs, HtmlArgs, LimitArgs, REDUCE, ScenarioArgs, ShareArgs, one_of, seconds,
};
use crate::host::Host;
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
}

keywords!(Args: shares, json, csv, html, reduce, engine, scenario, limits, scenario_timeout);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    args.csv.check(&args.scenario.file.path, args.json)?;
    args.html.check(&args.scenario.file.path, &args.csv, None)?;
    let mut options = SweepOptions::default();
    (options.shares, options.each_bank) = (args.shares.shares()?, args.shares.each_bank);
    options.scenario_timeout = args.scenario_timeout.map(Duration::from_secs_f64);
    options.search = args.limits.options(host);
    options.search.reduce = args.reduce;
    options.search.engine = args.engine.engine();

    let unshocked = args.scenario.settings.read(&args.scenario.file)?.0;
    let mut scenario = args.scenario.settings.shock(unshocked.clone())?;
    options.fixed.clone_from(&scenario.shocks);
    ensure!(
        options.each_bank || options.fixed.iter().all(|shock| shock.bank.is_some()),
        "--shock and --shocks both say what every bank loses; name a bank, as in --shock BANK=50%"
    );

    let most = options.scenarios(&scenario.network) as u64;
    let gauge = Gauge {
        measure: Measure::Count("scenarios"),
        most,
        timeout: options.search.limits.timeout,
    };
    let search = || sweep(&unshocked.network, &scenario.model, &options);
    let swept = host.watch_with(&options.search.monitor, gauge, search)??;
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
