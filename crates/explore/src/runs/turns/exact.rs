//! Turns in exact numbers, until a round begins where an earlier one did.

use seqclear_model::{BankId, Run};

use super::Repetition;
use crate::bounds::fates::Books;
use crate::runs::chooser::{Caps, Listed, follow};
use crate::runs::rounds::Rounds;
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
    let stir = |run: &Run| {
        *work += EXACT_COST * run.affected().len() as u64;
        let stirred = run.affected().iter().filter(|&&other| run.is_updatable(other));
        stirred.for_each(|other| stirs[other.index()] = Some(true));
    };
    let round = Vec::from_iter(turns.iter().copied().map(BankId::new));
    let mut rounds = Rounds::new(&round, budget.tuning.turn_rounds, budget, stir);
    let period = rounds.until_repeat(&mut run, budget.tuning.tie_bits);
    let given = rounds.given;
    *work += EXACT_COST * given;
    let Some(period) = period? else { return Ok(None) };

    let rates = run.state().rates().iter();
    let mut fates = Vec::from_iter(rates.map(|rate| [rate.is_one(), !rate.is_one()]));
    let (mut figures, mut settles) = (books.map(|books| books.figures_of(run.state())), true);
    let note = |run: &Run, bank: BankId| {
        settles = false;
        fates[bank.index()][usize::from(!run.state().rate(bank).is_one())] = true;
        books.inspect(|books| books.figures_of(run.state()).add_to(&mut figures));
    };
    let once_more = round.iter().copied().cycle().take(period.rounds * round.len());
    follow(&mut run, &mut Listed { turns: once_more, note, budget }, Caps::NONE)?;
    Ok(Some(Repetition { turns: turns.to_vec(), fates, stirs, settles: Some(settles), figures }))
}
