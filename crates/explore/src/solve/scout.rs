//! Bounds and witnesses for a search that may not finish, worked out on a thread beside it.
//!
//! They are shown as soon as they are known, and go into the result only if the search stays
//! incomplete. So a complete result is the same with or without them.

use std::sync::{Arc, mpsc};
use std::thread;

use seqclear_model::System;

use super::Evidence;
use super::closing::EndstateSearch;
use crate::answer::{Goal, Limits, Options, Outlook, Verdict};
use crate::support::{Budget, Threads};
use crate::tuning::{SCOUT_DELAY, SCOUT_SHARE, SCOUT_TIME, SCOUT_WORK};

/// Runs the search with a scout beside it, and adds what that found if the search is incomplete.
pub(super) fn beside(
    system: &System,
    options: &Options,
    search: impl FnOnce() -> Evidence,
) -> Evidence {
    let delay = SCOUT_DELAY.min(options.limits.timeout / 10);
    let timeout = delay + SCOUT_TIME.min(options.limits.timeout.mul_f64(SCOUT_SHARE));
    let budget = &Budget::new(
        &Limits { timeout, ..options.limits },
        &options.monitor.child(),
        &options.tuning,
    );
    thread::scope(|scope| {
        // Dropping the sender wakes the scout at once.
        let (running, ended) = mpsc::channel::<()>();
        let scout = thread::Builder::new().spawn_scoped(scope, move || {
            _ = ended.recv_timeout(delay);
            budget.poll().ok()?;
            Some(look(system, options, budget))
        });
        let mut evidence = search();
        if evidence.is_complete() {
            budget.abandon();
        }
        drop(running);
        let joined = scout.ok().map(thread::ScopedJoinHandle::join).transpose();
        let sighting = joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).flatten();
        match sighting.filter(|_| !evidence.is_complete()) {
            Some(Sighting::NoEndstate) => evidence.prove_no_endstate(),
            Some(Sighting::Bounds(sighted)) if evidence.verdict() != Verdict::Never => {
                evidence.outlook().add(&sighted);
                evidence.add_endstates(sighted.best().cloned().collect(), options);
            }
            _ => {}
        }
        evidence
    })
}

/// What a scout found.
enum Sighting {
    NoEndstate,
    Bounds(Box<Outlook>),
}

fn look(system: &System, options: &Options, budget: &Arc<Budget>) -> Sighting {
    EndstateSearch::with(system, &Goal::BOTH, &Threads::new(1), budget, |search| {
        let work = SCOUT_WORK.saturating_mul(search.unit().saturating_pow(2));
        let why = "as a scout, in case the search does not finish";
        _ = search.advance(work, &options.monitor, why).and_then(|()| search.decide_fates());
        search.outlook(options).map_or(Sighting::NoEndstate, |it| Sighting::Bounds(Box::new(it)))
    })
}
