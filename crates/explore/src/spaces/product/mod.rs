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
use std::sync::Arc;

use seqclear_model::{BankId, Part, State, System};

use crate::answer::{Goal, Options, Outlook, StopReason};
use crate::engine::search::{InMemory, SearchKey};
use crate::support::{Budget, Stopped, Threads, logged};
pub(crate) use finder::EndstateFinder;
pub(crate) use infinite::among_the_busy;
pub(crate) use lister::Lister;
use part::{Paused, SearchedPart, Start};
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

/// Improves the outlook's extreme. Returns the states visited and, unless no better endstate
/// exists, why it stopped.
pub(crate) fn optimize(
    system: &System,
    goal: Goal,
    options: &Options,
    threads: &Threads,
    budget: &Arc<Budget>,
    outlook: &mut Outlook,
) -> (u64, Option<StopReason>) {
    let mut product = match Product::new(system, budget) {
        Ok(product) => product,
        Err(stopped) => return (1, Some(stopped.reason)),
    };
    let wanted = match (&*product.waiting.make_contiguous(), &outlook.extreme(goal).best) {
        // A part's worse outcome may spare the shared tail more than it costs.
        _ if !product.shared.is_empty() => Wanted::Endstates,
        ([part], Some(best)) => {
            let is_member = |bank| part.local(bank).is_some_and(|b| part.system.can_default(b));
            let defaults = best.defaults.iter().filter(|(bank, _)| is_member(*bank)).count();
            Wanted::Best(goal, goal.cost(defaults as u32, u32::MAX))
        }
        _ => Wanted::Best(goal, u32::MAX),
    };
    let task = Task { options, threads, budget, backend: &InMemory, wanted };
    let search = move || {
        product.search(&task, Pauses::default());
        product
    };
    let product = logged("reduced search", "for the best endstate", search, Product::to_string);
    if let Some(reason) = product.stop_reason() {
        budget.stop(reason);
        budget.begin_grace();
    }
    if product.parts.iter().all(|part| !part.ends.is_empty())
        && let Ok(mut lister) = Lister::new(&product, system, options, budget)
    {
        _ = lister.best(goal, 1, &mut Vec::new(), outlook);
    }
    (product.states(), budget.reason())
}

impl Product {
    /// Splits the network, and searches nothing yet.
    pub(crate) fn new(system: &System, budget: &Budget) -> Result<Self, Stopped> {
        let Split { prefix, state, parts, shared } = Split::new(system, budget)?;
        Ok(Self { prefix, state, parts: Vec::new(), waiting: parts.into(), paused: None, shared })
    }

    /// Searches the parts in turn, and goes on from a pause. Only a network that does not fall apart
    /// counts as crowded.
    pub(crate) fn search(&mut self, task: &Task, mut pauses: Pauses) {
        pauses.if_crowded &= self.parts.is_empty() && self.waiting.len() == 1;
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

    pub(crate) fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    pub(crate) fn is_crowded(&self) -> bool {
        self.paused.as_ref().is_some_and(|paused| paused.is_crowded)
    }
}
