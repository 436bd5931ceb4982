//! The bounds on the endstates, as every format presents them.

use seqclear_explore::{Endstate, Exploration, Fate, Goal, Outlook};
use seqclear_model::BankId;

use crate::text::numbers::count;

/// How many endstates there are, or were found.
pub(super) fn endstates(found: &Exploration) -> String {
    match &found.endstate_count {
        Some(all) if all.bits() == 0 => "none".to_owned(),
        Some(all) => count(all),
        None if found.endstates_found.bits() == 0 => "none found so far".to_owned(),
        None => format!("{} found so far", count(&found.endstates_found)),
    }
}

pub(super) fn banks_with(outlook: &Outlook, fate: Fate) -> Vec<BankId> {
    let banks = outlook.banks.iter().enumerate();
    banks.filter(|(_, bank)| bank.fate() == fate).map(|(at, _)| BankId::new(at)).collect()
}

/// The proven bound on the defaults, and the best endstate that the report holds anywhere.
pub(super) fn extreme<'a>(
    found: &'a Exploration,
    outlook: &'a Outlook,
    goal: Goal,
) -> (usize, Option<&'a Endstate>) {
    let (proven, extreme, sign) = match goal {
        Goal::Fewest => (&found.fewest, &outlook.fewest, 1),
        Goal::Most => (&found.most, &outlook.most, -1),
    };
    if let Some(best) = proven {
        return (best.defaults.len(), Some(best));
    }
    let seen = extreme.best.iter().chain(&found.endstates);
    (extreme.bound, seen.min_by_key(|end| sign * end.defaults.len() as isize))
}
