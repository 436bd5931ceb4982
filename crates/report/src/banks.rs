//! The table of what becomes of each bank.

use std::io::{self, Write};

use seqclear_explore::{BankRow, BankTable, Span};
use seqclear_model::BankId;
use serde_json::{Value, json};

use crate::Scenario;
use crate::csv::{bounds, decimal, filled, fraction, impact, name, write, yes_or_no};
use crate::outcome_json::ImpactEntry;
use crate::text::money::has_real_amounts;

pub(crate) const HEADINGS: [&str; 18] = [
    "bank",
    "basis",
    "surely_defaults",
    "possibly_defaults",
    "lowest_rate",
    "highest_rate",
    "rate_is",
    "lowest_equity",
    "highest_equity",
    "equity_is",
    "lowest_rate_fraction",
    "highest_rate_fraction",
    "lowest_equity_fraction",
    "highest_equity_fraction",
    "equity_before",
    "shock",
    "fails_alone",
    "unit",
];
/// The weights of a gadget are no money, so its table ends after this many columns.
const WITHOUT_MONEY: usize = 14;

/// Writes a row for each bank, in a form that is safe to open in a spreadsheet.
pub fn csv(out: &mut dyn Write, scenario: &Scenario, table: &BankTable) -> io::Result<()> {
    let network = &scenario.network;
    let row = |bank: BankId| -> [String; WITHOUT_MONEY] {
        let figures = table.rows.get(bank.index()).into_iter().flat_map(figures);
        filled([name(network, bank), table.basis.to_string()].into_iter().chain(figures))
    };
    let rows = network.bank_ids().map(row);
    if !has_real_amounts(network) {
        return write(out, network, filled(HEADINGS.into_iter()), rows);
    }
    let rows = rows.zip(scenario.impact().banks);
    let rows = rows.map(|(row, bank)| filled(row.into_iter().chain(impact(network, &bank))));
    write(out, network, HEADINGS, rows)
}

/// Writes the same with exact numbers: the basis, a row for each bank or none at all, and each bank's
/// `impacts` if the table has those columns. An infinite equity is null.
pub fn json(out: &mut dyn Write, scenario: &Scenario, table: &BankTable) -> io::Result<()> {
    let span = |Span { range, exact, .. }: &Span| json!([range.start(), range.end(), exact]);
    let row = |row: &BankRow| {
        let equity = row.equity.as_ref().map(span);
        json!([row.surely_defaults, row.possibly_defaults, span(&row.rate), equity])
    };
    let rows: Value = table.rows.iter().map(row).collect();
    let impact = has_real_amounts(&scenario.network).then(|| scenario.impact());
    let impacts = impact.as_ref().map(|it| Vec::from_iter(it.banks.iter().map(ImpactEntry::new)));
    let table = json!({ "basis": table.basis.to_string(), "rows": rows, "impacts": impacts });
    Ok(serde_json::to_writer(out, &table)?)
}

fn figures(row: &BankRow) -> impl Iterator<Item = String> {
    let infinite = || (["inf", "inf", "exact"].map(String::from), Default::default());
    let (rate, rate_fractions) = cells(&row.rate);
    let (equity, equity_fractions) = row.equity.as_ref().map_or_else(infinite, cells);
    let defaults = [row.surely_defaults, row.possibly_defaults].map(yes_or_no);
    defaults.into_iter().chain(rate).chain(equity).chain(rate_fractions).chain(equity_fractions)
}

/// The decimals with their label, and the fractions, which only an exact figure has.
fn cells(Span { range, exact, .. }: &Span) -> ([String; 3], [String; 2]) {
    if *exact {
        let texts = |end| (decimal(end), fraction(end));
        let low = texts(range.start());
        let high = if range.start() == range.end() { low.clone() } else { texts(range.end()) };
        ([low.0, high.0, "exact".to_owned()], [low.1, high.1])
    } else {
        let [low, high] = bounds(range);
        ([low, high, "bound".to_owned()], Default::default())
    }
}
