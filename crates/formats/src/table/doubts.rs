//! What speaks against a reading of the balance sheets: the debts, or a column that is left over.

use rustc_hash::FxHashSet;

use super::balance::{FIGURES, PART, Sheet};
use super::totals::{is_near, slack};
use super::{Cell, Column, Interbank, Names, Notes, Result, key, terms};

/// `parts` are the interbank parts of the assets and of the liabilities.
pub(super) fn check(
    sheets: &[Sheet],
    names: &Names,
    parts: [Interbank; 2],
    notes: &mut Notes,
) -> Result<()> {
    let (grid, columns, options) = (names.table, &names.columns, &names.table.options);
    let has = |column| columns.get(column).is_some();
    let is_unknown = |head: &Cell<'_>| Column::Liabilities.rank(&key(head.text)).is_none();
    let copies = [0, 1].map(|side| copies_of_debts(sheets, side));
    for (side, column, part) in [0, 1].map(|side| (side, FIGURES[side], FIGURES[PART + side])) {
        let Some(head) = columns.get(column) else { continue };
        let is_open = options.interbank.is_none() && options.column(column).is_none();
        let is_vague = is_open && columns.rank(column) == Some(1) && options.column(part).is_none();
        let is_copy = copies[side] > 0 && copies[0] + copies[1] > if is_vague { 1 } else { 2 };
        if is_open && is_copy && parts[side] == Interbank::Excluded {
            let none = ["--interbank debts", "--column liabilities="][side];
            let none = format!(", or if there are none, give {none}");
            let none = if is_vague || side == 1 { &none } else { "" };
            refuse!(grid, head => "{head:#} is just the sum of each bank's debts, which would \
                count twice; name the external {column} with --column {column}=HEADER{none}");
        }
        let interbank = FIGURES[PART..][..2].iter().filter_map(|it| columns.get(*it));
        let senior =
            columns.get(Column::SeniorLiabilities).filter(|_| !terms::has_field_names(columns));
        let mut others =
            interbank.chain(senior).chain(columns.numbers.iter().copied().filter(is_unknown));
        // All three figures together show what they mean.
        if is_vague
            && !(has(Column::Equity) && has(Column::Liabilities))
            && let Some(other) = others.next()
        {
            refuse!(grid, head => "{head:#} may include the amounts between banks, as {other} is \
                {other:#}; give --interbank debts if it does, or --interbank excluded if not");
        }
        if parts[side] == Interbank::Columns && !has(part) {
            refuse!(grid, head => "{head:#} has no known interbank part; give --column \
                {part}=HEADER");
        }
        let Some(published) = columns.get(part) else { continue };
        let (mut all, mut known) = (0.0, 0.0);
        for (sheet, cell) in sheets.iter().zip(names.cells(published.column)) {
            let (given, listed) = (sheet.float(PART + side), sheet.listed[side].to_f64());
            let is_checked = options.interbank.is_none() && sheet.figures[PART + side].is_some();
            if is_checked && listed > given + slack(listed, sheets.len()) {
                refuse!(grid, cell => "{cell:#} is less than the {listed} that the debts add up \
                    to; check the units and who owes, or if the debts are right, give --interbank \
                    debts");
            }
            (all, known) = (all + given, known + listed);
        }
        if parts[side] != Interbank::Debts && all > 0.0 && !is_near(all, known, sheets.len()) {
            let share = 100.0 * known / all;
            notes.add(format!("check the debts: they cover {share:.1}% of {published:#}"));
        }
    }
    check_second_side(sheets, names, parts)
}

/// Without liabilities every bank would be safe, and without equity none.
fn check_second_side(sheets: &[Sheet], names: &Names, parts: [Interbank; 2]) -> Result<()> {
    let (grid, columns, options) = (names.table, &names.columns, &names.table.options);
    let advice = "give --column liabilities=HEADER or --column equity=HEADER, for amounts of money";
    let other = columns.numbers.iter().find(|it| Column::Assets.rank(&key(it.text)).is_none());
    let is_total = parts[1] == Interbank::Debts && options.interbank.is_none();
    let is_vague =
        columns.rank(Column::Equity) != Some(0) && options.column(Column::Equity).is_none();
    match [Column::Assets, Column::Liabilities, Column::Equity].map(|it| columns.get(it)) {
        [_, Some(head), None]
            if is_total && sheets.iter().all(|it| it.figures[0] == it.figures[1]) =>
        {
            refuse!(grid, head => "{head:#} equals the assets, so it includes the equity; give \
                --column equity=HEADER")
        }
        _ if options.column(Column::Liabilities).is_some() => Ok(()),
        [_, None, Some(head)] if is_vague && let Some(other) = other => {
            refuse!(grid, head => "{head:#} may not be all the equity, as {other} is {other:#}; \
                {advice}")
        }
        [Some(head), None, None] if parts[0] != Interbank::Excluded => {
            refuse!(grid, head => "{head:#} is part of a balance sheet without liabilities; \
                {advice}")
        }
        [_, None, None] if let Some(&head) = other => {
            refuse!(grid, head => "{head:#} has numbers, and no known header names the \
                liabilities; {advice}, or if the banks owe nothing outside, --column liabilities=")
        }
        _ => Ok(()),
    }
}

/// How many different figures a side has, if each is what the debts add up to, and else 0.
fn copies_of_debts(sheets: &[Sheet], side: usize) -> usize {
    let is_sum =
        |it: &Sheet, of: usize| is_near(it.float(side), it.listed[of].to_f64(), sheets.len());
    let is_copy = (0..2).any(|of| sheets.iter().all(|sheet| is_sum(sheet, of)));
    let figures = sheets.iter().map(|sheet| sheet.float(side)).filter(|it| is_copy && *it != 0.0);
    FxHashSet::from_iter(figures.map(f64::to_bits)).len()
}
