//! The reduced search of one part, and the ways in which that part can end or go on for ever.

use std::sync::Arc;

use seqclear_model::{BankId, Number, Part, System};

use super::infinite::Infinite;
use crate::answer::{Goal, Options, Search, StopReason};
use crate::bounds::convergence::Prover;
use crate::engine::analysis::{Endstates, Graph};
use crate::engine::packed::StateId;
use crate::engine::search::{Backend, SearchKey, Searcher, Traversal, Visited};
use crate::spaces::reduced::Reduced;
use crate::support::{Budget, Threads};

/// What a part is searched for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// Every endstate, and whether there is an infinite ordering.
    Verdict,
    Endstates,
    /// The best endstate, if its cost is below this.
    Best(Goal, u32),
}

pub(crate) struct Task<'a> {
    pub(crate) options: &'a Options,
    pub(crate) threads: &'a Threads,
    pub(crate) budget: &'a Arc<Budget>,
    pub(crate) backend: &'a dyn Backend,
    pub(crate) wanted: Wanted,
}

pub(super) enum Start {
    New(SearchKey),
    Paused(Box<Traversal>),
}

/// Where the search of a part pauses, so that another method has a turn.
#[derive(Clone, Copy)]
pub(crate) struct Pauses {
    /// Once it has this many states, which must be a number at which it tries a proof.
    pub(crate) states: u64,
    /// Or a longer rate than this.
    pub(crate) bits: usize,
}

impl Pauses {
    pub(crate) const NEVER: Self = Self { states: u64::MAX, bits: usize::MAX };
}

/// What a search had seen when it paused.
#[derive(Clone, Copy)]
pub(crate) struct Pause {
    /// Whether it keeps coming to states that it knows. Reduction then achieves little.
    pub(crate) paths_meet: bool,
    /// Whether it paused for a long rate.
    pub(crate) is_long: bool,
}

pub(super) struct Paused {
    pub(super) search: Traversal,
    pub(super) pause: Pause,
}

pub(super) struct SearchedPart {
    pub(super) part: Part,
    pub(super) visited: Visited,
    pub(super) has_short_edges: bool,
    /// The part's endstates, each with its number of defaults, fewest first.
    pub(super) ends: Vec<(StateId, u32)>,
    /// Whether those are all that were wanted.
    pub(super) whole: bool,
    /// If it was wanted and there is no reason to stop, none known means that there is none.
    pub(super) infinite: Infinite,
    pub(super) stop_reason: Option<StopReason>,
}

