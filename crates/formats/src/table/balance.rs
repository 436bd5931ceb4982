//! From the figures of the bank table to external assets and liabilities.
//!
//! A published balance sheet gives totals. A bank with total assets of 50, of which the table of
//! debts has 10, has external assets of 40. So it keeps its equity, however few debts are known.

use seqclear_model::{Bank, NetworkBuilder, Number};

use super::headers::TOTAL_RANK;
use super::units::Scale;
use super::{Column, Contract, Interbank, Names, Negative, Notes, Result, Tally, doubts, terms};

/// The two sides of a balance sheet, their interbank parts, their difference, and a bank's terms.
pub(super) const FIGURES: [Column; 7] = [
    Column::Assets,
    Column::Liabilities,
    Column::InterbankAssets,
    Column::InterbankLiabilities,
    Column::Equity,
    Column::SeniorLiabilities,
    Column::CapitalFloor,
];
pub(super) const PART: usize = 2;
pub(super) const EQUITY: usize = 4;
pub(super) const SENIOR: usize = 5;
pub(super) const FLOOR: usize = 6;

/// One bank's balance sheet.
#[derive(Default, Clone)]
pub(super) struct Sheet {
    /// Those of the [`FIGURES`] that it has. Infinite assets are none.
    pub(super) figures: [Option<Number>; FIGURES.len()],
    /// Its own alpha and beta.
    pub(super) costs: [Option<Number>; 2],
    /// What the debts add up to on each side.
    pub(super) listed: [Number; 2],
}

impl Sheet {
    /// A figure as a float, and 0 where there is none.
    pub(super) fn float(&self, figure: usize) -> f64 {
        self.figures[figure].as_ref().map_or(0.0, Number::to_f64)
    }

    /// The external assets and liabilities, which may be negative.
    fn external(&self, parts: [Interbank; 2], by_equity: bool) -> [Number; 2] {
        let figure = |at: usize| self.figures[at].as_ref().unwrap_or(&Number::ZERO);
        let [assets, liabilities] = [0, 1].map(|side| match (&self.figures[side], parts[side]) {
            (Some(whole), Interbank::Columns) => whole - figure(PART + side),
            (Some(whole), Interbank::Debts) => whole - &self.listed[side],
            _ => figure(side).clone(),
        });
        let left = &assets + &self.listed[0] - &self.listed[1] - figure(EQUITY);
        [assets, if by_equity && self.figures[0].is_some() { left } else { liabilities }]
    }

    /// How far the two sides and the equity are apart, as a multiple of what rounding explains. A
    /// side that is external gets its interbank part from the debts, or from the `published` one.
    fn misfit(&self, parts: [Interbank; 2], published: bool) -> f64 {
        let [assets, liabilities] =
            [0, 1].map(|side| match (parts[side], &self.figures[PART + side]) {
                (Interbank::Excluded, Some(part)) if published => self.float(side) + part.to_f64(),
                (Interbank::Excluded, _) => self.float(side) + self.listed[side].to_f64(),
                _ => self.float(side),
            });
        let gap = (assets - liabilities - self.float(EQUITY)).abs();
        let is_known = self.figures[0].is_some() && self.figures[EQUITY].is_some();
        if is_known {
            gap / (assets / 100.0).min(2.0).max(assets / 1e4).max(f64::MIN_POSITIVE)
        } else {
            0.0
        }
    }
}

/// Brings the figures to the unit of the debts, and adds those.
pub(super) fn add(sheets: &mut [Sheet], debts: &[Contract<2>], scale: &Scale, notes: &mut Notes) {
    for (at, factor) in FIGURES.map(|column| scale.factor(column, notes)).iter().enumerate() {
        sheets.iter_mut().flat_map(|it| &mut it.figures[at]).for_each(|it| *it *= factor);
    }
    for ([debtor, creditor], amount) in debts {
        sheets[creditor.index()].listed[0] += amount;
        sheets[debtor.index()].listed[1] += amount;
    }
}

