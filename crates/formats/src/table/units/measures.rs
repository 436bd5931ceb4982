//! What the plain numbers of a table of losses are: shares, or amounts in some unit.

use seqclear_model::{Network, Number};

use super::field::column_of_units;
use super::hints::{Hint, hint, in_name, in_sentence};
use super::mentions::{Mention, in_unit, is_whole_unit};
use super::words::{agree, currency, power_name, power_of_ten};
use crate::table::headers::{UnitColumn, unit_column};
use crate::table::losses::{Outline, Party, Scenario};
use crate::table::numeral::Numeral;
use crate::table::{Cell, Kind, Notes, ReadError, Result, Row, quoted};

const FLAG: &str = "--losses-unit";

/// What the plain numbers of one scenario are.
#[derive(Clone, Copy)]
pub(in crate::table) enum Measure<'a> {
    /// So many parts of the external assets.
    Share { per: i64 },
    /// Multiples of this power of ten.
    Money(i32),
    /// Amounts, of which nothing more is said.
    Unstated,
    /// This cell may or may not say what they are, which matters only if there are any.
    Open(Cell<'a>),
}

/// Each with the cell that says so, at its place in the file. Row 0 is the sheet's name.
type Hints<'a> = Vec<(Hint, Cell<'a>)>;

pub(in crate::table) struct Measures<'a> {
    outline: &'a Outline<'a>,
    /// The network's unit.
    unit: Option<&'a str>,
    /// The network's power of ten, or else the first that the table states.
    power: Option<i32>,
    /// The same for its currency.
    currency: Option<&'static str>,
    given: Option<Measure<'a>>,
    /// What is said of the whole table.
    around: Hints<'a>,
    /// The first power that is not the network's.
    converted: Option<i32>,
}

impl<'a> Measures<'a> {
    /// `descriptions` are the headers of the columns that are no scenarios.
    pub(in crate::table) fn new(
        outline: &'a Outline<'a>,
        descriptions: &[Cell<'a>],
        network: &'a Network,
        given: Option<&str>,
    ) -> Result<Self> {
        let unit = network.unit();
        let (power, currency) = unit.map(in_unit).unwrap_or_default();
        let mut measures = Self {
            outline,
            unit,
            power,
            currency,
            given: None,
            around: Vec::new(),
            converted: None,
        };
        measures.given = given.map(|text| measures.parse(text.trim())).transpose()?;
        let mut around = said(Cell::text(&outline.grid.name, 0, 0), in_sentence);
        around.extend(said(outline.original(outline.header.cell(outline.names)), in_name));
        for row in &outline.remarks {
            // `Unit:` and `EUR m` in two cells are one remark.
            let text = Vec::from_iter(row.cells().map(|cell| cell.text)).join(" ");
            around.extend(in_sentence(&text).into_iter().map(|hint| (hint, row.last())));
        }
        for row in outline.titles.iter().chain(&outline.subtitles) {
            let left = row.cells().take_while(|cell| cell.column <= outline.names);
            around.extend(left.flat_map(|cell| said(outline.original(cell), in_sentence)));
        }
        for head in descriptions {
            around.extend(measures.of_column(*head)?);
        }
        Ok(Self { around, ..measures })
    }

    fn parse(&self, given: &str) -> Result<Measure<'a>> {
        if ["share", "shares"].contains(&given) {
            return Ok(Measure::Share { per: 1 });
        }
        let hints = in_name(&format!("({given})"));
        match (&hints[..], in_unit(given)) {
            ([Hint::Share { per }], _) => Ok(Measure::Share { per: *per }),
            _ if given == "1" => Ok(Measure::Money(0)),
            (_, (Some(power), currency)) if is_whole_unit(given) => {
                if let Some((own, other)) =
                    currency.zip(self.currency).filter(|(a, b)| !agree(a, b))
                {
                    refuse!(FLAG => "gives {own}, but the network is in {other}; convert the \
                        losses to that");
                }
                Ok(Measure::Money(power))
            }
            _ => refuse!(FLAG => "expected %, share, or a unit such as 1, k, m, bn or EUR m, but \
                found {}", quoted(given)),
        }
    }

