//! Which banks can influence one bank's outcome, or whether the process ends.

use petgraph::unionfind::UnionFind;
use seqclear_model::{BankId, Part, System};

use crate::spaces::reduced::Context;
use crate::support::{Budget, Stopped, at_risk};

/// The moving banks outside these parts only follow the others, and always come to rest.
pub(super) struct Influence {
    /// The bank, all that it depends on, and the possible loops that depend on any of that.
    pub(super) own: Part,
    /// The other possible loops with all that they depend on. They decide only whether there is an
    /// end, and share no moving bank with each other or with `own`.
    pub(super) apart: Vec<Part>,
    /// Every moving bank, with the tail last and in order. Empty if `own` has them all.
    pub(super) turns: Vec<BankId>,
}

/// The moving banks, with the tail last and in order.
pub(super) fn turns(context: &Context) -> Vec<BankId> {
    context.core.iter().chain(context.tail.iter().flatten()).copied().collect()
}

impl Influence {
    pub(super) fn whole(system: &System, bank: BankId) -> Self {
        let state = system.initial_state();
        let own = system.part(&state, state.rates(), &[at_risk(system), vec![bank]].concat());
        Self { own, apart: Vec::new(), turns: Vec::new() }
    }

    pub(super) fn new(system: &System, bank: BankId, budget: &Budget) -> Result<Self, Stopped> {
        let state = system.initial_state();
        let context = Context::new(system, &state, budget)?;
        let mut needed = vec![bank];
        if !system.model().is_monotone() {
            needed.extend(context.core.iter().filter(|&&other| other != bank));
        }
        let mut is_needed = vec![false; system.network().banks().len()];
        needed.iter().for_each(|bank| is_needed[bank.index()] = true);
        let (mut groups, mut next) = (UnionFind::new(is_needed.len()), 0);
        while let Some(&reader) = needed.get(next) {
            next += 1;
            for input in inputs(system, reader).filter(|&input| !context.envelope.is_point(input)) {
                groups.union(reader.index(), input.index());
                if !std::mem::replace(&mut is_needed[input.index()], true) {
                    needed.push(input);
                }
            }
        }
        let group = |bank: &BankId| groups.find(bank.index());
        needed.sort_by_key(group);
        let (own, mut apart): (Vec<_>, Vec<_>) = needed
            .chunk_by(|one, other| group(one) == group(other))
            .partition(|banks| banks.contains(&bank));
        apart.sort_by_key(|banks| banks.len());
        let mut turns = turns(&context);
        if turns.iter().all(|other| group(other) == group(&bank)) {
            turns.clear();
        }
        let part = |banks: &[BankId]| system.part(&state, state.rates(), banks);
        Ok(Self { own: part(own[0]), apart: apart.into_iter().map(part).collect(), turns })
    }
}

/// The banks whose steps can change this one's balance sheet, or freeze one of its swaps.
fn inputs(system: &System, bank: BankId) -> impl Iterator<Item = BankId> {
    let swaps = || system.swaps_of(bank).map(|swap| &system.network().swaps()[swap]);
    let freezers = swaps().filter(|_| system.model().freezes()).map(|swap| swap.creditor);
    system.debtors(bank).chain(swaps().map(|swap| swap.reference)).chain(freezers)
}