/// A builder that has the banks.
pub(super) fn settle(sheets: &[Sheet], names: &Names, notes: &mut Notes) -> Result<NetworkBuilder> {
    let is_separate = terms::is_separate(sheets, names, |it| reading(it, names).is_ok())?;
    let whole = is_separate.then(|| terms::with_senior(sheets));
    let (parts, by_equity) = reading(whole.as_deref().unwrap_or(sheets), names)?;
    // What the equity leaves is all that a bank owes.
    let is_separate = is_separate && !by_equity;
    doubts::check(sheets, names, parts, notes)?;
    for (part, column) in parts.into_iter().zip(FIGURES) {
        let source = match part {
            _ if by_equity && column == Column::Liabilities => "what leaves each bank its equity",
            _ if names.columns.get(column).is_none() => "0, as no column has them",
            Interbank::Excluded if names.columns.rank(column) == Some(0) => continue,
            Interbank::Excluded => "their column, which is taken to leave out the debts",
            Interbank::Columns => "their column less the interbank column",
            Interbank::Debts => "their column less what the debts add up to",
        };
        notes.add(format!("external {column} = {source}"));
    }
    terms::explain(&names.columns, is_separate, notes);
    let (mut builder, mut exceeded) = (NetworkBuilder::new(), Tally::default());
    for (bank, sheet) in sheets.iter().enumerate() {
        let external = sheet.external(parts, by_equity);
        let is_short = |side: &usize| external[*side].is_negative() && sheet.float(*side) >= 0.0;
        if let Some(side) = (0..2).find(is_short) {
            let (cell, column) = (names.label(bank), FIGURES[side]);
            exceeded.count(cell);
            if names.table.options.negative.is_none() {
                let flag = ", or if the tables are right, give --negative reverse";
                let flag =
                    if sheet.float(side) > 0.0 && !(by_equity && side == 1) { flag } else { "" };
                refuse!(names.table, cell => "{cell:#} would have negative external {column}; \
                    check its row for empty cells, the units, and who owes{flag}");
            }
        }
        let [own, short] =
            [Ord::max, Ord::min].map(|end| external.clone().map(|it| end(it, Number::ZERO)));
        let [assets, liabilities] = match names.table.options.negative {
            Some(Negative::Reverse) => [&own[0] - &short[1], &own[1] - &short[0]],
            _ => own,
        };
        let finite = Bank::new(names.label(bank).text).with_assets(assets);
        let rich = if sheet.figures[0].is_some() { finite } else { finite.with_infinite_assets() };
        let mut whole = rich.with_external_liabilities(liabilities);
        terms::apply(&mut whole, sheet, is_separate, bank, names)?;
        builder.bank(whole).map_err(|it| names.table.error(it))?;
    }
    notes.extend(exceeded.remark("totals below their interbank part, as --negative says"));
    Ok(builder)
}

/// The interbank part of each side, and whether the liabilities follow from the equity.
fn reading(sheets: &[Sheet], names: &Names) -> Result<([Interbank; 2], bool)> {
    let options = &names.table.options;
    let has_part = |side: usize| options.column(FIGURES[PART + side]).is_some();
    let has_total = FIGURES[..2].iter().any(|it| names.columns.rank(*it) == Some(TOTAL_RANK));
    let part = |side, plain| match names.columns.rank(FIGURES[side]) {
        Some(0) if !has_part(side) => Interbank::Excluded,
        _ => options.interbank.unwrap_or(if has_total || has_part(side) {
            Interbank::Debts
        } else {
            plain
        }),
    };
    // Beside the equity, a plain `Assets` is a total, unless the figures say otherwise.
    let [whole, external] =
        [Interbank::Debts, Interbank::Excluded].map(|it| [part(0, it), part(1, it)]);
    let Some(head) = names.columns.get(Column::Equity) else { return Ok((external, false)) };
    if names.columns.get(Column::Liabilities).is_none() || options.column(Column::Equity).is_some()
    {
        return Ok((whole, true));
    }
    let mut best = (f64::INFINITY, 0, whole);
    for (parts, published) in [(whole, false), (external, false), (external, true)] {
        let misfits = sheets.iter().map(|sheet| sheet.misfit(parts, published)).zip(0..);
        let (worst, bank) =
            misfits.fold((0.0, 0), |most, it| if it.0 > most.0 { it } else { most });
        best = if worst < best.0 { (worst, bank, parts) } else { best };
    }
    let has_all = sheets.iter().all(|it| it.figures[0].is_none() || it.figures[EQUITY].is_some());
    if best.0 <= 1.0 {
        // Rounding should not eat into the equity, which is the smallest figure.
        return Ok((best.2, has_all && best.2 == [Interbank::Debts; 2]));
    }
    // Some balance sheets count the equity among the liabilities.
    if !has_all || sheets.iter().any(|it| it.figures[0] != it.figures[1]) {
        let cell = names.rows[best.1].cell(head.column);
        refuse!(names.table, cell => "{cell:#} is not what the assets, liabilities and debts \
            leave; give --column equity={head:#} to go by it, or --column equity= to go by the \
            liabilities");
    }
    Ok((whole, true))
}
