//! The rational equilibria within an envelope. Every endstate that can follow is one of them.

use seqclear_model::{BankId, Bounds, Number, State, System};

use super::formula::Formulas;
use crate::algebra::{Effort, Polynomial, solve};
use crate::bounds::shrink;
use crate::support::components;

/// Every bank's rate.
pub(super) type Rates = Vec<Number>;

/// Tries each set of defaults that the bounds allow. None if the list might not be complete.
pub(super) fn candidates(
    system: &System,
    state: &State,
    envelope: &Bounds,
    formulas: &Formulas,
    rounds: usize,
    effort: &mut Effort,
) -> Option<Vec<Rates>> {
    let moving: Vec<BankId> = formulas.keys().copied().collect();
    let readers = |bank| moving.iter().copied().filter(move |r| formulas[r].inputs.contains(&bank));
    let upstream_first = components(moving.clone(), readers);
    let mut found = Vec::new();
    // Each entry has the banks that are taken to default and to pay by their equations, and the
    // number of components solved.
    let mut open = vec![(envelope.clone(), Vec::<BankId>::new(), 0)];
    while let Some((mut bounds, defaults, solved)) = open.pop() {
        effort.spend(4 * rounds * moving.len())?;
        if !shrink(system, state, &mut bounds, None, &moving, rounds).ok()?
            || defaults.iter().any(|bank| bounds.low[bank.index()].is_one())
        {
            continue;
        }
        let Some(component) = upstream_first.get(solved) else {
            let mut end = state.clone();
            moving.iter().for_each(|&bank| end.set_rate(bank, bounds.low[bank.index()].clone()));
            if system.updatable(&end).ok()?.is_empty() && !found.contains(&bounds.low) {
                found.push(bounds.low);
            }
            continue;
        };
        let unknowns = component.iter().copied().filter(|&bank| !bounds.is_point(bank));
        // Where a target is flat, its bank's equation need not hold.
        let flat_rates = |bank: BankId| {
            let may_be_wiped_out =
                formulas[&bank].has_seniors && bounds.low[bank.index()].is_zero();
            let may_survive = bounds.high[bank.index()].is_one();
            may_be_wiped_out
                .then_some(Number::ZERO)
                .into_iter()
                .chain(may_survive.then_some(Number::ONE))
        };
        let undecided =
            |bank: &BankId| flat_rates(*bank).next().is_some() && !defaults.contains(bank);
        if let Some(bank) = unknowns.clone().find(undecided) {
            open.push((bounds.clone(), [&defaults[..], &[bank]].concat(), solved));
            for rate in flat_rates(bank) {
                let mut bounds = bounds.clone();
                (bounds.low[bank.index()], bounds.high[bank.index()]) = (rate.clone(), rate);
                open.push((bounds, defaults.clone(), solved));
            }
            continue;
        }
        let known = |bank: BankId| bounds.is_point(bank).then(|| &bounds.low[bank.index()]);
        let equation = |bank| formulas[&bank].excess(&Polynomial::variable(bank)).at(known);
        for solution in solve(unknowns.clone().map(equation).collect(), &bounds, effort)? {
            // A rate that no equation fixes may take a whole range of values.
            (solution.len() == unknowns.clone().count()).then_some(())?;
            let mut bounds = bounds.clone();
            for (bank, rate) in solution {
                (bounds.low[bank.index()], bounds.high[bank.index()]) = (rate.clone(), rate);
            }
            open.push((bounds, defaults.clone(), solved + 1));
        }
    }
    Some(found)
}
