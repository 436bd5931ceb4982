//! From an outcome of each part to an endstate of the whole, with its ordering.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use seqclear_model::BankId;

use super::Product;
use super::tail::SharedTail;
use crate::answer::{Endstate, defaults_of};
use crate::engine::analysis::Graph;
use crate::spaces::reduced::Reduced;
use crate::support::{Budget, Stopped};

pub(super) struct Assembler<'a> {
    product: &'a Product,
    budget: &'a Arc<Budget>,
    longest: usize,
    /// By part and outcome.
    orderings: FxHashMap<(usize, u32), Option<Vec<BankId>>>,
}

impl<'a> Assembler<'a> {
    pub(super) fn new(product: &'a Product, longest: usize, budget: &'a Arc<Budget>) -> Self {
        Self { product, budget, longest, orderings: FxHashMap::default() }
    }

    pub(super) fn endstate(
        &mut self,
        tail: &SharedTail,
        chosen: &[u32],
    ) -> Result<Endstate, Stopped> {
        self.budget.poll()?;
        let mut state = self.product.state.clone();
        let mut ordering = Some(self.product.prefix.clone());
        for (number, (part, &outcome)) in self.product.parts.iter().zip(chosen).enumerate() {
            for bank in part.members() {
                state.set_rate(part.part.global(bank), part.rate(outcome, bank));
            }
            let steps = match self.orderings.entry((number, outcome)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => {
                    let space = Reduced::new(self.budget.govern(&part.part.system), self.budget)
                        .with_short_edges(part.has_short_edges);
                    let mut graph = Graph::new(&space, &part.visited, self.budget);
                    unknown.insert(graph.ordering_to(part.ends[outcome as usize].0, self.longest)?)
                }
            };
            ordering = ordering.zip(steps.as_ref()).map(|(mut ordering, steps)| {
                ordering.extend(steps.iter().map(|&bank| part.part.global(bank)));
                ordering
            });
        }
        let last = tail.settle(&mut state)?;
        let ordering = ordering.map(|ordering| [ordering, last].concat());
        let ordering = ordering.filter(|ordering| ordering.len() <= self.longest);
        Ok(Endstate::exact(defaults_of(&state), ordering))
    }
}
