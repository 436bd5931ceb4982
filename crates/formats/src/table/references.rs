//! The table of outside references: a name and perhaps a recovery in each row.

use rustc_hash::FxHashMap;
use seqclear_model::{NetworkBuilder, NetworkError, Number, Reference};

use super::amounts::unusable;
use super::body::Data;
use super::{Column, Columns, Grid, Names, Notes, Result, Tally};

pub(super) const COLUMNS: [Column; 2] = [Column::OutsideReference, Column::Recovery];

pub(super) fn read(grid: &Grid, banks: &Names, notes: &mut Notes) -> Result<Vec<Reference>> {
    let mut columns = Columns::find(grid, &COLUMNS)?;
    let (Data { rows, .. }, mut amounts) = columns.data(None, notes)?;
    let (names, recoveries) =
        (columns.positions(Column::is_name)[0], columns.get(Column::Recovery));
    // A loss given default is the opposite of a recovery.
    if let (None, Some(&head), None) =
        (recoveries, columns.numbers.first(), grid.options.column(Column::Recovery))
    {
        refuse!(grid, head => "{head:#} has numbers, and no known header names the recovery; give \
            --column recovery=HEADER for the share that a reference pays, or --column recovery= if \
            all pay in full");
    }
    let (mut references, mut seen, mut blanks) =
        (Vec::new(), FxHashMap::default(), Tally::default());
    for row in rows {
        let name = row.cell(names);
        if let Some(cause) = unusable(name, "a name") {
            return Err(grid.fault(name, cause));
        } else if name.is_empty() || name.text.chars().count() > NetworkBuilder::MAX_NAME_LENGTH {
            return Err(grid.fault(name, NetworkError::ReferenceName));
        } else if banks.get(name.text).is_some() {
            return Err(grid.fault(name, NetworkError::BankAndReference(name.text.into())));
        } else if let Some(first) = seen.insert(name.text, row.number) {
            refuse!(grid, name => "outside reference {name:#} is already in row {first}");
        }
        let mut recovery = None;
        if let Some(head) = recoveries {
            recovery = amounts.share(row.cell(head.column), columns.head(head.column))?;
        }
        if recovery.is_none() {
            blanks.count(name);
        }
        references.push(Reference::new(name.text).with_recovery(recovery.unwrap_or(Number::ONE)));
    }
    notes.extend(blanks.remark("taken to pay in full, as no recovery is given"));
    amounts.finish(notes)?;
    Ok(references)
}
