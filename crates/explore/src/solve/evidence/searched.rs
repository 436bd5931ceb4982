//! What the searches of states have found of the endstates.

use std::sync::Arc;

use seqclear_model::System;

use crate::answer::{Endless, Endstate, Exploration, Goal, Options, Outlook};
use crate::runs::fairness;
use crate::solve::job::Job;
use crate::spaces::product::{Product, Wanted};
use crate::support::{Budget, Stopped};

pub(crate) struct Searched {
    /// The figures and witnesses of a report. It has no verdict yet, and always an outlook.
    pub(crate) found: Exploration,
    /// Whether it is proven that no ordering is infinite.
    pub(in crate::solve) is_finite: bool,
    /// Whether it has the first of all endstates, their extremes and each bank's range.
    pub(in crate::solve) is_listed: bool,
    /// Whether every state was visited, one by one.
    pub(in crate::solve) is_whole: bool,
    /// Whether decision diagrams have held all states, even if some were merged and none counted.
    pub(in crate::solve) has_all_states: bool,
    /// Whether the outcomes have been told of it.
    pub(super) is_concluded: bool,
}

impl Searched {
    /// Starts from these figures, and from what the model says by itself.
    pub(in crate::solve) fn new(system: &System, found: Exploration) -> Self {
        Self {
            found: Exploration { outlook: Some(Outlook::new(system)), ..found },
            is_finite: system.model().is_monotone(),
            is_listed: false,
            is_whole: false,
            has_all_states: false,
            is_concluded: false,
        }
    }

    pub(in crate::solve) fn outlook(&mut self) -> &mut Outlook {
        self.found.outlook.as_mut().expect("only a report may lack it")
    }

    pub(super) fn known(&self) -> &Outlook {
        self.found.outlook.as_ref().expect("only a report may lack it")
    }

    pub(in crate::solve) fn prove_no_endstate(&mut self) {
        debug_assert_eq!(self.found.endstates_found.bits(), 0);
        self.found.endstate_count = Some(0_u32.into());
    }

    pub(super) fn has_no_endstate(&self) -> bool {
        self.found.endstate_count.as_ref().is_some_and(|count| count.bits() == 0)
    }

    pub(super) fn goes_on(&self) -> bool {
        self.found.endless.is_some() || !self.found.loops.is_empty()
    }

    pub(super) fn has_finite_states(&self) -> bool {
        self.has_all_states || self.found.reachable_states.is_some()
    }

    /// Whether it has the count of the endstates, and all that the verdict needs.
    pub(in crate::solve) fn has_the_main_answers(&self) -> bool {
        self.found.endstate_count.is_some()
            && (self.has_no_endstate() || self.is_finite || self.goes_on())
    }

    /// Adds what another search of the same network has found, but for its list.
    pub(super) fn include(&mut self, other: &mut Self) {
        self.outlook().add(other.known());
        self.is_finite |= other.is_finite;
        self.has_all_states |= other.has_all_states;
        let (own, other) = (&mut self.found, &mut other.found);
        own.reachable_states = own.reachable_states.take().or(other.reachable_states.take());
        if own.endstate_count.is_none() && other.endstate_count.is_some() {
            (own.endstate_count, own.distribution) =
                (other.endstate_count.take(), other.distribution.take());
        }
        if own.loops.is_empty() && !other.loops.is_empty() {
            (own.loops, own.fair_loop) = (std::mem::take(&mut other.loops), other.fair_loop);
        }
        if own.loops.is_empty() && own.endless.is_none() {
            own.endless = other.endless.take();
        }
        own.endstates_found = own.endstates_found.clone().max(other.endstates_found.clone());
    }

    /// Lists endstates that the search may not have come to.
    pub(super) fn add_endstates(&mut self, mut others: Vec<Endstate>, options: &Options) {
        let found = &mut self.found;
        // To merge two long lists, every pair would have to be compared.
        if others.len() > found.endstates.len() && others.len() > Options::default().list {
            std::mem::swap(&mut others, &mut found.endstates);
        }
        others.truncate(Options::default().list);
        for new in others {
            if found.endstates.iter().all(|old| old.defaults.differs_from(&new.defaults)) {
                found.endstates.push(new);
            }
        }
        found.endstates.sort_by_key(|endstate| endstate.defaults.len());
        found.endstates_found = found.endstates_found.clone().max(found.endstates.len().into());
        found.endstates.truncate(options.list);
    }
}

/// The parts of a reduced search, whose endstates are the combinations of theirs.
pub(crate) struct Factored {
    pub(crate) product: Product,
    /// The one that governs the parts.
    pub(crate) budget: Arc<Budget>,
    pub(in crate::solve) wanted: Wanted,
    /// The defaults of the endstate that had to be beaten, if the best was wanted.
    pub(in crate::solve) bar: Option<usize>,
}

impl Factored {
    /// Given if the parts were searched for their best endstates alone.
    pub(in crate::solve) fn aim(&self) -> Option<Goal> {
        match self.wanted {
            Wanted::Best(goal, _) => Some(goal),
            Wanted::Verdict | Wanted::Endstates => None,
        }
    }

    /// The parts' figures, multiplied. An error means that their loops were not all written out.
    pub(in crate::solve) fn totals(&self, job: &Job) -> (Searched, Result<(), Stopped>) {
        let (product, options) = (&self.product, job.options);
        let (states, transitions) = (product.states(), product.transitions());
        let mut found = Exploration { reduced: true, states, transitions, ..<_>::default() };
        if self.aim().is_some() {
            return (Searched::new(&job.system, found), Ok(()));
        }
        found.endless = product.endless().map(|[prefix, banks]| Endless {
            prefix: (prefix.len() <= options.max_ordering).then_some(prefix),
            banks,
        });
        found.endstates_found = product.endstates_found();
        (found.endstate_count, found.distribution) =
            (product.endstate_count(), product.distribution());
        let lassos: Vec<_> = product.lassos().take(options.list.max(1)).collect();
        let ends = found.endstates_found.bits() > 0;
        let goes_on = found.endless.is_some() || !lassos.is_empty();
        let system = &self.budget.govern(&job.system);
        let written = fairness::report(system, lassos, options, &self.budget, &mut found);
        let mut searched = Searched::new(system, found);
        searched.is_finite |=
            self.wanted == Wanted::Verdict && ends && !goes_on && product.stop_reason().is_none();
        (searched, written)
    }
}
