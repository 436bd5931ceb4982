//! The sentences and cells that the text and the page share.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use seqclear_explore::{Covers, Fate, Outcomes, Progress, Ranges, StopReason};
use seqclear_model::{BankId, Number};

use crate::Scenario;
use crate::text::numbers::{brief, count, counted};
use crate::text::stop::explain;

/// The places to which a range of rates is shown.
const RATE_PLACES: usize = 4;

/// The answer in plain words.
pub(super) fn answer(found: &Outcomes) -> String {
    let (Some(fewest), Some(most)) = (&found.fewest, &found.most) else {
        return "No ordering has an outcome: the rates never come to rest.".to_owned();
    };
    let (low, high, banks) = (fewest.bound, most.bound, counted(found.banks.len(), "bank"));
    let always = match found.banks_with(Fate::Defaults).len() {
        0 => String::new(),
        always => format!(": {} in every case", count(always)),
    };
    let defaults = if high == 1 && low == 1 { "defaults" } else { "default" };
    let share = format!("{} of {banks} {defaults}", choice(&(low..=high)));
    match fewest.best.as_ref().zip(most.best.as_ref()) {
        None => format!("No outcome was found so far. If there is one, {share} in it{always}."),
        Some((best, worst)) if best.banks.len() > low || worst.banks.len() < high => {
            let seen = choice(&(best.banks.len()..=worst.banks.len()));
            format!("It is proven that {share}{always}. The orderings found give {seen}.")
        }
        _ if high == 0 => "No bank defaults, whatever the order.".to_owned(),
        _ if low < high => format!("{share}, depending on the order{always}."),
        _ if found.default_sets_found > 1 => {
            format!("{share}, and the order decides which{always}.")
        }
        _ => format!("{share}, whatever the order."),
    }
}

/// As `8`, `8 or 9`, or `8 to 12`.
fn choice(counts: &RangeInclusive<usize>) -> String {
    let (low, high) = (count(counts.start()), count(counts.end()));
    match counts.end().saturating_sub(*counts.start()) {
        0 => low,
        1 => format!("{low} or {high}"),
        _ => format!("{low} to {high}"),
    }
}

/// What a running search knows so far, in a few words.
pub fn progress(progress: &Progress) -> String {
    let seen = progress.seen.as_ref().map_or("none".to_owned(), choice);
    format!("{} defaults proven, {seen} seen", choice(&progress.proven))
}

pub(super) fn stop(scenario: &Scenario, reason: StopReason) -> String {
    let others: &[_] = if reason == StopReason::Inconclusive { &["another --seed"] } else { &[] };
    format!("The search is incomplete: {}", explain(reason, scenario, others))
}

/// What the answer does not speak of.
pub(super) fn scope(found: &Outcomes) -> Option<String> {
    found.fewest.as_ref()?;
    let knife_edges = "knife edges, which only an exact coincidence leads to";
    let restless = match found.settles {
        Some(true) => None,
        Some(false) => Some("orderings that never come to rest, which exist"),
        None => Some("orderings that never come to rest, if there are any"),
    };
    let left_out = (found.covers != Covers::All).then_some(knife_edges).into_iter().chain(restless);
    Some(left_out.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
}

pub(super) fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Defaults => "defaults",
        Fate::Survives => "survives",
        Fate::DependsOnOrder => "depends-on-order",
        Fate::Undecided => "undecided",
    }
}

/// A range of amounts, to three digits.
pub(super) fn money(range: &RangeInclusive<Number>) -> String {
    let is_negligible = |end: &Number| end.to_f64() < range.end().to_f64() * 1e-9;
    let show = |end| if is_negligible(end) { "0".to_owned() } else { roughly(end) };
    let (low, high) = (show(range.start()), show(range.end()));
    let is_narrow = is_negligible(&(range.end() - range.start()));
    if is_narrow || low == high { high } else { format!("{low} to {high}") }
}

/// The end of an interval, without the digits that outward rounding gave it.
fn roughly(end: &Number) -> String {
    let near = format!("{:.8e}", end.to_f64()).parse().unwrap_or_else(|_| end.clone());
    let text = brief(&near);
    if near == *end || text.starts_with('≈') { text } else { format!("≈{text}") }
}

/// A range of rates, rounded outward unless it is all but a point. Only 1 shows as 1.
pub(super) fn rates(range: &RangeInclusive<Number>) -> String {
    let (low, high) = (range.start(), range.end());
    let unit = Number::fraction(1, 10_i64.pow(RATE_PLACES as u32));
    let show = |rate: Number| rate.to_decimal(rate.decimal_places().unwrap_or(RATE_PLACES));
    if low == high && low.round_down(&unit) == *low {
        show(low.clone())
    } else if (high - low).to_f64() < 1e-9 {
        let nearest = (low + &(&unit / &Number::from(2))).round_down(&unit);
        format!("≈{}", nearest.min(&Number::ONE - &unit).to_decimal(RATE_PLACES))
    } else {
        format!("{} to {}", show(low.round_down(&unit)), show(high.round_up(&unit)))
    }
}

/// What all banks together leave unpaid.
pub(super) fn unpaid(found: &Outcomes) -> Option<String> {
    let [seen, proven] = [&found.unpaid_seen, &found.unpaid].map(|it| it.as_ref().map(money));
    match (seen, proven) {
        (Some(seen), Some(proven)) if seen == proven => Some(format!("{seen} in all")),
        (Some(seen), Some(proven)) => {
            Some(format!("{seen} in all (seen); within {proven} (proven)"))
        }
        (Some(seen), None) => Some(format!("{seen} in all (seen)")),
        (None, proven) => proven.map(|proven| format!("within {proven} in all (proven)")),
    }
}

/// The banks, first those that leave most unpaid or lose most in the outcomes that were found.
pub(super) fn worst_first(found: &Outcomes) -> Vec<BankId> {
    let worst = |ranges: &Ranges| ranges.unpaid.end().max(ranges.loss.end()).clone();
    let mut banks: Vec<BankId> = (0..found.banks.len()).map(BankId::new).collect();
    banks.sort_by_cached_key(|bank| Reverse(found.banks[bank.index()].seen.as_ref().map(worst)));
    banks
}

/// How often something came up in the samples.
pub(super) fn frequency(times: u64, samples: u64) -> String {
    format!("{} of {}", count(times), count(samples))
}
