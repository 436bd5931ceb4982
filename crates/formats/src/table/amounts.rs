//! The amounts of one table, which share a decimal mark.

use seqclear_model::Number;

use super::numeral::{Numeral, is_number, without_noise};
use super::units::{Mention, parts_of_one};
use super::{Cell, DecimalMark, Grid, Kind, Negative, Notes, Result, Tally, is_gap};

pub(super) struct Amounts<'a> {
    grid: &'a Grid,
    mark: Option<(DecimalMark, Evidence<'a>)>,
    /// The first amount that depends on the mark.
    marked: Option<Cell<'a>>,
    /// The first negative amount, and the places of all.
    negative: (Option<Cell<'a>>, Tally),
    dashes: Tally,
    formulas: Tally,
}

/// A number that may be a share, and may be negative.
pub(super) struct Figure {
    /// 0.05 for `5%`.
    pub(super) value: Number,
    /// Whether its cell shows it as a percentage.
    pub(super) is_share: bool,
    /// Whether its cell shows a currency.
    pub(super) is_money: bool,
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
    pub(super) fn new(grid: &'a Grid, cells: impl Iterator<Item = Cell<'a>>) -> Self {
        let shown = || {
            let mut marked =
                cells.filter(|cell| cell.kind == Kind::Text && cell.text.contains(['.', ',']));
            marked.find_map(|cell| {
                let numeral = Numeral::new(cell.text);
                Some((numeral.percent().unwrap_or(numeral).shows_mark()?, Evidence::Cell(cell)))
            })
        };
        let usual =
            (grid.delimiter == Some(b',')).then_some((DecimalMark::Point, Evidence::Commas));
        Self {
            grid,
            mark: grid.options.decimal.map(|mark| (mark, Evidence::Flag)).or_else(shown).or(usual),
            marked: None,
            negative: Default::default(),
            dashes: Tally::default(),
            formulas: Tally::default(),
        }
    }

    /// The amount in a cell. [`Self::finish`] deals with those that are negative.
    pub(super) fn read(&mut self, cell: Cell<'a>) -> Result<Number> {
        let numeral = Numeral::new(cell.text);
        let amount = self.parse(cell, numeral).map_err(|cause| self.grid.fault(cell, cause))?;
        if amount.is_negative() {
            self.negative.0.get_or_insert(cell);
            self.negative.1.count(cell);
        }
        if cell.kind == Kind::Formula {
            self.formulas.count(cell);
        } else if numeral.is_dash() {
            self.dashes.count(cell);
        } else if cell.kind == Kind::Text && numeral.has_mark() {
            self.marked.get_or_insert(cell);
        }
        Ok(amount)
    }

    /// The amount or the percentage in a cell, or why it has none.
    pub(super) fn figure(&mut self, cell: Cell<'a>) -> Result<Figure, String> {
        let (whole, format) = (Numeral::new(cell.text), self.grid.format(cell));
        let numeral = whole.percent().unwrap_or(whole);
        let value = self.parse(cell, numeral)?;
        if cell.kind == Kind::Text && self.marked.is_none() && numeral.has_mark() {
            self.marked = Some(cell);
        }
        let is_share = whole.percent().is_some() || format.mentions.contains(&Mention::Share);
        let is_hundredths = is_share && !format.is_percent;
        Ok(Figure {
            value: if is_hundredths { value / Number::from(100) } else { value },
            is_share,
            is_money: whole.currency.is_some() || !is_share && !format.mentions.is_empty(),
        })
    }

    /// The share from 0 to 1 in a cell below this header, unless the cell is empty.
    pub(super) fn share(&mut self, cell: Cell<'a>, head: Cell<'_>) -> Result<Option<Number>> {
        if cell.is_empty() || cell.kind == Kind::Missing {
            return Ok(None);
        }
        if is_number(cell) {
            let figure = self.figure(cell).map_err(|cause| self.grid.fault(cell, cause))?;
            let parts = if figure.is_share { 1 } else { parts_of_one(head.text) };
            let share = figure.value / Number::from(parts);
            if !share.is_negative() && share <= Number::ONE {
                return Ok(Some(share));
            }
        }
        refuse!(self.grid, cell => "expected a share from 0 to 1, such as 0.4 or 40%, but found \
            {cell:#}")
    }

    /// The amount in a cell that will not be imported, if it has one.
    pub(super) fn peek(&self, cell: Cell<'_>) -> Option<Number> {
        self.parse(cell, Numeral::new(cell.text)).ok()
    }

    fn parse(&self, cell: Cell<'_>, numeral: Numeral<'_>) -> Result<Number, String> {
        if let Some(cause) = unusable(cell, "an amount") {
            return Err(cause);
        }
        if cell.kind == Kind::Merged && cell.text != "0" {
            return Err(
                "is merged with another cell; unmerge them, and give each its amount".into()
            );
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
        let Some(plain) = numeral.plain(mark) else { return Err(self.misfit(cell, numeral)) };
        let plain = without_noise(&plain).map_or(plain, Into::into);
        let amount = plain.parse::<Number>().map_err(|error| error.to_string())?;
        Ok(if numeral.is_negative { &Number::ZERO - &amount } else { amount })
    }

    /// Why a text is no number with the table's mark.
    fn misfit(&self, cell: Cell<'_>, numeral: Numeral<'_>) -> String {
        let Some((mark, evidence)) = self.mark.filter(|_| numeral.shows_mark().is_some()) else {
            return malformed(cell);
        };
        let source = match evidence {
            Evidence::Cell(other) => format!("{other} has ({other:#})"),
            _ => "--decimal gives".into(),
        };
        format!("{cell:#} does not fit the {}, which {source}", name(mark))
    }

    /// Adds the notes, and refuses negative amounts unless the options say what becomes of them.
    pub(super) fn finish(self, notes: &mut Notes) -> Result<()> {
        if let (Some(first), all) = self.negative {
            let count = match all.len() {
                1 => String::new(),
                count => format!(", the first of {count}"),
            };
            notes.extend(all.remark(match self.grid.options.negative {
                Some(Negative::Drop) => "dropped negative amounts",
                Some(Negative::Reverse) => "negative amounts read as owed the other way",
                None => {
                    refuse!(self.grid, first => "an amount cannot be negative, but found \
                        {first:#}{count}; give --negative drop to read such amounts as 0, or \
                        --negative reverse if they are owed the other way");
                }
            }));
        }
        match (self.mark, self.marked) {
            (Some((_, Evidence::Commas)), Some(cell)) => notes.add(format!(
                "{cell:#} in {cell} is read with a decimal point; if points separate thousands, \
                 give --decimal comma"
            )),
            (Some((mark, _)), Some(_)) => notes.reading(name(mark)),
            _ => {}
        }
        notes.extend(self.dashes.remark("dashes read as 0"));
        notes.extend(self.formulas.remark("formulas read by their saved results"));
        Ok(())
    }
}

/// Why a workbook's or a frame's cell cannot hold what is `expected`, whatever its text.
pub(super) fn unusable(cell: Cell<'_>, expected: &str) -> Option<String> {
    let found = match cell.kind {
        Kind::Text | Kind::Number | Kind::Formula | Kind::Merged => return None,
        Kind::Unverified => {
            "a formula that was saved as 0 and may never have been calculated; open the workbook, \
             recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) and save it, or \
             give --accept-zeros if such formulas are 0"
        }
        Kind::Uncomputed => "a formula without a saved result; open the workbook and save it",
        Kind::Date => "a date or a time",
        Kind::Boolean => &format!("the truth value {}", cell.text),
        Kind::Error => &format!("the error {}", cell.text),
        Kind::Missing if expected == "an amount" => {
            "NaN; if it means 0, use fillna(0) or fill_null(0)"
        }
        Kind::Missing => "NaN",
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
        "{cell:#} can be read in two ways; give --decimal point for {point}, or --decimal comma \
         for {comma}"
    ))
}

fn malformed(cell: Cell<'_>) -> String {
    match &*cell.text.to_ascii_lowercase() {
        "" => "the amount is missing; write 0 if there is none".into(),
        _ if is_gap(cell) => format!("{cell:#} marks a missing amount; write 0 for none"),
        "inf" | "infinity" => "only a bank's external assets can be infinite".into(),
        _ => format!("expected an amount such as 1250.5, but found {cell:#}"),
    }
}
