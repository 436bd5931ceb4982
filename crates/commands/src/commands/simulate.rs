//! `seqclear simulate`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use seqclear_explore::AtomicFile;
use seqclear_explore::{Announcement, BankTable, Simulation, SimulationOptions, simulate_with};
use seqclear_model::BankId;
use seqclear_report::Scenario;
use seqclear_report::simulate::{OrderingFile, Report};

use crate::answer::{Answer, Form};
use crate::args::{
    CsvArgs, List, MemoryArgs, ScenarioArgs, SchedulerArgs, SizeArgs, bank_list, last_table,
    seconds, write_table,
};
use crate::host::Host;
use crate::output::{self, ClosedPipe, written};
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    /// Print these banks' rates as they change
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    watch: Option<List>,

    /// Write the ordering for replay --ordering-file; - prints it instead of the report
    #[arg(long, value_name = "FILE")]
    save_ordering: Option<PathBuf>,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    scheduler: SchedulerArgs,

    /// Stop after this many steps
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = SimulationOptions::default().max_steps)]
    max_steps: u64,

    /// Stop after running for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    #[arg(default_value_t = SimulationOptions::default().timeout.as_secs_f64())]
    timeout: f64,

    #[command(flatten)]
    memory: MemoryArgs,

    #[command(flatten)]
    size: SizeArgs,
}

keywords!(Args:
    json, csv, watch, save_ordering, scenario, scheduler, max_steps, timeout, memory, size
);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let ordering_only = args.save_ordering.as_deref().is_some_and(output::is_standard);
    ensure!(
        !(ordering_only && (args.json || args.watch.is_some())),
        "--save-ordering - cannot share standard output with --json or --watch"
    );
    if let Some(path) = &args.save_ordering {
        output::check_destination(path, &args.scenario.inputs())?;
    }
    args.csv.check(&args.scenario.inputs(), args.json)?;
    args.csv.check_apart("--save-ordering", args.save_ordering.as_deref())?;
    args.csv.check_apart("--watch", args.watch.as_ref().map(|_| Path::new("-")))?;
    let mut scenario = args.scenario.load()?;
    if let Some(path) = &args.save_ordering {
        args.csv.force.check_ordering(path, &scenario.network)?;
    }
    let watched = args.watch.as_ref().map(|list| bank_list(list, &scenario.network));
    let watched = watched.transpose().context("--watch")?.unwrap_or_default();

    let mut options = SimulationOptions::default();
    options.scheduler = args.scheduler.load(&scenario.network)?;
    options.max_steps = args.max_steps;
    options.timeout = Duration::from_secs_f64(args.timeout);
    (options.max_bits, options.enclose) = (args.size.max_bits(), args.size.encloses());
    let limits = args.memory.limits(host);
    let limits = if watched.is_empty() { limits } else { host.with_room_for_steps(limits) };
    (options.max_memory, options.max_data) = (limits.max_memory, limits.max_data);
    options.max_address_space = limits.max_address_space;
    scenario.setup = args.memory.setup(&limits);

    let job = Job { scenario, options, host };
    // A terminal shows each line as it is written.
    let (capacity, mut out) = (if io::stdout().is_terminal() { 0 } else { 1 << 13 }, host.out());
    let out = &mut BufWriter::with_capacity(capacity, &mut **out);
    let (run, written) = if ordering_only {
        (job.print_ordering(out)?, Ok(()))
    } else {
        let out: &mut dyn Write = if args.csv.is_printed() { &mut io::sink() } else { out };
        job.print_report(out, args.json, &watched, args.save_ordering.as_deref())?
    };
    let Job { scenario, options, .. } = job;
    args.csv.save_banks(&scenario, args.csv.is_wanted().then(|| table(&scenario, &run)))?;
    written?;
    if let Some(reason) = run.stop_reason.filter(|_| args.csv.is_printed()) {
        output::note(format_args!("the simulation is incomplete: {reason}"));
    }
    Ok(Answer::new(run.stop_reason.is_none(), move |out, form, _| match form {
        Form::Text => Report::text(out, &scenario, &[])?.finish(out, &options.scheduler, &run),
        Form::Table => write_table(out, &scenario, &table(&scenario, &run)),
        _ => form.lacking(),
    }))
}

fn table(scenario: &Scenario, run: &Simulation) -> BankTable {
    last_table(scenario, &run.state, run.enclosure.as_ref(), run.stabilized)
}

struct Job<'a, 'out> {
    scenario: Scenario,
    options: SimulationOptions,
    host: &'a Host<'out>,
}

impl Job<'_, '_> {
    fn simulate(
        &self,
        prints_steps: bool,
        observe: impl FnMut(Announcement) -> Result<()>,
    ) -> Result<Simulation> {
        let Self { scenario, options, host } = self;
        let gauge = Gauge {
            measure: Measure::Count("steps"),
            most: options.max_steps,
            timeout: options.timeout,
        };
        // A bar would tear the lines, also where they reach the terminal through a pipe.
        host.watch_with(&options.monitor, if prints_steps { Gauge::LINES } else { gauge }, || {
            simulate_with(&scenario.network, &scenario.model, options, observe)
        })?
    }

    fn print_ordering(&self, out: &mut dyn Write) -> Result<Simulation> {
        let ordering = OrderingFile::new(&self.scenario.network);
        let run = self.simulate(true, |step| written(ordering.step(out, step)))?;
        written(out.flush())?;
        if let Some(reason) = run.stop_reason {
            output::note(format_args!("the simulation is incomplete: {reason}"));
        } else if let Some(repeat) = run.repeat {
            output::note(format_args!("note: the last {} steps repeat for ever", repeat.length));
        } else if run.limit.is_some() {
            output::note("note: from here the rates converge, with the same banks in default");
        } else if run.looping.is_some() {
            output::note(
                "note: from here the banks can take turns for ever; the report names them",
            );
        }
        Ok(run)
    }

    /// Also returns whether all was written. No output is lost because another failed.
    fn print_report(
        &self,
        out: &mut dyn Write,
        json: bool,
        watched: &[BankId],
        path: Option<&Path>,
    ) -> Result<(Simulation, Result<()>)> {
        let cannot_write = || format!("cannot write {:?}", path.unwrap_or(Path::new("")));
        let ordering = OrderingFile::new(&self.scenario.network);
        let mut file = path.map(output::create).transpose().with_context(cannot_write)?;
        let begin = if json { Report::json } else { Report::text };
        let mut report = written(begin(out, &self.scenario, watched))?;
        let mut printed = Ok(());
        let run = self.simulate(!watched.is_empty(), |step| {
            if let Some(file) = &mut file {
                ordering.step(file, step).with_context(cannot_write)?;
            }
            match written(report.step(out, step)) {
                // The terminal may have hung up, which is a stop like any other.
                Err(error) if !error.is::<ClosedPipe>() => {
                    self.options.monitor.cancel();
                    printed = Err(error);
                    Ok(())
                }
                other => other,
            }
        })?;

        let saved = file.map_or(Ok(()), AtomicFile::commit).with_context(cannot_write);
        let ended = report.finish(out, &self.options.scheduler, &run).and_then(|()| out.flush());
        Ok((run, saved.and(printed).and(written(ended))))
    }
}
