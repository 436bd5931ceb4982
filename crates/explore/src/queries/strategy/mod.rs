//! What one bank gains or loses by its timing.
//!
//! The banks that can influence it are searched once for each timing, and once more for its game
//! against the others, which is solved on stored edges. `docs/internals/strategy.md` shows that the
//! reductions keep the answers.

mod answer;
mod game_graph;
mod influence;
mod inquiry;
mod play;
mod questions;
mod rest;
mod spaces;
mod timings;

use std::sync::Arc;

use seqclear_model::{BankId, Model, Network, System};

use crate::answer::{InputError, Options, Reduce, Timing};
use crate::solve::order_is_irrelevant;
use crate::support::{Budget, Stopped, Threads};
pub use answer::{Guarantee, Outcome, Prospect, Strategy};
use influence::Influence;
use inquiry::{Inquiry, Means};
use play::Stage;
use rest::Rest;

/// Finds a bank's best and worst outcome over all orderings, if it announces early and if it
/// announces late, and the outcome that it can guarantee by its own timing.
///
/// It refuses a bank that the network does not have. An answer that a limit leaves unproven says so,
/// and the others are still given.
/// [`Limits::max_states`](crate::Limits::max_states) holds for each search, and the timeout for all
/// together.
///
/// # Example
///
/// ```
/// use seqclear_explore::{Options, Timing, strategy};
/// use seqclear_model::{Bank, Model, NetworkBuilder};
///
/// // Each bank is rescued by the other's default, so it pays to wait.
/// let mut builder = NetworkBuilder::new();
/// let source = builder.bank(Bank::new("source").with_infinite_assets())?;
/// let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
/// builder.swap(source, u, v, 1)?;
/// builder.swap(source, v, u, 1)?;
///
/// let found = strategy(&builder.build()?, &Model::reversible(), u, &Options::default())?;
/// assert!(found.early.best.is_some_and(|best| best.rate.is_zero()));
/// assert!(found.guaranteed.outcome.is_some_and(|secured| secured.rate.is_one()));
/// assert_eq!(found.guaranteed.timing, Timing::Late);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn strategy(
    network: &Network,
    model: &Model,
    bank: BankId,
    options: &Options,
) -> Result<Strategy, InputError> {
    InputError::check_bank(network, bank)?;
    let budget = Budget::new(&options.limits, &options.monitor, &options.tuning);
    let system = budget.govern(&System::new(network, model.clone()));
    let means = Means { options, threads: Threads::new(options.threads), states: 0.into() };
    let mut found = answer(&system, bank, &means, &budget)
        .unwrap_or_else(|stopped| Strategy::without_outcomes(bank, Some(stopped.reason)));
    let (mut unproven, mut cut) = (None, false);
    for (_, prospect) in found.prospects() {
        prospect.may_never_end = prospect.may_never_end.or(model.is_monotone().then_some(false));
        unproven = unproven.or(prospect.stop_reason);
        cut |= prospect.outcomes().any(|outcome| outcome.ordering.is_none());
    }
    cut |= found.guaranteed.outcome.iter().any(|outcome| outcome.ordering.is_none());
    let stop_reason = unproven.or(found.guaranteed.stop_reason).or(budget.reason().filter(|_| cut));
    let stop_reason = stop_reason.or(budget.cut_short());
    Ok(Strategy { bank, stop_reason, states: means.states.get(), ..found })
}

fn answer(
    system: &System,
    bank: BankId,
    means: &Means,
    budget: &Arc<Budget>,
) -> Result<Strategy, Stopped> {
    let options = means.options;
    let influence = match options.reduce == Reduce::Off || order_is_irrelevant(system, budget) {
        true => Influence::whole(system, bank),
        false => Influence::new(system, bank, budget)?,
    };
    let Some(rest) = Rest::new(&influence, means, budget) else {
        return Ok(Strategy::without_outcomes(bank, None));
    };
    let local = influence.own.local(bank).expect("a bank is in its own part");
    let inquiry = Inquiry::new(&influence.own.system, local, means, budget)?;
    let mut found = timings::timings(&inquiry, options, rest.may_never_end == Some(false));
    rest.apply(&mut found);

    let stage = Stage { system, bank, turns: &influence.turns, budget };
    let whole = |timing: Timing, own: &[BankId]| {
        let (apart, own) =
            (rest.ordering.as_ref()?, || own.iter().map(|&b| influence.own.global(b)));
        match influence.turns.is_empty() {
            true => Some(own().collect()),
            false => {
                stage.witness(timing, || apart.iter().copied().chain(own()), options.max_ordering)
            }
        }
    };
    for (timing, prospect) in found.prospects() {
        rewrite(prospect.outcomes(), |own| whole(timing, own));
    }
    let Guarantee { outcome, timing, .. } = &mut found.guaranteed;
    rewrite(outcome.iter_mut(), |own| whole(*timing, own));
    Ok(found)
}

/// Replaces the outcomes' orderings. The best and the worst often share one, which is done once.
fn rewrite<'a>(
    outcomes: impl Iterator<Item = &'a mut Outcome>,
    new: impl Fn(&[BankId]) -> Option<Vec<BankId>>,
) {
    let (mut last, mut rewritten) = (None, None);
    for outcome in outcomes {
        if outcome.ordering != last {
            last = outcome.ordering.take();
            rewritten = last.as_deref().and_then(&new);
        }
        outcome.ordering.clone_from(&rewritten);
    }
}
