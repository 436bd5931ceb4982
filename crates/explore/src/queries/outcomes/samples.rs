//! How often each bank defaults in random orderings.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use seqclear_model::{BankId, Rng};

use crate::answer::{Observed, OutcomeOptions};
use crate::bounds::fates::Books;
use crate::runs::{Sketch, prove};
use crate::solve::closing::Witnesses;
use crate::support::{Budget, Stopped, Threads};
use crate::tuning::SAMPLE_BATCH;

/// Follows the samples until they are done or the budget stops. The commonest default sets are
/// proven too, and added to the witnesses.
pub(super) fn observe(
    books: &Books,
    options: &OutcomeOptions,
    witnesses: &mut Witnesses,
    threads: &Threads,
    budget: &Budget,
) -> Observed {
    let (moves, blank) = (Sketch::moves(books), Sketch::new(books));
    let base = Rng::with_seed(options.seed).u64(..);
    let follow = |sample: u64| {
        budget.poll()?;
        let mut sketch = blank.clone();
        let rng = &mut Rng::with_seed(base.wrapping_add(sample));
        let converges = sketch.at_random(&moves, rng, budget)?;
        Ok::<_, Stopped>(converges.then_some(sketch))
    };
    let defaults_of = |sketch: Sketch| {
        let banks = books.at_risk.iter().filter(|&&bank| sketch.is_default(bank));
        Vec::from_iter(banks.map(|&bank| BankId::new(bank)))
    };
    let defaults = vec![0; books.sheets.len()];
    let mut observed = Observed { samples: 0, unsettled: 0, defaults, default_sets: Vec::new() };
    // How often each set came up, and in which sample first.
    let mut sets = BTreeMap::<Vec<BankId>, (u64, u64)>::new();
    while observed.samples < options.samples && budget.reason().is_none() {
        let batch = (observed.samples..options.samples).take(SAMPLE_BATCH as usize).collect();
        let ends = threads.map(batch, |sample| follow(sample).map(|end| end.map(defaults_of)));
        for end in ends.into_iter().map_while(Result::ok) {
            match end {
                Some(banks) => {
                    banks.iter().for_each(|bank| observed.defaults[bank.index()] += 1);
                    sets.entry(banks).or_insert((0, observed.samples)).0 += 1;
                }
                None => observed.unsettled += 1,
            }
            observed.samples += 1;
        }
    }
    let mut sets = Vec::from_iter(sets);
    sets.sort_by_key(|(banks, (times, _))| (Reverse(*times), banks.len()));
    let count = |set: &&(Vec<BankId>, _)| set.0.len();
    let extremes = [sets.iter().min_by_key(count), sets.iter().max_by_key(count)];
    let listed = sets.iter().take(options.search.list);
    let samples = extremes.into_iter().flatten().chain(listed).map(|(_, (_, first))| *first);
    let proven = threads.map(samples.collect(), |sample| {
        let sketch = follow(sample).ok()??;
        prove(books, &sketch.ordering, sketch.settled, &mut 0, budget).ok()?
    });
    proven.into_iter().flatten().for_each(|proven| witnesses.add(proven));
    sets.truncate(options.search.list);
    observed.default_sets = sets.into_iter().map(|(banks, (times, _))| (banks, times)).collect();
    observed
}
