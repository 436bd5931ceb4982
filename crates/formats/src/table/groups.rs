//! Rows of the bank table that have no contracts, and are the sum of their neighbours.

use std::collections::BTreeSet;

use super::balance::{EQUITY, Sheet};
use super::headers::is_summary;
use super::totals::{doubt, is_near};
use super::{Column, Contract, Names, Result};

/// Among more rows without contracts, a single column has sums by chance.
const FEW: usize = 4;

/// Refuses such rows, and any other that was in doubt and has no contract of its own.
pub(super) fn check(
    names: &Names,
    sheets: &[Sheet],
    debts: &[Contract<2>],
    swaps: &[Contract<3>],
) -> Result<()> {
    let mut is_real = with_own_debt(debts, names.len());
    let parties =
        swaps.iter().flat_map(|(banks, _)| banks).filter(|it| names.outside(**it).is_none());
    parties.for_each(|bank| is_real[bank.index()] = true);
    let kept = names.table.options.not_totals.iter().filter_map(|name| names.get(name.trim()));
    kept.for_each(|bank| is_real[bank.index()] = true);
    let second = if names.columns.get(Column::Liabilities).is_some() { 1 } else { EQUITY };
    let figures = Vec::from_iter(sheets.iter().map(|it| [it.float(0), it.float(second)]));
    // Central banks number the columns in a row of their own.
    let counts = names.rows[0].cells().zip(1..).all(|(cell, at)| cell.text.parse() == Ok(at));
    let is_odd = |at: usize| {
        is_summary(names.label(at).text) || at == 0 && counts && names.get("2").is_none()
    };
    let mut found = BTreeSet::from_iter((0..names.len()).filter(|at| !is_real[*at] && is_odd(*at)));
    found.extend(names.doubtful.iter().filter(|bank| !is_real[**bank]));
    found.extend([false, true].into_iter().flat_map(|singles| sums(&figures, &is_real, singles)));
    let labels = Vec::from_iter(found.into_iter().map(|bank| names.label(bank)));
    if labels.is_empty() { Ok(()) } else { Err(doubt(names.table, &labels)) }
}

/// The rows that are the sum of those just above or below them. With `singles`, a group may be one
/// bank, where other groups are larger.
fn sums(figures: &[[f64; 2]], is_real: &[bool], singles: bool) -> Vec<usize> {
    let is_whole =
        |scale: &f64| figures.as_flattened().iter().all(|it| (it * scale).round() / scale == *it);
    let unit = 1.0 / (0..9).map(|digits| 10_f64.powi(digits)).find(is_whole).unwrap_or(1e9);
    let is_rare = is_real.iter().filter(|it| !**it).count() <= FEW;
    let (mut rows, mut found, mut largest) = (Vec::from_iter(0..figures.len()), Vec::new(), 0);
    // Down, up and down again, as the grand total may stand on the other side than those of groups.
    for _ in 0..3 {
        let (mut running, mut group) = (vec![[0.0; 2]], 0);
        rows.retain(|&row| {
            let (own, end) = (figures[row], running.len() - 1);
            let all = running[end];
            let near = running.partition_point(|it| it[0] < all[0] - own[0]).min(end);
            let fits = |start: &usize| {
                let slack = unit * ((end - start + 1) as f64).sqrt() + all[0] * 1e-12;
                let gap = |at: usize| (all[at] - running[*start][at] - own[at]).abs();
                let adds_up =
                    |it: usize| own[it] == 0.0 || gap(it) <= slack.min(own[it].abs() / 1e2);
                end - start > usize::from(!singles || *start > group.max(1))
                    && (is_rare || own[1] != 0.0 || [0, group].contains(start))
                    && (0..2).all(adds_up)
            };
            let starts = [0, group, near.saturating_sub(1), near];
            let Some(start) =
                starts.into_iter().filter(|_| !is_real[row] && own[0] > 0.0).find(fits)
            else {
                running.push([all[0] + own[0], all[1] + own[1]]);
                return true;
            };
            (group, largest) = (end, largest.max(end - start));
            found.push(row);
            false
        });
        // The groups may also follow all the banks, and then repeat their sum.
        let tail = rows.iter().rposition(|row| is_real[*row]).unwrap_or(0).max(rows.len() / 2) + 1;
        let all = running[rows.len()];
        let is_half = |at: &usize| {
            (0..2).all(|it| (2.0 * running[*at][it] - all[it]).abs() <= unit.min(all[it] / 200.0))
        };
        if let Some(half) =
            (tail..rows.len().saturating_sub(1)).find(is_half).filter(|_| all[1] != 0.0)
        {
            largest = 2;
            found.extend(rows.drain(half..));
        }
        rows.reverse();
    }
    if largest > 1 { found } else { Vec::new() }
}

/// By bank, whether it has a debt or a claim that is not just the sum of the other banks'. The debts
/// are in the order of their banks.
fn with_own_debt(debts: &[Contract<2>], size: usize) -> Vec<bool> {
    let pairs = debts.chunk_by(|one, next| one.0 == next.0);
    let pairs = pairs.map(|all| {
        (all[0].0.map(|it| it.index()), all.iter().map(|it| it.1.to_f64()).sum::<f64>())
    });
    let mut found = vec![false; size];
    for [side, other] in [[0, 1], [1, 0]] {
        let mut sums = vec![0.0; size];
        pairs.clone().for_each(|(banks, amount)| sums[banks[other]] += amount);
        for (banks, amount) in pairs.clone() {
            found[banks[side]] |= !is_near(amount, sums[banks[other]] - amount, size);
        }
    }
    found
}
