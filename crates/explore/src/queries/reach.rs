//! Whether a state can arise in which a condition holds.

use seqclear_model::{Atom, BankId, Condition, Model, Network, System};

use crate::answer::{Arrival, InputError, Options, Reach, ReachMethod};
use crate::runs::{rates_after, rates_along};
use crate::solve::{Fact, Finding, Problem, Solver, Want};
use crate::support::{Budget, Stopped, Threads};

/// Finds an ordering after which the condition holds, or proves that there is none.
///
/// It always returns: at a limit the result says so. Of the options it uses `reduce`, `engine`,
/// `threads`, `limits`, `max_ordering`, `enclose` and `monitor`. It refuses a condition on a bank of
/// another network.
///
/// ```
/// use seqclear_explore::{Options, reach};
/// use seqclear_model::{Bank, Condition, Model, NetworkBuilder};
///
/// let mut builder = NetworkBuilder::new();
/// let source = builder.bank(Bank::new("source").with_infinite_assets())?;
/// let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
/// builder.swap(source, u, v, 1)?;
/// builder.swap(source, v, u, 1)?;
///
/// let both = Condition::all([u, v].map(Condition::in_default));
/// let found = reach(&builder.build()?, &Model::reversible(), &both, &Options::default())?;
/// assert_eq!(found.reachable(), Some(false));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn reach(
    network: &Network,
    model: &Model,
    condition: &Condition,
    options: &Options,
) -> Result<Reach, InputError> {
    InputError::check_condition(network, condition)?;
    let problem = Problem { conditions: vec![condition], ..Problem::new(network, model, options) };
    Ok(problem.solve(|solver| {
        solver.run(|_| vec![Want::needed(Fact::Holds(0))]);
        answer(solver, 0)
    }))
}

/// What the solver has found of its condition with this number.
pub(super) fn answer(solver: &Solver, at: usize) -> Reach {
    let Problem { system, options, budget, conditions, .. } = &**solver.job;
    let Some(&Finding { ref ordering, method, states }) = solver.evidence.finding(at) else {
        let (method, states) = solver.evidence.attempt(at);
        let stop_reason = Some(solver.stop_reason(Fact::Holds(at)));
        return Reach { stop_reason, witness: None, method, states };
    };
    let is_shortest = method == ReachMethod::Full;
    let arrive =
        |steps| budget.keep(|| arrive(system, conditions[at], steps, is_shortest, options, budget));
    let witness = ordering.as_deref().map(arrive).transpose();
    let stop_reason = witness.as_ref().err().map(|stopped| stopped.reason);
    Reach { stop_reason, witness: witness.ok().flatten(), method, states }
}

/// An ordering after which the condition holds, or None if it is proven that there is none. The
/// system may start at any reachable state.
pub(super) fn seek_within(
    system: &System,
    condition: &Condition,
    options: &Options,
    threads: &Threads,
    budget: &Budget,
) -> Result<Option<Vec<BankId>>, Stopped> {
    let own = budget.part(u64::MAX, usize::MAX);
    let (conditions, threads) = (vec![condition], threads.clone());
    Problem { conditions, threads, ..Problem::within(system, options, own) }.solve(|solver| {
        match solver.run(|_| vec![Want::needed(Fact::Holds(0))]) {
            Some(reason) if reason.cuts_short() => Err(budget.stop(reason)),
            Some(reason) => Err(Stopped { reason }),
            None => Ok(solver.evidence.finding(0).and_then(|found| found.ordering.clone())),
        }
    })
}

/// The state after an ordering that ends where the condition holds, once that is cut down.
fn arrive(
    system: &System,
    condition: &Condition,
    ordering: &[BankId],
    is_shortest: bool,
    options: &Options,
    budget: &Budget,
) -> Result<Arrival, Stopped> {
    let ordering = match is_shortest {
        true => ordering.to_vec(),
        false => cut(system, condition, ordering, options, budget)?,
    };
    let defaults = rates_after(system, &ordering, options, budget)?;
    Ok(Arrival { defaults, ordering: Some(ordering).filter(|it| it.len() <= options.max_ordering) })
}

/// The ordering without the steps that the condition does not rest on.
fn cut(
    system: &System,
    condition: &Condition,
    ordering: &[BankId],
    options: &Options,
    budget: &Budget,
) -> Result<Vec<BankId>, Stopped> {
    let (mut rates_of, mut targets_of) = (Vec::new(), Vec::new());
    for (atom, _) in condition.atoms() {
        let Some(bank) = atom.bank() else { return Ok(ordering.to_vec()) };
        rates_of.push(bank);
        targets_of.extend(matches!(atom, Atom::Updatable(_)).then_some(bank));
    }
    let mut steps = Vec::with_capacity(ordering.len());
    rates_along(system, ordering, options, budget, |bank, is_default| {
        steps.push((bank, is_default))
    })?;
    let kept = system.steps_behind(&steps, &rates_of, &targets_of)?;
    Ok(kept.into_iter().map(|at| ordering[at]).collect())
}
