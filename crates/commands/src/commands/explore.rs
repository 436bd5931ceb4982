//! `seqclear explore`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use seqclear_explore::{
    BankTable, Exploration, Options, Reduce, Search, Verdict, explore, first_states,
};
use seqclear_model::Expectation;
use seqclear_report::Scenario;
use seqclear_report::explore::{self as report, Detail};

use crate::answer::{Answer, Form};
use crate::args::{
    CheckpointArgs, Choices, ClusterArgs, CsvArgs, EngineArgs, HtmlArgs, LimitArgs, REDUCE,
    ScenarioArgs, list, name_of, one_of, positive, time_left, write_table,
};
use crate::host::Host;
use crate::status::Status;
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
    #[arg(long, value_name = "VERDICT", value_parser = one_of(VERDICTS))]
    expect: Option<Verdict>,

    #[command(flatten)]
    html: HtmlArgs,

    /// Write the state graph for Graphviz; - prints it instead of the report
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,

    /// Cut the state graph after this many states [default: 200]
    #[arg(long, value_name = "N", value_parser = positive::<usize>)]
    dot_states: Option<usize>,

    /// The order in which states are visited
    #[arg(long, value_name = "ORDER", default_value = "bfs", value_parser = one_of(SEARCHES))]
    search: Search,

    /// Whether to leave out states that cannot change the endstates or the verdict
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = one_of(REDUCE))]
    reduce: Reduce,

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
    checkpoint: CheckpointArgs,

    #[command(flatten)]
    cluster: ClusterArgs,
}

keywords!(Args:
    json, csv, list, expect, html, dot, dot_states, search, reduce, engine, path_stats,
    full_orderings, scenario, limits, checkpoint, cluster
);

const VERDICTS: Choices<Verdict> = &[
    ("always", Verdict::Always, ""),
    ("sometimes", Verdict::Sometimes, ""),
    ("never", Verdict::Never, ""),
];

