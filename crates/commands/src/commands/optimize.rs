//! `seqclear optimize`.

use std::time::Instant;

use anyhow::Result;
use seqclear_explore::{BankTable, Goal, optimize};
use seqclear_report::Scenario;
use seqclear_report::explore::Detail;
use seqclear_report::optimize as report;

use crate::answer::{Answer, Form};
use crate::args::{
    Choices, CsvArgs, EngineArgs, LimitArgs, ScenarioArgs, one_of, time_left, write_table,
};
use crate::host::Host;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The endstate to look for
    #[arg(long, value_parser = one_of(GOALS))]
    goal: Goal,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    /// Give the defaults and the ordering whole, even past 100,000 steps
    #[arg(long)]
    full_orderings: bool,

    #[command(flatten)]
    engine: EngineArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: goal, json, csv, full_orderings, engine, scenario, limits);

const GOALS: Choices<Goal> = &[
    ("fewest", Goal::Fewest, "One with the fewest defaults"),
    ("most", Goal::Most, "One with the most defaults"),
];

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    args.csv.check(&args.scenario.inputs(), args.json)?;
    let (mut scenario, goal) = (args.scenario.load()?, args.goal);
    let (mut options, mut detail) = (args.limits.options(host), Detail::Screen);
    options.engine = args.engine.engine();
    if args.full_orderings {
        (options.max_ordering, detail) = (usize::MAX, Detail::Full);
    }
    let (network, model) = (&scenario.network, &scenario.model);
    let (table, found) = host.watch(&options.monitor, &options.limits, || {
        let began = Instant::now();
        let found = optimize(network, model, goal, &options);
        let mut options = options.clone();
        options.limits.timeout = time_left(network.banks().len(), &options, began);
        let table = || BankTable::of_optimum(network, model, &found, &options);
        (args.csv.is_wanted().then(table), found)
    })?;
    scenario.setup = args.limits.setup(&options);
    let saved = args.csv.save_banks(&scenario, table);
    let stop_reason = found.stop_reason;
    let answer = Answer::new(found.is_complete(), move |out, form, monitor| match form {
        Form::Json => report::json(out, &scenario, goal, &found),
        Form::Text => report::text(out, &scenario, goal, &found, detail),
        Form::Table => {
            let (Scenario { network, model, .. }, mut options) = (&scenario, options.clone());
            options.monitor = monitor.clone();
            write_table(out, &scenario, &BankTable::of_optimum(network, model, &found, &options))
        }
        Form::Page(_) => form.lacking(),
    });
    saved.and(args.csv.report(host, &answer, args.json, stop_reason))?;
    Ok(answer)
}
