//! Tables of losses: a row for each bank, and a column for each scenario.
//!
//! The network says which banks there are, and each must have its row. So a row that is left out as a
//! title, a total or a footnote cannot be a bank's.

mod outline;
mod parties;
mod scenarios;

use seqclear_model::{Assets, Bank, Loss, Network, Number, Stress};

pub(super) use self::outline::Outline;
use self::parties::Parties;
pub(super) use self::parties::Party;
pub(super) use self::scenarios::Scenario;
use super::files::Files;
use super::units::{Measure, Measures};
use super::{Amounts, Cell, DecimalMark, Grid, ImportOptions, Notes, Result, Table, quoted};
use crate::{Encoding, ReadError};

/// What [`read_losses`] reads, and how.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct LossOptions {
    /// A row for each bank and a column for each scenario, or the other way round.
    pub table: Table,
    /// The scenarios to read.
    pub scenarios: Scenarios,
    /// What a plain number is, in place of what the table says: a unit such as `EUR m`, or `%`, or
    /// `share` if 0.03 means 3%.
    pub unit: Option<String>,
    /// Whether to read the formulas of a workbook as 0 where they may never have been calculated.
    pub accept_zeros: bool,
    /// The decimal mark of losses that are text.
    pub decimal: Option<DecimalMark>,
    /// The ASCII character between the cells of a text file.
    pub delimiter: Option<u8>,
    /// The encoding of a text file without a byte-order mark, if it is not UTF-8.
    pub encoding: Option<Encoding>,
}

impl LossOptions {
    /// All scenarios of this table, with everything else detected.
    pub fn new(table: Table) -> Self {
        Self { table, ..Self::default() }
    }
}

/// Which scenarios of a table are read.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Scenarios {
    /// Each one.
    #[default]
    All,
    /// The only one. A table with several is refused.
    Only,
    /// The one of this name.
    Named(String),
}

/// What a table of losses holds.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Losses {
    /// In the order of the table. The network can bear each of them.
    pub scenarios: Vec<Stress>,
    /// What was assumed, converted or left out, in lines of plain text that each name the table.
    pub notes: Vec<String>,
}

/// Reads scenarios for this network from a CSV, TSV or xlsx table, with exact amounts in its unit.
///
/// ```no_run
/// use seqclear_formats::{LossOptions, Table, read_losses, read_network};
///
/// let network = read_network("network.ron".as_ref())?;
/// for stress in read_losses(&LossOptions::new(Table::new("losses.csv")), &network)?.scenarios {
///     println!("{}: {:?}", stress.name, network.under(&stress)?.banks());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_losses(options: &LossOptions, network: &Network) -> Result<Losses, ReadError> {
    let LossOptions { accept_zeros, decimal, delimiter, encoding, .. } = *options;
    let reading =
        ImportOptions { accept_zeros, decimal, delimiter, encoding, ..Default::default() };
    let parties = Parties::new(network);
    let fits = |grid: &Grid| outline::fits(grid, &parties);
    let (grid, _) = Files::new(&reading).grid(&options.table, &["losses", "scenarios"], &fits)?;

    let (mut notes, mut turned) = (Notes::default(), None);
    let outline = Outline::find(&grid, &mut turned, &parties)?;
    notes.list("skipped as totals", outline.summaries.iter().map(|label| quoted(label.text)));
    let (all, descriptions) = scenarios::find(&outline, &mut notes)?;
    let chosen = scenarios::choose(&grid, &all, &options.scenarios)?;
    let cells = all.iter().flat_map(|scenario| outline.cells(scenario));
    let mut reader = Reader {
        outline: &outline,
        network,
        amounts: Amounts::new(&grid, cells),
        measures: Measures::new(&outline, &descriptions, network, options.unit.as_deref())?,
        plain: Plain::default(),
    };
    if chosen.len() < all.len() {
        // Their units say what a column without one may be in. Their faults do not matter here.
        all.iter().for_each(|other| _ = reader.measures.of(other));
    }
    let scenarios: Vec<_> =
        chosen.iter().map(|scenario| reader.stress(scenario)).collect::<Result<_>>()?;
    reader.finish(&mut notes)?;
    if chosen.len() == all.len() && are_gains(&scenarios) {
        notes.add("no bank loses anything, as a negative figure is a gain; are the signs right?");
    }
    Ok(Losses { scenarios, notes: notes.into_remarks(&grid.origin) })
}

struct Reader<'a> {
    outline: &'a Outline<'a>,
    network: &'a Network,
    amounts: Amounts<'a>,
    measures: Measures<'a>,
    plain: Plain<'a>,
}

