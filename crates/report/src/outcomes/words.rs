//! The sentences and cells that the text and the page share.

use seqclear_explore::{Covers, Fate, Outcomes, Progress, StopReason};
use seqclear_model::{BankId, Network};

use crate::Scenario;
use crate::text::answer::{Tally, choice, with_cost};
use crate::text::money::{has_real_amounts, money, sort_worst_first};
use crate::text::numbers::count;
use crate::text::stop::explain;

/// The answer in plain words.
pub(super) fn answer(network: &Network, found: &Outcomes) -> String {
    let (Some(fewest), Some(most)) = (&found.fewest, &found.most) else {
        return "No ordering has an outcome: the rates never come to rest.".to_owned();
    };
    let seen = fewest.best.as_ref().zip(most.best.as_ref());
    let tally = Tally {
        banks: found.banks.len(),
        proven: fewest.bound..=most.bound,
        seen: seen.map(|(best, worst)| best.banks.len()..=worst.banks.len()),
        always: found.banks_with(Fate::Defaults).len(),
        differs: found.default_sets_found > 1,
    };
    if seen.is_none() {
        return tally.sentence("No outcome was found so far. If there is one");
    }
    with_cost(tally.sentence(""), found.unpaid.as_ref().filter(|_| has_real_amounts(network)))
}

/// What a running search knows so far, in a few words.
pub fn progress(progress: &Progress) -> String {
    let seen = progress.seen.as_ref().map_or("none".to_owned(), choice);
    format!("{} defaults proven, {seen} seen", choice(&progress.proven))
}

pub(super) fn stop(scenario: &Scenario, reason: StopReason) -> String {
    let others: &[_] = if reason == StopReason::Inconclusive { &["another --seed"] } else { &[] };
    format!("The search is incomplete: {}", explain(reason, scenario, others))
}

/// What the answer does not speak of.
pub(super) fn scope(found: &Outcomes) -> Option<String> {
    found.fewest.as_ref()?;
    let knife_edges = "knife edges, which are unstable equilibria";
    let restless = match found.settles {
        Some(true) => None,
        Some(false) => Some("orderings that never come to rest, which exist"),
        None => Some("orderings that never come to rest, if there are any"),
    };
    let left_out = (found.covers != Covers::All).then_some(knife_edges).into_iter().chain(restless);
    Some(left_out.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty())
}

pub(super) fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Defaults => "defaults",
        Fate::Survives => "survives",
        Fate::DependsOnOrder => "depends-on-order",
        Fate::Undecided => "undecided",
    }
}

/// What all banks together leave unpaid, unless the answer has said it all.
pub(super) fn unpaid(network: &Network, found: &Outcomes) -> Option<String> {
    let [seen, proven] = [&found.unpaid_seen, &found.unpaid].map(|it| it.as_ref().map(money));
    match (seen, proven) {
        (Some(seen), Some(proven)) if seen == proven => {
            (!has_real_amounts(network)).then(|| format!("{seen} in all"))
        }
        (Some(seen), Some(proven)) => {
            Some(format!("{seen} in all (seen); within {proven} (proven)"))
        }
        (Some(seen), None) => Some(format!("{seen} in all (seen)")),
        (None, proven) => proven.map(|proven| format!("within {proven} in all (proven)")),
    }
}

/// These banks, by what they cost in the outcomes that were found.
pub(super) fn worst_first(found: &Outcomes, banks: impl Iterator<Item = BankId>) -> Vec<BankId> {
    let mut banks = Vec::from_iter(banks);
    sort_worst_first(&mut banks, |bank| found.banks[bank.index()].seen.as_ref());
    banks
}

/// How often something came up in the samples.
pub(super) fn frequency(times: u64, samples: u64) -> String {
    format!("{} of {}", count(times), count(samples))
}
