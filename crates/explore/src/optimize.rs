//! The endstate with the fewest or the most defaults, without listing the others.

use seqclear_model::{Model, Network, System};

use crate::budget::Budget;
use crate::search::Threads;
use crate::survey::Survey;
use crate::{Endstate, Goal, Options, Outlook, StopReason, debts_only, product};

/// The answer of [`optimize`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// What ended the search early. None if `best` is proven to be the best, or not to exist.
    pub stop_reason: Option<StopReason>,
    /// The best endstate that was found.
    pub best: Option<Endstate>,
    /// No endstate has fewer defaults, or more. None if it is proven that there is no endstate.
    pub bound: Option<usize>,
    /// The number of states visited.
    pub states: u64,
}

impl Optimum {
    /// Whether `best` is proven to be the best, or not to exist.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }
}

/// Finds an endstate with the fewest or the most defaults, by branch and bound.
///
/// It always returns: at a limit the result has the best endstate so far, and a proven bound. Of
/// the options it uses `threads`, `limits`, `max_ordering` and `monitor`.
pub fn optimize(network: &Network, model: &Model, goal: Goal, options: &Options) -> Optimum {
    let budget = Budget::new(&options.limits, &options.monitor);
    let system = budget.govern(&System::new(network, model.clone()));
    let threads = Threads::new(options.threads);
    let survey = debts_only::survey_unless_it_applies(&system, || {
        Survey::new(&system, options, &threads, &budget)
    });
    let mut outlook = Outlook::new(&system);
    let (states, stop_reason) = match survey {
        Some(survey) => {
            survey.add_to(&mut outlook);
            match outlook.extreme(goal).proven() {
                Some(_) => (1, None),
                None => product::optimize(&system, goal, options, &threads, &budget, &mut outlook),
            }
        }
        None => {
            let found = debts_only::explore(&system, options, &budget);
            found.fewest.iter().for_each(|only| outlook.see(only));
            outlook.count();
            (found.states, found.stop_reason)
        }
    };
    let extreme = outlook.extreme(goal);
    let stop_reason = stop_reason.filter(|_| extreme.proven().is_none());
    let count = extreme.best.as_ref().map(|best| best.defaults.len());
    let bound = if stop_reason.is_some() { Some(extreme.bound) } else { count };
    Optimum { stop_reason, best: extreme.best.take(), bound, states }
}
