//! Whether a network does what its author expects.
//!
//! A broken gadget often has far more states than a working one, and shows its fault in the first
//! few. So every expectation first has a quick look, and the long searches run only if none fails.

use num_bigint::BigUint;
use seqclear_model::{Condition, Expectation, Model, Network, Stabilizes};

use super::explore::with_outlook;
use super::reach::answer;
use crate::answer::{
    Arrival, Endless, Endstate, Exploration, Extreme, Goal, InputError, Loop, Options, Reach,
    StopReason, Verdict,
};
use crate::solve::{Evidence, Fact, Problem, Want};

/// The states of each search in the quick look.
const QUICK_STATES: u64 = 2000;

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
/// The searches take turns, and each has the limit on states to itself. Of the options it uses
/// `reduce`, `engine`, `threads`, `limits`, `max_ordering`, `enclose` and `monitor`. It refuses a condition on
/// a bank of another network.
pub fn check(
    network: &Network,
    model: &Model,
    expectations: &[Expectation],
    options: &Options,
) -> Result<Vec<Checked>, InputError> {
    for condition in expectations.iter().filter_map(condition_of) {
        InputError::check_condition(network, condition)?;
    }
    let options = &Options { list: 2, path_stats: false, graph_states: 0, ..options.clone() };
    let (whole, mut results) =
        (Problem::new(network, model, options), vec![Checked::default(); expectations.len()]);
    let most = options.limits.max_states;
    for states in [most.min(QUICK_STATES), most] {
        let open = Vec::from_iter((0..results.len()).filter(|&at| results[at].holds.is_none()));
        let asked = Vec::from_iter(open.iter().map(|&at| &expectations[at]));
        // Under a limit on polls, what a stopped search concludes does not depend on the clock.
        let budget = match states == most {
            true => whole.budget.apart(),
            false => whole.budget.apart().polled(u64::MAX, usize::MAX).part(states, usize::MAX),
        };
        let problem = Problem {
            threads: whole.threads.clone(),
            conditions: asked.iter().copied().filter_map(condition_of).collect(),
            ..Problem::within(&whole.system, options, budget)
        };
        open.iter().zip(decide(&problem, &asked)).for_each(|(&at, checked)| results[at] = checked);
        let is_cut_short =
            results.iter().any(|it| it.stop_reason.is_some_and(StopReason::cuts_short));
        if states == most || is_cut_short {
            break;
        } else if results.iter().any(|result| result.holds == Some(false)) {
            let is_given_up = |it: &&mut Checked| it.stop_reason == Some(StopReason::States);
            results.iter_mut().filter(is_given_up).for_each(|result| result.stop_reason = None);
            break;
        }
    }
    Ok(results)
}

fn condition_of(expectation: &Expectation) -> Option<&Condition> {
    match expectation {
        Expectation::Reachable(condition, _) | Expectation::Unreachable(condition, _) => {
            Some(condition)
        }
        _ => None,
    }
}

/// The fact that decides each expectation.
fn facts(expectations: &[&Expectation]) -> Vec<Fact> {
    let mut conditions = 0..;
    let fact = |expectation: &&Expectation| match expectation {
        Expectation::Stabilizes(_) => Fact::Verdict,
        Expectation::Endstates(_) => Fact::EndstateCount,
        Expectation::Fewest(_) => Fact::Extreme(Goal::Fewest),
        Expectation::Most(_) => Fact::Extreme(Goal::Most),
        Expectation::Reachable(..) | Expectation::Unreachable(..) => {
            Fact::Holds(conditions.next().expect("they have no end"))
        }
    };
    expectations.iter().map(fact).collect()
}

/// Whether the evidence contradicts it, which takes less than its fact.
fn is_refuted(expectation: &Expectation, evidence: &Evidence) -> bool {
    match expectation {
        Expectation::Stabilizes(Stabilizes::Always) => evidence.goes_on(),
        Expectation::Stabilizes(Stabilizes::Never) => evidence.has_an_endstate(),
        Expectation::Endstates(count) => {
            evidence.searched.found.endstate_count.as_ref().is_some_and(|it| it != count)
        }
        Expectation::Fewest(count) => !evidence.range(Goal::Fewest).contains(count),
        Expectation::Most(count) => !evidence.range(Goal::Most).contains(count),
        _ => false,
    }
}

fn wants(problem: &Problem, asked: &[(&Expectation, Fact)], evidence: &Evidence) -> Vec<Want> {
    let (mut of_endstates, mut of_conditions, mut of_failures) = (vec![], vec![], vec![]);
    for &(expectation, fact) in asked {
        if is_refuted(expectation, evidence) {
            // A short search may still give the exact figure.
            of_failures.push(Want::optional(fact, problem.first_reduced_search()));
        } else if matches!(fact, Fact::Holds(_)) {
            of_conditions.push(Want::needed(fact));
        } else {
            of_endstates.push(Want::needed(fact));
        }
    }
    // A failure is shown by the first endstates.
    if !of_failures.is_empty() && evidence.has(Fact::EndstateCount) {
        of_failures.push(Want::optional(Fact::Endstates, problem.tuning().optional_work));
    }
    [with_outlook(problem, evidence, of_endstates), of_conditions, of_failures].concat()
}

fn decide(problem: &Problem, expectations: &[&Expectation]) -> Vec<Checked> {
    let asked = Vec::from_iter(expectations.iter().copied().zip(facts(expectations)));
    problem.solve(|solver| {
        let job = solver.job;
        solver.run(|evidence| wants(problem, &asked, evidence));
        let lost = solver.evidence.write_out(job);
        let extremes = Goal::BOTH.map(|goal| solver.evidence.extreme(goal));
        let found = &solver.evidence.exploration(job, None);
        let check = |&(expectation, fact): &(&Expectation, Fact)| {
            let mut reason = lost.unwrap_or(solver.stop_reason(fact));
            let checked = match (expectation, fact) {
                (Expectation::Stabilizes(expected), _) => verdict(*expected, found),
                (Expectation::Endstates(expected), _) => endstates(expected, found),
                (Expectation::Fewest(count) | Expectation::Most(count), Fact::Extreme(goal)) => {
                    extreme(goal, *count, extremes[goal as usize].clone())
                }
                (_, Fact::Holds(at)) => {
                    let found = answer(solver, at);
                    reason = found.stop_reason.unwrap_or(reason);
                    reachable(matches!(expectation, Expectation::Reachable(..)), found)
                }
                _ => unreachable!("each expectation has its fact"),
            };
            let cut_short = solver.interruption().filter(|reason| reason.cuts_short());
            match checked.holds {
                None => Checked::unproven(Some(reason)),
                Some(true) => Checked { holds: Some(true), ..Checked::unproven(cut_short) },
                Some(false) => Checked { stop_reason: cut_short, ..checked },
            }
        };
        asked.iter().map(check).collect()
    })
}

impl Checked {
    fn unproven(stop_reason: Option<StopReason>) -> Self {
        Self { stop_reason, ..Self::default() }
    }
}

fn reachable(expected: bool, found: Reach) -> Checked {
    let holds = found.reachable().map(|it| it == expected);
    let actual = found.reachable().map(Actual::Reachable);
    Checked { holds, actual, state: found.witness, ..Checked::default() }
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
        ..Checked::default()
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
        ..Checked::default()
    }
}

/// From a proven bound and the best endstate that was found. There is neither if there is no endstate.
fn extreme(goal: Goal, expected: usize, found: Option<Extreme>) -> Checked {
    let (bound, best) = found.map_or((None, None), |it| (Some(it.bound), it.best));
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
        ..Checked::default()
    }
}
