//! What a page says of all endstates together.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use seqclear_explore::{BankOutlook, Exploration, Fate, Goal, Losses};
use seqclear_model::{Model, Number};
use serde::Serialize;

use crate::Scenario;
use crate::explore::outlook::extreme;
use crate::text::amounts::Money;
use crate::text::money::severity;
use crate::text::numbers::{count, counted, interval, rate};
use crate::text::witness::{between, label};

/// The most banks whose range is shown.
const MOST_RANGES: usize = 500;

pub(super) fn facts(found: &Exploration) -> Vec<(&'static str, String)> {
    let mut facts = vec![("Endstates", crate::explore::outlook::endstates(found))];
    if let Some(limit) = &found.limit {
        facts.push(("In the limit", counted(limit.len(), "default")));
    }
    let Some(outlook) = &found.outlook else { return facts };
    for goal in [Goal::Fewest, Goal::Most] {
        let text = match extreme(found, outlook, goal) {
            (_, Some(best)) if found.is_complete() => counted(best.defaults.len(), "default"),
            (bound, Some(best)) => between(goal, bound, best.defaults.len()),
            (bound, None) => {
                let side = if goal == Goal::Fewest { "least" } else { "most" };
                format!("at {side} {} in any endstate (proven)", count(bound))
            }
        };
        facts.push((label(goal), text));
    }
    facts
}

#[derive(Serialize)]
pub(super) struct Distribution {
    /// A number of defaults, and how many endstates have it: to read, and to draw.
    bars: Vec<(usize, String, f64)>,
    note: String,
}

pub(super) fn distribution(found: &Exploration) -> Distribution {
    let mut listed = BTreeMap::new();
    found.endstates.iter().for_each(|end| *listed.entry(end.defaults.len()).or_insert(0) += 1_u64);
    let ways: Vec<(usize, String)> = match &found.distribution {
        Some(all) => all.iter().map(|(&defaults, ways)| (defaults, ways.to_string())).collect(),
        None => listed.iter().map(|(&defaults, ways)| (defaults, ways.to_string())).collect(),
    };
    let bar = |(defaults, ways): (_, String)| (defaults, count(&ways), ways.parse().unwrap_or(0.0));
    let is_whole =
        found.distribution.is_some() || found.endstate_count == Some(found.endstates.len().into());
    let note = if is_whole {
        "Every endstate counts once, however many orderings lead to it.".to_owned()
    } else {
        let listed = counted(found.endstates.len(), "listed endstate");
        format!("This covers only the {listed}, which have the fewest defaults of those found.")
    };
    Distribution { bars: ways.into_iter().map(bar).collect(), note }
}

/// An interval of rates to read, and its ends to draw.
#[derive(Serialize)]
struct Span(String, f32, f32);

impl Span {
    fn new(model: &Model, range: &RangeInclusive<Number>, is_exact: bool) -> Self {
        let (low, high) = (range.start(), range.end());
        let text = match (rate(model, low), rate(model, high)) {
            (only, _) if low == high => only,
            (low, high) if is_exact || !low.contains('~') && !high.contains('~') => {
                format!("{low} to {high}")
            }
            _ => interval(range),
        };
        Self(text, low.to_f64() as f32, high.to_f64() as f32)
    }
}

#[derive(Serialize)]
struct Range {
    bank: usize,
    fate: &'static str,
    /// Whether it is proven to default.
    sure: bool,
    proven: Span,
    seen: Option<Span>,
    /// What it leaves unpaid, and its loss: each to read, and to sort by.
    money: Option<[(String, f64); 2]>,
}

impl Range {
    /// Sure defaults come first, then those that were seen, each by their lowest rate.
    fn worst_first(&self, other: &Self) -> Ordering {
        let key = |row: &Self| {
            let seen = row.seen.as_ref().filter(|seen| seen.1 < 1.0);
            let Span(_, low, high) = seen.unwrap_or(&row.proven);
            (!row.sure, !row.sure && seen.is_none(), *low, *high)
        };
        key(self).partial_cmp(&key(other)).expect("rates are numbers")
    }
}

#[derive(Serialize)]
pub(super) struct Ranges {
    rows: Vec<Range>,
    note: String,
}

/// The banks that may default, with their rates in the endstates or, for want of one, in the limit.
pub(super) fn ranges(scenario: &Scenario, found: &Exploration, losses: Option<&Losses>) -> Ranges {
    let (model, money) = (&scenario.model, Money::of(&scenario.network));
    let settled = |bank: usize, fate, range: RangeInclusive<Number>| Range {
        bank,
        fate,
        sure: !range.end().is_one(),
        proven: Span::new(model, &range, false),
        seen: (range.start() == range.end()).then(|| Span::new(model, &range, false)),
        money: None,
    };
    let (mut rows, scope): (Vec<_>, _) = match (&found.limit, &found.enclosure, &found.outlook) {
        (Some(limit), ..) => {
            let rows = limit.iter().map(|(bank, rate)| {
                settled(bank.index(), "defaults in the limit", rate.clone()..=rate.clone())
            });
            (rows.collect(), "in the limit")
        }
        (_, Some(ranges), _) => {
            let rows = ranges.iter().map(|(bank, range)| {
                let fate =
                    if range.end().is_one() { "undecided" } else { "defaults in the long run" };
                settled(bank.index(), fate, range.clone())
            });
            (rows.collect(), "in the long run")
        }
        (_, _, Some(outlook)) => (
            outlook.banks.iter().enumerate().filter_map(|it| range(model, it)).collect(),
            "in every endstate",
        ),
        _ => (Vec::new(), ""),
    };
    rows.sort_by(Range::worst_first);
    if let Some(Losses { banks, .. }) = losses {
        rows.sort_by_cached_key(|row| Reverse(severity(&banks[row.bank])));
        for row in rows.iter_mut().take(MOST_RANGES) {
            let figures = [&banks[row.bank].unpaid, &banks[row.bank].loss];
            row.money = Some(figures.map(|range| (money.range(range), range.end().to_f64())));
        }
    }
    let mut note = format!("Every other bank has rate 1 {scope}.");
    if rows.len() > MOST_RANGES {
        note = format!("The worst {MOST_RANGES} of {} banks that may default.", count(rows.len()));
        rows.truncate(MOST_RANGES);
    }
    if losses.is_some() {
        note +=
            " Unpaid is what a bank owes and does not pay, and loss is what others do not pay it.";
    }
    Ranges { rows, note }
}

fn range(model: &Model, (bank, outlook): (usize, &BankOutlook)) -> Option<Range> {
    let fate = match outlook.fate() {
        Fate::Survives => return None,
        Fate::Defaults => "defaults",
        Fate::DependsOnOrder => "depends on the order",
        Fate::Undecided => "undecided",
    };
    let proven = Span::new(model, &outlook.proven, outlook.seen.as_ref() == Some(&outlook.proven));
    Some(Range {
        bank,
        fate,
        sure: outlook.fate() == Fate::Defaults,
        proven,
        seen: outlook.seen.as_ref().map(|seen| Span::new(model, seen, true)),
        money: None,
    })
}
