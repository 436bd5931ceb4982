//! What comes of random orderings, which are followed in floats.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use seqclear_model::{BankId, Number, Rng};

use super::evidence::OutcomeEvidence;
use crate::answer::{Observed, Spread};
use crate::bounds::fates::{Books, Hull, Unit};
use crate::runs::{Candidate, Proven, Sketch};
use crate::support::{Budget, Stopped, Threads};
use crate::tuning::{SAMPLE_BATCH, SAMPLE_CYCLES, SAMPLE_PROOFS_WORK};

/// The banks in default in the long run, and whether the ordering came to rest.
type End = (Vec<usize>, bool);

/// The orderings with one end.
struct Group {
    /// The seed of the first.
    seed: u64,
    /// What each left unpaid.
    unpaid: Vec<f64>,
}

/// With the unit of what is unpaid.
pub(super) struct Samples(BTreeMap<End, Group>, Unit);

fn follow(sketch: &mut Sketch, seed: u64, budget: &Budget) -> Result<(bool, f64), Stopped> {
    budget.poll()?;
    sketch.at_random(&mut Rng::with_seed(seed), budget)
}

impl Samples {
    /// Follows up to `count` of them, while `goes_on` with so many done for so much work.
    pub(super) fn follow(
        books: &Books,
        count: u64,
        goes_on: impl Fn(u64, u64) -> bool,
        seed: u64,
        threads: &Threads,
        budget: &Budget,
    ) -> Self {
        let (mut samples, base) = (Self(BTreeMap::new(), books.unit), Rng::with_seed(seed).u64(..));
        let (blank, mut done, mut spent) = (Sketch::new(books), 0, 0);
        while done < count && goes_on(done, spent) && budget.reason().is_none() {
            let batch = (done..count).take((done / 2).clamp(2, SAMPLE_BATCH) as usize);
            let ends = threads.map(batch.map(|at| base.wrapping_add(at)).collect(), |seed| {
                let mut sketch = blank.clone();
                let (converges, unpaid) = follow(&mut sketch, seed, budget)?;
                Ok::<_, Stopped>(((sketch.defaults(), converges), seed, unpaid, sketch.work))
            });
            for (end, seed, unpaid, work) in ends.into_iter().map_while(Result::ok) {
                samples
                    .0
                    .entry(end)
                    .or_insert(Group { seed, unpaid: Vec::new() })
                    .unpaid
                    .push(unpaid);
                (done, spent) = (done + 1, spent + work);
            }
        }
        samples
    }

    /// Looks for witnesses of the extremes, and then of what is new, the commonest first.
    pub(super) fn prove(
        &self,
        books: &Books,
        evidence: &mut OutcomeEvidence,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let mut groups = Vec::from_iter(&self.0);
        groups.sort_by_key(|(_, group)| Reverse(group.unpaid.len()));
        let count = |(end, _): &&(&End, _)| end.0.len();
        let extremes = [groups.iter().min_by_key(count), groups.iter().rev().max_by_key(count)];
        // Where every ordering ends, the climbers find the rest sooner.
        let (mut work, most) = (0, if books.always_ends() { 0 } else { SAMPLE_PROOFS_WORK });
        for (at, (end, group)) in extremes.into_iter().flatten().chain(&groups).enumerate() {
            let (defaults, converges) = end;
            let findings = if *converges { &evidence.at_rest } else { &evidence.all };
            let known = &findings.witnesses.known;
            let is_new = known.is_beaten(defaults.len()) || known.lacks(defaults);
            if is_new && findings.proof.allows(defaults) && (at < 3 || work < most) {
                prove(books, group.seed, &mut work, budget)?
                    .into_iter()
                    .for_each(|it| evidence.add(it));
            }
        }
        Ok(())
    }

    /// The tally of the orderings that agree with what is proven. Any other was cut off before it
    /// had its outcome, or was misled by rounding.
    pub(super) fn observed(&self, evidence: &OutcomeEvidence, list: usize) -> Observed {
        let proof = &evidence.all.proof;
        let mut observed = Observed { defaults: vec![0; proof.fates.len()], ..<_>::default() };
        let (mut sets, mut counts, mut unpaid) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for ((defaults, converges), group) in &self.0 {
            let times = group.unpaid.len() as u64;
            // An ordering that was still moving comes to rest in the end, if all do.
            let rests = *converges || evidence.settles == Some(true);
            if !(if rests { &evidence.at_rest.proof } else { proof }).allows(defaults) {
                observed.discarded += times;
                continue;
            }
            observed.samples += times;
            observed.unsettled += if rests { 0 } else { times };
            defaults.iter().for_each(|&bank| observed.defaults[bank] += times);
            *sets.entry(defaults).or_default() += times;
            *counts.entry(defaults.len()).or_default() += times;
            unpaid.extend(&group.unpaid);
        }
        let mut sets = Vec::from_iter(sets);
        sets.sort_by_key(|&(banks, times)| (Reverse(times), banks.len()));
        let set = |(banks, times): (&Vec<usize>, u64)| {
            (banks.iter().copied().map(BankId::new).collect(), times)
        };
        observed.default_sets = sets.into_iter().take(list).map(set).collect();
        observed.counts = counts.into_iter().collect();
        let proven = proof.hull.as_ref().map(Hull::total);
        observed.unpaid = spread(unpaid, |amount| match &proven {
            Some(proven) => {
                self.1.times(amount).clamp(proven.start().clone(), proven.end().clone())
            }
            None => self.1.times(amount),
        });
        observed
    }
}

/// `within` takes back the errors of floats.
fn spread(mut amounts: Vec<f64>, within: impl Fn(Number) -> Number) -> Option<Spread> {
    amounts.sort_by(f64::total_cmp);
    let amount =
        |at: usize| Some(within(format!("{:.5e}", amounts.get(at)?.max(0.0)).parse().ok()?));
    let last = amounts.len().checked_sub(1)?;
    Some(Spread { lowest: amount(0)?, median: amount(last / 2)?, highest: amount(last)? })
}

/// A random ordering that need not converge is no witness. But its beginning, followed by turns in
/// some fixed order or by one stretch of its own steps again and again, often has the same outcome.
fn prove(
    books: &Books,
    seed: u64,
    work: &mut u64,
    budget: &Budget,
) -> Result<Vec<Proven>, Stopped> {
    let mut sample = Sketch::new(books);
    let (converges, _) = follow(&mut sample, seed, budget)?;
    let (wanted, steps) = (Candidate::new(&sample, Vec::new(), converges), &sample.ordering);
    let mut found = Vec::from_iter(wanted.prove(books, work, budget)?);
    let (mut sketch, rng) = (Sketch::new(books), &mut Rng::with_seed(seed));
    let banks = books.at_risk.len();
    for attempt in 0..SAMPLE_CYCLES {
        if found.iter().any(|proven| wanted.is_shown_by(proven)) {
            break;
        }
        let mut turns = books.at_risk.clone();
        rng.shuffle(&mut turns);
        let mut lead = if converges { sample.settled } else { banks << (attempt % 3) };
        if !converges && attempt >= SAMPLE_CYCLES / 2 {
            let length = (banks << (attempt % 5)).min(steps.len() / 2);
            turns.splice(..0, steps[steps.len() - length..].iter().copied());
            lead <<= 2;
        }
        let rests = sketch.by_turns(&steps[..lead.min(steps.len())], &turns, budget)?;
        if rests == converges && sketch.defaults() == sample.defaults() {
            found.extend(Candidate::new(&sketch, turns, rests).prove(books, work, budget)?);
        }
    }
    *work += sample.work + sketch.work;
    Ok(found)
}
