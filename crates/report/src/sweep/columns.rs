//! The columns that compare the scenarios, for the text and the page alike.

use std::fmt::Display;
use std::ops::RangeInclusive;

use seqclear_explore::{Basis, Split, Summary};
use seqclear_model::{Assets, Network, Number};

use super::Equity;
use super::rows::{Kind, Row};
use crate::Scenario;
use crate::text::Align::{self, Left, Right};
use crate::text::amounts::Money;
use crate::text::bearers::{Bearer, bearers, has_default_costs};
use crate::text::numbers::count;

/// The remarks on how a scenario's orderings go on, each with what it means.
const LIMIT: [&str; 2] =
    ["in the limit", "the corrections grow ever smaller, and the defaults are final."];
const LOOPS: [&str; 2] = ["loops", "some orderings never come to rest."];
/// Stands for a figure of which nothing is known.
const UNKNOWN: &str = "-";

pub(super) struct Column {
    pub(super) heading: &'static str,
    pub(super) align: Align,
    pub(super) cells: Vec<String>,
}

pub(super) struct Columns {
    pub(super) labels: Column,
    /// How many banks default.
    pub(super) counts: Vec<Column>,
    pub(super) remarks: Column,
    /// Why they do.
    pub(super) causes: Vec<Column>,
    /// What that costs, and whom.
    pub(super) accounts: Vec<Column>,
    /// What the columns, the ranges and the remarks mean.
    pub(super) notes: Vec<String>,
}

fn column(
    heading: &'static str,
    align: Align,
    rows: &[Row],
    cell: impl Fn(&Row) -> String,
) -> Column {
    Column { heading, align, cells: rows.iter().map(cell).collect() }
}

impl Columns {
    pub(super) fn new(scenario: &Scenario, kind: Kind, rows: &[Row]) -> Self {
        let network = &scenario.network;
        let heading = if kind == Kind::Named { "Scenario" } else { "Shock" };
        let align = if kind == Kind::Shares { Right } else { Left };
        let mut columns = Self {
            labels: column(heading, align, rows, |row| row.label(network)),
            counts: Vec::new(),
            remarks: column("", Left, rows, |row| remarks(network, row)),
            causes: Vec::new(),
            accounts: Vec::new(),
            notes: Vec::new(),
        };
        if kind == Kind::EachBank {
            columns.add_harm(network, rows);
        }
        columns.add_counts(kind, rows);
        if kind.has_accounts(scenario) {
            columns.add_causes(network, rows);
            columns.add_accounts(scenario, rows);
        }
        columns
    }

    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    fn add_harm(&mut self, network: &Network, rows: &[Row]) {
        let largest = rows.iter().filter_map(Row::harm_in_money).map(RangeInclusive::end).max();
        let money = Money::of(network).column(largest.unwrap_or(&Number::ZERO));
        let loss = |row: &Row| match row.harm_in_money() {
            Some(loss) => money.range(loss),
            None if row.harm.is_some_and(|harm| harm.loss.is_some()) => "≈0".to_owned(),
            None => UNKNOWN.to_owned(),
        };
        let defaults = |row: &Row| row.harm.map_or(UNKNOWN.to_owned(), |it| range(&it.defaults));
        self.counts.push(column("Topples", Right, rows, defaults));
        self.counts.push(column("Costs others", Right, rows, loss));
        let unit = money.unit.as_ref().map_or(String::new(), |unit| format!(", in {unit}"));
        self.note("Topples: how many more of the other banks default than without that shock.");
        self.note(format!("Costs others: how much more their owners and creditors lose{unit}."));
    }

    fn add_counts(&mut self, kind: Kind, rows: &[Row]) {
        let has_spread = rows.iter().any(|row| row.found.fewest.start() != row.found.most.end());
        if kind != Kind::Named {
            let verdict = |row: &Row| row.found.stabilizes.to_string();
            self.counts.push(column("Stabilizes", Left, rows, verdict));
        }
        if kind == Kind::Named && !has_spread {
            self.counts.push(column("Defaults", Right, rows, |row| range(&row.defaults())));
        } else {
            self.counts.push(column("Fewest", Right, rows, |row| range(&row.found.fewest)));
            self.counts.push(column("Most", Right, rows, |row| range(&row.found.most)));
            self.note("Fewest and Most count the banks in default, over all orderings.");
        }
        let mut ranges = rows.iter().flat_map(|row| [&row.found.fewest, &row.found.most]);
        if ranges.any(|range| range.start() != range.end()) {
            self.note("A range there runs between an ordering found and a proven bound.");
        }
        if has_spread {
            self.counts.push(column("At rest", Right, rows, |row| at_rest(row.found)));
            self.counts.push(column("Usual", Right, rows, |row| usual(row.found)));
            self.note("At rest: the proven range for the orderings that come to rest.");
            self.note("Usual: the commonest count in random orderings (not proven).");
        }
        for known @ [words, meaning] in [LIMIT, LOOPS] {
            if rows.iter().any(|row| remark(row) == Some(known)) {
                self.note(format!("\"{words}\": {meaning}"));
            }
        }
    }

