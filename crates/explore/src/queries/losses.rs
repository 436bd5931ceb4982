//! What the rates of a result mean in money. It needs no search, only a pass over the contracts.

use std::ops::RangeInclusive;

use seqclear_model::{BankId, Model, Network, Number, State, System};

use crate::algebra::Interval;
use crate::answer::{DefaultRates, Exploration, Losses, Rate};
use crate::bounds::fates::{Books, Hull, Swap, in_range};
use crate::support::{is_large, size, state_at};

/// The same for the endstates whose losses a report works out one by one.
const LOSSES_WORK: usize = 5_000_000;

impl Losses {
    /// Over the limit or the enclosure, or else over all endstates. None if there is none of these.
    #[doc(hidden)]
    pub fn of_exploration(network: &Network, model: &Model, found: &Exploration) -> Option<Self> {
        if let Some(limit) = &found.limit {
            return Some(Self::of_rates(network, model, &DefaultRates::Exact(limit.clone())));
        } else if let Some(enclosure) = &found.enclosure {
            let rates = DefaultRates::Enclosed(enclosure.clone());
            return Some(Self::of_rates(network, model, &rates));
        }
        let (outlook, books) = (found.outlook.as_ref()?, books(network, model));
        let listed = found.endstates.len();
        // Banks seldom do worst all at once, so the endstates say more than each bank's range.
        if found.endstate_count == Some(listed.into())
            && listed <= 1 + LOSSES_WORK / size(&books.system)
        {
            let hulls = found.endstates.iter().map(|end| at(&books, &end.defaults));
            return hulls.reduce(|hull, other| hull.with(&other)).map(|hull| hull.losses());
        }
        let rates = network.bank_ids().zip(outlook.banks.iter().map(|bank| interval(&bank.proven)));
        Some(within(&books, rates).losses())
    }

    /// Where these banks have these rates and the others 1, whatever ordering led there.
    #[doc(hidden)]
    pub fn of_rates(network: &Network, model: &Model, rates: &DefaultRates) -> Self {
        at(&books(network, model), rates).losses()
    }

    /// In one state, whose frozen swaps are known.
    #[doc(hidden)]
    pub fn of_state(network: &Network, model: &Model, state: &State) -> Self {
        books(network, model).figures_of(state).losses()
    }
}

fn books(network: &Network, model: &Model) -> Books {
    let system = System::new(network, model.clone());
    // The floors only narrow some intervals, and no limit would stop the work on them.
    if is_large(&system) {
        Books::unlinked(&system)
    } else {
        Books::new(&system, &Default::default())
    }
}

fn interval(range: &RangeInclusive<Number>) -> Interval {
    Interval::of(range.start()).hull(Interval::of(range.end()))
}

fn at(books: &Books, rates: &DefaultRates) -> Hull {
    let system = &books.system;
    if let Some(exact) = rates.exact().filter(|_| !system.model().freezes() || !books.has_swaps()) {
        return books.figures_of(&state_at(system, exact));
    }
    let intervals = rates.iter().map(|(bank, rate)| match rate {
        Rate::Exact(rate) => (bank, Interval::of(rate)),
        Rate::Enclosed(range) => (bank, interval(range)),
    });
    within(books, intervals)
}

/// Rates do not tell when a swap froze, so it counts at any value that it can have frozen at.
fn within(books: &Books, given: impl Iterator<Item = (BankId, Interval)>) -> Hull {
    let model = books.system.model();
    let mut rates = vec![Interval::ONE; books.sheets.len()];
    given.for_each(|(bank, rate)| rates[bank.index()] = in_range(rate));
    // In the monotone model no rate was ever below its last.
    let lowest =
        |bank: usize| if model.is_monotone() { rates[bank].low } else { books.floor[bank] };
    let reference = |swap: &Swap| {
        if model.freezes() && lowest(swap.seller).min(lowest(swap.buyer)) < 1.0 {
            Interval::new(lowest(swap.reference), 1.0)
        } else {
            rates[swap.reference]
        }
    };
    books.figures(|bank| rates[bank], reference)
}
