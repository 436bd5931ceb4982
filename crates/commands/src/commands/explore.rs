//! `seqclear explore`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use seqclear_explore::{
    BankTable, Exploration, Monitor, Options, Search, Verdict, explore, first_states,
};
use seqclear_model::Expectation;
use seqclear_report::Scenario;
use seqclear_report::explore::{self as report, Detail};

use crate::args::{
    CheckpointArgs, ClusterArgs, CsvArgs, EngineArgs, HtmlArgs, LimitArgs, ReduceName,
    ScenarioArgs, list, positive, time_left,
};
use crate::call::{self, Form};
use crate::host::Host;
use crate::status::Status;
use crate::watch::{Gauge, Measure};
use crate::{cluster, output};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print the report as JSON, with exact numbers
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    csv: CsvArgs,

    /// List this many endstates and loops in full, fewest defaults first [default: 20, of which
    /// the text report shows what fits one screen]
    #[arg(long, value_name = "N|all", value_parser = list)]
    list: Option<usize>,

    /// Exit with 1 if the network is proven to stabilize otherwise
    #[arg(long, value_name = "VERDICT")]
    expect: Option<Expect>,

    #[command(flatten)]
    html: HtmlArgs,

    /// Write the state graph for Graphviz; - prints it instead of the report
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,

    /// Cut the state graph after this many states
    #[arg(long, value_name = "N", default_value_t = 200, requires = "dot")]
    #[arg(value_parser = positive::<usize>)]
    dot_states: usize,

    /// The order in which states are visited
    #[arg(long, value_name = "ORDER", default_value = "bfs")]
    search: SearchName,

    /// Whether to leave out states that cannot change the endstates or the verdict
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    reduce: ReduceName,

    #[command(flatten)]
    engine: EngineArgs,

    /// Work out the longest ordering and the number of orderings even past 100,000 states
    #[arg(long)]
    path_stats: bool,

    /// Give orderings whole, even past 100,000 steps
    #[arg(long)]
    full_orderings: bool,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    pub(crate) checkpoint: CheckpointArgs,

    #[command(flatten)]
    cluster: ClusterArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Expect {
    Always,
    Sometimes,
    Never,
}

#[derive(Clone, Copy, ValueEnum)]
enum SearchName {
    /// Breadth first: without reduction, every witness is a shortest one
    Bfs,
    /// Depth first: reaches endstates early
    Dfs,
}

pub(crate) fn run(args: &Args, host: &Host) -> Result<Status> {
    if let Some(status) =
        cluster::follow(&args.cluster, &args.scenario, host, || args.options(host))?
    {
        return Ok(status);
    }
    let graph_only = args.dot.as_deref().is_some_and(output::is_standard);
    ensure!(!(graph_only && args.json), "--json and --dot - cannot share standard output");
    if let Some(path) = &args.dot {
        output::check_destination(path, &args.scenario.file)?;
        args.csv.force.check_report(path)?;
    }
    args.csv.check(&args.scenario.file, args.json)?;
    args.csv.check_apart("--dot", args.dot.as_deref())?;
    args.html.check(&args.scenario.file, &args.csv, args.dot.as_deref())?;
    let (mut scenario, expectations) = args.scenario.settings.load(&args.scenario.file, host)?;
    let mut options = args.options(host);
    if args.html.is_wanted() && args.dot.is_none() {
        options.graph_states = report::html_graph_states(&scenario.network);
    }
    let Scenario { network, model, .. } = &scenario;
    let (leader, mut traffic) = (cluster::Leader::join(&args.cluster, &scenario, host)?, None);
    let began = Instant::now();
    let (table, found) = host.watch(&options.monitor, &options.limits, || {
        let found = match (leader, args.checkpoint.checkpoint()) {
            (Some(leader), _) => leader.explore(&scenario, &options, &mut traffic)?,
            (None, Some(checkpoint)) => checkpoint.explore(network, model, &options)?,
            (None, None) => explore(network, model, &options),
        };
        let table = || {
            let mut options = options.clone();
            options.limits.timeout =
                options.limits.timeout.min(time_left(network, &options, began));
            BankTable::of_exploration(network, model, &found, &options)
        };
        anyhow::Ok((args.csv.is_wanted().then(table), found))
    })??;
    traffic.into_iter().for_each(output::note);
    scenario.setup = args.limits.setup(&options);

    // No output is lost because another failed.
    let saved = args.dot.as_deref().map_or(Ok(()), |path| save_graph(path, &scenario, &found));
    let saved = saved.and(args.csv.save_banks(&scenario, table));
    let printed = if graph_only { Ok(()) } else { args.print(&scenario, &found, host) };
    let shown =
        args.save_page(&scenario, &found, time_left(&scenario.network, &options, began), host);
    saved.and(shown).and(printed)?;
    if let Some(reason) = found.stop_reason.filter(|_| graph_only) {
        output::note(format_args!("the search is incomplete: {reason}"));
    }
    offer_race(&expectations, &found);
    let (status, detail) = (status(&found, args.expect), args.detail());
    host.keep(move |out, form, monitor| {
        let (Scenario { network, model, .. }, mut options) = (&scenario, options.clone());
        options.monitor = monitor.clone();
        match form {
            Form::Text => Ok(report::text(out, &scenario, &found, detail)?),
            Form::Page => {
                // The search was not made to wait for a graph that only a page needs.
                let mut found = found.clone();
                options.graph_states = report::html_graph_states(network);
                found.graph = found.graph.or_else(|| first_states(network, model, &options));
                Ok(report::html_within(out, &scenario, &found, Duration::MAX, monitor)?)
            }
            Form::Table => call::table::write(
                out,
                &BankTable::of_exploration(network, model, &found, &options),
            ),
        }
    });
    Ok(status)
}

