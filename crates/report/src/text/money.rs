//! What defaults cost: the amounts, who is hit hardest, and the table of those banks.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use seqclear_explore::{Fate, Ranges};
use seqclear_model::{Assets, Bank, BankId, Impact, Network, Number};
use textwrap::core::display_width;

use super::Align::{Left, Right};
use super::amounts::Money;
use super::names::name;
use super::page::WIDTH;
use super::{Page, UNCUT, table};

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
    states_real_terms(network)
        || banks.iter().any(|bank| bank.external_liabilities >= large)
        || !has_source && network.debts().iter().any(|debt| debt.amount >= large)
}

/// Whether it has a unit, or anything else that only real balance sheets have.
pub(crate) fn states_real_terms(network: &Network) -> bool {
    network.unit().is_some()
        || !network.references().is_empty()
        || network.banks().iter().any(Bank::has_own_terms)
}

/// Adds the notes without which a bank's assets and liabilities would not explain its rate.
pub(crate) fn note_terms(page: &mut Page, network: &Network) {
    if network.banks().iter().any(|bank| !bank.senior_liabilities.is_zero()) {
        page.note("Senior liabilities are paid first. A rate is the share paid of all others.");
    }
    if network.banks().iter().any(|bank| !bank.capital_floor.is_zero()) {
        page.note("Below its capital floor a bank bears default costs, and so may default.");
    }
    if let Some(unit) = Money::of(network).column(&Number::ZERO).unit {
        page.note(&format!("Amounts without a unit are in {unit}."));
    }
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
/// says what the figures are. With an `impact` it gives their equity too. Unless it is `whole`, the
/// table ends with the page's room.
pub(crate) fn bank_table<'a>(
    page: &mut Page,
    network: &Network,
    impact: Option<&Impact>,
    banks: impl Iterator<Item = (BankId, Fate, &'a Ranges)>,
    note: &str,
    is_whole: bool,
) {
    let has_unit = usize::from(network.unit().is_some());
    let frame = FRAME_LINES + has_unit + page.notes_height().saturating_sub(1);
    let room = if is_whole { UNCUT } else { page.room().saturating_sub(page.height() + frame) };
    let is_hit = |(bank, _, it): &(BankId, Fate, &Ranges)| {
        let owners = impact.map(|impact| it.owners_loss(&impact.banks[bank.index()]));
        !it.unpaid.end().is_zero()
            || !it.loss.end().is_zero()
            || owners.is_some_and(|loss| !loss.start().is_zero() || !loss.end().is_zero())
    };
    let mut hit = banks.filter(is_hit);
    let mut shown: Vec<_> = hit.by_ref().take(room).collect();
    match (hit.next(), hit.next()) {
        (None, _) => {}
        // One more row fits in place of the note that says so.
        (Some(last), None) if room > 0 && !page.is_cut() => shown.push(last),
        _ => page.mark_cut(),
    }
    let before = |bank: BankId| impact?.banks[bank.index()].equity_before.as_ref();
    let sizes = shown.iter().flat_map(|(bank, _, it)| {
        [it.unpaid.end(), it.loss.end()].into_iter().chain(before(*bank))
    });
    let Some(largest) = sizes.max() else { return };
    let column = Money::of(network).column(largest);
    let row = |&(bank, fate, ranges): &(BankId, Fate, &Ranges)| {
        let fate = match fate {
            Fate::Defaults => "defaults",
            Fate::Survives if ranges.is_below_floor == Some(true) => "below floor",
            Fate::Survives => "survives",
            Fate::DependsOnOrder => "depends",
            Fate::Undecided => "undecided",
        };
        let after = impact.and_then(|impact| ranges.equity_after(&impact.banks[bank.index()]));
        [
            name(network, bank).into_owned(),
            fate.to_owned(),
            rates(&ranges.rate),
            column.range(&ranges.unpaid),
            column.range(&ranges.loss),
            before(bank).map_or("inf".to_owned(), |equity| column.amount(equity)),
            after.map_or("inf".to_owned(), |equity| column.range(&equity)),
        ]
    };
    let rows = Vec::from_iter(shown.iter().map(row));
    let whole = impact.map(|_| columns(&rows, [0, 1, 2, 3, 4, 5, 6]));
    let tables = match whole.filter(|it| it.iter().all(|line| display_width(line) <= WIDTH)) {
        Some(whole) => vec![whole],
        None if impact.is_none() => vec![columns(&rows, [0, 1, 2, 3, 4])],
        // Where the two do not fit side by side, they share the room.
        None => {
            let rows = &rows[..rows.len().min(room.saturating_sub(2) / 2)];
            if rows.len() < shown.len() {
                page.mark_cut();
            }
            match rows {
                [] => vec![columns(
                    &Vec::from_iter(shown.iter().take(room).map(row)),
                    [0, 1, 2, 3, 4],
                )],
                _ => vec![columns(rows, [0, 1, 2, 3, 4]), columns(rows, [0, 5, 6])],
            }
        }
    };
    for table in tables {
        page.blank();
        page.extend(table);
    }
    page.note(note);
    column.unit.inspect(|unit| page.note(&format!("The banks' amounts are in {unit}.")));
}

/// The table of these columns of the banks' rows.
fn columns<const N: usize>(rows: &[[String; 7]], chosen: [usize; N]) -> Vec<String> {
    let columns = [
        ("Bank", Left),
        ("Fate", Left),
        ("Rate", Left),
        ("Unpaid", Right),
        ("Loss", Right),
        ("Equity before", Right),
        ("after", Right),
    ];
    table(chosen.map(|at| columns[at]), rows.iter().map(|row| chosen.map(|at| row[at].clone())))
}
