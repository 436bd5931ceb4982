//! All that a table says of the unit of one kind of amount.

use rustc_hash::FxHashSet;

use super::mentions::{Mention, in_header, in_remark, is_whole_unit};
use super::scale::Stated;
use super::words::{currency, power_name};
use crate::table::headers::{UnitColumn, unit_column};
use crate::table::numeral::Numeral;
use crate::table::{Cell, Column, Grid, Kind, ReadError, Result, Row, is_gap, is_numeric, quoted};

/// The part of a table that holds one kind of amount.
pub(in crate::table) struct Field<'a, 'b> {
    pub(in crate::table) grid: &'a Grid,
    pub(in crate::table) column: Column,
    /// Where the amounts are, from the left: one position in a list, and many in a matrix.
    pub(in crate::table) positions: &'b [u32],
    /// Its header, or the corner of a matrix.
    pub(in crate::table) head: Option<Cell<'a>>,
    pub(in crate::table) header: Option<Row<'a>>,
    pub(in crate::table) rows: &'b [Row<'a>],
}

type Found<'a> = Vec<(Mention, Cell<'a>)>;

impl<'a> Field<'a, '_> {
    pub(in crate::table) fn unit(&self) -> Result<Stated> {
        let (column, origin) = (self.column, self.grid.origin.clone());
        if let Some(given) = self.grid.options.unit_of(column) {
            return Stated::given(column, origin, given);
        }
        let (mut found, around) = self.mentions();
        // What is said nearest to the amounts counts.
        if !found.iter().any(|(it, _)| matches!(it, Mention::Power(_))) {
            let has = |wanted: fn(&Mention) -> bool| found.iter().any(|(it, _)| wanted(it));
            let has_currency = has(|it| matches!(it, Mention::Currency(_) | Mention::Foreign));
            let is_money = |(it, _): &(Mention, _)| *it != Mention::Share;
            let is_money = found.iter().chain(&around).any(is_money);
            found.extend(around.into_iter().filter(|(it, _)| match it {
                Mention::Currency(_) => !has_currency,
                Mention::Share => !is_money,
                _ => true,
            }));
        }
        let found = self.with_cells(found);

        let mut stated =
            Stated { column, origin, power: None, doubt: None, currencies: Vec::new() };
        let place = |cell: Cell<'_>| match cell.row {
            0 => self.grid.origin.clone(),
            _ => format!("{}, cell {cell}", self.grid.origin),
        };
        for &(mention, cell) in &found {
            match (mention, &stated.power) {
                (Mention::Share, _) => return Err(self.share(cell)),
                (Mention::Currency(currency), _) => {
                    stated.currencies.push((currency.into(), place(cell)))
                }
                (Mention::Foreign, _) => {
                    stated.currencies.push((quoted(&cell.text.to_uppercase()), place(cell)))
                }
                (Mention::Power(power), None) => stated.power = Some((power, place(cell))),
                (Mention::Power(power), Some((first, other))) if power != *first => {
                    let (here, there) = (power_name(power), power_name(*first));
                    refuse!(self.grid, cell => "speaks of {here}, but {other} of {there}; write \
                        all of the {column} in one unit, or say which it is with --unit \
                        {column}=UNIT");
                }
                (Mention::Power(_) | Mention::Plain | Mention::Unclear, _) => {}
            }
        }
        let find =
            |wanted| found.iter().find(|(it, _)| *it == wanted).map(|&(_, cell)| place(cell));
        stated.power = stated.power.or(find(Mention::Plain).map(|place| (0, place)));
        stated.doubt = find(Mention::Unclear);
        Ok(stated)
    }

    fn holds(&self, cell: &Cell<'_>) -> bool {
        self.positions.binary_search(&cell.column).is_ok()
    }

    /// What is said of these amounts, and what titles and footnotes say of the whole table.
    fn mentions(&self) -> (Found<'a>, Found<'a>) {
        let (mut own, mut around) =
            (self.head.map(|it| said(it, in_header)).unwrap_or_default(), Found::new());
        let [first, last] =
            [self.rows.first(), self.rows.last()].map(|it| it.map(|row| row.number));
        // A sheet's name counts as a title in a row 0.
        let name = said(Cell::text(&self.grid.name, 0, 0), in_remark);
        around.extend(name.into_iter().filter(|(it, _)| *it != Mention::Share));
        let top = self.header.map(|header| header.number);
        let is_outside = |row: &Row<'_>| Some(row.number) < first || Some(row.number) > last;
        for row in self.grid.rows().filter(|row| is_outside(row) && Some(row.number) != top) {
            let words = || row.cells().filter(|cell| cell.text.parse::<f64>().is_err());
            let held = words().filter(|cell| self.holds(cell));
            if top.is_some_and(|top| top < row.number) && Some(row.number) < first {
                own.extend(held.flat_map(|cell| said(cell, in_header)));
            } else if row.cells().len() > 2 || row.first().column > 0 {
                own.extend(held.flat_map(|cell| said(cell, in_remark)));
            }
            if row.cells().len() <= 2 {
                // `Unit:` and `EUR m` in two cells are one remark.
                let remark =
                    in_remark(&words().map(|cell| cell.text).collect::<Vec<_>>().join(" "));
                around.extend(remark.into_iter().map(|mention| (mention, row.last())));
            }
        }
        // Beside `Amount (EUR)`, a column `Currency` tells what the loan was made in.
        let has_currency = own.iter().any(|(it, _)| matches!(it, Mention::Currency(_)));
        for head in self.header.into_iter().flat_map(Row::cells).filter(|head| !self.holds(head)) {
            let kind = unit_column(head.text);
            let all = kind.into_iter().flat_map(|kind| column_of_units(self.rows, head, kind));
            own.extend(all.filter(|(it, _)| {
                !has_currency || !matches!(it, Mention::Currency(_) | Mention::Foreign)
            }));
            let is_text = !self.rows.first().is_some_and(|row| is_numeric(row.cell(head.column)));
            if is_text && matches!(kind, None | Some(UnitColumn::Unknown)) {
                // `Bank (EUR m)`, or a remark beside the header.
                let beside = said(head, in_remark);
                around.extend(
                    beside
                        .iter()
                        .filter(|_| beside.iter().any(|it| matches!(it.0, Mention::Power(_)))),
                );
            }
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
            let symbol = symbol.and_then(|it| currency(&it.to_string())).map(Mention::Currency);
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
            "{cell:#} {shows} a percentage, which is no amount of money; {other}, or if these are \
                amounts after all, give their unit with --unit {column}=UNIT, such as 1 or m"
        );
        self.grid.fault(cell, cause)
    }
}