const SEARCHES: Choices<Search> = &[
    ("bfs", Search::Bfs, "Breadth first: without reduction, every witness is a shortest one"),
    ("dfs", Search::Dfs, "Depth first: reaches endstates early"),
];

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let has_cluster = args.cluster.processes.is_some() || args.cluster.hosts.is_some();
    ensure!(
        !(has_cluster && args.checkpoint.is_wanted()),
        "--checkpoint cannot be used with --processes or --hosts"
    );
    args.checkpoint.check()?;
    ensure!(args.dot.is_some() || args.dot_states.is_none(), "--dot-states needs --dot");
    if let Some(status) = cluster::follow(&args.cluster, &args.scenario, || args.options(host))? {
        return Ok(Answer { status, ..Answer::new(true, |_, form, _| form.lacking()) });
    }
    let graph_only = args.dot.as_deref().is_some_and(output::is_standard);
    ensure!(!(graph_only && args.json), "--json and --dot - cannot share standard output");
    if let Some(path) = &args.dot {
        output::check_destination(path, &args.scenario.inputs())?;
        args.csv.force.check_report(path)?;
    }
    args.csv.check(&args.scenario.inputs(), args.json)?;
    args.csv.check_apart("--dot", args.dot.as_deref())?;
    args.html.check(&args.scenario.inputs(), &args.csv, args.dot.as_deref())?;
    let (mut scenario, expectations) = args.scenario.settings.load(&args.scenario.file)?;
    let mut options = args.options(host);
    if args.html.is_wanted() && args.dot.is_none() {
        options.graph_states = report::html_graph_states(&scenario.network);
    }
    let Scenario { network, model, .. } = &scenario;
    let worker = || args.worker(&options, host);
    let (leader, mut traffic) = (cluster::Leader::join(&args.cluster, &scenario, worker)?, None);
    host.watch.set_has_to_finish(args.checkpoint.is_wanted());
    let (began, banks) = (Instant::now(), network.banks().len());
    let (table, found) = host.watch(&options.monitor, &options.limits, || {
        let found = match (leader, args.checkpoint.checkpoint()) {
            (Some(leader), _) => leader.explore(&scenario, &options, &mut traffic)?,
            (None, Some(checkpoint)) => checkpoint.explore(network, model, &options)?,
            (None, None) => explore(network, model, &options),
        };
        let table = || {
            let mut options = options.clone();
            options.limits.timeout = options.limits.timeout.min(time_left(banks, &options, began));
            BankTable::of_exploration(network, model, &found, &options)
        };
        anyhow::Ok((args.csv.is_wanted().then(table), found))
    })??;
    traffic.into_iter().for_each(output::note);
    scenario.setup = args.limits.setup(&options);

    // No output is lost because another failed.
    let saved = args.dot.as_deref().map_or(Ok(()), |path| save_graph(path, &scenario, &found));
    let saved = saved.and(args.csv.save_banks(&scenario, table));
    let (stop_reason, verdict, detail) = (found.stop_reason, found.stabilizes, args.detail());
    let is_complete = found.is_complete() && verdict != Verdict::Unknown;
    let more_than = more_endstates_than(&expectations, &found);
    let has_graph = args.html.is_wanted() || args.dot.is_some();
    let kept = options.clone();
    let mut answer = Answer::new(is_complete, move |out, form, monitor| {
        let (Scenario { network, model, .. }, mut options) = (&scenario, kept.clone());
        options.monitor = monitor.clone();
        match form {
            Form::Json => report::json(out, &scenario, &found),
            Form::Text => report::text(out, &scenario, &found, detail),
            Form::Page(time) if has_graph => {
                report::html_within(out, &scenario, &found, time, monitor)
            }
            Form::Page(time) => {
                // The search was not made to wait for a graph that only a page needs.
                let mut found = found.clone();
                options.graph_states = report::html_graph_states(network);
                found.graph = first_states(network, model, &options);
                report::html_within(out, &scenario, &found, time, monitor)
            }
            Form::Table => write_table(
                out,
                &scenario,
                &BankTable::of_exploration(network, model, &found, &options),
            ),
        }
    });
    let printed =
        if graph_only { Ok(()) } else { args.csv.report(host, &answer, args.json, stop_reason) };
    saved.and(args.html.save(&answer, time_left(banks, &options, began), host)).and(printed)?;
    if let Some(reason) = stop_reason.filter(|_| graph_only) {
        output::note(format_args!("the search is incomplete: {reason}"));
    }
    if let Some(expected) = more_than {
        output::note(format_args!(
            "note: the file expects `endstates: {expected}`, but there are more; seqclear race \
             shows which announcement decides"
        ));
    }
    if let Some(expected) = args.expect.filter(|&it| it != verdict && verdict != Verdict::Unknown) {
        output::note(format_args!("expected {expected}, but the network {verdict} stabilizes"));
        answer.status = Status::Unexpected;
    }
    Ok(answer)
}

/// The number of endstates that the file expects, if there are more, and so a race.
fn more_endstates_than(expectations: &[Expectation], found: &Exploration) -> Option<String> {
    let all = found.endstate_count.as_ref().unwrap_or(&found.endstates_found);
    expectations.iter().find_map(|expectation| match expectation {
        Expectation::Endstates(count) if all > count && all.bits() > 1 => Some(count.to_string()),
        _ => None,
    })
}

impl Args {
    fn options(&self, host: &Host) -> Options {
        let mut options = self.limits.options_among(self.cluster.local(), host);
        options.search = self.search;
        options.reduce = self.reduce;
        options.engine = self.engine.engine();
        options.list = self.list.unwrap_or(options.list);
        options.path_stats = self.path_stats;
        if self.full_orderings {
            options.max_ordering = usize::MAX;
        }
        if self.dot.is_some() {
            options.graph_states = self.dot_states.unwrap_or(200);
        }
        options
    }

    /// The command of a process that `--processes` starts, with all that its part depends on.
    fn worker(&self, options: &Options, host: &Host) -> io::Result<Command> {
        let memory = (options.limits.max_memory - host.held.resident).max(1 << 20);
        let mut command = host.program.command()?;
        command.args(["explore", "-", "--search", name_of(SEARCHES, self.search)]);
        command.args(["--reduce", name_of(REDUCE, self.reduce)]);
        command.arg(format!("--threads={}", options.threads));
        command.arg(format!("--max-memory={memory}"));
        command.arg(format!("--processes={}", self.cluster.local()));
        command.arg(format!("--connect-timeout={}", self.cluster.connect_timeout));
        Ok(command)
    }

    fn detail(&self) -> Detail {
        if self.list.is_some() || self.full_orderings { Detail::Full } else { Detail::Screen }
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
