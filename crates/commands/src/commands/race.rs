//! `seqclear race`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use seqclear_explore::{Pick, RaceOptions, race};
use seqclear_formats::parse_condition;
use seqclear_model::Network;
use seqclear_report::race as report;

use crate::answer::{Answer, Form};
use crate::args::{
    LimitArgs, List, ScenarioArgs, SearchArgs, positive, read_witnesses, written_ordering,
};
use crate::host::Host;
use crate::output::is_standard;

const PICKS: &str = "Choose up to two endstates, with --ordering, --ordering-file or --when. For \
    one that is not chosen, the first that a search finds is taken. In a market, the race is \
    between the fewest and the most defaults that `outcomes` finds.";

#[derive(clap::Args)]
#[command(after_help = PICKS)]
pub(crate) struct Args {
    /// Take the endstate or the limit that this ordering leads to
    #[arg(long, value_name = "BANK,...", allow_hyphen_values = true)]
    ordering: Vec<List>,

    /// The same, with the ordering in a file. A JSON report of outcomes gives both extremes; - reads standard input
    #[arg(long, value_name = "FILE")]
    ordering_file: Vec<PathBuf>,

    /// Take an endstate in which this holds, such as 'default(u)'
    #[arg(long, value_name = "CONDITION")]
    when: Vec<String>,

    /// Give up a proof that an endstate is out of reach after this many states
    #[arg(long, value_name = "N", value_parser = positive::<u64>)]
    #[arg(default_value_t = RaceOptions::default().proof_states)]
    proof_states: u64,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    scenario: ScenarioArgs,

    #[command(flatten)]
    limits: LimitArgs,
}

keywords!(Args: ordering, ordering_file, when, proof_states, search, scenario, limits);

pub(crate) fn run(args: &Args, host: &Host) -> Result<Answer> {
    let files = args.ordering_file.iter().chain([&args.scenario.file.path]);
    ensure!(files.filter(|it| is_standard(it)).count() < 2, "only one file can be standard input");
    let mut scenario = args.scenario.load()?;
    let mut options = RaceOptions::default();
    (options.picks, options.proof_states) = (args.picks(&scenario.network)?, args.proof_states);
    options.search = args.search.options(&args.limits, host);
    let found = host.watch(&options.search.monitor, &options.search.limits, || {
        race(&scenario.network, &scenario.model, &options)
    })??;
    scenario.setup = args.limits.setup(&options.search);
    let detail = args.search.detail();
    host.report(
        args.search.json,
        Answer::new(found.stop_reason.is_none(), move |out, form, _| match form {
            Form::Json => report::json(out, &scenario, &found),
            Form::Text => report::text(out, &scenario, &found, detail),
            _ => form.lacking(),
        }),
    )
}

impl Args {
    fn picks(&self, network: &Network) -> Result<[Pick; 2]> {
        let encoding = &self.scenario.settings.encoding;
        let mut picks = Vec::new();
        for ordering in self.ordering.iter().map(|list| written_ordering(list, network)) {
            picks.push(Pick::Ordering(ordering?));
        }
        for path in &self.ordering_file {
            for [ordering, turns] in read_witnesses(path, network, encoding)? {
                picks.push(match turns.is_empty() {
                    true => Pick::Ordering(ordering),
                    false => Pick::Loop { ordering, turns },
                });
            }
        }
        for text in &self.when {
            picks.push(Pick::When(parse_condition(text, network, "--when")?));
        }
        let chosen = picks.len();
        ensure!(chosen <= 2, "a race is between two endstates, but {chosen} are chosen");
        let mut picks = picks.into_iter();
        Ok([(); 2].map(|()| picks.next().unwrap_or(Pick::Any)))
    }
}