/// What a column such as `Unit` or `Currency` says in any of its rows.
pub(super) fn column_of_units<'a>(rows: &[Row<'a>], head: Cell<'a>, kind: UnitColumn) -> Found<'a> {
    let (mut seen, mut found) = (FxHashSet::default(), Found::new());
    let cells = rows.iter().map(|row| row.cell(head.column)).filter(|it| !is_gap(*it));
    let first = cells.clone().next().map(|cell| cell.text);
    let is_mixed = cells.clone().any(|cell| Some(cell.text) != first);
    for cell in cells.filter(|cell| seen.insert(cell.text)) {
        let (mut says, is_whole) = (in_header(cell.text), is_whole_unit(cell.text));
        let is_currency = says.iter().any(|it| matches!(it, Mention::Currency(_)));
        match (kind, cell.text.parse()) {
            (UnitColumn::Exponent, Ok(power @ 0..=15)) => says = vec![Mention::Power(power)],
            (UnitColumn::Unknown, _) if !is_whole || !is_currency && !is_mixed => {
                return Found::new();
            }
            // Any other text is another currency: a CFA franc is no Swiss one.
            (UnitColumn::Currency, _) if !is_whole && (!is_currency || is_mixed) => {
                says.retain(|it| !matches!(it, Mention::Currency(_)));
                says.push(Mention::Foreign);
            }
            // A business unit may be called anything.
            (UnitColumn::Maybe, _) if !is_whole => says.clear(),
            _ => {}
        }
        found.extend(says.into_iter().map(|it| (it, cell)));
    }
    found.retain(|(it, _)| !matches!(it, Mention::Plain | Mention::Unclear));
    found
}

fn said(cell: Cell<'_>, read: fn(&str) -> Vec<Mention>) -> Found<'_> {
    read(cell.text).into_iter().map(|mention| (mention, cell)).collect()
}
