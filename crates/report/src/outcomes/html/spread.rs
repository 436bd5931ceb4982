//! How far the order moves the result: what is proven, what was found, and what came up at random.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use seqclear_explore::{Fate, Observed, Outcomes, Spread, Witness};
use seqclear_model::{Network, Number};

use super::plot::{Axis, Mark, Row};
use crate::html::escape;
use crate::outcomes::answer::counts;
use crate::outcomes::words::frequency;
use crate::text::amounts::Money;
use crate::text::answer::choice;
use crate::text::money::has_real_amounts;
use crate::text::numbers::{count, counted};

/// The most gaps between the ticks of an axis of counts.
const GAPS: usize = 5;
const PROVEN: (&str, &str) = ("Proven", "no ordering lies outside");
const FOUND: (&str, &str) = ("Found", "each has an ordering that gives it");
const RANDOM: &str = "At random, not proven";

pub(super) fn spread(network: &Network, found: &Outcomes) -> String {
    let (proven, _) = counts(&found.fewest, &found.most);
    let mut body = "<section id=\"spread\">\n<h2>How much the order matters</h2>\n".to_owned();
    let unpaid = has_real_amounts(network).then(|| unpaid(network, found)).flatten();
    if proven.start() < proven.end() {
        body += &defaults(found);
    } else {
        body += &format!("<p>{}</p>\n", fixed(found, *proven.start()));
    }
    let is_plotted = proven.start() < proven.end() || unpaid.is_some();
    body.extend(unpaid);
    if let Some(observed) = found.observed.as_ref().filter(|_| is_plotted) {
        body += &format!("<p class=\"hint\">{}</p>\n", escape(&on_samples(observed)));
    }
    body + "</section>\n"
}

/// What there is to say where every ordering gives this many defaults.
fn fixed(found: &Outcomes, defaults: usize) -> String {
    let all = counted(defaults, "default");
    if defaults == 0 {
        "It is proven that no ordering leaves a bank in default.".to_owned()
    } else if found.banks_with(Fate::Defaults).len() == defaults {
        format!("It is proven that every ordering gives the same {all}.")
    } else if found.depends_on_order() {
        format!("It is proven that every ordering gives {all}, but the order decides whose.")
    } else {
        format!("It is proven that every ordering gives {all}. Whose is undecided.")
    }
}

fn row((label, remark): (&'static str, &str), figure: String, marks: Vec<Mark>) -> Row {
    Row { label, remark: remark.to_owned(), figure, marks }
}

fn witnesses(found: &Outcomes) -> impl Iterator<Item = &Witness> {
    let at_rest = found.at_rest.iter().flat_map(|it| [&it.fewest.best, &it.most.best]);
    let others = [&found.fewest.best, &found.most.best, &found.restless].into_iter().chain(at_rest);
    found.default_sets.iter().chain(others.flatten())
}

fn defaults(found: &Outcomes) -> String {
    let bound = |words, range: &RangeInclusive<usize>| {
        let bar = Mark::Bar("proven", *range.start() as f64, *range.end() as f64);
        row(words, choice(range), vec![bar])
    };
    let (proven, seen) = counts(&found.fewest, &found.most);
    let mut rows = vec![bound(PROVEN, &proven)];
    let at_rest = found.at_rest.as_ref().map(|it| counts(&it.fewest, &it.most).0);
    if let Some(at_rest) = at_rest.filter(|it| *it != proven) {
        rows.push(bound(("Proven, if at rest", "for the orderings that come to rest"), &at_rest));
    }
    let dots = BTreeSet::from_iter(witnesses(found).map(|witness| witness.banks.len()));
    let dots = dots.into_iter().map(|defaults| Mark::Dot("found", defaults as f64)).collect();
    rows.push(row(FOUND, seen.as_ref().map_or("none".to_owned(), choice), dots));
    rows.extend(found.observed.as_ref().and_then(sampled));

    let axis = Axis::around(&rows);
    let (low, length) = (axis.low as usize, (axis.high - axis.low) as usize);
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|lead| lead * 10_usize.pow(power)));
    let step = steps.find(|step| step * GAPS >= length).expect("the steps grow for ever");
    let (first, last) = (low / step * step, (low + length).next_multiple_of(step));
    let ticks = Vec::from_iter((first..=last).step_by(step).map(|at| (at as f64, count(at))));
    Axis { low: first as f64, high: last as f64 }.plot("Banks in default", &rows, &ticks)
}

fn sampled(observed: &Observed) -> Option<Row> {
    let (usual, most) = observed.usual()?;
    let range = observed.counts.first()?.0..=observed.counts.last()?.0;
    let column = |&(at, times): &(usize, u64)| Mark::Column(at as f64, times as f64 / most as f64);
    let remark = format!("{} gave {}", frequency(most, observed.samples), count(usual));
    Some(row((RANDOM, &remark), choice(&range), observed.counts.iter().map(column).collect()))
}

/// None where all orderings leave the same unpaid, to the digits that are shown.
fn unpaid(network: &Network, found: &Outcomes) -> Option<String> {
    let proven = found.unpaid.as_ref()?;
    let money = Money::of(network);
    let (low, high) = (proven.start().to_f64(), proven.end().to_f64());
    if high - low <= high / 1000.0 {
        return None;
    }
    let mut rows = vec![row(PROVEN, money.range(proven), vec![Mark::Bar("proven", low, high)])];
    if let Some(seen) = &found.unpaid_seen {
        let [low, high] = [seen.start(), seen.end()].map(Number::to_f64);
        let marks = vec![
            Mark::Bar("between", low, high),
            Mark::Dot("found", low),
            Mark::Dot("found", high),
        ];
        rows.push(row((FOUND.0, "the least and the most"), money.range(seen), marks));
    }
    if let Some(Spread { lowest, median, highest, .. }) =
        found.observed.as_ref().and_then(|it| it.unpaid.as_ref())
    {
        let figure = match [lowest, highest].map(|it| money.estimate(it)) {
            [low, high] if low == high => low,
            [low, high] => format!("{low} to {high}"),
        };
        let marks = vec![
            Mark::Bar("sampled", lowest.to_f64(), highest.to_f64()),
            Mark::Dot("median", median.to_f64()),
        ];
        rows.push(row((RANDOM, &format!("median {}", money.estimate(median))), figure, marks));
    }
    let ticks = [(0.0, "0".to_owned()), (high, money.amount(proven.end()))];
    Some(Axis { low: 0.0, ..Axis::around(&rows) }.plot("Left unpaid", &rows, &ticks))
}

fn on_samples(observed: &Observed) -> String {
    let mut text =
        "Random orderings show what is usual if every bank that can announce is as likely \
                    to be next. They are no forecast."
            .to_owned();
    if observed.unsettled > 0 {
        let unsettled = frequency(observed.unsettled, observed.samples);
        text += &format!(" {unsettled} did not come to rest.");
    }
    if observed.discarded > 0 {
        text += &format!(" {} more showed no outcome.", count(observed.discarded));
    }
    text
}
