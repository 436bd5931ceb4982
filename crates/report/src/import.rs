//! The summary of an imported network, by which its owner can tell that it was read as meant.

use std::io::{self, Write};

use seqclear_model::{Assets, BankId, Network, Number};

use crate::text::Page;
use crate::text::names::{name, names, printable};
use crate::text::numbers::{self, ROUNDED, count, counted};

/// The lines of a list of banks.
const LIST_LINES: usize = 3;
/// A sum of many fractions is rounded once its denominator is this long.
const SUM_BITS: usize = 256;

/// Writes the summary. `notes` are the lines on how the banks, the debts and the swaps were read.
pub fn text(out: &mut dyn Write, network: &Network, notes: [&[String]; 3]) -> io::Result<()> {
    let mut page = Page::default();
    page.paragraph(&format!(
        "Imported {}, {} and {}.",
        counted(network.banks().len(), "bank"),
        counted(network.debts().len(), "debt"),
        counted(network.swaps().len(), "swap"),
    ));
    page.blank();
    totals(&mut page, network);
    largest(&mut page, network);
    banks(&mut page, network);
    page.blank();
    for (label, lines) in ["Banks", "Debts", "Swaps"].into_iter().zip(notes) {
        for (at, line) in lines.iter().enumerate() {
            if at == 0 {
                page.field(label, &printable(line));
            } else {
                page.point(&printable(line));
            }
        }
    }
    page.write(out)
}

fn totals(page: &mut Page, network: &Network) {
    let banks = network.banks();
    let finite = banks.iter().filter_map(|bank| match &bank.assets {
        Assets::Finite(assets) => Some(assets),
        Assets::Infinite => None,
    });
    let infinite = match banks.len() - finite.clone().count() {
        0 => String::new(),
        infinite => format!(" (and inf at {})", counted(infinite, "bank")),
    };
    let owed = banks.iter().map(|bank| &bank.external_liabilities);
    let mut totals = vec![
        format!("external assets {}{infinite}", total(finite)),
        format!("external liabilities {}", total(owed)),
        format!("debts {}", total(network.debts().iter().map(|debt| &debt.amount))),
    ];
    if !network.swaps().is_empty() {
        totals.push(format!("swaps {}", total(network.swaps().iter().map(|swap| &swap.amount))));
    }
    page.list("Totals", "", totals.into_iter(), usize::MAX);
}

/// Says the direction in words: a transposed table looks right in every other way.
fn largest(page: &mut Page, network: &Network) {
    let name = |bank| name(network, bank);
    let mut label = "Largest";
    if let Some(debt) = network.debts().iter().rev().max_by_key(|debt| &debt.amount) {
        let (debtor, creditor, owed) =
            (name(debt.debtor), name(debt.creditor), amount(&debt.amount));
        page.field(std::mem::take(&mut label), &format!("{debtor} owes {creditor} {owed}"));
    }
    if let Some(swap) = network.swaps().iter().rev().max_by_key(|swap| &swap.amount) {
        let (debtor, creditor, owed) =
            (name(swap.debtor), name(swap.creditor), amount(&swap.amount));
        let reference = name(swap.reference);
        page.field(
            label,
            &format!("{debtor} owes {creditor} up to {owed} if {reference} defaults"),
        );
    }
}

fn banks(page: &mut Page, network: &Network) {
    // While no bank has defaulted, every debt is paid in full and no swap pays.
    let mut owed: Vec<_> = network.banks().iter().map(|b| b.external_liabilities.clone()).collect();
    let mut due = vec![Number::ZERO; owed.len()];
    for debt in network.debts() {
        owed[debt.debtor.index()] += &debt.amount;
        due[debt.creditor.index()] += &debt.amount;
    }
    let is_insolvent = |bank: &BankId| match &network.bank(*bank).assets {
        Assets::Finite(assets) => assets + &due[bank.index()] < owed[bank.index()],
        Assets::Infinite => false,
    };
    match &network.bank_ids().filter(is_insolvent).collect::<Vec<_>>()[..] {
        [] => page.field("Insolvent", "none from the start"),
        insolvent => {
            let lead = format!("{} from the start: ", count(insolvent.len()));
            page.list("Insolvent", &lead, names(network, insolvent), LIST_LINES);
        }
    }

    // A row of totals that passed for a bank would show here.
    let mut is_linked = vec![false; network.banks().len()];
    let debts = network.debts().iter().flat_map(|debt| [debt.debtor, debt.creditor]);
    let swaps =
        network.swaps().iter().flat_map(|swap| [swap.debtor, swap.creditor, swap.reference]);
    debts.chain(swaps).for_each(|bank| is_linked[bank.index()] = true);
    let isolated: Vec<_> = network.bank_ids().filter(|bank| !is_linked[bank.index()]).collect();
    if !isolated.is_empty() {
        let lead = format!("{} without a contract: ", count(isolated.len()));
        page.list("Isolated", &lead, names(network, &isolated), LIST_LINES);
    }
}

fn total<'a>(amounts: impl Iterator<Item = &'a Number>) -> String {
    let step = &Number::fraction(1, 10_i64.pow(18)) * &Number::fraction(1, 10_i64.pow(18));
    let (mut sum, mut is_rounded) = (Number::ZERO, false);
    for amount in amounts {
        sum += amount;
        if sum.bits() > SUM_BITS {
            (sum, is_rounded) = (sum.round_up(&step), true);
        }
    }
    let shown = amount(&sum);
    if is_rounded && !shown.starts_with("about") { format!("about {shown}") } else { shown }
}

/// Without the usual mark of rounding, whose footnote offers `--json`.
fn amount(amount: &Number) -> String {
    numbers::setting(amount).replace(ROUNDED, "about ")
}
