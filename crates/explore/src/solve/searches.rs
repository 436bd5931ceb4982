//! Runs the searches of one run in the order of the [schedule](super::schedule).

use std::sync::Arc;

use seqclear_model::System;

use super::schedule::{Method, Purpose, methods};
use super::symbolic::Attempts;
use super::{Evidence, full};
use crate::answer::{Options, Reduce, StopReason};
use crate::engine::search::{Backend, InMemory};
use crate::spaces::product::{Pauses, Product, Task, Wanted};
use crate::support::{Budget, Stopped, Threads, ending, logged};
use crate::tuning::{CROWDED, LARGE_SEARCH, SMALL_TRIAL};

/// What the searches of one run share.
#[derive(Clone, Copy)]
pub(crate) struct Schedule<'a> {
    /// Governed by the budget.
    pub(crate) system: &'a System,
    pub(crate) options: &'a Options,
    pub(crate) threads: &'a Threads,
    pub(crate) budget: &'a Arc<Budget>,
    pub(crate) backend: &'a dyn Backend,
}

/// What the last method to run has found.
pub(crate) enum Searched {
    /// By the full or the symbolic search.
    Full(Evidence),
    /// With the last full search that gave up, and what the searches before had found.
    Reduced(Result<Box<Product>, Stopped>, Option<(Method, Evidence)>),
}

impl Schedule<'_> {
    pub(crate) fn search_states(&self, purpose: Purpose) -> Searched {
        let Self { system, options, threads, budget, backend } = *self;
        let wanted =
            if purpose == Purpose::Endstates { Wanted::Endstates } else { Wanted::Verdict };
        let task = Task { options, threads, budget, backend, wanted };
        let methods = methods(purpose, options.reduce);
        let has_attempts = methods.iter().any(|method| matches!(method, Method::Symbolic(_)));
        let mut symbolic = Attempts::new(self, has_attempts);
        let (mut trial, mut product) = (None::<(Method, Evidence)>, None::<Product>);
        let mut why = "as the first on the schedule";
        for &method in methods {
            if method.is_reduced() {
                let at = |states| symbolic.are_open().then_some(states);
                let pauses = match method {
                    Method::ReducedUntilCrowded => Pauses { if_crowded: true, at: at(CROWDED) },
                    Method::ReducedUntilLarge => Pauses { if_crowded: false, at: at(LARGE_SEARCH) },
                    _ => Pauses::default(),
                };
                let run = || {
                    if product.is_none() {
                        budget.overdue()?;
                    }
                    let mut product =
                        product.take().map_or_else(|| Product::new(system, budget), Ok)?;
                    product.search(&task, pauses);
                    Ok(product)
                };
                let result = |ran: &Result<Product, Stopped>| match ran {
                    Ok(product) => product.to_string(),
                    Err(stopped) => ending(Some(stopped.reason)),
                };
                match logged(method, why, run, result) {
                    Ok(paused) if paused.is_paused() => {
                        why = match paused.is_crowded() {
                            true => "as the reduced search is crowded",
                            false => "as the reduced search has many states",
                        };
                        product = Some(paused);
                        continue;
                    }
                    ended => {
                        trial.iter_mut().for_each(|(_, found)| symbolic.add_findings_to(found));
                        return Searched::Reduced(ended.map(Box::new), trial);
                    }
                }
            }
            if let Method::Symbolic(work) = method {
                if let Some(answer) = symbolic.up_to(work, why) {
                    return Searched::Full(answer);
                }
                continue;
            }
            if product.as_ref().is_some_and(|product| !product.is_crowded())
                || matches!(method, Method::Trial(_)) && budget.overdue().is_err()
            {
                continue;
            }
            // After a stop, a reduced search that was begun still has to report what it found.
            if budget.reason().is_some() && product.is_some() && trial.is_some() {
                continue;
            }
            let full =
                self.full_unless(method, why, || symbolic.if_paths_are_many(&mut product, &task));
            if full.is_complete()
                || methods.last() == Some(&method)
                || budget.reason().is_some() && product.is_none()
            {
                return Searched::Full(full);
            }
            (trial, why) = (Some((method, full)), "as the full search gave up");
        }
        unreachable!("each schedule ends with a method that does not give up")
    }

    /// Runs a full search. One that gives up leaves the budget to the next method.
    pub(crate) fn full(&self, method: Method, why: &str) -> Evidence {
        self.full_unless(method, why, || None)
    }

    /// The same, unless it has too many states and another method has the answer `instead`.
    fn full_unless(
        &self,
        method: Method,
        why: &str,
        instead: impl FnOnce() -> Option<Evidence>,
    ) -> Evidence {
        debug_assert!(matches!(method, Method::Trial(_) | Method::Full));
        let own = &method.budget(self.system, &self.budget.apart());
        // A small trial is over before a save or a message would pay.
        let is_small = method == Method::Trial(SMALL_TRIAL);
        let backend = if is_small { &InMemory } else { self.backend };
        let system = &own.govern(self.system);
        let run = || full::explore(Schedule { system, budget: own, backend, ..*self });
        let (_, conclude) = logged(method, why, run, |(states, _)| {
            format!("{} after {states} states", ending(own.reason()))
        });
        let has_too_many = is_small && own.reason() == Some(StopReason::States);
        if let Some(answer) = has_too_many.then(instead).flatten() {
            return answer;
        }
        let mut evidence = conclude();
        let found = &mut evidence.found;
        found.stop_reason = found.stop_reason.map(|own| self.budget.reason().unwrap_or(own));
        // The clock must not be why another method answers.
        if let Some(reason) = own.reason().filter(|reason| reason.cuts_short()) {
            self.budget.stop(reason);
        }
        evidence
    }

    /// Replaces a complete answer without run lengths by that of a full search, if this completes.
    pub(super) fn with_run_lengths(&self, evidence: Evidence, is_small: bool) -> Evidence {
        let (method, why) = match (self.options.reduce, self.options.path_stats) {
            (Reduce::Auto, true) => (Method::Full, "as run lengths were asked for"),
            (Reduce::Auto, false) if is_small => (Method::Trial(SMALL_TRIAL), "for run lengths"),
            _ => return evidence,
        };
        Some(self.full(method, why)).filter(Evidence::is_complete).unwrap_or(evidence)
    }
}
