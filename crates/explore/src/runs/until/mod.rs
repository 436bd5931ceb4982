//! Where a condition comes to hold along a given ordering.

use std::cmp::Ordering;

use seqclear_model::{Atom, BankId, Comparison, Condition, Number, Run};

use super::enclosed::{EnclosedRun, Rate};
use super::follower::Follower;
use crate::algebra::Interval;
use crate::bounds::fates::Books;
use crate::support::{Budget, Stopped};

/// The length of the first prefix of the ordering after which the condition is proven to hold. That
/// prefix is proven to replay. It is followed on intervals, and again exactly if they leave a tie open.
pub(crate) fn steps_until(
    books: &Books,
    ordering: &[BankId],
    condition: &Condition,
    budget: &Budget,
) -> Result<Option<usize>, Stopped> {
    budget.overdue()?;
    let mut enclosed = None;
    if let Some(run) = EnclosedRun::new(books) {
        let seen = watch(books, Follower::Enclosed(run), ordering, condition, budget)?;
        if !seen.met_a_tie {
            return Ok(seen.steps);
        }
        enclosed = seen.steps;
    }
    budget.overdue()?;
    let follower = Follower::Exact(books, Run::new(&books.system)?, budget.tuning.tie_bits);
    let ordering = &ordering[..enclosed.unwrap_or(ordering.len())];
    Ok(watch(books, follower, ordering, condition, budget)?.steps.or(enclosed))
}

struct Seen {
    steps: Option<usize>,
    /// Whether the condition or a step was undecided before that.
    met_a_tie: bool,
}

fn watch(
    books: &Books,
    mut follower: Follower,
    ordering: &[BankId],
    condition: &Condition,
    budget: &Budget,
) -> Result<Seen, Stopped> {
    let (mut defaults, mut met_a_tie) = (0, false);
    for at in 0..=ordering.len() {
        budget.poll()?;
        let next = ordering.get(at).map(|bank| bank.index());
        if next.is_some_and(|bank| follower.is_updatable(bank).is_none()) {
            follower.refresh();
        }
        let goes_on = next.map_or(Some(false), |bank| follower.is_updatable(bank));
        let holds = |follower: &Follower| {
            condition.decide(&|atom| match atom {
                Atom::Rate(bank, how, value) => compares(follower, *bank, *how, value),
                Atom::Defaults(how, count) => Some(how.admits(usize::cmp(&defaults, count))),
                Atom::Updatable(bank) => follower.is_updatable(bank.index()),
                Atom::Endstate if goes_on == Some(true) => Some(false),
                Atom::Endstate => is_at_rest(books, follower),
            })
        };
        let mut answer = holds(&follower);
        if answer.is_none() {
            follower.refresh();
            answer = holds(&follower);
        }
        if answer == Some(true) {
            return Ok(Seen { steps: Some(at), met_a_tie });
        }
        met_a_tie |= answer.is_none() || goes_on.is_none();
        let (Some(bank), Some(true)) = (next, goes_on) else { break };
        defaults -= usize::from(follower.is_default(bank));
        follower.step(bank)?;
        defaults += usize::from(follower.is_default(bank));
    }
    Ok(Seen { steps: None, met_a_tie })
}

fn is_at_rest(books: &Books, follower: &Follower) -> Option<bool> {
    let mut answer = Some(true);
    for &bank in &books.at_risk {
        match follower.is_updatable(bank) {
            Some(true) => return Some(false),
            Some(false) => {}
            None => answer = None,
        }
    }
    answer
}

fn compares(follower: &Follower, bank: BankId, how: Comparison, value: &Number) -> Option<bool> {
    let Rate { is_default, interval } = match follower {
        Follower::Exact(_, run, _) => return Some(how.admits(run.state().rate(bank).cmp(value))),
        Follower::Enclosed(run) => run.rate(bank.index()),
    };
    if !is_default {
        return Some(how.admits(Number::ONE.cmp(value)));
    } else if *value >= Number::ONE {
        return Some(how.admits(Ordering::Less));
    }
    let value = Interval::of(value);
    let cases = [
        (Ordering::Less, interval.low < value.high),
        (Ordering::Equal, !interval.meet(value).is_empty()),
        (Ordering::Greater, interval.high > value.low),
    ];
    let may_be = |answer| cases.iter().any(|&(case, may)| may && how.admits(case) == answer);
    (may_be(true) != may_be(false)).then(|| may_be(true))
}

#[cfg(test)]
mod tests;
