//! The per-bank table for a caller, which wants numbers and not a spreadsheet's cells.

use std::io::Write;

use anyhow::Result;
use seqclear_explore::{BankRow, BankTable, Span};
use serde_json::{Value, json};

/// Writes the basis, and a row for each bank or none at all. An infinite equity is null.
pub(crate) fn write(out: &mut dyn Write, table: &BankTable) -> Result<()> {
    let span = |Span { range, exact, .. }: &Span| json!([range.start(), range.end(), exact]);
    let row = |row: &BankRow| {
        let equity = row.equity.as_ref().map(span);
        json!([row.surely_defaults, row.possibly_defaults, span(&row.rate), equity])
    };
    let rows: Value = table.rows.iter().map(row).collect();
    crate::args::warn_if_incomplete(table);
    Ok(serde_json::to_writer(out, &json!({ "basis": table.basis.to_string(), "rows": rows }))?)
}
