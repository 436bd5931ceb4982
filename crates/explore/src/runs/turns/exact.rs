//! Turns in exact numbers, until a round begins where an earlier one did.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use seqclear_model::{BankId, Run, State};

use super::Repetition;
use crate::bounds::fates::Books;
use crate::runs::witness::EXACT_COST;
use crate::support::{Budget, Stopped};

/// None if a rate grows long, or no state repeats soon.
pub(super) fn repeat(
    books: Option<&Books>,
    mut run: Run,
    turns: &[usize],
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Repetition>, Stopped> {
    let banks = run.system().network().bank_ids();
    let mut stirs = Vec::from_iter(banks.map(|bank| Some(run.is_updatable(bank))));
    let mut rounds = IndexSet::<State, FxBuildHasher>::default();
    let period = loop {
        let (earlier, is_new) = rounds.insert_full(run.state().clone());
        if !is_new {
            break rounds.len() - earlier;
        } else if rounds.len() > budget.tuning.turn_rounds {
            return Ok(None);
        }
        for bank in turns.iter().map(|&bank| BankId::new(bank)) {
            budget.poll()?;
            // A rate that is long from the start does not count, as long as it stays the same.
            if run.is_updatable(bank) && run.target(bank).bits() > budget.tuning.tie_bits {
                return Ok(None);
            }
            run.step(bank)?;
            *work += EXACT_COST * (1 + run.affected().len() as u64);
            let stirred = run.affected().iter().filter(|&&other| run.is_updatable(other));
            stirred.for_each(|other| stirs[other.index()] = Some(true));
        }
    };

    let rates = run.state().rates().iter();
    let mut fates = Vec::from_iter(rates.map(|rate| [rate.is_one(), !rate.is_one()]));
    let (mut figures, mut settles) = (books.map(|books| books.figures_of(run.state())), true);
    for &bank in turns.iter().cycle().take(period * turns.len()) {
        budget.poll()?;
        if run.step(BankId::new(bank))? {
            settles = false;
            fates[bank][usize::from(!run.state().rates()[bank].is_one())] = true;
            books.inspect(|books| books.figures_of(run.state()).add_to(&mut figures));
        }
    }
    Ok(Some(Repetition { turns: turns.to_vec(), fates, stirs, settles: Some(settles), figures }))
}
