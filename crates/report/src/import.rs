//! The summary of an imported network, by which its owner can tell that it was read as meant.

use std::io::{self, Write};

use seqclear_model::{Assets, Bank, BankId, Network, Number};

use crate::text::Page;
use crate::text::names::{name, names, printable};
use crate::text::numbers::{self, ROUNDED, count, counted};

/// The lines of a list of banks.
const LIST_LINES: usize = 3;
/// A sum of many fractions is rounded once its denominator is this long.
const SUM_BITS: usize = 256;

/// Writes the summary. `notes` are the lines on how the banks, the debts, the swaps and the outside
/// references were read.
pub fn text(out: &mut dyn Write, network: &Network, notes: [&[String]; 4]) -> io::Result<()> {
    let mut page = Page::default();
    let outside = match network.references().len() {
        0 => String::new(),
        references => format!(", with {}", counted(references, "outside reference")),
    };
    page.paragraph(&format!(
        "Imported {}, {} and {}{outside}.",
        counted(network.banks().len(), "bank"),
        counted(network.debts().len(), "debt"),
        counted(network.swaps().len() + network.outside_swaps().len(), "swap"),
    ));
    page.blank();
    for (label, text) in [("Name", network.name()), ("Unit", network.unit())] {
        if let Some(text) = text {
            page.field(label, &printable(text));
        }
    }
    totals(&mut page, network);
    largest(&mut page, network);
    banks(&mut page, network);
    page.blank();
    for (label, lines) in ["Banks", "Debts", "Swaps", "Outside"].into_iter().zip(notes) {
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
    let swaps = network.swaps().iter().map(|swap| &swap.amount);
    let swaps = swaps.chain(network.outside_swaps().iter().map(|swap| &swap.amount));
    let totals = [
        Some(format!("external assets {}{infinite}", total(finite))),
        if_any("senior liabilities", banks.iter().map(|bank| &bank.senior_liabilities)),
        Some(format!("external liabilities {}", total(owed))),
        Some(format!("debts {}", total(network.debts().iter().map(|debt| &debt.amount)))),
        if_any("swaps", swaps),
        if_any("capital floors", banks.iter().map(|bank| &bank.capital_floor)),
    ];
    page.list("Totals", "", Vec::from_iter(totals.into_iter().flatten()).into_iter(), usize::MAX);
}

fn if_any<'a>(what: &str, amounts: impl Iterator<Item = &'a Number> + Clone) -> Option<String> {
    amounts.clone().any(|it| !it.is_zero()).then(|| format!("{what} {}", total(amounts)))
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
    let on_banks = network.swaps().iter().rev().max_by_key(|swap| &swap.amount);
    let on_banks =
        on_banks.map(|it| (&it.amount, [it.debtor, it.creditor], name(it.reference).to_string()));
    let outside = network.outside_swaps().iter().rev().max_by_key(|swap| &swap.amount).map(|it| {
        let reference = printable(&network.references()[it.reference.index()].name);
        (&it.amount, [it.debtor, it.creditor], reference.to_string())
    });
    if let Some((owed, parties, reference)) =
        outside.into_iter().chain(on_banks).max_by_key(|it| it.0)
    {
        let ([debtor, creditor], owed) = (parties.map(name), amount(owed));
        page.field(
            label,
            &format!("{debtor} owes {creditor} up to {owed} if {reference} defaults"),
        );
    }
}

fn banks(page: &mut Page, network: &Network) {
    // While no bank has defaulted, every obligation is paid in full and no swap on a bank pays.
    let outside = |bank: &Bank| &bank.external_liabilities + &bank.senior_liabilities;
    let mut owed = Vec::from_iter(network.banks().iter().map(outside));
    for debt in network.obligations() {
        owed[debt.debtor.index()] += &debt.amount;
        owed[debt.creditor.index()] -= &debt.amount;
    }
    let has_less = |bank: BankId, floor: &Number| match &network.bank(bank).assets {
        Assets::Finite(assets) => assets - &owed[bank.index()] < *floor,
        Assets::Infinite => false,
    };
    let (insolvent, others): (Vec<_>, Vec<_>) =
        network.bank_ids().partition(|bank| has_less(*bank, &Number::ZERO));
    if insolvent.is_empty() {
        page.field("Insolvent", "none from the start");
    } else {
        let lead = format!("{} from the start: ", count(insolvent.len()));
        page.list("Insolvent", &lead, names(network, &insolvent), LIST_LINES);
    }
    let is_short = |bank: &BankId| has_less(*bank, &network.bank(*bank).capital_floor);
    let short = Vec::from_iter(others.into_iter().filter(is_short));
    if !short.is_empty() {
        let lead = format!("{} solvent but below the capital floor: ", count(short.len()));
        page.list("Short", &lead, names(network, &short), LIST_LINES);
    }

    // A row of totals that passed for a bank would show here.
    let mut is_linked = vec![false; network.banks().len()];
    let debts = network.debts().iter().flat_map(|debt| [debt.debtor, debt.creditor]);
    let swaps =
        network.swaps().iter().flat_map(|swap| [swap.debtor, swap.creditor, swap.reference]);
    let outside = network.outside_swaps().iter().flat_map(|swap| [swap.debtor, swap.creditor]);
    debts.chain(swaps).chain(outside).for_each(|bank| is_linked[bank.index()] = true);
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
