//! The accounts of the outcomes, for a reader.

use seqclear_explore::{Outcomes, Witness};
use seqclear_model::BankId;

use crate::text::Page;
use crate::text::accounts::{Auditor, Case, FEWEST, MOST, Standing};

const PROVEN: &str = "Every outcome";

/// Adds the causes, with lists of this many `lines`, and then the losses.
pub(super) fn add(page: &mut Page, auditor: &Auditor, found: &Outcomes, lines: usize) {
    let standing = |bank: BankId| {
        let bank = &found.banks[bank.index()];
        Standing { fate: bank.fate, proven: bank.proven.as_ref(), seen: bank.seen.as_ref() }
    };
    let witnesses = match (&found.fewest.best, &found.most.best) {
        (Some(fewest), Some(most)) if fewest != most => vec![(FEWEST, fewest), (MOST, most)],
        (only, _) => Vec::from_iter(only.iter().map(|only| ("in the example", only))),
    };
    let cases = witnesses.iter().map(|&(when, Witness { banks, below_floor, .. })| Case {
        when,
        defaults: banks,
        below_floor,
    });
    auditor.causes(page, &Vec::from_iter(cases), standing, lines);

    let Some(proven) = found.accounts.as_ref().zip(found.unpaid.as_ref()) else { return };
    auditor.equity(page, proven.0);
    let figures = witnesses.iter().map(|(_, it)| it.accounts.as_deref().zip(it.unpaid.as_ref()));
    let figures = figures.collect::<Option<Vec<_>>>().unwrap_or_default();
    let (accounts, unpaid): (Vec<_>, Vec<_>) = figures.into_iter().chain([proven]).unzip();
    let unpaid = &unpaid[..];
    match accounts[..] {
        [_, _, _] => auditor.compare(page, ["Losses", "Fewest", "Most", PROVEN], &accounts, unpaid),
        [only, all] if auditor.are_alike(only, all) => auditor.losses(page, all),
        [_, _] => auditor.compare(page, ["Losses", "Example", PROVEN], &accounts, unpaid),
        _ => auditor.compare(page, ["Losses", PROVEN], &accounts, unpaid),
    }
}
