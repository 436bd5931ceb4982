//! Whether a network does what its author expects.
//!
//! A broken gadget often has far more states than a working one, and shows its fault in the first
//! few. So every expectation first has a quick look, and the long searches run only if none fails.

use std::time::Instant;

use num_bigint::BigUint;
use seqclear_model::{Condition, Expectation, Model, Network, Stabilizes};

use super::optimize::optimize;
use super::reach::reach;
use crate::answer::{
    Arrival, Endless, Endstate, Exploration, Goal, InputError, Loop, Options, StopReason, Verdict,
};
use crate::solve::explore_alone;
use crate::tuning::QUICK_CHECK;

/// What is proven of a network, where an expectation says otherwise.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Actual {
    /// It has this verdict.
    Verdict(Verdict),
    /// Some ordering ends.
    SomeEnd,
    /// Some ordering is infinite.
    SomeGoOn,
    /// The count of endstates or of defaults is this.
    Exactly(BigUint),
    /// The count is at least this.
    AtLeast(BigUint),
    /// The count is at most this.
    AtMost(BigUint),
    /// Whether the condition holds in some reachable state.
    Reachable(bool),
}

/// What became of one expectation.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Checked {
    /// Whether it holds. None if neither is proven.
    pub holds: Option<bool>,
    /// The limit that left it unproven, or the clock or the user where they cut short a search that
    /// had an answer. An unproven one has none if it was given up because another fails.
    pub stop_reason: Option<StopReason>,
    /// If it fails, what is so instead.
    pub actual: Option<Actual>,
    /// Up to two endstates that show that.
    pub endstates: Vec<Endstate>,
    /// A state that shows it.
    pub state: Option<Arrival>,
    /// A loop that shows it.
    pub looping: Option<Loop>,
    /// An infinite ordering that shows it, where no loop does.
    pub endless: Option<Endless>,
}

/// Checks each expectation, and returns the results in their order.
///
/// The searches share the timeout, and each has the other limits to itself. Of the options it uses
/// `reduce`, `engine`, `threads`, `limits`, `max_ordering`, `enclose` and `monitor`. It refuses a condition on
/// a bank of another network.
pub fn check(
    network: &Network,
    model: &Model,
    expectations: &[Expectation],
    options: &Options,
) -> Result<Vec<Checked>, InputError> {
    let (began, mut results) = (Instant::now(), vec![Checked::default(); expectations.len()]);
    let mut options = Options { list: 2, path_stats: false, graph_states: 0, ..options.clone() };
    let limits = options.limits.clone();
    for states in [limits.max_states.min(QUICK_CHECK), limits.max_states] {
        let is_last = states == limits.max_states;
        let open = Vec::from_iter((0..results.len()).filter(|&at| results[at].holds.is_none()));
        let mut round = Round { network, model, explored: None, over: None };
        for (done, &at) in open.iter().enumerate() {
            // One search answers all but the conditions, and a hard one must leave them time.
            let waiting = open[done + 1..].iter().filter(|&&at| is_condition(&expectations[at]));
            let shares = if is_last { 1 + waiting.count() as u32 } else { 1 };
            options.limits = limits.clone();
            options.limits.max_states = states;
            options.limits.timeout = limits.timeout.saturating_sub(began.elapsed()) / shares;
            round.over = match options.monitor.is_cancelled() {
                true => Some(StopReason::Interrupted),
                false => options.limits.timeout.is_zero().then_some(StopReason::Time),
            };
            results[at] = round.check(&expectations[at], &options)?;
        }
        if is_last || results.iter().any(|result| result.holds == Some(false)) {
            let is_given_up =
                |it: &&mut Checked| !is_last && it.stop_reason == Some(StopReason::States);
            results.iter_mut().filter(is_given_up).for_each(|result| result.stop_reason = None);
            break;
        }
    }
    Ok(results)
}

fn is_condition(expectation: &Expectation) -> bool {
    matches!(expectation, Expectation::Reachable(..) | Expectation::Unreachable(..))
}

struct Round<'a> {
    network: &'a Network,
    model: &'a Model,
    explored: Option<Exploration>,
    /// Why no more searches may begin.
    over: Option<StopReason>,
}

