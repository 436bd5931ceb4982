//! Every equilibrium of a network whose banks have few rates, reachable or not.
//!
//! The rates that steps lead to are not enough. Two banks that rescue each other only ever announce
//! 0 or 1, and yet any two rates that add up to 1 are an equilibrium. So every cycle of readers has
//! to pass through a *two-valued* bank, whose rate in default is the same whatever the others pay.

use num_bigint::BigUint;
use seqclear_model::{BankId, Bounds, Change, Number, System};

use super::diagrams::Pool;
use super::encoding::Encoding;
use super::step::{Step, stable};
use super::values::Values;
use super::{Failure, MOST_SLOTS, TRY_WORK, Unsuitable};
use crate::support::{Budget, at_risk, components};

/// Little time is left to write out a list that was stopped.
const KEPT_AT_A_STOP: usize = 1000;

#[derive(Default)]
pub(crate) struct Equilibria {
    pub(crate) count: BigUint,
    /// Every bank's rate in those with the fewest defaults.
    pub(crate) first: Vec<Vec<Number>>,
    /// Each bank's lowest and highest rate, if there is an equilibrium.
    pub(crate) hull: Option<Bounds>,
}

/// Counts them with about this much work, and lists at most `wanted`, or fewer if the budget then
/// stops. The system must be under the plain rule without freezing, and the budget must govern it.
pub(crate) fn equilibria(
    system: &System,
    wanted: usize,
    work: u64,
    budget: &Budget,
) -> Result<Equilibria, Failure> {
    let (banks, start) = (at_risk(system), system.initial_state());
    (banks.len() <= MOST_SLOTS).then_some(()).ok_or(Unsuitable::Size)?;
    let others = Vec::from_iter(banks.iter().copied().filter(|&bank| !is_two_valued(system, bank)));
    let cycles = components(others, |bank| system.readers(&start, bank, Change::Any, None));
    cycles.iter().all(|cycle| cycle.len() == 1).then_some(()).ok_or(Unsuitable::Rates)?;
    // The lowest target of a two-valued bank is its rate in default. The closure adds the others'.
    let mut unit = Bounds::point(&start);
    banks.iter().for_each(|bank| unit.low[bank.index()] = Number::ZERO);
    let lowest = system.lowest_targets(&start, &unit, &banks)?;
    let lowest = Vec::from_iter(banks.iter().copied().zip(lowest));
    let values = &Values::closure(system, &lowest, work / TRY_WORK, budget)?;
    let encoding = &Encoding::new(system, values, work, budget)?;

    let solve = |pool: &Pool| {
        pool.diagrams(encoding.bits(), work, |diagrams| {
            let steps = Step::all(values, encoding, diagrams)?;
            diagrams.flatten(&stable(&steps, &encoding.states(diagrams)?, diagrams)?)
        })
    };
    let all = Pool::with(banks.len(), work, budget, solve).ok_or(Unsuitable::AddressSpace)??;
    let Some(all) = all else { return Ok(Equilibria::default()) };
    for slot in banks.iter().map(|bank| bank.index()) {
        budget.poll()?;
        let rates = || encoding.values_in(&all, slot).cloned();
        unit.low[slot] = rates().min().expect("there is one");
        unit.high[slot] = rates().max().expect("there is one");
    }
    let count = all.sum(&[], budget)?;
    let (is_default, mut first) = (encoding.default_bits(), Vec::new());
    for (_, point) in all.ranked(|bit, value| is_default[bit] && value).take(wanted) {
        first.push(encoding.state(system, &point).rates().to_vec());
        if budget.poll().is_err() {
            first.truncate(KEPT_AT_A_STOP);
            break;
        }
    }
    Ok(Equilibria { count, first, hull: Some(unit) })
}

/// Its estate is fixed, and either leaves nothing or is shared among fixed liabilities.
fn is_two_valued(system: &System, bank: BankId) -> bool {
    let (payout, swaps) = (system.payout(bank), system.network().swaps());
    let mut owed = system.swaps_of(bank).map(|at| &swaps[at]).filter(|swap| swap.debtor == bank);
    !payout.passes_losses_on()
        && (payout.estate(&Number::ZERO) <= *payout.senior()
            || owed.all(|swap| !system.can_default(swap.reference)))
}
