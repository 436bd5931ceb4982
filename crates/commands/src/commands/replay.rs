//! `seqclear replay`.

use std::io::{self, Write};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use seqclear_explore::{BankTable, Options, Playback, Reached, StopReason};
use seqclear_model::BankId;
use seqclear_report::Scenario;
use seqclear_report::explore::Detail;
use seqclear_report::replay::{self as report, Cut};

use crate::answer::{Answer, Form};
use crate::args::{
    CsvArgs, List, MemoryArgs, OrderingArgs, ScenarioArgs, SizeArgs, bank_list, find_bank,
    last_table, seconds, timeout, write_table,
};
use crate::host::Host;
use crate::output;
use crate::status::NoReport;
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    ordering: OrderingArgs,

    /// After the ordering, let these banks take turns for ever, and prove who then defaults
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    cycle: Option<List>,

    /// Say which contracts changed before each step, by how much and through whose announcement.
    /// With a bank, keep only the steps that led to its last one. Put it after the file
    #[arg(long, value_name = "BANK", num_args = 0..=1)]
    explain: Option<Option<String>>,

    /// Explain every step and every change, even past one screen. With --json, list each step's
    /// updatable banks even past 100
    #[arg(long)]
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

keywords!(Args:
    ordering, cycle, explain, full_orderings, json, csv, scenario, timeout, memory, size
);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    ensure!(
        !(args.ordering.is_piped() && output::is_standard(&args.scenario.file.path)),
        "the network and the ordering cannot both come from standard input"
    );
    args.ordering.file().map_or(Ok(()), |input| args.csv.check(&[input], args.json))?;
    args.csv.check(&args.scenario.inputs(), args.json)?;
    let mut scenario = args.scenario.load()?;
    let [mut ordering, mut turns] =
        args.ordering.load(&scenario.network, &args.scenario.settings.encoding)?;
    if let Some(cycle) = &args.cycle {
        turns = bank_list(cycle, &scenario.network).context("--cycle")?;
    }
    let mut options = Options::default();
    options.limits = host.with_room_for_steps(args.memory.limits(host));
    options.limits.timeout = timeout(args.timeout);
    (options.limits.max_bits, options.enclose) = (args.size.max_bits(), args.size.encloses());
    scenario.setup = args.memory.setup(&options.limits);

    let mut short = None;
    if let Some(name) = args.explain.as_ref().and_then(Option::as_deref) {
        let began = Instant::now();
        match cut_down(&scenario, &ordering, name, &options, host)? {
            Ok(cut) => (ordering, turns) = (short.insert(cut).ordering().to_vec(), Vec::new()),
            Err(reason) => {
                bail!(NoReport(format!("the ordering was not followed to its end: {reason}")))
            }
        }
        options.limits.timeout = options.limits.timeout.saturating_sub(began.elapsed());
    }
    let detail = if args.full_orderings { Detail::Full } else { Detail::Screen };
    let view = View { explains: args.explain.is_some(), short, asked: ordering.len(), detail };
    let (played, mut cut) = (play(&scenario, ordering, &turns, &options, host)?, None);
    let reached = played.reached();
    let saved =
        args.csv.save_banks(&scenario, args.csv.is_wanted().then(|| table(&scenario, reached)));
    let printed = match args.csv.is_printed() {
        true => Ok(()),
        false => host.watch_with(&options.monitor, Gauge::LINES, || {
            host.print(|out| view.write(out, &scenario, &played, args.json).map(|it| cut = it))
        })?,
    };
    saved.and(printed)?;

    let stop_reason = reached.stop_reason.or(cut);
    match stop_reason {
        None => {}
        Some(StopReason::NumberSize) => output::note(format_args!(
            "the rate of step {} is too long; try a higher --max-bits",
            reached.exact_steps
        )),
        Some(StopReason::Inconclusive) => output::note("it is not proven where the turns lead"),
        Some(reason) => output::note(format_args!("the replay is incomplete: {reason}")),
    }
    Ok(Answer::new(stop_reason.is_none(), move |out, form, monitor| match form {
        Form::Text => {
            let played = played.with_limits(&options.limits, monitor);
            view.write(out, &scenario, &played, false).map(drop)
        }
        Form::Table => write_table(out, &scenario, &table(&scenario, played.reached())),
        _ => form.lacking(),
    }))
}

/// What the report shows of the steps.
struct View {
    explains: bool,
    /// Given if they are only those that led to one bank's last step.
    short: Option<Cut>,
    asked: usize,
    detail: Detail,
}

impl View {
    /// Returns the limit that cut the list of steps.
    fn write(
        &self,
        out: &mut dyn Write,
        scenario: &Scenario,
        played: &Playback,
        json: bool,
    ) -> io::Result<Option<StopReason>> {
        let Self { explains, ref short, asked, detail } = *self;
        match (json, explains, short) {
            (true, false, _) => report::stream_json(out, scenario, played, asked, detail),
            (true, true, _) => {
                report::explained_json(out, scenario, played, asked, short.as_ref(), detail)
            }
            (false, false, _) => report::stream_text(out, scenario, played, asked),
            (false, true, None) => report::explained_text(out, scenario, played, asked, detail),
            (false, true, Some(short)) => report::cut_text(out, scenario, played, short, detail),
        }
    }
}

fn table(scenario: &Scenario, reached: &Reached) -> BankTable {
    last_table(scenario, &reached.state, reached.enclosure.as_ref(), reached.is_stabilized())
}

fn play(
    scenario: &Scenario,
    ordering: Vec<BankId>,
    turns: &[BankId],
    options: &Options,
    host: &Host,
) -> Result<Playback> {
    let (most, timeout) = (ordering.len() as u64, options.limits.timeout);
    let gauge = Gauge { measure: Measure::Count("steps"), most, timeout };
    let follow = || Playback::new(&scenario.network, &scenario.model, ordering, turns, options);
    Ok(host.watch_with(&options.monitor, gauge, follow)??)
}

/// The steps that led to this bank's last one, or the limit that kept them from being found.
fn cut_down(
    scenario: &Scenario,
    ordering: &[BankId],
    name: &str,
    options: &Options,
    host: &Host,
) -> Result<Result<Cut, StopReason>> {
    let bank = find_bank(&scenario.network, name).context("--explain")?;
    let last = ordering.iter().rposition(|&it| it == bank);
    let last =
        last.with_context(|| format!("--explain: bank {name:?} never announces in this ordering"))?;
    let played = play(scenario, ordering.to_vec(), &[], options, host)?;
    if let Some(reason) = played.reached().stop_reason.filter(|_| played.reached().steps <= last) {
        return Ok(Err(reason));
    }
    let kept = host.watch_with(&options.monitor, Gauge::LINES, || played.steps_behind(bank))?;
    Ok(kept.map(|kept| Cut::new(bank, ordering, kept)))
}
