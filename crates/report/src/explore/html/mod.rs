//! A search's result as one page. Its script only shows what is worked out here.

mod outcomes;
mod runs;
mod states;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use seqclear_explore::{Exploration, Losses, Monitor};
use seqclear_model::{Bank, Network, Number, System};
use serde::Serialize;

use super::answer::{answer, losses};
use super::text::{Detail, text_with};
use super::verdict::{stop, verdict};
use crate::Scenario;
use crate::draw::figure::{Figure, Overlay, Rates};
use crate::draw::view::ends;
use crate::html::{Heading, page};
use crate::text::names::printable;
use crate::text::numbers::{amount, percent};
use runs::{Banks, Recorder, Run};

const BODY: &str = include_str!("../../../web/page/explore.html");
const SCRIPT: &str = concat!(
    include_str!("../../../web/page/dom.js"),
    include_str!("../../../web/page/marks.js"),
    include_str!("../../../web/page/viewport.js"),
    include_str!("../../../web/page/player.js"),
    include_str!("../../../web/page/network.js"),
    include_str!("../../../web/page/explain.js"),
    include_str!("../../../web/page/rows.js"),
    include_str!("../../../web/page/timeline.js"),
    include_str!("../../../web/page/walk.js"),
    include_str!("../../../web/page/table.js"),
    include_str!("../../../web/page/endstates.js"),
    include_str!("../../../web/page/banks.js"),
    include_str!("../../../web/page/main.js"),
);
/// Runs that are not replayed by then are cut.
const REPLAY_TIME: Duration = Duration::from_secs(10);
/// With more banks than this, the page opens with sources and sinks hidden.
const FEW_BANKS: usize = 6;
/// A longer rate is the text of an interval, which a box shortens.
const RATE_COLUMNS: usize = 10;
/// The room for the sign of a default, before the rate.
const SIGN_COLUMNS: usize = 2;

/// The shape of this is in `web/page/types.d.ts`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    banks: Vec<String>,
    unit: Option<String>,
    /// For each bank that has any, what decides its rate besides its assets and liabilities.
    terms: BTreeMap<usize, Vec<(&'static str, String)>>,
    first_updatable: Banks,
    /// Whether a bank's rate need not be the ratio of its assets and liabilities.
    tentative: bool,
    runs: Vec<Run>,
    walk: Option<states::Walk>,
    listed_note: String,
    distribution: outcomes::Distribution,
    ranges: outcomes::Ranges,
}

/// The [`Options::graph_states`](seqclear_explore::Options::graph_states) that let [`html`] show
/// the state graph, if it is small.
pub fn html_graph_states(network: &Network) -> usize {
    if network.banks().len() <= 64 { 256 } else { 0 }
}

/// Writes a page that needs no other file: the answer, the network, a player for each witness,
/// and the outcomes. What would make it large is cut, with a notice.
pub fn html(out: &mut dyn Write, scenario: &Scenario, found: &Exploration) -> io::Result<()> {
    html_within(out, scenario, found, REPLAY_TIME, &Monitor::default())
}

/// As [`html`], and cuts the runs that are not replayed within this time, or when the monitor is
/// cancelled.
pub fn html_within(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Exploration,
    time: Duration,
    monitor: &Monitor,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let (began, monitor) = (Instant::now(), monitor.clone());
    let is_late = move || began.elapsed() >= time.min(REPLAY_TIME) || monitor.is_cancelled();
    let (network, losses) = (&scenario.network, losses(scenario, found));
    let data = data(scenario, found, losses.as_ref(), is_late);
    let graph = found.graph.as_ref().filter(|_| data.walk.is_some());
    let graph = graph.and_then(|graph| states::figure(scenario, graph));
    // So that no name can end the script's element.
    let json = serde_json::to_string(&data)?.replace('<', "\\u003c");
    let (before, rest) = BODY.split_once("<!-- network -->").expect("the template has the mark");
    let (between, after) = rest.split_once("<!-- states -->").expect("the template has the mark");
    let body = format!(
        "{before}{}{between}{}{after}<script id=\"data\" type=\"application/json\">{json}</script>\n\
         <script type=\"module\">\n{SCRIPT}</script>\n",
        figures(network, &rates(&data)),
        graph.unwrap_or_default(),
    );
    let heading = Heading {
        scenario,
        answer: answer(scenario, found, losses.as_ref()),
        verdict: Some(verdict(&scenario.model, found).to_owned()),
        warning: found.stop_reason.map(|reason| stop(reason, scenario, found)),
        facts: outcomes::facts(found),
    };
    let mut plain = Vec::new();
    text_with(&mut plain, scenario, found, losses.as_ref(), Detail::Screen)?;
    page(out, heading, &body, &plain)
}