/// The losses for which nothing states a unit.
#[derive(Default)]
struct Plain<'a> {
    /// The first that is not 0.
    first: Option<Cell<'a>>,
    /// How many are not 0.
    count: usize,
    zeros: usize,
    /// How many are fractions of 1, and next to nothing for their bank.
    tiny: usize,
}

impl<'a> Reader<'a> {
    fn stress(&mut self, scenario: &Scenario<'a>) -> Result<Stress> {
        let (outline, measure) = (self.outline, self.measures.of(scenario)?);
        let mut stress = Stress { name: scenario.name.clone(), ..Stress::default() };
        stress.losses.reserve_exact(self.network.banks().len());
        for ((party, _), cell) in outline.rows.iter().zip(outline.cells(scenario)) {
            let name = party.name(self.network);
            let fault = |cause: String| {
                let (name, scenario) = (quoted(name), quoted(&scenario.name));
                outline.grid.fault(cell, format_args!("{name} in the scenario {scenario}: {cause}"))
            };
            let figure = self.amounts.figure(cell).map_err(fault)?;
            let share = match measure {
                _ if figure.is_share => Some(figure.value.clone()),
                Measure::Share { per } if !figure.is_money => {
                    Some(&figure.value / Number::from(per))
                }
                _ => None,
            };
            match *party {
                Party::Bank(id) => {
                    let bank = self.network.bank(id);
                    let loss = match share {
                        Some(share) => Loss::Share(share),
                        None => Loss::Amount(self.amount(bank, figure.value, measure, cell)?),
                    };
                    check_loss(bank, &loss).map_err(fault)?;
                    stress.losses.push((id, loss));
                }
                Party::Reference(id) => {
                    let unpaid = share.unwrap_or(figure.value);
                    if figure.is_money || unpaid.is_negative() || unpaid > Number::ONE {
                        return Err(fault(format!(
                            "an outside reference has the share that it does not pay, from 0% to \
                             100%, but found {cell:#}"
                        )));
                    }
                    stress.recoveries.push((id, &Number::ONE - &unpaid));
                }
            }
        }
        Ok(stress)
    }

    /// A figure of money, in the network's unit.
    fn amount(
        &mut self,
        bank: &Bank,
        figure: Number,
        measure: Measure<'a>,
        cell: Cell<'a>,
    ) -> Result<Number> {
        if figure.is_zero() {
            self.plain.zeros += 1;
            return Ok(figure);
        }
        if let Some(factor) = self.measures.factor(measure, cell)? {
            return Ok(if factor.is_one() { figure } else { figure * factor });
        }
        self.plain.count += 1;
        let size = figure.to_f64().abs();
        let is_tiny = match &bank.assets {
            Assets::Finite(assets) => size < 1.0 && size < assets.to_f64() / 1e3,
            Assets::Infinite => false,
        };
        self.plain.tiny += usize::from(is_tiny);
        self.plain.first.get_or_insert(cell);
        Ok(figure)
    }

    fn finish(self, notes: &mut Notes) -> Result<()> {
        let Plain { first, count, zeros, tiny } = self.plain;
        if let Some(cell) = first.filter(|_| tiny == count && tiny > zeros.max(1)) {
            refuse!(self.outline.grid, cell => "{cell:#} and the other losses are so small that \
                they seem to be shares; give --losses-unit share if 0.03 means 3%, or if they are \
                amounts, their unit, such as --losses-unit {}", self.measures.example());
        }
        self.measures.finish(first, notes)?;
        self.amounts.finish(notes)
    }
}

/// Whether some banks gain and none loses, as in a table of profits.
fn are_gains(scenarios: &[Stress]) -> bool {
    let losses = scenarios.iter().flat_map(|stress| &stress.losses);
    let mut figures = losses.map(|(_, Loss::Amount(figure) | Loss::Share(figure))| figure);
    figures.clone().all(|it| *it <= Number::ZERO) && figures.any(Number::is_negative)
}

fn check_loss(bank: &Bank, loss: &Loss) -> Result<(), String> {
    let show = |amount: &Number| match amount.decimal_places() {
        Some(places) => amount.to_decimal(places),
        None => amount.to_string(),
    };
    match (loss, &bank.assets) {
        (Loss::Share(share), _) if *share > Number::ONE => Err(format!(
            "a loss of {}% is above its external assets",
            show(&(share * Number::from(100)))
        )),
        (Loss::Amount(amount), Assets::Finite(assets)) if amount > assets => Err(format!(
            "a loss of {} is above its external assets of {}",
            show(amount),
            show(assets)
        )),
        _ => Ok(()),
    }
}
