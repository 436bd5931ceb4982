//! `seqclear replay`.

use std::io::Write;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use seqclear_explore::{BankTable, Options, Playback, StopReason};
use seqclear_model::BankId;
use seqclear_report::Scenario;
use seqclear_report::explore::Detail;
use seqclear_report::replay::{self as report, Cut};

use crate::args::{
    CsvArgs, MemoryArgs, OrderingArgs, ScenarioArgs, SizeArgs, find_bank, seconds, timeout,
};
use crate::output;
use crate::status::Status;
use crate::watch::{Gauge, Measure, watch_with};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    ordering: OrderingArgs,

    /// Say which contracts changed before each step, by how much and through whose announcement.
    /// With a bank, keep only the steps that led to its last one. Put it after the file
    #[arg(long, value_name = "BANK", num_args = 0..=1)]
    explain: Option<Option<String>>,

    /// Explain every step and every change, even past one screen
    #[arg(long, requires = "explain")]
    full_orderings: bool,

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
    let mut ordering = args.ordering.load(&scenario.network, &args.scenario.settings.encoding)?;
    let mut options = Options::default();
    options.limits = args.memory.limits();
    options.limits.timeout = timeout(args.timeout);
    (options.limits.max_bits, options.enclose) = (args.size.max_bits(), args.size.encloses());
    scenario.setup = args.memory.setup(&options.limits);

    let (network, model, mut short) = (&scenario.network, &scenario.model, None);
    if let Some(name) = args.explain.as_ref().and_then(Option::as_deref) {
        let began = Instant::now();
        match cut_down(&scenario, &ordering, name, &options)? {
            Ok(cut) => ordering = short.insert(cut).ordering().to_vec(),
            Err(reason) => {
                output::note(format_args!("the ordering was not followed to its end: {reason}"));
                return Ok(Status::Incomplete);
            }
        }
        options.limits.timeout = options.limits.timeout.saturating_sub(began.elapsed());
    }
    let asked = ordering.len();
    let played = play(&scenario, ordering, &options)?;
    let (reached, mut cut) = (played.reached(), None);
    let table = || match &reached.enclosure {
        Some(state) => BankTable::of_enclosed(state, reached.is_stabilized()),
        None => BankTable::of_state(network, model, &reached.state, reached.is_stabilized()),
    };
    let saved = args.csv.save_banks(&scenario, args.csv.is_wanted().then(table));
    let detail = if args.full_orderings { Detail::Full } else { Detail::Screen };
    let render = |out: &mut dyn Write| match (args.json, &args.explain, &short) {
        (true, None, _) => report::stream_json(out, &scenario, &played, asked),
        (true, Some(_), short) => {
            report::explained_json(out, &scenario, &played, asked, short.as_ref())
        }
        (false, None, _) => report::stream_text(out, &scenario, &played, asked),
        (false, Some(_), None) => report::explained_text(out, &scenario, &played, asked, detail),
        (false, Some(_), Some(short)) => report::cut_text(out, &scenario, &played, short, detail),
    };
    // A bar would tear the lines.
    let printed = watch_with(&options.monitor, None, || {
        args.csv.print_report(None, |out| render(out).map(|it| cut = it))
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

fn play(scenario: &Scenario, ordering: Vec<BankId>, options: &Options) -> Result<Playback> {
    let (most, timeout) = (ordering.len() as u64, options.limits.timeout);
    let gauge = Gauge { measure: Measure::Count("steps"), most, timeout };
    let follow = || Playback::new(&scenario.network, &scenario.model, ordering, options);
    Ok(watch_with(&options.monitor, Some(gauge), follow)??)
}

/// The steps that led to this bank's last one, or the limit that kept them from being found.
fn cut_down(
    scenario: &Scenario,
    ordering: &[BankId],
    name: &str,
    options: &Options,
) -> Result<Result<Cut, StopReason>> {
    let bank = find_bank(&scenario.network, name).context("--explain")?;
    let last = ordering.iter().rposition(|&it| it == bank);
    let last =
        last.with_context(|| format!("--explain: bank {name:?} never announces in this ordering"))?;
    let played = play(scenario, ordering.to_vec(), options)?;
    if let Some(reason) = played.reached().stop_reason.filter(|_| played.reached().steps <= last) {
        return Ok(Err(reason));
    }
    let kept = watch_with(&options.monitor, None, || played.steps_behind(bank))?;
    Ok(kept.map(|kept| Cut::new(bank, ordering, kept)))
}