fn data(
    scenario: &Scenario,
    found: &Exploration,
    losses: Option<&Losses>,
    is_late: impl Fn() -> bool + Clone + Send + Sync + 'static,
) -> Data {
    let system =
        System::new(&scenario.network, scenario.model.clone()).with_interrupt(is_late.clone());
    let mut recorder = Recorder::new(&system, &is_late);
    let runs = recorder.runs(found);
    let listed = runs.iter().filter(|run| run.listed.is_some()).count();
    let of_all = format!("The first {listed} of {}", super::outlook::endstates(found));
    Data {
        banks: scenario.network.banks().iter().map(|bank| printable(&bank.name)).collect(),
        unit: scenario.network.unit().map(printable),
        terms: terms(&scenario.network),
        first_updatable: recorder.first_updatable(),
        tentative: scenario.model.properties().clears,
        walk: found.graph.as_ref().and_then(|graph| states::walk(&system, graph)),
        listed_note: match listed {
            _ if listed < found.endstates.len() => format!("{of_all}; --json has room for more."),
            _ if found.endstates_found > listed.into() => format!("{of_all}; --list N shows more."),
            _ if found.endstate_count.is_none() => "There may be other endstates.".to_owned(),
            _ => String::new(),
        },
        distribution: outcomes::distribution(found),
        ranges: outcomes::ranges(scenario, found, losses),
        runs,
    }
}

fn terms(network: &Network) -> BTreeMap<usize, Vec<(&'static str, String)>> {
    let of = |bank: &Bank| {
        let sum = |label, sum: &Number| (!sum.is_zero()).then(|| (label, amount(sum)));
        let terms = [
            sum("Of those, senior", &bank.senior_liabilities),
            sum("Capital floor", &bank.capital_floor),
            bank.alpha.as_ref().map(|alpha| ("Its own alpha", percent(alpha))),
            bank.beta.as_ref().map(|beta| ("Its own beta", percent(beta))),
        ];
        terms.into_iter().flatten().collect()
    };
    let banks = network.banks().iter().enumerate().filter(|(_, bank)| bank.has_own_terms());
    banks.map(|(at, bank)| (at, of(bank))).collect()
}

/// What the drawing has to know of every rate that the page can show.
fn rates(data: &Data) -> Vec<Rates> {
    let choices = data.walk.iter().flat_map(|walk| &walk.choices).flatten().map(|choice| &choice.0);
    let moves = data.runs.iter().flat_map(|run| &run.moves).chain(choices);
    let outcomes = data.runs.iter().flat_map(|run| &run.outcome).flat_map(|it| &it.rates);
    let mut banks = vec![Rates { lowest: 1.0, columns: 1 }; data.banks.len()];
    for (bank, rate) in moves.map(|it| (it.bank, &it.to)).chain(outcomes.map(|(b, r)| (*b, r))) {
        let Rates { lowest, columns } = &mut banks[bank];
        *lowest = lowest.min(rate.1.into());
        *columns = (rate.0.len().min(RATE_COLUMNS) + SIGN_COLUMNS).max(*columns);
    }
    banks
}

/// The network with and without its sources and sinks, where both can be drawn.
fn figures(network: &Network, rates: &[Rates]) -> String {
    let (ends, rates) = (ends(network), Overlay::Rates(rates));
    let whole = Figure::with_ends(network, rates);
    let differs = ends.contains(&true) && ends.contains(&false);
    let bare = (differs || whole.is_none()).then(|| Figure::without_ends(network, rates));
    let opens_bare = whole.is_none() || bare.is_some() && ends.len() > FEW_BANKS;
    let markup = |id, figure: Option<Figure>, is_open| {
        figure.map_or(String::new(), |figure| {
            let hidden = if is_open { "" } else { " hidden" };
            format!("<figure id=\"{id}\"{hidden}>{}</figure>\n", figure.inline())
        })
    };
    markup("with-ends", whole, !opens_bare) + &markup("without-ends", bare, opens_bare)
}
