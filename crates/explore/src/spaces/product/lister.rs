//! The best endstates of the whole, and each bank's lowest and highest rate, from those of the parts.

use std::sync::Arc;

use seqclear_model::System;

use super::Product;
use super::best::BestCombinations;
use super::tail::SharedTail;
use super::witness::Assembler;
use crate::answer::{Endstate, Exploration, Goal, Options, Outlook};
use crate::support::{Budget, Stopped};

/// Ranks the combinations of a product that has some.
pub(crate) struct Lister<'a> {
    product: &'a Product,
    tail: SharedTail<'a>,
    assembler: Assembler<'a>,
    budget: &'a Budget,
}

impl<'a> Lister<'a> {
    pub(crate) fn new(
        product: &'a Product,
        system: &System,
        options: &Options,
        budget: &'a Arc<Budget>,
    ) -> Result<Self, Stopped> {
        let Product { state, shared, parts, .. } = product;
        let tail = budget.keep(|| SharedTail::new(system, state, shared, parts, budget))?;
        let assembler = Assembler::new(product, options.max_ordering, budget);
        Ok(Self { product, tail, assembler, budget })
    }

    /// Appends the best endstates. An error means that they may not be the best.
    pub(crate) fn best(
        &mut self,
        goal: Goal,
        wanted: usize,
        list: &mut Vec<Endstate>,
        outlook: &mut Outlook,
    ) -> Result<(), Stopped> {
        let ranking =
            BestCombinations::new(&self.product.parts, &mut self.tail, goal, wanted, self.budget);
        if self.product.is_whole() {
            outlook.prove_count(goal, self.product.settled_defaults() + ranking.bound());
        }
        let budget = self.budget;
        for (rank, chosen) in budget.keep(|| ranking.combinations(wanted, budget))?.enumerate() {
            let endstate = budget.keep(|| self.assembler.endstate(&self.tail, &chosen))?;
            if rank == 0 {
                outlook.see(&endstate);
            }
            list.push(endstate);
        }
        ranking.proven
    }

    /// The fewest defaults come first, as they are usually the easiest to prove. After a stop, each
    /// step still gives what it can.
    pub(crate) fn list(&mut self, count: usize, found: &mut Exploration) -> Result<(), Stopped> {
        let (whole, mut extreme, mut listed) = (self.product.is_whole(), Vec::new(), Vec::new());
        let outlook = found.outlook.as_mut().expect("there is an endstate");
        let proven = self.best(Goal::Fewest, 1, &mut extreme, outlook);
        let Some(fewest) = extreme.pop() else { return proven };
        self.budget.begin_grace();
        let others = self.ranges(outlook).and(self.best(Goal::Fewest, count, &mut listed, outlook));
        // A second ranking that was stopped may not have come across it.
        if listed.first().is_none_or(|first| first.defaults.len() > fewest.defaults.len()) {
            listed.insert(0, fewest.clone());
            listed.truncate(count);
        }
        (found.endstates, found.fewest) = (listed, (proven.is_ok() && whole).then_some(fewest));
        let most = self.best(Goal::Most, 1, &mut extreme, outlook);
        found.most = extreme.pop().filter(|_| most.is_ok() && whole);
        proven.and(others).and(most)
    }

    /// Each bank's lowest and highest rate. One endstate must have been seen.
    fn ranges(&mut self, outlook: &mut Outlook) -> Result<(), Stopped> {
        let product = self.product;
        for part in &product.parts {
            for bank in part.members() {
                self.budget.poll()?;
                let range = outlook.bank(part.part.global(bank));
                (0..part.ends.len()).for_each(|end| range.see(&part.rate(end as u32, bank)));
            }
        }
        let mut in_tail = vec![false; outlook.banks.len()];
        product.shared.iter().flatten().for_each(|bank| in_tail[bank.index()] = true);
        let others = outlook.banks.iter_mut().zip(in_tail).filter(|&(_, in_tail)| !in_tail);
        let is_whole = product.is_whole();
        others.filter(|_| is_whole).for_each(|(bank, _)| bank.close());
        self.tail.ranges(is_whole, outlook)
    }
}
