//! Proves that a run's default set is final, and that its rates converge.
//!
//! It grows a box around the current rates until every target over the box lies within it. No
//! ordering can then leave the box. If the same banks are insolvent all over it, and the updates
//! contract it, every fair ordering converges with those banks in default.

use super::enclosed::EnclosedRun;
use super::growth::closed_box;
use crate::bounds::fates::{At, Contraction, Rates, Swap};

/// Where every fair ordering goes from some state.
pub(crate) struct Limit<'a> {
    /// Its intervals hold every state that can follow.
    states: EnclosedRun<'a>,
    pub(crate) contraction: Contraction,
}

impl<'a> EnclosedRun<'a> {
    /// None if there is no proof from this state.
    pub(crate) fn limit(&mut self) -> Option<Limit<'a>> {
        self.refresh();
        let (books, defaults) = (self.books, self.moving_defaults());
        let work = books.work();
        let keeps_fates = |run: &Self| {
            let keeps =
                |&b: &usize| run.target(b).is_some_and(|t| t.is_default == run.rates[b].is_default);
            books.at_risk.iter().all(keeps)
        };
        self.work += 2 * work;
        keeps_fates(self).then_some(())?;
        self.work += 20 * work;

        let mut states = self.clone();
        let mut order = books.debtors_first().to_vec();
        order.retain(|&bank| self.rates[bank].is_default);
        closed_box(self.intervals(), |ends| {
            (!books.is_stopped()).then(|| states.set_all(ends))?;
            for &bank in &order {
                let target = states.target(bank).filter(|target| target.is_default)?;
                ends[bank] = ends[bank].hull(target.interval);
                states.set(bank, ends[bank]);
            }
            Some(())
        })?;
        keeps_fates(&states).then_some(())?;
        let either = |bank: usize| states.paid[bank].hull(states.rates[bank].interval);
        let at = At(either, |swap: &Swap| states.reference(swap));
        let is_frozen = |swap: &Swap| states.frozen[swap.id].is_some();
        let contraction = Contraction::prove(books, &defaults, &at, is_frozen)?;
        Some(Limit { states, contraction })
    }
}

impl<'a> Limit<'a> {
    /// A run whose intervals hold the limit itself. It can take no step.
    pub(crate) fn rates(self) -> EnclosedRun<'a> {
        let Self { mut states, contraction } = self;
        for _ in 0..states.books.tuning.box_narrowings {
            let mut is_shrinking = false;
            for &bank in &contraction.order {
                let old = states.rates[bank].interval;
                let new = states.target(bank).map_or(old, |target| old.meet(target.interval));
                is_shrinking |= old.width() - new.width() > f64::EPSILON;
                states.set(bank, new);
            }
            if !is_shrinking || states.books.is_stopped() {
                break;
            }
            states.clear();
        }
        states
    }
}
