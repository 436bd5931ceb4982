//! `seqclear draw`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, bail};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args as _, Command, FromArgMatches, Id};
use seqclear_explore::{Monitor, OutcomeOptions, outcomes};
use seqclear_report::draw::{self, Ends};
use seqclear_report::outcomes as report;

use crate::args::{ForceArgs, LimitArgs, ScenarioArgs, SettingArgs, timeout};
use crate::host::Host;
use crate::keywords::{Fill, Keywords};
use crate::output;
use crate::status::Status;
use crate::watch::{Gauge, Measure};

#[derive(clap::Args)]
#[command(after_help = "With any flag under Scenario, the picture shows the network after that \
    scenario, with each bank's fate as outcomes finds it. Without one there is no search.")]
#[command(mut_arg("timeout", |timeout| timeout.hide_default_value(true).help(
    "Stop a scenario's search after this long [default: as for outcomes], or give up on a picture \
     without one [default: no limit]"
)))]
pub(crate) struct Args {
    // It comes first, as clap takes each value away when it fills a field.
    #[command(flatten)]
    typed: Typed,

    /// Write the picture to this .svg file, or to a .dot file for Graphviz [default: SVG on
    /// standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    force: ForceArgs,

    /// Hide infinite sources and pure sinks, and draw their swaps from the reference
    #[arg(long)]
    hide_ends: bool,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: typed, output, force, hide_ends, scenario, limits);

/// The arguments that the user typed. A flag asks for a scenario even if it repeats a default.
struct Typed(Vec<Id>);

impl Typed {
    fn has(&self, id: &str) -> bool {
        self.0.iter().any(|typed| typed == id)
    }

    fn has_scenario(&self) -> bool {
        let settings = SettingArgs::augment_args(Command::new("draw"));
        let is_scenario = |flag: &&Arg| flag.get_help_heading() == Some("Scenario");
        settings.get_arguments().filter(is_scenario).any(|flag| self.has(flag.get_id().as_str()))
    }
}

impl Fill for Typed {
    fn fill(keywords: &mut Keywords, _: &str) -> Result<Self> {
        let ids = keywords.command.get_arguments().map(Arg::get_id);
        Ok(Self(ids.filter(|id| keywords.values.contains_key(id.as_str())).cloned().collect()))
    }
}

impl FromArgMatches for Typed {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_typed =
            |id: &&Id| matches.value_source(id.as_str()) == Some(ValueSource::CommandLine);
        Ok(Self(matches.ids().filter(is_typed).cloned().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|typed| *self = typed)
    }
}

impl clap::Args for Typed {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

pub(crate) fn run(args: &Args, host: &Host) -> Result<Status> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    output::check_destination(path, &args.scenario.inputs())?;
    let extension = path.extension().map(|it| it.to_string_lossy().to_lowercase());
    let is_svg = match extension.as_deref() {
        None | Some("svg") => true,
        Some("dot" | "gv") => false,
        Some(_) => bail!("cannot write {path:?}: a picture ends in .svg or .dot"),
    };
    args.force.check_report(path)?;
    let mut picture = Vec::new();
    let status = draw(&mut picture, args, is_svg, host)?;
    output::save(path, |out| out.write_all(&picture))?;
    Ok(status)
}

/// Draws as SVG, or else for Graphviz.
pub(crate) fn draw(
    picture: &mut Vec<u8>,
    args: &Args,
    is_svg: bool,
    host: &Host,
) -> Result<Status> {
    let mut scenario = args.scenario.load()?;
    let ends = if args.hide_ends { Ends::Hidden } else { Ends::Shown };
    let mut options = OutcomeOptions::default();
    options.search = args.limits.options(host);
    let limits = &options.search.limits;

    if !args.typed.has_scenario() {
        let render = if is_svg { draw::svg } else { draw::dot };
        let timeout = if args.typed.has("timeout") { limits.timeout } else { timeout(None) };
        let gauge = Gauge { measure: Measure::Picture, most: limits.max_memory, timeout };
        let (monitor, began) = (Monitor::default(), Instant::now());
        host.watch_with(&monitor, gauge, || render(picture, &scenario.network, ends))??;
        gauge.check(&monitor, began.elapsed())?;
        return Ok(Status::Answered);
    }

    let gauge = Gauge { measure: Measure::Bounds, ..Gauge::of(limits) };
    let found = host.watch_with(&options.search.monitor, gauge, || {
        outcomes(&scenario.network, &scenario.model, &options)
    })?;
    scenario.setup = args.limits.setup(&options.search);
    let render = if is_svg { report::svg } else { report::dot };
    render(picture, &scenario, &found, ends)?;
    let Some(reason) = found.limit_reached() else { return Ok(Status::Answered) };
    output::note(format_args!("the search is incomplete: {reason}"));
    Ok(Status::Incomplete)
}
