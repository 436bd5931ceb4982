//! The exact point that every fair ordering converges to, from a tight enclosure of it.

use seqclear_model::{BankId, Bounds, Number, State, System};

use super::formula::{Formulas, formulas, mixes_rates};
use crate::algebra::Polynomial;
use crate::bounds::holds;
use crate::support::{Budget, clearing};

/// Every fair ordering from the initial state must enter `enclosure` and stay there.
pub(crate) fn limit(
    system: &System,
    envelope: &Bounds,
    enclosure: &Bounds,
    budget: &std::sync::Arc<Budget>,
) -> Option<State> {
    let mut guess = system.initial_state();
    formulas(system, &guess, envelope)?;
    let formulas = formulas(system, &guess, enclosure)?;
    (!mixes_rates(system, &guess, &formulas)).then_some(())?;
    for (bank, (low, high)) in
        system.network().bank_ids().zip(enclosure.low.iter().zip(&enclosure.high))
    {
        guess.set_rate(bank, if low == high { low.clone() } else { simplest(low, high) });
    }
    // Rates on a cycle of debts can be too long to guess, but follow from those of the references.
    let cleared = |guess: &State| {
        let smart = budget.govern(&clearing(system.network()));
        let mut cleared = guess.clone();
        smart.updatable(guess).ok()?.into_iter().for_each(|(b, rate)| cleared.set_rate(b, rate));
        Some(cleared)
    };
    let rounds = budget.tuning.contraction_rounds;
    let attracts = |point: &State| attracts(system, &formulas, enclosure, point, rounds).is_some();
    if attracts(&guess) { Some(guess) } else { cleared(&guess).filter(attracts) }
}

/// The fraction with the smallest denominator from `low` to `high`, which are not negative.
fn simplest(low: &Number, high: &Number) -> Number {
    let ceiling = low.round_up(&Number::ONE);
    if ceiling <= *high {
        return ceiling;
    }
    let whole = &ceiling - &Number::ONE;
    let inverse = |end: &Number| &Number::ONE / &(end - &whole);
    &whole + &(&Number::ONE / &simplest(&inverse(high), &inverse(low)))
}

/// Whether the point is an equilibrium in the enclosure, and over the enclosure each target is
/// nearer to it than the farthest input, by a fixed factor in some weighted measure.
fn attracts(
    system: &System,
    formulas: &Formulas,
    enclosure: &Bounds,
    point: &State,
    rounds: usize,
) -> Option<()> {
    holds(enclosure, point.rates()).then_some(())?;
    let mut slopes: Vec<(BankId, Vec<(BankId, Number)>)> = Vec::new();
    for (&bank, formula) in formulas {
        system.poll().ok()?;
        let rate = point.rate(bank);
        // A bank that may be solvent jumps to 1, which is harmless only if that is its limit.
        let at_one = rate.is_one() && !system.model().properties().clears;
        (at_one || !enclosure.high[bank.index()].is_one()).then_some(())?;
        let excess = formula.excess(&Polynomial::constant(rate.clone()));
        let [least, _] = formula.liabilities.range(enclosure);
        (excess.at(|input| Some(point.rate(input))).is_zero() && least > Number::ZERO)
            .then_some(())?;
        let slope = |&input: &BankId| {
            system.poll().ok()?;
            let [low, high] = excess.coefficient(input, 1).range(enclosure);
            Some((input, (&high.max(-&low) / &least).round_up(&Number::fraction(1, 1 << 30))))
        };
        slopes.push((bank, formula.inputs.iter().map(slope).collect::<Option<_>>()?));
    }
    // The weights tend to 1 + S + S² + …, if the slopes S contract.
    let mut weights = vec![Number::ONE; point.rates().len()];
    for _ in 0..rounds {
        system.poll().ok()?;
        let mut contracts = true;
        let mut next = weights.clone();
        for (bank, slopes) in &slopes {
            let terms = slopes.iter().map(|(input, slope)| slope * &weights[input.index()]);
            let reach = terms.fold(Number::ZERO, |sum, term| &sum + &term);
            contracts &= reach < weights[bank.index()];
            next[bank.index()] = (&reach + &Number::ONE).round_up(&Number::fraction(1, 1024));
        }
        if contracts {
            return Some(());
        }
        weights = next;
    }
    None
}
