//! The sentences that the report opens with: what was found, what is proven, and what is usual.

use std::ops::RangeInclusive;

use seqclear_explore::{Fate, Observed, OutcomeExtreme, Outcomes};
use seqclear_model::Network;

use crate::text::answer::{Tally, choice, share, with_cost};
use crate::text::looping::{cycle_of, who_stays};
use crate::text::money::has_real_amounts;
use crate::text::numbers::{count, counted};

/// Each part is a sentence or two.
pub(super) fn answer(network: &Network, found: &Outcomes) -> Vec<String> {
    let (proven, seen) = counts(&found.fewest, &found.most);
    let is_closed = seen.as_ref() == Some(&proven);
    let first = match &seen {
        Some(_) if is_closed => closed(network, found),
        Some(seen) => open(found, seen),
        None => "No ordering has been followed to a proven outcome.".to_owned(),
    };
    let is_fixed = is_closed && proven.start() == proven.end();
    let usual = found.observed.as_ref().filter(|_| !is_fixed).and_then(usual);
    let sentences = [Some(first), restless(found), bounds(found, is_closed), usual];
    sentences.into_iter().flatten().collect()
}

/// The range between the bounds, and that between the witnesses.
pub(super) fn counts(
    fewest: &OutcomeExtreme,
    most: &OutcomeExtreme,
) -> (RangeInclusive<usize>, Option<RangeInclusive<usize>>) {
    let seen = fewest.best.as_ref().zip(most.best.as_ref());
    (fewest.bound..=most.bound, seen.map(|(best, worst)| best.banks.len()..=worst.banks.len()))
}

/// What was found is all that can happen.
fn closed(network: &Network, found: &Outcomes) -> String {
    let (proven, seen) = counts(&found.fewest, &found.most);
    let (always, differs) = (found.banks_with(Fate::Defaults).len(), found.depends_on_order());
    let tally = Tally { banks: found.banks.len(), proven, seen, always, differs };
    with_cost(
        tally.sentence(""),
        network,
        found.unpaid.as_ref().filter(|_| has_real_amounts(network)),
    )
}

fn open(found: &Outcomes, seen: &RangeInclusive<usize>) -> String {
    let sampled = found.observed.as_ref().and_then(range);
    let beyond = sampled.filter(|it| !seen.contains(it.start()) || !seen.contains(it.end()));
    let beyond = beyond.map(|it| format!(", and {} in random ones that lack a proof", choice(&it)));
    let share = share(seen, found.banks.len(), ["defaults", "default"]);
    format!("In the orderings found, {share}{}.", beyond.unwrap_or_default())
}

fn restless(found: &Outcomes) -> Option<String> {
    let (witness, cycle) = cycle_of(found.restless.as_ref()?)?;
    let is_sum = (1..witness.banks.len()).contains(&cycle.lasting.len());
    let sum = is_sum.then(|| format!(", which makes {}", count(witness.banks.len())));
    let lead =
        if found.at_rest.is_some() { "Some orderings never come" } else { "No ordering comes" };
    Some(format!(
        "{lead} to rest: in one, {}{}.",
        who_stays(witness, cycle),
        sum.unwrap_or_default()
    ))
}

/// What is proven, as far as the first sentence has not said it.
fn bounds(found: &Outcomes, is_closed: bool) -> Option<String> {
    let (proven, _) = counts(&found.fewest, &found.most);
    let at_rest = found.at_rest.as_ref().map(|it| counts(&it.fewest, &it.most).0);
    let gives = |range: &RangeInclusive<usize>| match range.start() == range.end() {
        true => format!("give exactly {}", count(range.start())),
        false => format!("stay within {} to {}", count(range.start()), count(range.end())),
    };
    let every = format!("Every ordering is proven to {}", gives(&proven));
    match at_rest {
        Some(at_rest) if at_rest != proven => {
            Some(format!("{every}, and to {} if it comes to rest.", gives(&at_rest)))
        }
        None if found.restless.is_none() => Some(format!("{every}, and none to come to rest.")),
        _ if !is_closed => Some(format!("{every}.")),
        _ => (proven.start() < proven.end())
            .then(|| "It is proven that no ordering gives fewer defaults, or more.".to_owned()),
    }
}

fn range(observed: &Observed) -> Option<RangeInclusive<usize>> {
    Some(observed.counts.first()?.0..=observed.counts.last()?.0)
}

fn usual(observed: &Observed) -> Option<String> {
    let (usual, times) = observed.usual()?;
    let mut others = observed.counts.iter().map(|it| it.0).filter(|&it| it != usual);
    let (all, rest) = (counted(observed.samples, "random ordering"), observed.samples - times);
    let Some(low) = others.next() else {
        return Some(format!("All {all} gave {}.", count(usual)));
    };
    let others = choice(&(low..=others.next_back().unwrap_or(low)));
    Some(format!(
        "Of {all}, {} gave {}, and {} gave {others}.",
        count(times),
        count(usual),
        count(rest)
    ))
}
