//! What a search says of the banks: how many default, who is hit hardest, and what that costs.

use seqclear_explore::{Exploration, Fate, Goal, Losses, Verdict};
use seqclear_model::BankId;

use super::outlook::{banks_with, extreme};
use super::verdict::is_pressed;
use crate::Scenario;
use crate::text::Page;
use crate::text::accounts::{Auditor, Case, Standing};
use crate::text::answer::{Tally, other_outcomes, with_cost};
use crate::text::money::{has_real_amounts, sort_worst_first};

/// The figures in money, where they mean something and there is time and room to work them out.
pub(super) fn losses(scenario: &Scenario, found: &Exploration) -> Option<Losses> {
    let is_known = found.is_complete() || found.limit.is_some() || found.enclosure.is_some();
    (is_known && !is_pressed(found) && has_real_amounts(&scenario.network))
        .then(|| Losses::of_exploration(&scenario.network, &scenario.model, found))?
}

/// Who defaults, in a sentence or two. None if no ordering is known to come to rest, nor can.
pub(super) fn answer(
    scenario: &Scenario,
    found: &Exploration,
    losses: Option<&Losses>,
) -> Option<String> {
    let banks = scenario.network.banks().len();
    let (tally, proviso) = if let Some(limit) = &found.limit {
        (Tally::fixed(limit.len(), banks), "")
    } else if let Some(enclosure) = &found.enclosure {
        let always = enclosure.iter().filter(|(_, rate)| !rate.end().is_one()).count();
        let fixed = Tally::fixed(always, banks);
        if always == enclosure.len() {
            (fixed, "")
        } else {
            (Tally { proven: always..=enclosure.len(), seen: None, ..fixed }, "In the long run")
        }
    } else {
        let outlook = found.outlook.as_ref()?;
        let [(low, fewest), (high, most)] =
            [Goal::Fewest, Goal::Most].map(|goal| extreme(found, outlook, goal));
        let tally = Tally {
            banks,
            proven: low..=high,
            seen: fewest.zip(most).map(|(best, worst)| best.defaults.len()..=worst.defaults.len()),
            always: banks_with(outlook, Fate::Defaults).len(),
            differs: !banks_with(outlook, Fate::DependsOnOrder).is_empty(),
        };
        (tally, if found.stabilizes == Verdict::Always { "" } else { "If the process ends" })
    };
    let answer =
        with_cost(tally.sentence(proviso), &scenario.network, losses.map(|losses| &losses.unpaid));
    let others = other_outcomes(found.other_outcomes.as_ref(), *tally.proven.end());
    Some(others.into_iter().fold(answer, |answer, others| format!("{answer} {others}")))
}

/// Adds why the banks default, in the states that the answer and the losses speak of.
pub(super) fn add_causes(
    page: &mut Page,
    auditor: &Auditor,
    found: &Exploration,
    losses: &Losses,
    lines: usize,
) {
    let banks = || (0..losses.banks.len()).map(BankId::new);
    let ranges = |bank: BankId| &losses.banks[bank.index()];
    let defaults = Vec::from_iter(banks().filter(|&bank| fate(found, bank) == Fate::Defaults));
    let below = Vec::from_iter(banks().filter(|&bank| ranges(bank).is_below_floor == Some(true)));
    let case = Case { when: "in every case", defaults: &defaults, below_floor: &below };
    let standing = |bank| {
        let ranges = Some(ranges(bank));
        Standing { fate: fate(found, bank), proven: ranges, seen: ranges }
    };
    auditor.causes(page, &[case], standing, lines);
}

/// A bank's fate in the states that the answer and the losses speak of.
pub(super) fn fate(found: &Exploration, bank: BankId) -> Fate {
    match (&found.limit, &found.enclosure, &found.outlook) {
        (Some(limit), ..) if limit.binary_search_by_key(&bank, |it| it.0).is_ok() => Fate::Defaults,
        (Some(_), ..) => Fate::Survives,
        (_, Some(rates), _) => match rates.binary_search_by_key(&bank, |it| it.0) {
            Ok(at) if rates[at].1.end().is_one() => Fate::Undecided,
            Ok(_) => Fate::Defaults,
            Err(_) => Fate::Survives,
        },
        (.., Some(outlook)) => outlook.banks[bank.index()].fate(),
        _ => Fate::Undecided,
    }
}

/// Puts first the banks that cost most or, without losses, those whose rate may be lowest.
pub(super) fn worst_first(
    found: &Exploration,
    losses: Option<&Losses>,
    mut banks: Vec<BankId>,
) -> Vec<BankId> {
    if let Some(losses) = losses {
        sort_worst_first(&mut banks, |bank| Some(&losses.banks[bank.index()]));
    } else if let Some(outlook) = &found.outlook {
        banks.sort_by_cached_key(|it| outlook.banks[it.index()].proven.start().to_f64().to_bits());
    }
    banks
}
