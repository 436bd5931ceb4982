//! A sweep for a spreadsheet.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{BankGroup, Basis, Summary, Sweep, SweepRow, Verdict};
use seqclear_model::{Network, Number};

use super::{Equity, stop_reason};
use crate::Scenario;
use crate::csv::{bounds, count, decimal, later_text, name, unit, write_with, yes_or_no};
use crate::text::names::names;

/// The most characters in a cell of Excel's.
const LONGEST_CELL: usize = 32_767;

pub(crate) const HEADINGS: [&str; 44] = [
    "bank",
    "shock",
    "stabilizes",
    "basis",
    "fewest",
    "most",
    "endstate_count",
    "complete",
    "stop_reason",
    "fewest_at_least",
    "fewest_at_most",
    "most_at_least",
    "most_at_most",
    "settles",
    "at_rest_at_least",
    "at_rest_at_most",
    "usual",
    "name",
    "from_shock_at_least",
    "from_shock_at_most",
    "by_contagion_at_least",
    "by_contagion_at_most",
    "below_floor_at_least",
    "below_floor_at_most",
    "unit",
    "shock_amount",
    "equity_before",
    "equity_at_least",
    "equity_at_most",
    "destroyed_at_least",
    "destroyed_at_most",
    "owners_loss_at_least",
    "owners_loss_at_most",
    "senior_loss_at_least",
    "senior_loss_at_most",
    "outside_loss_at_least",
    "outside_loss_at_most",
    "harm_defaults_at_least",
    "harm_defaults_at_most",
    "harm_loss_at_least",
    "harm_loss_at_most",
    "from_shock",
    "by_contagion",
    "below_floor",
];

/// Writes a row for each scenario, in a form that is safe to open in a spreadsheet.
pub fn csv(out: &mut dyn Write, scenario: &Scenario, swept: &Sweep) -> io::Result<()> {
    let (network, equity) = (&scenario.network, Equity::new(scenario));
    let row = |row: &SweepRow| {
        let found = row.summary.as_ref();
        let [fewest_low, fewest_high] = ends(found.map(|found| &found.fewest));
        let [most_low, most_high] = ends(found.map(|found| &found.most));
        let at_rest = found.and_then(|found| found.at_rest.as_ref());
        let usual = found.and_then(|found| found.observed.as_ref()?.usual());
        let counts = [
            row.shock.bank.map(|bank| name(network, bank)).unwrap_or_default(),
            if row.name.is_none() { decimal(&row.shock.share) } else { String::new() },
            found.map_or(Verdict::Unknown, |found| found.stabilizes).to_string(),
            found.map_or(Basis::Nothing, |found| found.basis).to_string(),
            known(found.and_then(Summary::exact_fewest)),
            known(found.and_then(Summary::exact_most)),
            known(found.and_then(|found| found.endstate_count.as_ref())),
            yes_or_no(Some(row.is_complete())),
            stop_reason(swept, row).map(|reason| reason.to_string()).unwrap_or_default(),
            fewest_low,
            fewest_high,
            most_low,
            most_high,
            yes_or_no(found.and_then(|found| found.settles)),
            known(at_rest.map(|[fewest, _]| fewest.start())),
            known(at_rest.map(|[_, most]| most.end())),
            known(usual.map(|(count, _)| count)),
        ];
        let groups = [
            found.map(|found| &found.from_shock),
            found.map(|found| &found.by_contagion),
            found.map(|found| &found.below_floor),
        ];
        let harm = row.harm.as_ref();
        let mut cells = counts
            .into_iter()
            .chain([row.name.as_deref().map(later_text).unwrap_or_default()])
            .chain(groups.into_iter().flat_map(|group| ends(group.map(|it| &it.count))))
            .chain([unit(network)])
            .chain(accounts(&equity, found))
            .chain(harm.map_or_else(<_>::default, |it| {
                [it.defaults.start(), it.defaults.end()].map(i64::to_string)
            }))
            .chain(amounts(harm.and_then(|harm| harm.loss.as_ref())))
            .chain(groups.map(|group| group.map(|it| list(network, it)).unwrap_or_default()));
        std::array::from_fn(|_| cells.next().expect("each heading has a cell"))
    };
    let titles = swept.rows.iter().filter_map(|row| row.name.as_deref());
    write_with(out, network, titles, HEADINGS, swept.rows.iter().map(row))
}

/// The cells from `shock_amount` to `outside_loss_at_most`.
fn accounts(equity: &Equity, found: Option<&Summary>) -> impl Iterator<Item = String> + use<> {
    let split = found.and_then(|found| found.split.as_ref());
    let infinite = || "inf".to_owned();
    let after = |split| equity.after(split).map_or([infinite(), infinite()], |it| bounds(&it));
    let pairs = [
        [
            split.map(|split| decimal(&split.shock)).unwrap_or_default(),
            equity.before.as_ref().map_or_else(infinite, decimal),
        ],
        split.map(after).unwrap_or_default(),
        amounts(split.map(|split| &split.destroyed)),
        amounts(split.map(|split| &split.owners)),
        amounts(split.map(|split| &split.senior)),
        amounts(split.map(|split| &split.outside)),
    ];
    pairs.into_iter().flatten()
}

fn amounts(range: Option<&RangeInclusive<Number>>) -> [String; 2] {
    range.map(bounds).unwrap_or_default()
}

/// The names in one cell, or nothing if they do not fit.
fn list(network: &Network, group: &BankGroup) -> String {
    let cell = later_text(&Vec::from_iter(names(network, &group.surely)).join(", "));
    if cell.len() <= LONGEST_CELL { cell } else { String::new() }
}

fn known(number: Option<impl ToString>) -> String {
    number.map(count).unwrap_or_default()
}

fn ends(range: Option<&RangeInclusive<usize>>) -> [String; 2] {
    [range.map(RangeInclusive::start), range.map(RangeInclusive::end)].map(known)
}