    /// What a column such as `Unit` or `Currency` says of the banks' losses.
    fn of_column(&self, head: Cell<'a>) -> Result<Hints<'a>> {
        let kind = if head.is_empty() { Some(UnitColumn::Maybe) } else { unit_column(head.text) };
        let banks = self.outline.rows.iter().filter(|(party, _)| matches!(party, Party::Bank(_)));
        let banks: Vec<Row<'a>> = banks.map(|(_, row)| *row).collect();
        let mut found = kind.map(|kind| column_of_units(&banks, head, kind)).unwrap_or_default();
        // An index may hold 1000.
        found.retain(|(_, cell)| !head.is_empty() || cell.text.parse::<f64>().is_err());
        let is_share = |(mention, _): &&(Mention, Cell<'_>)| *mention == Mention::Share;
        if let Some((_, cell)) =
            found.iter().find(is_share).filter(|_| !found.iter().all(|it| is_share(&it)))
        {
            refuse!(self.outline.grid, self.outline.original(*cell) => "this bank has shares, and \
                others have amounts; write each share with its %, and remove this column");
        }
        Ok(found
            .into_iter()
            .map(|(it, cell)| (hint(it, cell.text), self.outline.original(cell)))
            .collect())
    }

    /// What is said nearest to the numbers counts. The flag overrules it, but never turns shares that
    /// the scenario's own header states into amounts, or amounts into shares.
    pub(in crate::table) fn of(&mut self, scenario: &Scenario<'a>) -> Result<Measure<'a>> {
        let (outline, column) = (self.outline, scenario.head.column);
        let head = outline.original(scenario.head);
        // The network's own unit need not be one that is known.
        let odd = self.unit.filter(|unit| !is_whole_unit(unit));
        let name = odd.and_then(|unit| scenario.name.strip_suffix(&format!("({unit})")));
        let mut own = Hints::from_iter(
            in_name(name.unwrap_or(&scenario.name)).into_iter().map(|it| (it, head)),
        );
        for row in &outline.subtitles {
            own.extend(said(outline.original(row.cell(column)), in_name));
        }
        // A heading reaches to the right, up to the next one.
        let above = outline.titles.iter().map(|row| row.up_to(column));
        let above = above.filter(|cell| cell.column > outline.names);
        let above = Hints::from_iter(above.flat_map(|it| said(outline.original(it), in_sentence)));
        let layers = [own, above, self.around.clone()];

        match (self.given, is_share(&layers[0])) {
            (Some(Measure::Share { .. }), Some(false)) | (Some(Measure::Money(_)), Some(true)) => {}
            (Some(given), _) => return Ok(given),
            (None, _) => {}
        }
        if layers.iter().find_map(is_share) == Some(true) {
            return self.share(layers.iter().flatten());
        }
        self.money(&layers)
    }

    fn share<'b>(
        &self,
        mut hints: impl Iterator<Item = &'b (Hint, Cell<'b>)>,
    ) -> Result<Measure<'a>> {
        match hints.find(|(hint, _)| matches!(hint, Hint::Share { .. } | Hint::OtherShare)) {
            Some(&(Hint::Share { per }, _)) => Ok(Measure::Share { per }),
            Some(&(_, cell)) => Err(self.fault(cell, format!(
                "{cell:#} speaks of a share of something else than a bank's external assets; write \
                 the losses as amounts, or give {FLAG} % if they are shares of those after all"
            ))),
            None => Ok(Measure::Unstated),
        }
    }

