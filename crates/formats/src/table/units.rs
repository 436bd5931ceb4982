//! The unit of each column of amounts, and the factors that bring them all to one.
//!
//! With `External assets (EUR bn)` in one table and `Amount (EUR m)` in another, the debts are
//! divided by 1,000. A column that states no unit has the one that all the others state.

use rustc_hash::FxHashSet;
use seqclear_model::Number;

use super::grid::{Cell, Grid, Kind, Row, quoted};
use super::headers::is_unit_column;
use super::notes::Notes;
use super::numeral::Numeral;
use super::unit::{self, Mention, agree, power_name};
use super::{Column, ImportOptions};
use crate::ReadError;

/// The part of a table that holds one kind of amount.
pub(super) struct Field<'a, 'b> {
    pub(super) grid: &'a Grid,
    pub(super) column: Column,
    /// Where the amounts are, from the left: one position in a list, and many in a matrix.
    pub(super) positions: &'b [u32],
    /// Its header, or the corner of a matrix.
    pub(super) head: Option<Cell<'a>>,
    pub(super) header: Option<Row<'a>>,
    pub(super) rows: &'b [Row<'a>],
}

/// What is known of a column's unit, each with the place that says so.
pub(super) struct Stated {
    column: Column,
    origin: String,
    power: Option<(i32, String)>,
    currencies: Vec<(&'static str, String)>,
}

type Found<'a> = Vec<(Mention, Cell<'a>)>;

impl<'a> Field<'a, '_> {
    pub(super) fn unit(&self, options: &ImportOptions) -> Result<Stated, ReadError> {
        let (column, origin) = (self.column, self.grid.origin.clone());
        if let Some(given) = options.unit(column) {
            return Stated::given(column, origin, given);
        }
        let (mut found, around) = self.mentions();
        // What is said nearest to the amounts counts.
        if !found.iter().any(|(it, _)| matches!(it, Mention::Power(_))) {
            let has = |wanted: fn(&Mention) -> bool| found.iter().any(|(it, _)| wanted(it));
            let has_currency = has(|it| matches!(it, Mention::Currency(_)));
            let is_money = |(it, _): &(Mention, _)| *it != Mention::Share;
            let is_money = found.iter().chain(&around).any(is_money);
            found.extend(around.into_iter().filter(|(it, _)| match it {
                Mention::Currency(_) => !has_currency,
                Mention::Share => !is_money,
                Mention::Power(_) | Mention::Plain => true,
            }));
        }
        let found = self.with_cells(found);

        let mut stated = Stated { column, origin, power: None, currencies: Vec::new() };
        let place = |cell| format!("{}, cell {cell}", self.grid.origin);
        for &(mention, cell) in &found {
            match (mention, &stated.power) {
                (Mention::Share, _) => return Err(self.share(cell)),
                (Mention::Currency(currency), _) => stated.currencies.push((currency, place(cell))),
                (Mention::Power(power), None) => stated.power = Some((power, place(cell))),
                (Mention::Power(power), Some((first, other))) if power != *first => {
                    let (here, there) = (power_name(power), power_name(*first));
                    let cause = format!(
                        "speaks of {here}, but {other} of {there}; write all of the {column} in one \
                         unit, or say which it is with --unit {column}=UNIT"
                    );
                    return Err(self.grid.fault(cell, cause));
                }
                (Mention::Power(_) | Mention::Plain, _) => {}
            }
        }
        let plain = found.iter().find(|(it, _)| *it == Mention::Plain);
        stated.power = stated.power.or(plain.map(|&(_, cell)| (0, place(cell))));
        Ok(stated)
    }

    fn holds(&self, cell: &Cell<'_>) -> bool {
        self.positions.binary_search(&cell.column).is_ok()
    }

    /// What is said of these amounts, and what titles and footnotes say of the whole table.
    fn mentions(&self) -> (Found<'a>, Found<'a>) {
        let said = |read: fn(&str) -> Vec<Mention>| {
            move |cell: Cell<'a>| read(cell.text).into_iter().map(move |mention| (mention, cell))
        };
        let mut own: Found = self.head.into_iter().flat_map(said(unit::in_header)).collect();
        let mut around = Found::new();
        let [first, last] =
            [self.rows.first(), self.rows.last()].map(|it| it.map(|row| row.number));
        let is_outside = |row: &Row<'_>| {
            (Some(row.number) < first || Some(row.number) > last)
                && self.header.is_none_or(|header| header.number != row.number)
        };
        for row in self.grid.rows().filter(is_outside) {
            let words = || row.cells().filter(|cell| cell.text.parse::<f64>().is_err());
            if row.cells().len() > 1 && Some(row.number) < first || row.first().column > 0 {
                own.extend(words().filter(|cell| self.holds(cell)).flat_map(said(unit::in_remark)));
            }
            if row.cells().len() <= 2 {
                around.extend(words().flat_map(said(unit::in_remark)));
            }
        }
        // `Converted from USD to EUR` does not say which it is.
        let currencies = around.iter().filter(|(it, _)| matches!(it, Mention::Currency(_)));
        if currencies.map(|(it, _)| it).collect::<FxHashSet<_>>().len() > 1 {
            around.retain(|(it, _)| !matches!(it, Mention::Currency(_)));
        }

        // Beside `Amount (EUR)`, a column `Currency` tells what the loan was made in.
        let has_currency = own.iter().any(|(it, _)| matches!(it, Mention::Currency(_)));
        let heads = self.header.into_iter().flat_map(Row::cells);
        for head in heads.filter(|head| !self.holds(head) && is_unit_column(head.text)) {
            let mut seen = FxHashSet::default();
            let cells = self.rows.iter().map(|row| row.cell(head.column));
            let all = cells.filter(|cell| seen.insert(cell.text)).flat_map(said(unit::in_header));
            own.extend(all.filter(|(it, _)| match it {
                Mention::Currency(_) => !has_currency,
                other => *other != Mention::Plain,
            }));
        }
        (own, around)
    }

    /// Adds what the amounts themselves show: a symbol, or a number format.
    fn with_cells(&self, mut found: Found<'a>) -> Found<'a> {
        let is_power = |(it, _): &mut (Mention, _)| matches!(it, Mention::Power(_));
        let powers: Found = found.extract_if(.., is_power).collect();
        let mut seen = FxHashSet::default();
        for cell in self.rows.iter().flat_map(|row| row.cells()).filter(|cell| self.holds(cell)) {
            let symbol =
                (cell.kind == Kind::Text).then(|| Numeral::new(cell.text).currency).flatten();
            if cell.text == "0" || !seen.insert((symbol, cell.format)) {
                continue;
            }
            let format = self.grid.format(cell);
            let symbol =
                symbol.and_then(|it| unit::currency(&it.to_string())).map(Mention::Currency);
            let mut shown: Found =
                format.mentions.iter().copied().chain(symbol).map(|it| (it, cell)).collect();
            shown.extend(&powers);
            // A unit speaks of the number that is shown, which may be a thousandth of the stored one.
            found.extend(shown.into_iter().map(|(mention, place)| match mention {
                Mention::Power(power) if format.shift > 0 => {
                    (Mention::Power((power - format.shift).max(0)), cell)
                }
                other => (other, place),
            }));
        }
        found.extend(powers.into_iter().filter(|_| seen.is_empty()));
        found
    }

    fn share(&self, cell: Cell<'_>) -> ReadError {
        let column = self.column;
        let other = match self.positions {
            [_] => format!("name a column of money with --column {column}=HEADER"),
            _ => "multiply the shares by what they are shares of".to_owned(),
        };
        let shows = if cell.format == 0 { "speaks of" } else { "has the number format of" };
        let cause = format!(
            "{} {shows} a percentage, which is no amount of money; {other}, or give --unit \
             {column}=1 if these are amounts after all",
            cell.quoted()
        );
        self.grid.fault(cell, cause)
    }
}

