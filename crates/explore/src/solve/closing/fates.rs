//! What the counts leave open: each bank's fate, and the ranges of its figures.
//!
//! Both get a fixed amount of work, so that what they achieve does not depend on the clock.

use std::collections::VecDeque;

use super::rounds::{Inputs, branch};
use super::witnesses::Witnesses;
use crate::answer::Goal;
use crate::bounds::fates::{
    Branching, Claim, Cutoff, Expanded, Hull, Node, Propagator, Rules, expand,
};
use crate::support::{Budget, Stopped};
use crate::tuning::{FATE_BATCH, FATES_WORK, RANGES_NODES, RANGES_WORK};

/// For each fate that no witness shows, looks for one, or for a proof that there is none. Narrows
/// `root` by those proofs, to None if nothing is left.
pub(crate) fn decide(
    inputs: Inputs,
    root: &mut Option<Node>,
    witnesses: &mut Witnesses,
) -> Result<(), Stopped> {
    inputs.budget.overdue()?;
    let rules = inputs.rules;
    let all = rules.books.at_risk.iter().flat_map(|&bank| [(bank, true), (bank, false)]);
    let mut open: VecDeque<_> =
        all.map(|(bank, defaults)| (bank, defaults, None::<Branching>)).collect();
    let mut spent = 0;
    while let Some(node) = root.as_ref().filter(|_| spent < FATES_WORK) {
        inputs.budget.poll()?;
        let known = &witnesses.known;
        let waiting = std::iter::from_fn(|| open.pop_front()).filter(|&(bank, defaults, _)| {
            node.banks[bank].defaults.is_none() && !known.fates[bank][usize::from(defaults)]
        });
        let batch: Vec<_> = waiting.take(FATE_BATCH).collect();
        if batch.is_empty() {
            break;
        }
        let results = inputs.threads.map(batch, |(bank, defaults, branching)| {
            let mut propagator = Propagator::new(rules, Cutoff::NONE);
            let is_new = branching.is_none();
            let mut branching = branching.unwrap_or_else(|| {
                let half = propagator.assume(node, Claim::Fate { bank, defaults });
                Branching::new(if defaults { Goal::Most } else { Goal::Fewest }, half.ok())
            });
            let (before, mut found) = (branching.work, Vec::new());
            let work = if is_new { 0 } else { before.max(rules.books.work()) };
            let is_shown = |known: &crate::runs::Known| known.fates[bank][usize::from(defaults)];
            branch(&mut branching, inputs, work, &mut known.clone(), &mut found, |known| {
                if is_shown(known) { 0 } else { usize::MAX }
            })?;
            let work = propagator.work + branching.work - before;
            Ok::<_, Stopped>((bank, defaults, branching, found, work))
        });
        for result in results {
            let (bank, defaults, branching, found, work) = result?;
            spent += work;
            found.into_iter().for_each(|proven| witnesses.add(proven));
            if branching.bound() == usize::MAX {
                let other = Claim::Fate { bank, defaults: !defaults };
                let mut propagator = Propagator::new(rules, Cutoff::NONE);
                *root = root.take().and_then(|node| propagator.assume(&node, other).ok());
                spent += propagator.work;
            } else if !branching.is_done() {
                open.push_back((bank, defaults, Some(branching)));
            }
        }
    }
    Ok(())
}

/// The figures over a node.
pub(crate) fn figures(rules: &Rules, node: &Node) -> Hull {
    let reference = |swap: &_| node.reference(rules.books, rules.freezing, swap);
    rules.books.figures(|bank| node.banks[bank].rate(), reference)
}

/// The same, but narrower: the node is split first, as banks seldom do worst all at once.
pub(crate) fn ranges(rules: &Rules, root: &Node, budget: &Budget) -> Result<Option<Hull>, Stopped> {
    let (mut open, mut leaves) = (VecDeque::from([root.clone()]), Vec::new());
    let mut propagator = Propagator::new(rules, Cutoff::NONE);
    let most = RANGES_NODES.min((RANGES_WORK / (50 * rules.books.work() + 1)) as usize);
    while propagator.work < RANGES_WORK && open.len() + leaves.len() < most {
        let Some(node) = open.pop_front() else { break };
        match expand(rules, &mut propagator, node, Goal::Fewest, budget)? {
            Some(Expanded::Leaf(leaf)) => leaves.push(*leaf),
            Some(Expanded::Split(halves, _)) => open.extend(*halves),
            None => {}
        }
    }
    let mut hull = None;
    for node in open.into_iter().chain(leaves) {
        Propagator::polished(rules, node)
            .iter()
            .for_each(|it| figures(rules, it).add_to(&mut hull));
        budget.overdue()?;
    }
    Ok(hull)
}