    fn money(&mut self, layers: &[Hints<'a>]) -> Result<Measure<'a>> {
        let all = || layers.iter().flatten().copied();
        for (hint, cell) in all() {
            if let Hint::Currency(currency) = hint {
                self.check_currency(currency, cell)?;
            }
        }
        let power = |&(hint, cell): &(Hint, Cell<'a>)| match hint {
            Hint::Power(power) => Some((power, cell)),
            _ => None,
        };
        let mut stated = None;
        for hints in layers {
            let mut powers = hints.iter().filter_map(power);
            let Some((first, place)) = powers.next() else { continue };
            if let Some((other, cell)) = powers.find(|(other, _)| *other != first) {
                let (here, there) = (power_name(other), power_name(first));
                return Err(self.open(cell, &format!("speaks of {here}, but {place:#} of {there}")));
            }
            stated = Some((first, place));
            break;
        }
        let plain = || all().find(|(hint, _)| *hint == Hint::Plain).map(|(_, cell)| (0, cell));
        if let Some((power, cell)) = stated.or_else(plain) {
            self.check_power(power, cell)?;
            return Ok(Measure::Money(power));
        }
        let is_open = |(hint, _): &(Hint, Cell<'_>)| match hint {
            Hint::Maybe(power) => self.unit.and(self.power).is_some_and(|own| own != *power),
            hint => *hint == Hint::Unclear,
        };
        match all().find(is_open) {
            Some((_, cell)) => Ok(Measure::Open(cell)),
            None => Ok(Measure::Unstated),
        }
    }

    fn check_currency(&mut self, currency: &'static str, cell: Cell<'_>) -> Result<()> {
        let own = *self.currency.get_or_insert(currency);
        if agree(own, currency) {
            return Ok(());
        }
        let other = if self.unit.is_some() { "the network is" } else { "other losses are" };
        Err(self.fault(cell, format!(
            "{cell:#} is in {currency}, but {other} in {own}; convert the losses, or give {FLAG} {} \
             if they are in that already", self.example()
        )))
    }

    /// Refuses a power that cannot be converted, since the network's is not known.
    fn check_power(&mut self, power: i32, cell: Cell<'_>) -> Result<()> {
        let cause = match (self.unit, self.power) {
            (None, None) => {
                self.power = Some(power);
                return Ok(());
            }
            (Some(_), Some(own)) => {
                self.converted = self.converted.or((own != power).then_some(power));
                return Ok(());
            }
            (None, Some(first)) if first == power => return Ok(()),
            (None, Some(first)) => {
                format!("other losses are in {}, and the network has no unit", power_name(first))
            }
            (Some(unit), None) => format!("the network is in {}", quoted(unit)),
        };
        Err(self.fault(cell, format!(
            "{cell:#} is in {}, but {cause}; give the network a unit such as \"EUR m\", or give \
             {FLAG} 1 to take the losses as they stand", power_name(power)
        )))
    }

    /// What an amount is multiplied by, unless nothing states its unit. Its cell may show one.
    pub(in crate::table) fn factor(
        &mut self,
        measure: Measure<'a>,
        cell: Cell<'a>,
    ) -> Result<Option<Number>> {
        let mut power = match measure {
            Measure::Money(power) => Some(power),
            Measure::Open(head) => {
                return Err(self.open(head, "may or may not state the unit of the losses"));
            }
            Measure::Share { .. } | Measure::Unstated => None,
        };
        let symbol = (cell.kind == Kind::Text).then(|| Numeral::new(cell.text).currency).flatten();
        if (symbol.is_some() || cell.format > 0) && !matches!(self.given, Some(Measure::Money(_))) {
            let format = self.outline.grid.format(cell);
            let symbol = symbol.and_then(|it| currency(&it.to_string())).map(Mention::Currency);
            for mention in format.mentions.iter().copied().chain(symbol) {
                match mention {
                    Mention::Currency(currency) => self.check_currency(currency, cell)?,
                    Mention::Power(shown) => power = Some(shown),
                    _ => {}
                }
            }
            // A unit speaks of the number that is shown, which may be a thousandth of the stored one.
            power = power.map(|power| (power - format.shift).max(0));
            power.map_or(Ok(()), |power| self.check_power(power, cell))?;
        }
        Ok(power.map(|from| match self.unit.and(self.power) {
            Some(to) if to != from => {
                self.converted.get_or_insert(from);
                power_of_ten(from - to)
            }
            _ => Number::ONE,
        }))
    }

    /// The value of the flag that takes amounts as they stand.
    pub(in crate::table) fn example(&self) -> String {
        match self.unit.filter(|unit| self.power.is_some() && is_whole_unit(unit)) {
            Some(unit) => quoted(unit),
            None => "1".into(),
        }
    }

    /// `unstated` is the first amount for which nothing states a unit.
    pub(in crate::table) fn finish(
        self,
        unstated: Option<Cell<'_>>,
        notes: &mut Notes,
    ) -> Result<()> {
        match (self.unit, self.power, self.converted) {
            (Some(unit), _, Some(from)) => {
                let (from, unit) = (power_name(from), quoted(unit));
                if let Some(cell) = unstated {
                    let cause = format!("has no unit, while other losses are in {from} and the network is in {unit}");
                    return Err(self.open(cell, &cause));
                }
                notes.add(format!("losses in {from} are converted to the network's {unit}"));
            }
            (None, Some(power), _) => notes.add(format!(
                "the losses are in {}, and the network has no unit, so it is taken to be in the same",
                power_name(power)
            )),
            _ => {}
        }
        Ok(())
    }

    fn open(&self, cell: Cell<'_>, cause: &str) -> ReadError {
        let advice = format!(
            "give {FLAG} with the unit of all amounts, such as {}, or with % or share",
            self.example()
        );
        self.fault(cell, format!("{cell:#} {cause}; {advice}"))
    }

    fn fault(&self, cell: Cell<'_>, cause: String) -> ReadError {
        let grid = self.outline.grid;
        if cell.row == 0 { grid.error(cause) } else { grid.fault(cell, cause) }
    }
}

/// Whether these hints speak of shares or of money, if of either. With both, a share has its `%`.
fn is_share(hints: &Hints<'_>) -> Option<bool> {
    if hints.iter().any(|(hint, _)| matches!(hint, Hint::Power(_) | Hint::Plain)) {
        return Some(false);
    }
    hints
        .iter()
        .any(|(hint, _)| matches!(hint, Hint::Share { .. } | Hint::OtherShare))
        .then_some(true)
}

fn said(cell: Cell<'_>, read: fn(&str) -> Vec<Hint>) -> Hints<'_> {
    read(cell.text).into_iter().map(|hint| (hint, cell)).collect()
}
