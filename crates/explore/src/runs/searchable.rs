//! Tells from a few turns whether a search of exact states is worth trying.

use seqclear_model::{BankId, Model, Run, System};

use crate::bounds::fates::Books;
use crate::support::{components, is_large};
use crate::tuning::SHORT_BITS;

/// With more banks at risk whose rates are fractions, a search is costly under a precision, and in a
/// tangle under the monotone model.
const MANY_BANKS: usize = 24;
/// So is one where rates may converge and are long, if more banks than this depend on each other.
const TANGLED_BANKS: usize = 6;

/// Whether no rate is longer than this in a few turns of all banks, under the plainest model.
fn has_rates_within(system: &System, bits: usize) -> bool {
    let plain = System::new(system.network(), Model::reversible());
    let mut run = Run::new(&plain).expect("it has no interrupt");
    let mut turns = (0..8).flat_map(|_| plain.network().bank_ids());
    let goes_on = |bank: BankId| bank.index() > 0 || !is_large(system) || system.poll().is_ok();
    turns.all(|bank| goes_on(bank) && run.target(bank).bits() <= bits && run.step(bank).is_ok())
}

/// Whether a reduced search may get through the states, and takes little time over each.
/// In a market each step lengthens the rates, and no search of exact states gets far.
pub(crate) fn suits_a_search(books: &Books) -> bool {
    let (system, model) = (&books.system, books.system.model());
    if model.precision().is_some() {
        // Rounding keeps the rates of a market short, but not its states few.
        return books.at_risk.len() <= MANY_BANKS
            || has_rates_within(system, books.tuning.graph.converging_bits);
    }
    // A long rate costs its state a proof of convergence, which fails slowly in a tangle. The monotone
    // model needs none, but the reduction clears the whole tangle at its lowest rates.
    let is_costly = (!model.is_monotone() || books.at_risk.len() > MANY_BANKS) && is_tangled(books);
    has_rates_within(
        system,
        if is_costly { books.tuning.graph.converging_bits } else { SHORT_BITS },
    )
}

/// Whether the rates of many banks grow long in some orderings, as far as a few turns can tell. Where
/// banks depend on each other, the rates of real amounts do even if these turns end soon.
pub(crate) fn is_a_market(books: &Books) -> bool {
    const GADGET_BITS: usize = 16;
    let is_rounded = books.system.model().precision().is_some();
    books.at_risk.len() > if is_rounded { MANY_BANKS } else { TANGLED_BANKS }
        && !has_rates_within(
            &books.system,
            if is_tangled(books) { GADGET_BITS } else { SHORT_BITS },
        )
}

/// Whether many banks at risk all depend on each other.
fn is_tangled(books: &Books) -> bool {
    let banks = |list: &[usize]| Vec::from_iter(list.iter().copied().map(BankId::new));
    let readers = |bank: BankId| banks(&books.sheets[bank.index()].readers);
    components(banks(&books.at_risk), readers).iter().any(|it| it.len() > TANGLED_BANKS)
}
