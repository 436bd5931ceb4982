//! The reduced search: explores each independent part once, and multiplies.

mod best;
mod branch;
mod finder;
mod infinite;
mod part;
mod report;
mod split;
mod tail;
mod witness;

use std::sync::Arc;

use seqclear_model::{BankId, State, System};

use crate::answer::{Exploration, Goal, Options, Outlook, StopReason};
use crate::engine::search::SearchKey;
use crate::support::{Budget, Threads};
pub(crate) use finder::{Catalogue, EndstateFinder};
pub(crate) use infinite::among_the_busy;
use part::{SearchedPart, Task, Wanted};
use report::Lister;
pub(crate) use split::Split;

/// The endstates of the whole are the combinations of one outcome of each part.
struct Product {
    prefix: Vec<BankId>,
    state: State,
    /// Those after a part without an endstate are left out.
    parts: Vec<SearchedPart>,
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
        let task = Task { options, threads, budget, wanted: Wanted::Verdict };
        Product::search(split, &task, give_up)?.report(system, options, budget, &mut found);
    } else {
        (found.stop_reason, found.outlook) = (budget.reason(), Some(Outlook::new(system)));
    }
    Some(found)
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
    let Ok(split) = Split::new(system, budget) else { return (1, budget.reason()) };
    let wanted = match (&split.parts[..], &outlook.extreme(goal).best) {
        // A part's worse outcome may spare the shared tail more than it costs.
        _ if !split.shared.is_empty() => Wanted::Endstates,
        ([part], Some(best)) => {
            let is_member = |bank| part.local(bank).is_some_and(|b| part.system.can_default(b));
            let defaults = best.defaults.iter().filter(|(bank, _)| is_member(*bank)).count();
            Wanted::Best(goal, goal.cost(defaults as u32, u32::MAX))
        }
        _ => Wanted::Best(goal, u32::MAX),
    };
    let task = Task { options, threads, budget, wanted };
    let product = Product::search(split, &task, &mut || false).expect("it never gives up");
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
    fn search(split: Split, task: &Task, give_up: &mut dyn FnMut() -> bool) -> Option<Self> {
        let Split { prefix, state, parts, shared } = split;
        let mut product = Self { prefix, state, parts: Vec::new(), shared };
        let (alone, mut states) = (parts.len() == 1, product.states());
        for (number, part) in parts.into_iter().enumerate() {
            let room = task.budget.limits.max_states.saturating_sub(states).saturating_add(1);
            let part =
                SearchedPart::search(part, SearchKey::of_part(number), task, room, &mut || {
                    alone && give_up()
                })?;
            states += part.visited.states - 1;
            product.parts.push(part);
            if product.is_empty() {
                break;
            }
        }
        Some(product)
    }

    /// Whether it is proven that no endstate is as wanted.
    fn is_empty(&self) -> bool {
        self.parts.last().is_some_and(|part| part.whole && part.ends.is_empty())
    }

    /// Whether all the endstates that were wanted are known.
    fn is_whole(&self) -> bool {
        self.is_empty() || self.parts.iter().all(|part| part.whole)
    }

    fn states(&self) -> u64 {
        let within: u64 = self.parts.iter().map(|part| part.visited.states - 1).sum();
        1 + within + u64::from(!self.prefix.is_empty())
    }

    /// The defaults outside the parts and the shared tail.
    fn settled_defaults(&self) -> usize {
        let members = self.parts.iter().flat_map(|p| p.members().map(|bank| p.part.global(bank)));
        let moving = members.chain(self.shared.iter().flatten().copied());
        self.state.defaults().count() - moving.filter(|&b| !self.state.rate(b).is_one()).count()
    }

    fn stop_reason(&self) -> Option<StopReason> {
        let relevant = if self.is_empty() { self.parts.len() - 1 } else { 0 };
        self.parts[relevant..].iter().find_map(|part| part.stop_reason)
    }
}