    fn add_causes(&mut self, network: &Network, rows: &[Row]) {
        self.causes = vec![
            column("Alone", Right, rows, |row| range(&row.found.from_shock.count)),
            column("Contagion", Right, rows, |row| range(&row.found.by_contagion.count)),
        ];
        self.note("Alone and Contagion: the banks that fail from the shock alone, and the others.");
        if network.banks().iter().any(|bank| !bank.capital_floor.is_zero()) {
            self.causes.push(column("Floor", Right, rows, |it| range(&it.found.below_floor.count)));
            self.note("Floor: the banks that are below their capital floor, but pay in full.");
        }
    }

    fn add_accounts(&mut self, scenario: &Scenario, rows: &[Row]) {
        let (network, equity) = (&scenario.network, Equity::new(scenario));
        let totals = rows.iter().filter_map(Row::split).map(|it| &it.shock + it.destroyed.end());
        let largest = totals.chain(equity.before.clone()).max().unwrap_or(Number::ZERO);
        let money = Money::of(network).column(&largest);
        let amounts = |heading, cell: &dyn Fn(&Split) -> String| {
            column(heading, Right, rows, |row| row.split().map_or(UNKNOWN.to_owned(), cell))
        };
        self.accounts.push(amounts("Lost", &|split| money.amount(&split.shock)));
        if has_default_costs(network) {
            self.accounts.push(amounts("Destroyed", &|split| money.range(&split.destroyed)));
            self.note("Lost: the shock in money. Destroyed: what default costs add to that.");
        } else {
            self.note("Lost: the shock in money.");
        }
        let bearers = bearers(network);
        for Bearer { heading, loss, .. } in &bearers {
            self.accounts.push(amounts(heading, &|split| money.range(loss(split))));
        }
        for some in bearers.chunks(2) {
            let (headings, names): (Vec<_>, Vec<_>) =
                some.iter().map(|bearer| (bearer.heading, bearer.name)).unzip();
            self.note(format!("{}: what {} lose.", series(&headings), series(&names)));
        }
        if let Some(before) = &equity.before {
            let after = |split: &Split| money.range(&equity.after(split).expect("it is finite"));
            self.accounts.push(amounts("Equity", &after));
            let before = money.amount(before);
            self.note(format!("Equity: what all banks have left, of {before} before the shock."));
        }
        if let Some(unit) = &money.unit {
            self.note(format!("These amounts are in {unit}."));
        }
        let is_range = |it: &Column| it.cells.iter().any(|cell| cell.contains(" to "));
        if self.causes.iter().chain(&self.accounts).any(is_range) {
            self.note("A range of causes or of money is proven to hold for every fair ordering.");
        }
    }
}

/// As `a, b and c`.
pub(super) fn series(items: &[impl AsRef<str>]) -> String {
    match &Vec::from_iter(items.iter().map(AsRef::as_ref))[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        few => few.concat(),
    }
}

/// Among named scenarios, which are about money, only loops change what the figures mean.
fn remark(row: &Row) -> Option<[&'static str; 2]> {
    let loops = (row.found.settles == Some(false)).then_some(LOOPS);
    loops.or((row.found.basis == Basis::Limit && row.name.is_none()).then_some(LIMIT))
}

fn remarks(network: &Network, row: &Row) -> String {
    let is_spared = row.shock.bank.is_some_and(|it| network.bank(it).assets == Assets::Infinite);
    let limit = row.found.stop_reason.filter(|reason| reason.is_limit());
    let remarks = [
        remark(row).map(|[words, _]| words.to_owned()),
        is_spared.then(|| "keeps its infinite assets".to_owned()),
        limit.map(|reason| format!("incomplete: {reason}")),
    ];
    Vec::from_iter(remarks.into_iter().flatten()).join("; ")
}

fn at_rest(found: &Summary) -> String {
    let both =
        |[fewest, most]: &[RangeInclusive<usize>; 2]| range(&(*fewest.start()..=*most.end()));
    found.at_rest.as_ref().map_or("none".to_owned(), both)
}

fn usual(found: &Summary) -> String {
    let usual = found.observed.as_ref().and_then(|observed| observed.usual());
    usual.map_or(UNKNOWN.to_owned(), |(usual, _)| count(usual))
}

pub(super) fn range(range: &RangeInclusive<impl Display + PartialEq>) -> String {
    let signed = |end: String| match end.strip_prefix('-') {
        Some(size) => format!("-{}", count(size)),
        None => count(end),
    };
    let [low, high] = [range.start(), range.end()].map(|end| signed(end.to_string()));
    if range.start() == range.end() { low } else { format!("{low} to {high}") }
}