impl Stated {
    fn given(column: Column, origin: String, text: &str) -> Result<Self, ReadError> {
        let place = format!("--unit {column}");
        let mentions = unit::in_header(text);
        let (mut power, mut currencies) = (0, Vec::new());
        let is_known = unit::is_whole_unit(text) && !mentions.contains(&Mention::Share);
        if text != "1" && (mentions.is_empty() || !is_known) {
            let cause =
                format!("expected a unit such as 1, k, m, bn or EUR m, but found {}", quoted(text));
            return Err(ReadError::new(&place, cause));
        }
        for mention in mentions {
            match mention {
                Mention::Power(given) => power = given,
                Mention::Currency(currency) => currencies.push((currency, place.clone())),
                Mention::Plain | Mention::Share => {}
            }
        }
        Ok(Self { column, origin, power: Some((power, place)), currencies })
    }
}

/// The one unit of the network: the first that is stated, which is that of the assets.
pub(super) struct Scale(Vec<Stated>);

impl Scale {
    pub(super) fn new(columns: Vec<Stated>) -> Result<Self, ReadError> {
        let mut known: Vec<(&str, &str)> = Vec::new();
        for Stated { column, currencies, .. } in &columns {
            for (currency, place) in currencies {
                if let Some((first, other)) = known.iter().find(|(it, _)| !agree(it, currency)) {
                    let cause = format!(
                        "is in {currency}, but {other} is in {first}; convert the amounts to one \
                         currency, or give --unit {column}=UNIT if they are in one already"
                    );
                    return Err(ReadError::new(place, cause));
                }
                if known.iter().all(|(it, _)| it != currency) {
                    known.push((currency, place));
                }
            }
        }
        let mut powers = columns.iter().filter_map(|it| it.power.as_ref());
        let first = powers.next();
        if let Some(((one, here), (other, there))) =
            first.zip(powers.find(|it| Some(it.0) != first.map(|it| it.0)))
            && let Some(Stated { column, origin, .. }) =
                columns.iter().find(|it| it.power.is_none())
        {
            let (one, other) = (power_name(*one), power_name(*other));
            let cause = format!(
                "states no unit for the {column}, while {here} has {one} and {there} has {other}; \
                 give it as in --unit {column}=m"
            );
            return Err(ReadError::new(origin, cause));
        }
        Ok(Self(columns))
    }

    /// What the amounts of a column are multiplied by, which the notes then say.
    pub(super) fn factor(&self, column: Column, notes: &mut Notes) -> Number {
        let common = self.0.iter().find_map(|it| it.power.as_ref());
        let own = self.0.iter().find(|it| it.column == column);
        let Some(((to, place), own)) = common.zip(own) else { return Number::ONE };
        let unit = format!("{}, as in {place}", power_name(*to));
        let Some((from, _)) = own.power else {
            notes.extend((*to > 0).then(|| format!("{column}: no unit is stated, so {unit}")));
            return Number::ONE;
        };
        if from != *to {
            notes.add(format!("{column}: converted from {} to {unit}", power_name(from)));
        }
        Number::fraction(10_i64.pow(from.unsigned_abs()), 10_i64.pow(to.unsigned_abs()))
    }
}
