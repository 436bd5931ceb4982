//! What defaults cost: the amounts, who is hit hardest, and the table of those banks.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use seqclear_explore::{Fate, Ranges};
use seqclear_model::{Assets, BankId, Network, Number};

use super::Align::{Left, Right};
use super::amounts::Money;
use super::names::name;
use super::{Page, SCREEN_LINES, UNCUT, table};

/// The weights of gadgets are seldom as large as this.
const LARGE: i64 = 10;
/// The places to which a range of rates is shown.
const RATE_PLACES: usize = 4;
/// The lines around the table: a gap, its headings, and the notes below it.
const FRAME_LINES: usize = 5;

/// Whether the amounts look like money rather than the weights of a gadget, whose sum means little.
pub(crate) fn has_real_amounts(network: &Network) -> bool {
    let (banks, large) = (network.banks(), Number::from(LARGE));
    // A gadget that waits for many inputs has a large debt too, but it draws on a source.
    let has_source = banks.iter().any(|bank| bank.assets == Assets::Infinite);
    network.unit().is_some()
        || !network.references().is_empty()
        || banks.iter().any(|bank| bank.has_own_terms() || bank.external_liabilities >= large)
        || !has_source && network.debts().iter().any(|debt| debt.amount >= large)
}

/// A range of amounts, without a unit.
pub(crate) fn money(range: &RangeInclusive<Number>) -> String {
    Money::Bare.range(range)
}

/// A range of rates, rounded outward unless it is all but a point. Only 1 shows as 1.
pub(crate) fn rates(range: &RangeInclusive<Number>) -> String {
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

/// Puts first the banks that leave most unpaid, and after them the survivors that lose most.
pub(crate) fn sort_worst_first<'a>(
    banks: &mut [BankId],
    ranges: impl Fn(BankId) -> Option<&'a Ranges>,
) {
    banks.sort_by_cached_key(|&bank| Reverse(ranges(bank).map(severity)));
}

/// Orders banks by what they may leave unpaid, and then by what they may lose.
pub(crate) fn severity(bank: &Ranges) -> [u32; 2] {
    // Equal amounts differ in their last digits by their outward rounding.
    [&bank.unpaid, &bank.loss].map(|range| (range.end().to_f64() as f32).to_bits())
}

/// Adds a row for each of these banks that loses or leaves unpaid anything, and the `note` that
/// says what the figures are. Unless it is `whole`, the table ends with the screen.
pub(crate) fn bank_table<'a>(
    page: &mut Page,
    network: &Network,
    banks: impl Iterator<Item = (BankId, Fate, &'a Ranges)>,
    note: &str,
    is_whole: bool,
) {
    let row = |(bank, fate, ranges): (BankId, Fate, &Ranges)| {
        let fate = match fate {
            Fate::Defaults => "defaults",
            Fate::Survives => "survives",
            Fate::DependsOnOrder => "depends",
            Fate::Undecided => "undecided",
        };
        let name = name(network, bank).into_owned();
        [name, fate.to_owned(), rates(&ranges.rate), money(&ranges.unpaid), money(&ranges.loss)]
    };
    let frame = FRAME_LINES + page.notes_height().saturating_sub(1);
    let room = if is_whole { UNCUT } else { SCREEN_LINES.saturating_sub(page.height() + frame) };
    let mut hit = banks.filter(|(.., it)| !it.unpaid.end().is_zero() || !it.loss.end().is_zero());
    let mut shown: Vec<_> = hit.by_ref().take(room).map(row).collect();
    match (hit.next(), hit.next()) {
        (None, _) => {}
        // One more row fits in place of the note that says so.
        (Some(last), None) if room > 0 && !page.is_cut() => shown.push(row(last)),
        _ => page.mark_cut(),
    }
    if !shown.is_empty() {
        let columns =
            [("Bank", Left), ("Fate", Left), ("Rate", Left), ("Unpaid", Right), ("Loss", Right)];
        page.blank();
        page.extend(table(columns, shown));
        page.note(note);
    }
}
