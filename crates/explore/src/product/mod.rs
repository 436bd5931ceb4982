//! The reduced search: explores each independent part once, and multiplies.

mod branch;
mod outcomes;
mod ranking;
mod split;
mod tail;
mod witness;

use std::sync::Arc;

use num_bigint::BigUint;
use seqclear_model::{BankId, State, System};

use crate::budget::{Budget, Stopped};
use crate::fairness::{self, Lasso};
use crate::search::Threads;
use crate::{Endstate, Exploration, Goal, Options, StopReason, Verdict};
use outcomes::Outcomes;
use ranking::Ranking;
use split::Split;
use tail::SharedTail;
use witness::Witnesses;

/// The endstates of the whole are the combinations of one outcome of each part.
pub(crate) struct Product {
    prefix: Vec<BankId>,
    state: State,
    /// Those after a part without an endstate are left out.
    parts: Vec<Outcomes>,
    shared: Vec<Vec<BankId>>,
}

/// Returns None if there is one part, its space is crowded, and `give_up` said so.
pub(crate) fn explore(
    system: &System,
    options: &Options,
    threads: &Threads,
    budget: &Arc<Budget>,
    give_up: &mut dyn FnMut() -> bool,
) -> Option<Exploration> {
    let mut found = Exploration { reduced: true, states: 1, ..Exploration::default() };
    if let Ok(split) = Split::new(system, budget) {
        let product = Product::search(split, options, threads, budget, give_up)?;
        product.report(system, options, budget, &mut found);
    } else {
        found.stop_reason = budget.reason();
    }
    Some(found)
}

impl Product {
    fn search(
        split: Split,
        options: &Options,
        threads: &Threads,
        budget: &Budget,
        give_up: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        let Split { prefix, state, parts, shared } = split;
        let mut product = Self { prefix, state, parts: Vec::new(), shared };
        let (alone, mut states) = (parts.len() == 1, product.states());
        for part in parts {
            // One part at its limit on states or numbers says nothing about the next.
            let room = budget.limits.max_states.saturating_sub(states) + 1;
            let budget = budget.part(room, usize::MAX, 1.0);
            let part =
                Outcomes::search(part, options, threads, &budget, &mut || alone && give_up())?;
            states += part.visited.states - 1;
            product.parts.push(part);
            if product.is_empty() {
                break;
            }
        }
        Some(product)
    }

    /// Whether it is proven that there is no endstate.
    fn is_empty(&self) -> bool {
        self.parts.last().is_some_and(|part| part.whole && part.ends.is_empty())
    }

    fn states(&self) -> u64 {
        let within: u64 = self.parts.iter().map(|part| part.visited.states - 1).sum();
        1 + within + u64::from(!self.prefix.is_empty())
    }

    fn stop_reason(&self) -> Option<StopReason> {
        let relevant = if self.is_empty() { self.parts.len() - 1 } else { 0 };
        self.parts[relevant..].iter().find_map(|part| part.stop_reason)
    }

    fn report(
        &self,
        system: &System,
        options: &Options,
        budget: &Arc<Budget>,
        found: &mut Exploration,
    ) {
        let parts = || self.parts.iter();
        found.states = self.states();
        found.transitions = parts().map(|part| part.visited.transitions).sum::<u64>()
            + u64::from(!self.prefix.is_empty());
        found.endstates_found = parts().map(|part| BigUint::from(part.ends.len())).product();
        let whole = self.is_empty() || parts().all(|part| part.whole);
        found.endstate_count = whole.then(|| found.endstates_found.clone());
        let (ends, stop_reason) = (found.endstates_found.bits() > 0, self.stop_reason());
        let lassos = parts().flat_map(|part| &part.loops).map(|lasso| Lasso {
            prefix: [&self.prefix[..], &lasso.prefix].concat(),
            cycle: lasso.cycle.clone(),
        });
        let lassos: Vec<Lasso> = lassos.take(options.list.max(1)).collect();
        found.stabilizes = match (ends, lassos.is_empty()) {
            (false, _) if whole => Verdict::Never,
            (true, false) => Verdict::Sometimes,
            (true, true) if stop_reason.is_none() => Verdict::Always,
            _ => Verdict::Unknown,
        };
        if found.stabilizes == Verdict::Always {
            (found.fair_loop, found.loop_count) = (Some(false), Some(0));
        }

        if let Some(reason) = stop_reason {
            budget.stop(reason);
            budget.begin_grace();
        }
        _ = fairness::report(system, lassos, options, budget, found);
        if ends {
            _ = self.list(system, options, budget, found);
        }
        found.stop_reason = budget.reason();
    }

    /// The fewest defaults come first, as they are usually the easiest to prove.
    fn list(
        &self,
        system: &System,
        options: &Options,
        budget: &Arc<Budget>,
        found: &mut Exploration,
    ) -> Result<(), Stopped> {
        let mut tail = SharedTail::new(system, &self.state, &self.shared, &self.parts, budget)?;
        let mut witnesses = Witnesses::new(self, options.max_ordering, budget);
        let mut best = |goal, wanted, list: &mut Vec<Endstate>| {
            let ranking = Ranking::new(&self.parts, &mut tail, goal, wanted, budget);
            budget.begin_grace();
            for chosen in ranking.combinations(wanted, budget)? {
                list.push(witnesses.endstate(&tail, &chosen)?);
            }
            if ranking.proven { Ok(()) } else { Err(Stopped {}) }
        };
        let mut extreme = Vec::new();
        if found.endstate_count.is_some() {
            let proven = best(Goal::Fewest, 1, &mut extreme);
            found.endstates.extend(extreme.iter().take(options.list).cloned());
            found.fewest = proven.map(|()| extreme.pop())?;
        }
        let mut listed = Vec::new();
        let proven = best(Goal::Fewest, options.list, &mut listed);
        if listed.len() >= found.endstates.len() {
            found.endstates = listed;
        }
        proven?;
        if found.endstate_count.is_some() {
            found.most = best(Goal::Most, 1, &mut extreme).map(|()| extreme.pop())?;
        }
        Ok(())
    }
}
