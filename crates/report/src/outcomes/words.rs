//! The sentences and cells that the text and the page share.

use seqclear_explore::{Fate, Observed, Outcomes, Progress, Spread, StopReason};
use seqclear_model::{BankId, Network};

use crate::Scenario;
use crate::text::amounts::Money;
use crate::text::answer::choice;
use crate::text::money::{has_real_amounts, sort_worst_first};
use crate::text::names::name;
use crate::text::numbers::count;
use crate::text::stop::explain;

/// Which orderings the bounds hold for, as tables and scripts are told.
pub(super) const COVERS: &str = "all";

/// Intervals end at rates of 1e-150. With a claim this many times its debts, a bank feels the gap.
const DWARFS: f64 = 1e140;

/// What a running search knows so far, in a few words.
pub fn progress(progress: &Progress) -> String {
    let seen = progress.seen.as_ref().map_or("none".to_owned(), choice);
    format!("{} defaults proven, {seen} seen", choice(&progress.proven))
}

/// None for a search that ended by itself, whose range is its answer.
pub(super) fn stop(scenario: &Scenario, found: &Outcomes) -> Option<String> {
    let (reason, network) = (found.limit_reached()?, &scenario.network);
    let why = match (reason == StopReason::Time).then(|| beyond_intervals(network, found)).flatten()
    {
        Some(bank) => format!(
            "it ran out of time. Intervals cannot tell what {} is paid, as one claim is over \
             {DWARFS:e} times all that it owes. Try a smaller amount.",
            name(network, bank)
        ),
        None => explain(reason, scenario, &[]),
    };
    Some(format!("The search is incomplete: {why}"))
}

/// An undecided bank for which it matters whether a debtor's rate is 0 or just too small for floats.
fn beyond_intervals(network: &Network, found: &Outcomes) -> Option<BankId> {
    let debts = network.obligations().iter().map(|it| (it.debtor, it.creditor, &it.amount));
    let swaps = network.swaps().iter().map(|it| (it.debtor, it.creditor, &it.amount));
    let mut owed = Vec::from_iter(
        network.banks().iter().map(|it| &it.external_liabilities + &it.senior_liabilities),
    );
    let mut contracts = debts.chain(swaps);
    contracts.clone().for_each(|(debtor, _, amount)| owed[debtor.index()] += amount);
    contracts.find_map(|(debtor, creditor, amount)| {
        let (debtor, owed) =
            (found.banks[debtor.index()].proven.as_ref()?, &owed[creditor.index()]);
        let is_open =
            debtor.rate.start().is_zero() && found.banks[creditor.index()].fate == Fate::Undecided;
        (is_open && !owed.is_zero() && (amount / owed).to_f64() > DWARFS).then_some(creditor)
    })
}

/// What the random orderings show besides their counts.
pub(super) fn observed(network: &Network, observed: &Observed) -> String {
    let unpaid = observed.unpaid.as_ref().map(|Spread { lowest, median, highest, .. }| {
        match [lowest, median, highest].map(|it| Money::of(network).estimate(it)) {
            [low, _, high] if low == high => format!("{low} unpaid"),
            [low, median, high] => format!("{low} to {high} unpaid, median {median}"),
        }
    });
    let mut text = unpaid.unwrap_or("nothing".to_owned()) + " (not proven)";
    if observed.unsettled > 0 {
        text +=
            &format!("; {} did not come to rest", frequency(observed.unsettled, observed.samples));
    }
    if observed.discarded > 0 {
        text += &format!("; {} more random orderings showed no outcome", count(observed.discarded));
    }
    text
}

pub(super) fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Defaults => "defaults",
        Fate::Survives => "survives",
        Fate::DependsOnOrder => "depends-on-order",
        Fate::Undecided => "undecided",
    }
}

/// What all banks together leave unpaid, unless the answer has said it.
pub(super) fn unpaid(network: &Network, found: &Outcomes) -> Option<String> {
    if found.is_complete() && has_real_amounts(network) {
        return None;
    }
    let [seen, proven] = [&found.unpaid_seen, &found.unpaid]
        .map(|it| it.as_ref().map(|it| Money::of(network).range(it)));
    match (seen, proven) {
        (Some(seen), Some(proven)) if seen == proven => Some(format!("{seen} in all")),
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