fn offer_race(expectations: &[Expectation], found: &Exploration) {
    let all = found.endstate_count.as_ref().unwrap_or(&found.endstates_found);
    for expectation in expectations {
        if let Expectation::Endstates(expected) = expectation
            && all > expected
            && all.bits() > 1
        {
            output::note(format_args!(
                "note: the file expects `endstates: {expected}`, but there are more; seqclear race \
                 shows which announcement decides"
            ));
        }
    }
}

impl Args {
    fn options(&self, host: &Host) -> Options {
        let mut options = self.limits.options_among(self.cluster.local(), host);
        options.search = match self.search {
            SearchName::Bfs => Search::Bfs,
            SearchName::Dfs => Search::Dfs,
        };
        options.reduce = self.reduce.into();
        options.engine = self.engine.engine();
        options.list = self.list.unwrap_or(options.list);
        options.path_stats = self.path_stats;
        if self.full_orderings {
            options.max_ordering = usize::MAX;
        }
        if self.dot.is_some() {
            options.graph_states = self.dot_states;
        }
        options
    }

    /// Replaying the page's runs can take seconds, so the time limit and Ctrl-C cut them short.
    fn save_page(
        &self,
        scenario: &Scenario,
        found: &Exploration,
        time: Duration,
        host: &Host,
    ) -> Result<()> {
        if !self.html.is_wanted() {
            return Ok(());
        }
        let monitor = &Monitor::default();
        let gauge = Gauge { measure: Measure::Page, most: u64::MAX, timeout: time };
        host.watch_with(monitor, Some(gauge), || {
            self.html.save(|out| report::html_within(out, scenario, found, time, monitor))
        })?
    }

    fn detail(&self) -> Detail {
        if self.list.is_some() || self.full_orderings { Detail::Full } else { Detail::Screen }
    }

    fn print(&self, scenario: &Scenario, found: &Exploration, host: &Host) -> Result<()> {
        self.csv.print_report(host, found.stop_reason, |out| {
            if self.json {
                report::json(out, scenario, found)
            } else {
                report::text(out, scenario, found, self.detail())
            }
        })
    }
}

fn save_graph(path: &Path, scenario: &Scenario, found: &Exploration) -> Result<()> {
    let Some(graph) = &found.graph else {
        ensure!(!found.is_complete(), "the search gave no state graph");
        output::note("warning: the search stopped before it had a state graph to write");
        return Ok(());
    };
    output::save(path, |out| report::dot(out, scenario, graph))?;
    if !graph.whole {
        let states = graph.nodes.len();
        output::note(format_args!("note: the graph is cut at state {states}; see --dot-states"));
    }
    Ok(())
}

fn status(found: &Exploration, expect: Option<Expect>) -> Status {
    let verdict = found.stabilizes;
    let expected = expect.map(|expect| match expect {
        Expect::Always => Verdict::Always,
        Expect::Sometimes => Verdict::Sometimes,
        Expect::Never => Verdict::Never,
    });
    match expected {
        _ if verdict == Verdict::Unknown => Status::Incomplete,
        Some(expected) if expected != verdict => {
            output::note(format_args!("expected {expected}, but the network {verdict} stabilizes"));
            Status::Unexpected
        }
        _ if found.is_complete() => Status::Answered,
        _ => Status::Incomplete,
    }
}
