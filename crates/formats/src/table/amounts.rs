//! The amounts of one table, which share a decimal mark and a currency.

use seqclear_model::Number;

use super::grid::{Cell, Grid, Kind};
use super::notes::{Notes, Tally};
use super::numeral::{Numeral, is_numeric};
use super::{DecimalMark, ImportOptions};
use crate::ReadError;

pub(super) struct Amounts<'a> {
    grid: &'a Grid,
    mark: Option<(DecimalMark, Evidence<'a>)>,
    /// The first amount that depends on the mark.
    marked: Option<Cell<'a>>,
    /// The first amount such as `1,234` that another cell shows to be thousands.
    grouped: Option<Cell<'a>>,
    currency: Option<(char, Cell<'a>)>,
    dashes: Tally,
    formulas: Tally,
    has_nonzero_formula: bool,
}

/// What the decimal mark is known from.
#[derive(Clone, Copy)]
enum Evidence<'a> {
    Flag,
    Cell(Cell<'a>),
    /// Programs that write decimal commas put semicolons between the cells.
    Commas,
}

impl<'a> Amounts<'a> {
    /// Takes the decimal mark from the first of these cells that can be read in only one way.
    pub(super) fn new(
        grid: &'a Grid,
        cells: impl Iterator<Item = Cell<'a>>,
        options: &ImportOptions,
    ) -> Self {
        let shown = || {
            let mut marked =
                cells.filter(|cell| cell.kind == Kind::Text && cell.text.contains(['.', ',']));
            marked.find_map(|cell| {
                Some((Numeral::new(cell.text).shows_mark()?, Evidence::Cell(cell)))
            })
        };
        let usual =
            (grid.delimiter == Some(b',')).then_some((DecimalMark::Point, Evidence::Commas));
        Self {
            grid,
            mark: options.decimal.map(|mark| (mark, Evidence::Flag)).or_else(shown).or(usual),
            marked: None,
            grouped: None,
            currency: None,
            dashes: Tally::default(),
            formulas: Tally::default(),
            has_nonzero_formula: false,
        }
    }

    /// The amount in a cell.
    pub(super) fn read(&mut self, cell: Cell<'a>) -> Result<Number, ReadError> {
        let numeral = Numeral::new(cell.text);
        let amount = self.parse(cell, numeral).map_err(|cause| self.grid.fault(cell, cause))?;
        if let Some(symbol) = numeral.currency {
            let (first, other) = *self.currency.get_or_insert((symbol, cell));
            if first != symbol {
                let cause = format!("is in {symbol}, but {other} is in {first}; use one currency");
                return Err(self.grid.fault(cell, cause));
            }
        }
        if cell.kind == Kind::Formula {
            self.formulas.count(cell);
            self.has_nonzero_formula |= !amount.is_zero();
        } else if numeral.is_dash() {
            self.dashes.count(cell);
        } else if cell.kind == Kind::Text && numeral.has_mark() {
            self.marked.get_or_insert(cell);
            let separator =
                if matches!(self.mark, Some((DecimalMark::Comma, _))) { '.' } else { ',' };
            if self.grouped.is_none() && cell.text.contains(separator) {
                self.grouped = numeral.shows_mark().is_none().then_some(cell);
            }
        }
        Ok(amount)
    }

    /// The amount in a cell that will not be imported, if it has one.
    pub(super) fn peek(&self, cell: Cell<'_>) -> Option<Number> {
        self.parse(cell, Numeral::new(cell.text)).ok()
    }

    fn parse(&self, cell: Cell<'_>, numeral: Numeral<'_>) -> Result<Number, String> {
        if let Some(cause) = unusable(cell, "an amount") {
            return Err(cause);
        }
        if numeral.is_dash() {
            return Ok(Number::ZERO);
        }
        let mark = match self.mark {
            _ if cell.kind != Kind::Text || !numeral.has_mark() => DecimalMark::Point,
            Some((mark, Evidence::Flag | Evidence::Cell(_))) => mark,
            Some((mark, Evidence::Commas)) if !cell.text.contains(',') => mark,
            _ => return Err(ambiguous(cell, numeral).unwrap_or_else(|| malformed(cell))),
        };
        let Some(plain) = numeral.plain(mark) else { return Err(self.misfit(cell)) };
        let amount = plain.parse::<Number>().map_err(|error| error.to_string())?;
        if numeral.is_negative && !amount.is_zero() {
            return Err(format!("an amount cannot be negative, but found {}", cell.quoted()));
        }
        Ok(amount)
    }

    /// Why a text is no number with the table's mark.
    fn misfit(&self, cell: Cell<'_>) -> String {
        let Some((mark, evidence)) = self.mark.filter(|_| is_numeric(cell)) else {
            return malformed(cell);
        };
        let source = match evidence {
            Evidence::Cell(other) => format!("{other} has ({})", other.quoted()),
            _ => "--decimal gives".into(),
        };
        format!("{} does not fit the {}, which {source}", cell.quoted(), name(mark))
    }

    pub(super) fn finish(self, notes: &mut Notes) {
        match (self.mark, self.marked) {
            (Some((_, Evidence::Commas)), Some(cell)) => notes.add(format!(
                "{} in {cell} is read with a decimal point; if points separate thousands, give \
                 --decimal comma",
                cell.quoted()
            )),
            (Some((mark, _)), Some(_)) => notes.reading(name(mark)),
            _ => {}
        }
        if let (Some((mark, Evidence::Cell(other))), Some(cell)) = (self.mark, self.grouped) {
            let (text, shown, mark) = (cell.quoted(), other.quoted(), name(mark));
            notes.add(format!(
                "{text} in {cell} is thousands, as {shown} in {other} implies a {mark}"
            ));
        }
        notes.extend(self.currency.map(|(symbol, _)| format!("ignored the symbol {symbol}")));
        notes.extend(self.dashes.remark("dashes read as 0"));
        notes.extend(self.formulas.remark(if self.has_nonzero_formula {
            "formulas read by their saved results"
        } else {
            "formulas whose saved results are all 0, as if never calculated"
        }));
    }
}

/// Why a workbook's cell cannot hold what is `expected`, whatever its text.
pub(super) fn unusable(cell: Cell<'_>, expected: &str) -> Option<String> {
    let found = match cell.kind {
        Kind::Text | Kind::Number | Kind::Formula => return None,
        Kind::Uncomputed => {
            "a formula without a saved result; open the workbook and save it".into()
        }
        Kind::Date => "a date or a time".into(),
        Kind::Boolean => format!("the truth value {}", cell.text),
        Kind::Error => format!("the error {}", cell.text),
    };
    Some(format!("expected {expected}, but found {found}"))
}

fn name(mark: DecimalMark) -> &'static str {
    match mark {
        DecimalMark::Point => "decimal point",
        DecimalMark::Comma => "decimal comma",
    }
}

fn ambiguous(cell: Cell<'_>, numeral: Numeral<'_>) -> Option<String> {
    let (point, comma) = (numeral.plain(DecimalMark::Point)?, numeral.plain(DecimalMark::Comma)?);
    let [point, comma] = [&point, &comma].map(|plain| plain.trim_end_matches('.'));
    Some(format!(
        "{} can be read in two ways; give --decimal point for {point}, or --decimal comma for {comma}",
        cell.quoted()
    ))
}

fn malformed(cell: Cell<'_>) -> String {
    match &*cell.text.to_ascii_lowercase() {
        "" => "the amount is missing; write 0 if there is none".into(),
        "na" | "n/a" | "n.a." | "#n/a" | "nan" | "null" | "none" => {
            format!("{} marks a missing amount; write 0 if there is none", cell.quoted())
        }
        "inf" | "infinity" => "only a bank's external assets can be infinite".into(),
        _ => format!("expected an amount such as 1250.5, but found {}", cell.quoted()),
    }
}
