//! The outcomes as one page, which needs no script.

mod banks;
mod figures;
mod losses;
mod network;
mod plot;
mod sets;
mod spread;

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::Outcomes;
use seqclear_model::Number;

use super::answer::answer;
use super::words::{stop, worst_first};
use crate::Scenario;
use crate::draw::fates::{Fates, Standing};
use crate::explore::Detail;
use crate::html::{Heading, page};

/// The most rows of a table.
const MOST_ROWS: usize = 2000;
/// The share of their size by which two amounts may differ and still count as one.
const SLACK: f64 = 1e-6;

/// Writes a page with the answer, the spread of the outcomes, the split of the losses, the network
/// with each bank's fate, the banks' figures and the orderings that were found.
pub fn html(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    scenario.check_shocks()?;
    let (network, impact) = (&scenario.network, scenario.impact());
    let fates = Fates::new(scenario, found, &impact, worst_first(found, network.bank_ids()));
    let body = [
        figures::figures(network, found, &impact, &fates),
        spread::spread(network, found),
        losses::losses(network, found, &impact),
        network::network(network, &fates),
        banks::banks(network, found, &impact, &fates),
        sets::default_sets(network, found),
    ];
    let warning = stop(scenario, found);
    let mut plain = Vec::new();
    super::text(&mut plain, scenario, found, Detail::Screen)?;
    let answer = Some(answer(network, found).join(" "));
    let heading = Heading { scenario, answer, verdict: None, warning, facts: Vec::new() };
    page(out, heading, &body.concat(), &plain)
}

/// Amounts that were found, and those that are proven. A proven range that is wider only by its
/// outward rounding becomes the one that was found, so that both read the same.
fn seen_and_proven(
    [seen, proven]: [Option<RangeInclusive<Number>>; 2],
) -> [Option<RangeInclusive<Number>>; 2] {
    let is_same = seen.as_ref().zip(proven.as_ref()).is_some_and(|(seen, proven)| {
        let size = proven.start().to_f64().abs().max(proven.end().to_f64().abs());
        let gaps = [seen.start() - proven.start(), proven.end() - seen.end()];
        gaps.iter().all(|gap| gap.to_f64() <= SLACK * size)
    });
    if is_same { [seen.clone(), seen] } else { [seen, proven] }
}

/// A fate in a word, with its mark.
fn badge(standing: Standing) -> String {
    let look = standing.look();
    format!("<span class=\"fate {}\" title=\"{}\">{}</span>", look.class, look.meaning, look.word)
}
