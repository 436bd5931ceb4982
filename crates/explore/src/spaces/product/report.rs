//! From the outcomes of the parts to a report on the whole.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigUint;
use seqclear_model::{BankId, System};

use super::Product;
use super::best::BestCombinations;
use super::tail::SharedTail;
use super::witness::Assembler;
use crate::answer::{Endless, Endstate, Exploration, Goal, Options, Outlook, Verdict};
use crate::runs::fairness;
use crate::runs::fairness::Lasso;
use crate::support::{Budget, Stopped};

/// With more endstates than 2 to this power, their distribution is not worked out.
const DISTRIBUTION_BITS: u64 = 512;

/// Ranks the combinations of a product that has some.
pub(super) struct Lister<'a> {
    product: &'a Product,
    tail: SharedTail<'a>,
    assembler: Assembler<'a>,
    budget: &'a Budget,
}

impl<'a> Lister<'a> {
    pub(super) fn new(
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
    pub(super) fn best(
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
        if ranking.proven { Ok(()) } else { Err(Stopped {}) }
    }

    /// The fewest defaults come first, as they are usually the easiest to prove. After a stop, each
    /// step still gives what it can.
    fn list(&mut self, count: usize, found: &mut Exploration, outlook: &mut Outlook) {
        let (whole, mut extreme, mut listed) = (self.product.is_whole(), Vec::new(), Vec::new());
        let proven = self.best(Goal::Fewest, 1, &mut extreme, outlook).is_ok();
        let Some(fewest) = extreme.pop() else { return };
        self.budget.begin_grace();
        _ = self.ranges(outlook);
        _ = self.best(Goal::Fewest, count, &mut listed, outlook);
        // A second ranking that was stopped may not have come across it.
        if listed.first().is_none_or(|first| first.defaults.len() > fewest.defaults.len()) {
            listed.insert(0, fewest.clone());
            listed.truncate(count);
        }
        (found.endstates, found.fewest) = (listed, (proven && whole).then_some(fewest));
        let proven = self.best(Goal::Most, 1, &mut extreme, outlook).is_ok();
        found.most = extreme.pop().filter(|_| proven && whole);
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
        others.filter(|_| product.is_whole()).for_each(|(bank, _)| bank.close());
        self.tail.ranges(product.is_whole(), outlook)
    }
}

impl Product {
    /// Convolves the parts' distributions, which leaves out any shared tail.
    fn distribution(&self) -> BTreeMap<usize, BigUint> {
        let (mut total, mut shift) = (BTreeMap::from([(0, 1_u8.into())]), self.settled_defaults());
        for part in &self.parts {
            if let [(_, defaults)] = part.ends[..] {
                shift += defaults as usize;
                continue;
            }
            let mut next = BTreeMap::<usize, BigUint>::new();
            for group in part.ends.chunk_by(|a, b| a.1 == b.1) {
                for (defaults, ways) in &total {
                    *next.entry(defaults + group[0].1 as usize).or_default() += ways * group.len();
                }
            }
            total = next;
        }
        total.into_iter().map(|(defaults, ways)| (defaults + shift, ways)).collect()
    }

    pub(super) fn report(
        &self,
        system: &System,
        options: &Options,
        budget: &Arc<Budget>,
        found: &mut Exploration,
    ) {
        let parts = || self.parts.iter();
        found.states = self.states();
        found.transitions = parts().map(|part| part.visited.transitions).sum::<u64>()
            + u64::from(!self.prefix.is_empty());
        found.endstates_found = parts().map(|part| BigUint::from(part.ends.len())).product();
        found.endstate_count = self.is_whole().then(|| found.endstates_found.clone());
        let cheap = (1..=DISTRIBUTION_BITS).contains(&found.endstates_found.bits());
        found.distribution =
            (self.is_whole() && self.shared.is_empty() && cheap).then(|| self.distribution());
        let (ends, stop_reason) = (found.endstates_found.bits() > 0, self.stop_reason());
        found.stabilizes = match (ends, parts().any(|part| part.infinite.is_known())) {
            (false, _) if self.is_whole() => Verdict::Never,
            (true, true) => Verdict::Sometimes,
            (true, false) if stop_reason.is_none() => Verdict::Always,
            _ => Verdict::Unknown,
        };
        if found.stabilizes == Verdict::Always {
            (found.fair_loop, found.loop_count) = (Some(false), Some(0));
        }
        if let Some(reason) = stop_reason {
            budget.stop(reason);
            budget.begin_grace();
        }

        let after_prefix = |steps: &[BankId]| [&self.prefix, steps].concat();
        found.endless =
            parts().find_map(|part| part.infinite.endless.as_ref()).map(|[steps, banks]| {
                let prefix =
                    Some(after_prefix(steps)).filter(|all| all.len() <= options.max_ordering);
                Endless { prefix, banks: banks.clone() }
            });
        let lassos = parts().flat_map(|part| &part.infinite.loops).take(options.list.max(1));
        let lassos =
            lassos.map(|l| Lasso { prefix: after_prefix(&l.prefix), cycle: l.cycle.clone() });
        _ = fairness::report(system, lassos.collect(), options, budget, found);

        let mut outlook = Outlook::new(system);
        if ends && let Ok(mut lister) = Lister::new(self, system, options, budget) {
            lister.list(options.list, found, &mut outlook);
        }
        found.outlook = (found.stabilizes != Verdict::Never).then_some(outlook);
        found.stop_reason = budget.reason();
    }
}
