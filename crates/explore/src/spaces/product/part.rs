//! The reduced search of one part, and the ways in which that part can end or go on for ever.

use std::sync::Arc;

use seqclear_model::{BankId, Number, Part, System};

use super::infinite::Infinite;
use crate::answer::{Goal, Options, Search, StopReason};
use crate::bounds::convergence::Prover;
use crate::engine::analysis::{Endstates, Graph};
use crate::engine::packed::StateId;
use crate::engine::search::{SearchKey, Searcher, Visited};
use crate::spaces::reduced::{LONG_BITS, Reduced};
use crate::support::{Budget, Threads};

/// The search pauses at this many states, and then at four times as many, to try a proof.
const FIRST_PAUSE: u64 = 20;
/// From this many states on a proof is tried even though all fractions are short.
const SUSPICIOUS: u64 = 1000;
/// At this many states a search whose paths keep meeting asks whether it should go on.
const CROWDED: u64 = 20_480;
/// Fractions this long show that the cuts do not contain a convergence.
const ESCAPED_BITS: usize = 64;

/// What a part is searched for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Every endstate, and whether there is an infinite ordering.
    Verdict,
    Endstates,
    /// The best endstate, if its cost is below this.
    Best(Goal, u32),
}

pub(super) struct Task<'a> {
    pub(super) options: &'a Options,
    pub(super) threads: &'a Threads,
    pub(super) budget: &'a Arc<Budget>,
    pub(super) wanted: Wanted,
}

pub(super) struct SearchedPart {
    pub(super) part: Part,
    pub(super) visited: Visited,
    /// The part's endstates, each with its number of defaults, fewest first.
    pub(super) ends: Vec<(StateId, u32)>,
    /// Whether those are all that were wanted.
    pub(super) whole: bool,
    /// If it was wanted and there is no reason to stop, none known means that there is none.
    pub(super) infinite: Infinite,
    pub(super) stop_reason: Option<StopReason>,
}

impl SearchedPart {
    /// Visits up to `room` states. Returns None if the space is crowded and `give_up` said so.
    pub(super) fn search(
        part: Part,
        key: SearchKey,
        task: &Task,
        room: u64,
        give_up: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        // Proofs and witnesses go on under the task's budget when the search has hit its own limit.
        let (own, outer) = (task.budget.part(room, usize::MAX, 1.0), task.budget);
        let system = own.govern(&part.system);
        let prover = Prover::new(&part.system, outer);
        let mut space = Reduced::new(system.clone(), &own).cut_by(prover.as_ref());
        let mut order = task.options.search;
        if let Wanted::Best(goal, cost) = task.wanted {
            (space, order) = (space.aiming_at(goal, cost), Search::Dfs);
        }
        let mut searcher = Searcher::new(&system, &mut space, order, task.threads, &own)
            .at(&task.options.home, key);
        let afterwards = Reduced::new(part.system.clone(), outer).cut_by(prover.as_ref());
        let mut infinite = Infinite::default();
        let (mut pause, mut whole, mut decided) = (FIRST_PAUSE.max(searcher.pause()), false, false);
        while !decided {
            let more = advance(&mut searcher, &system, pause, task.wanted);
            let (space, visited) = (searcher.space(), searcher.visited());
            let exhausted = !more && own.reason().is_none();
            let long = visited.layout.longest_value() > LONG_BITS
                || own.reason() == Some(StopReason::NumberSize);
            let proving = !exhausted && (long || visited.states >= SUSPICIOUS);
            let prover = prover.as_ref().filter(|_| proving);
            let left = prover.and_then(Prover::possible_endstates);
            whole = exhausted || left.is_some_and(|left| all_found(left, &system, space, visited));
            if task.wanted == Wanted::Verdict && (!more || whole || long) {
                if let Some(
                    reason @ (StopReason::Time | StopReason::Interrupted | StopReason::Memory),
                ) = own.reason()
                {
                    outer.stop(reason);
                    outer.begin_grace();
                }
                let graph = &mut Graph::new(&afterwards, visited, outer);
                // With fewer edges than states, a whole graph is a tree.
                let may_loop =
                    space.may_loop() && (!exhausted || visited.transitions >= visited.states);
                let nothing_ends = left.is_some_and(<[_]>::is_empty);
                let looked =
                    infinite.look(graph, &part, may_loop, nothing_ends, prover, task.options);
                decided = whole && (infinite.is_known() || exhausted && looked.is_ok());
            } else {
                decided = whole;
            }
            if !more {
                break;
            }
            let escaped = pause >= SUSPICIOUS && visited.layout.longest_value() > ESCAPED_BITS;
            if !decided && escaped && infinite.endless.is_some() && !visited.endstates.is_empty() {
                own.stop(StopReason::Converging);
                break;
            }
            let meeting = visited.transitions > visited.states + visited.states / 8;
            if !decided && pause == CROWDED && meeting && !long && give_up() {
                return None;
            }
            pause = pause.saturating_mul(4);
        }
        let visited = searcher.into_visited();
        let ranked = Endstates::new(&system, &visited).by_defaults.into_iter().zip(0..);
        let ends = ranked.flat_map(|(ids, count)| ids.into_iter().map(move |id| (id, count)));
        let stop_reason = own.reason().or(outer.reason()).filter(|_| !decided);
        Some(Self { ends: ends.collect(), part, visited, whole, infinite, stop_reason })
    }

    /// The rate of one of the part's banks in one of its endstates.
    pub(super) fn rate(&self, outcome: u32, bank: BankId) -> Number {
        let state = self.visited.store.state(self.ends[outcome as usize].0);
        self.visited.layout.read(state, bank.index())
    }

    /// The banks that are not pinned, by the part's ids.
    pub(super) fn members(&self) -> impl Iterator<Item = BankId> {
        let system = &self.part.system;
        system.network().bank_ids().filter(|&bank| system.can_default(bank))
    }
}

fn rates(system: &System, visited: &Visited, id: StateId) -> Vec<Number> {
    let read = |bank: BankId| visited.layout.read(visited.store.state(id), bank.index());
    system.network().bank_ids().map(read).collect()
}

/// As [`Searcher::run_to`]. Each endstate raises the bar between rounds, so that what is pruned
/// does not depend on the threads.
fn advance(searcher: &mut Searcher<Reduced>, system: &System, states: u64, wanted: Wanted) -> bool {
    if !matches!(wanted, Wanted::Best(..)) {
        return searcher.run_to(states);
    }
    let mut more = true;
    while more && searcher.visited().states < states {
        let known = searcher.visited().endstates.len();
        more = searcher.run_to(searcher.visited().states + 1);
        for &id in &searcher.visited().endstates[known..] {
            searcher.space().must_beat(&rates(system, searcher.visited(), id));
        }
    }
    more
}

fn all_found(
    possible: &[Vec<Number>],
    system: &System,
    space: &Reduced,
    visited: &Visited,
) -> bool {
    let found = |wanted: &Vec<Number>| {
        visited.endstates.iter().any(|&id| rates(system, visited, id) == *wanted)
    };
    possible.iter().filter(|rates| space.could_win(rates, rates)).all(found)
}