impl SearchedPart {
    /// Visits up to `room` states.
    pub(super) fn search(
        part: Part,
        start: Start,
        task: &Task,
        room: u64,
        pauses: Pauses,
    ) -> Result<Self, Box<(Part, Paused)>> {
        // Proofs and witnesses go on under the task's budget when the search has hit its own limit.
        let (own, outer) = (task.budget.part(room, usize::MAX), task.budget);
        let system = own.govern(&part.system);
        let prover = Prover::new(&part.system, outer);
        let has_short_edges = task.backend.has_short_edges();
        let graph = |system: &System, budget| {
            Reduced::new(system.clone(), budget)
                .with_short_edges(has_short_edges)
                .cut_by(prover.as_ref())
        };
        let mut space = graph(&system, &own);
        let mut order = task.options.search;
        if let Wanted::Best(goal, cost) = task.wanted {
            (space, order) = (space.aiming_at(goal, cost), Search::Dfs);
        }
        let search = match start {
            Start::New(key) => Traversal::new(&system, order).on(task.backend, key, &own),
            Start::Paused(search) => *search,
        };
        // A search from a checkpoint waits until the turns have caught up with it. If the full search
        // was saved too, its paths did meet when it was that far.
        if search.pause > pauses.states {
            let paths_meet =
                search.visited.paths_keep_meeting() || task.backend.has_saved(SearchKey::Full);
            let pause = Pause { paths_meet, is_long: false };
            return Err(Box::new((part, Paused { search, pause })));
        }
        let mut searcher = Searcher::new(search, &mut space, task.threads, &own);
        let afterwards = graph(&part.system, outer);
        let (mut infinite, mut looked) = (Infinite::default(), Ok(()));
        let (mut pause, mut whole, mut decided) =
            (own.tuning.first_pause.max(searcher.pause()), false, false);
        while !decided {
            let is_long = |visited: &Visited| visited.layout.longest_value() > pauses.bits;
            let more = advance(&mut searcher, &system, pause, &is_long, task.wanted);
            let paths_meet = searcher.visited.paths_keep_meeting();
            if more && is_long(&searcher.visited) {
                let pause = Pause { paths_meet, is_long: true };
                return Err(Box::new((part, Paused { search: searcher.suspend(), pause })));
            }
            let (space, visited) = (searcher.space(), &searcher.visited);
            let exhausted = !more && own.reason().is_none();
            let long = visited.layout.longest_value() > own.tuning.graph.converging_bits
                || own.reason() == Some(StopReason::NumberSize);
            let proving = !exhausted && (long || visited.states >= own.tuning.proof_states);
            let prover = prover.as_ref().filter(|_| proving);
            let left = prover.and_then(Prover::possible_endstates);
            whole = exhausted || left.is_some_and(|left| all_found(left, &system, space, visited));
            if task.wanted == Wanted::Verdict && (!more || whole || long) {
                outer.stop_with(own.reason());
                let graph = &mut Graph::new(&afterwards, visited, outer);
                // With fewer edges than states, a whole graph is a tree.
                let may_loop =
                    space.may_loop() && (!exhausted || visited.transitions >= visited.states);
                let nothing_ends = left.is_some_and(<[_]>::is_empty);
                looked = infinite.look(graph, &part, may_loop, nothing_ends, prover, task.options);
                decided = whole && (infinite.is_known() || exhausted && looked.is_ok());
            } else {
                decided = whole;
            }
            if !more {
                break;
            }
            let escaped = pause >= own.tuning.proof_states
                && visited.layout.longest_value() > own.tuning.escaped_bits;
            if !decided && escaped && infinite.endless.is_some() && !visited.endstates.is_empty() {
                own.stop(StopReason::Converging);
                break;
            }
            if pause >= pauses.states && !decided {
                let pause = Pause { paths_meet, is_long: false };
                return Err(Box::new((part, Paused { search: searcher.suspend(), pause })));
            }
            pause = pause.saturating_mul(4);
        }
        let visited = searcher.into_visited();
        let ranked = Endstates::new(&system, &visited).by_defaults.into_iter().zip(0..);
        let ends = ranked.flat_map(|(ids, count)| ids.into_iter().map(move |id| (id, count)));
        let stop_reason = own.reason().or(outer.reason()).or(looked.err().map(|it| it.reason));
        let stop_reason = stop_reason.filter(|_| !decided);
        debug_assert!(decided || stop_reason.is_some(), "a stop has a reason");
        Ok(Self {
            ends: ends.collect(),
            part,
            visited,
            has_short_edges,
            whole,
            infinite,
            stop_reason,
        })
    }

    /// The rate of one of the part's banks in one of its endstates.
    pub(super) fn rate(&self, outcome: u32, bank: BankId) -> Number {
        let state = &self.visited.store.state(self.ends[outcome as usize].0);
        self.visited.layout.read(state, bank.index())
    }

    /// The banks that are not pinned, by the part's ids.
    pub(super) fn members(&self) -> impl Iterator<Item = BankId> {
        let system = &self.part.system;
        system.network().bank_ids().filter(|&bank| system.can_default(bank))
    }
}

fn rates(system: &System, visited: &Visited, id: StateId) -> Vec<Number> {
    let read = |bank: BankId| visited.layout.read(&visited.store.state(id), bank.index());
    system.network().bank_ids().map(read).collect()
}

/// As [`Searcher::run_to_unless`]. Each endstate raises the bar between rounds, so that what is pruned
/// does not depend on the threads.
fn advance(
    searcher: &mut Searcher<Reduced>,
    system: &System,
    states: u64,
    is_spent: &(dyn Fn(&Visited) -> bool + Sync),
    wanted: Wanted,
) -> bool {
    if !matches!(wanted, Wanted::Best(..)) {
        return searcher.run_to_unless(states, is_spent);
    }
    let (mut more, mut known) = (true, 0);
    loop {
        for &id in &searcher.visited.endstates[known..] {
            searcher.space().must_beat(&rates(system, &searcher.visited, id));
        }
        if !more || searcher.visited.states >= states || is_spent(&searcher.visited) {
            return more;
        }
        known = searcher.visited.endstates.len();
        let next = searcher.visited.states + 1;
        more = searcher.run_until(&|visited| visited.states >= next);
    }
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
