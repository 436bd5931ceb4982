//! The reduced search: explores each independent part once, and multiplies.
//!
//! Ten branching gadgets have 3¹⁰ states together, but 3 each. Their endstates are the 2¹⁰ ways to
//! take one endstate of each, which are counted and ranked without being listed. Banks that read
//! several parts and are read by none, the *shared tail*, are worked out last.

mod best;
mod branch;
mod breadth;
mod finder;
mod infinite;
mod lister;
mod part;
mod split;
mod tail;
mod totals;
mod witness;

use std::collections::VecDeque;

use seqclear_model::{BankId, Part, State, System};

use crate::answer::{Goal, StopReason};
use crate::engine::search::SearchKey;
use crate::support::{Budget, Stopped};
pub(crate) use breadth::Breadth;
pub(crate) use finder::EndstateFinder;
pub(crate) use infinite::among_the_busy;
pub(crate) use lister::Lister;
use part::{Pause, Paused, SearchedPart, Start};
pub(crate) use part::{Pauses, Task, Wanted};
pub(crate) use split::Split;

/// The endstates of the whole are the combinations of one endstate of each part.
pub(crate) struct Product {
    prefix: Vec<BankId>,
    state: State,
    /// Those that were searched. If any are still waiting, the last has no known endstate.
    parts: Vec<SearchedPart>,
    waiting: VecDeque<Part>,
    /// The search of the first waiting part, if it has paused.
    paused: Option<Paused>,
    shared: Vec<Vec<BankId>>,
}

impl Product {
    /// Splits the network, and searches nothing yet.
    pub(crate) fn new(system: &System, budget: &Budget) -> Result<Self, Stopped> {
        let Split { prefix, state, parts, shared } = Split::new(system, budget)?;
        Ok(Self { prefix, state, parts: Vec::new(), waiting: parts.into(), paused: None, shared })
    }

    /// Whether each part can be searched for its best endstate alone. With a shared tail, a part's
    /// worse outcome may spare that tail more than it costs.
    pub(crate) fn may_aim(&self) -> bool {
        self.shared.is_empty()
    }

    /// What to search for then, given the defaults of the best endstate that is known.
    pub(crate) fn aiming_at(&self, goal: Goal, best: Option<&[BankId]>) -> Wanted {
        let (Some(part), 1, Some(best)) = (self.waiting.front(), self.waiting.len(), best) else {
            return Wanted::Best(goal, u32::MAX);
        };
        let is_member = |&&bank: &&_| part.local(bank).is_some_and(|b| part.system.can_default(b));
        Wanted::Best(goal, goal.cost(best.iter().filter(is_member).count() as u32, u32::MAX))
    }

    /// Searches the parts in turn, and goes on from a pause.
    pub(crate) fn search(&mut self, task: &Task, pauses: Pauses) {
        self.search_next(usize::MAX, task, pauses);
    }

    fn search_next(&mut self, parts: usize, task: &Task, pauses: Pauses) {
        let mut states = self.states();
        for _ in 0..parts.min(self.waiting.len()) {
            if self.is_over() {
                return;
            }
            let part = self.waiting.pop_front().expect("they were counted");
            let room = task.budget.limits.max_states.saturating_sub(states).saturating_add(1);
            let new = Start::New(SearchKey::Part(self.parts.len()));
            let start = self.paused.take().map_or(new, |it| Start::Paused(Box::new(it.search)));
            let part = match SearchedPart::search(part, start, task, room, pauses) {
                Ok(part) => part,
                Err(unfinished) => {
                    let (part, paused) = *unfinished;
                    self.paused = Some(paused);
                    return self.waiting.push_front(part);
                }
            };
            states += part.visited.states - 1;
            let (number, ends) = (self.parts.len() + 1, part.ends.len());
            log::debug!(
                "reduced search: part {number} has {ends} endstates in {} states",
                part.visited.states
            );
            self.parts.push(part);
        }
    }

    /// Whether the parts that wait cannot change the answer. After a limit on work, a later part may
    /// still prove that there is no endstate.
    pub(crate) fn is_over(&self) -> bool {
        self.parts.last().is_some_and(|part| {
            part.ends.is_empty()
                && (part.whole || part.stop_reason.is_some_and(StopReason::ends_every_method))
        })
    }

    /// Whether each part that was searched has an endstate as wanted.
    pub(crate) fn has_endstate(&self) -> bool {
        self.parts.iter().all(|part| !part.ends.is_empty())
    }

    /// None unless it has paused. Paths that meet in one of several parts say nothing of the whole.
    pub(crate) fn pause(&self) -> Option<Pause> {
        let pause = self.paused.as_ref()?.pause;
        let is_alone = self.parts.is_empty() && self.waiting.len() == 1;
        Some(Pause { paths_meet: pause.paths_meet && is_alone, ..pause })
    }
}