impl Round<'_> {
    fn check(
        &mut self,
        expectation: &Expectation,
        options: &Options,
    ) -> Result<Checked, InputError> {
        let needs_a_search = self.explored.is_none() || is_condition(expectation);
        let mut checked = match expectation {
            _ if self.over.is_some() && needs_a_search => Checked::unproven(self.over),
            Expectation::Stabilizes(expected) => verdict(*expected, self.explore(options)),
            Expectation::Endstates(expected) => endstates(expected, self.explore(options)),
            Expectation::Fewest(expected) => self.extreme(Goal::Fewest, *expected, options),
            Expectation::Most(expected) => self.extreme(Goal::Most, *expected, options),
            Expectation::Reachable(condition, _) => self.condition(condition, true, options)?,
            Expectation::Unreachable(condition, _) => self.condition(condition, false, options)?,
        };
        checked.stop_reason.take_if(|reason| checked.holds.is_some() && !reason.cuts_short());
        if checked.holds != Some(false) {
            checked = Checked { holds: checked.holds, ..Checked::unproven(checked.stop_reason) };
        }
        Ok(checked)
    }

    fn explore(&mut self, options: &Options) -> &Exploration {
        self.explored.get_or_insert_with(|| explore_alone(self.network, self.model, options))
    }

    fn extreme(&self, goal: Goal, expected: usize, options: &Options) -> Checked {
        let explored = self.explored.as_ref().map(|found| {
            let outlook = found.outlook.as_ref();
            let (proven, extreme) = match goal {
                Goal::Fewest => (&found.fewest, outlook.map(|it| &it.fewest)),
                Goal::Most => (&found.most, outlook.map(|it| &it.most)),
            };
            let (bound, best) = match proven {
                Some(best) => (Some(best.defaults.len()), Some(best.clone())),
                None => extreme.map_or((None, None), |it| (Some(it.bound), it.best.clone())),
            };
            extreme_within(goal, expected, bound, best, found.stop_reason)
        });
        explored.filter(|checked| checked.holds.is_some()).unwrap_or_else(|| {
            if self.over.is_some() {
                return Checked::unproven(self.over);
            }
            let found = optimize(self.network, self.model, goal, options);
            extreme_within(goal, expected, found.bound, found.best, found.stop_reason)
        })
    }

    fn condition(
        &self,
        condition: &Condition,
        expected: bool,
        options: &Options,
    ) -> Result<Checked, InputError> {
        let found = reach(self.network, self.model, condition, options)?;
        Ok(Checked {
            holds: found.reachable().map(|is_reachable| is_reachable == expected),
            actual: found.reachable().map(Actual::Reachable),
            state: found.witness,
            ..Checked::unproven(found.stop_reason)
        })
    }
}

impl Checked {
    fn unproven(stop_reason: Option<StopReason>) -> Self {
        Self { stop_reason, ..Self::default() }
    }
}

fn verdict(expected: Stabilizes, found: &Exploration) -> Checked {
    let expected = match expected {
        Stabilizes::Always => Verdict::Always,
        Stabilizes::Sometimes => Verdict::Sometimes,
        Stabilizes::Never => Verdict::Never,
    };
    let goes_on = !found.loops.is_empty() || found.endless.is_some();
    let actual = match (found.stabilizes, expected) {
        (Verdict::Unknown, Verdict::Always) => goes_on.then_some(Actual::SomeGoOn),
        (Verdict::Unknown, Verdict::Never) => {
            (found.endstates_found.bits() > 0).then_some(Actual::SomeEnd)
        }
        (Verdict::Unknown, _) => None,
        (verdict, _) => Some(Actual::Verdict(verdict)),
    };
    let looping = found.loops.first().filter(|_| expected != Verdict::Never).cloned();
    let is_endless = expected != Verdict::Never && looping.is_none();
    Checked {
        holds: actual.as_ref().map(|actual| *actual == Actual::Verdict(expected)),
        actual,
        endstates: Vec::from_iter(
            found.endstates.first().filter(|_| expected != Verdict::Always).cloned(),
        ),
        looping,
        endless: found.endless.clone().filter(|_| is_endless),
        ..Checked::unproven(found.stop_reason)
    }
}

fn endstates(expected: &BigUint, found: &Exploration) -> Checked {
    let actual = match &found.endstate_count {
        Some(count) => Some(Actual::Exactly(count.clone())),
        None => (found.endstates_found > *expected)
            .then(|| Actual::AtLeast(found.endstates_found.clone())),
    };
    Checked {
        holds: actual.as_ref().map(|actual| *actual == Actual::Exactly(expected.clone())),
        actual,
        endstates: found.endstates.clone(),
        looping: found.loops.first().filter(|_| found.endstates.is_empty()).cloned(),
        ..Checked::unproven(found.stop_reason)
    }
}

/// From a proven bound, which is None if there is no endstate, and the best endstate that was found.
fn extreme_within(
    goal: Goal,
    expected: usize,
    bound: Option<usize>,
    best: Option<Endstate>,
    stop_reason: Option<StopReason>,
) -> Checked {
    let seen = best.as_ref().map(|best| best.defaults.len());
    let (least, most) = if goal == Goal::Fewest { (bound, seen) } else { (seen, bound) };
    let actual = match (least, most) {
        _ if bound.is_none() => Some(Actual::Verdict(Verdict::Never)),
        (Some(least), Some(most)) if least == most => Some(Actual::Exactly(least.into())),
        (Some(least), _) if least > expected => Some(Actual::AtLeast(least.into())),
        (_, Some(most)) if most < expected => Some(Actual::AtMost(most.into())),
        _ => None,
    };
    Checked {
        holds: actual.as_ref().map(|actual| *actual == Actual::Exactly(expected.into())),
        actual,
        endstates: Vec::from_iter(best),
        ..Checked::unproven(stop_reason)
    }
}
