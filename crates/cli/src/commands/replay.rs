//! `seqclear replay`.

use anyhow::{Result, ensure};
use seqclear_explore::{BankTable, Options, Playback, StopReason};
use seqclear_report::replay as report;

use crate::args::{CsvArgs, MemoryArgs, OrderingArgs, ScenarioArgs, SizeArgs, seconds, timeout};
use crate::output;
use crate::status::Status;
use crate::watch::{Gauge, Measure, watch_with};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    ordering: OrderingArgs,

    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    /// Stop after this long, which includes writing the steps [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<f64>,

    #[command(flatten)]
    memory: MemoryArgs,

    #[command(flatten)]
    size: SizeArgs,
}

pub(crate) fn run(args: &Args) -> Result<Status> {
    ensure!(
        !(args.ordering.is_piped() && output::is_standard(&args.scenario.file)),
        "the network and the ordering cannot both come from standard input"
    );
    args.csv.check(&args.scenario.file, args.json)?;
    args.ordering.file().map_or(Ok(()), |input| args.csv.check(input, args.json))?;
    let mut scenario = args.scenario.load()?;
    let ordering = args.ordering.load(&scenario.network, &args.scenario.encoding)?;
    let mut options = Options::default();
    options.limits = args.memory.limits();
    options.limits.timeout = timeout(args.timeout);
    (options.limits.max_bits, options.enclose) = (args.size.max_bits(), args.size.encloses());
    scenario.setup = args.memory.setup(&options.limits);

    let (network, model, asked) = (&scenario.network, &scenario.model, ordering.len());
    let gauge = Gauge {
        measure: Measure::Count("steps"),
        most: asked as u64,
        timeout: options.limits.timeout,
    };
    let played = watch_with(&options.monitor, Some(gauge), || {
        Playback::new(network, model, ordering, &options)
    })??;
    let (reached, mut cut) = (played.reached(), None);
    let table = || match &reached.enclosure {
        Some(state) => BankTable::of_enclosed(state, reached.is_stabilized()),
        None => BankTable::of_state(network, model, &reached.state, reached.is_stabilized()),
    };
    let saved = args.csv.save_banks(&scenario, args.csv.is_wanted().then(table));
    let render = if args.json { report::stream_json } else { report::stream_text };
    // A bar would tear the lines.
    let printed = watch_with(&options.monitor, None, || {
        args.csv.print_report(None, |out| render(out, &scenario, &played, asked).map(|it| cut = it))
    })?;
    saved.and(printed)?;

    match reached.stop_reason.or(cut) {
        None => return Ok(Status::Answered),
        Some(StopReason::NumberSize) => output::note(format_args!(
            "the rate of step {} is too long; try a higher --max-bits",
            reached.exact_steps
        )),
        Some(reason) => output::note(format_args!("the replay is incomplete: {reason}")),
    }
    Ok(Status::Incomplete)
}
