//! Random orderings, followed in floats. They show what is usual, and suggest witnesses.

use std::cmp::Reverse;

use seqclear_model::{Model, Rng, System};

use super::{Ended, Method, Turn, after_the_searches};
use crate::bounds::fates::Books;
use crate::runs::{self, Candidate, Proven, Sketch};
use crate::solve::Evidence;
use crate::solve::evidence::{End, Group, Tally};
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::support::{Budget, Stopped, is_large};

/// How many are followed by default.
const DEFAULT_SAMPLES: u64 = 200;
/// So many are followed even where they can find nothing that other methods miss.
const FEW_SAMPLES: u64 = 16;
/// How many are followed side by side.
const BATCH: u64 = 256;
/// How many orders of turns are tried for a witness of one's outcome.
const SAMPLE_CYCLES: usize = 20;

#[derive(Default)]
pub(super) struct RandomOrderings {
    /// The first follows them, and the second proves what they suggest.
    turns: u8,
}

impl<'a> Method<'a> for RandomOrderings {
    fn name(&self) -> &'static str {
        "random orderings"
    }

    fn due(&self, job: &Job<'a>, want: Want, _: &Evidence) -> Option<Work> {
        match (want.fact, self.turns) {
            (_, 2..) => None,
            (Fact::Observed | Fact::Figures | Fact::Outcomes, 0) => Some(1),
            (Fact::Figures, 1) => Some(job.small_search() + 1),
            (Fact::Holds(_), _) => after_the_searches(job),
            _ => None,
        }
    }

    fn advance(&mut self, job: &Job<'a>, _: &Turn, evidence: &mut Evidence) -> Ended {
        self.turns += 1;
        job.budget.overdue()?;
        if self.turns == 1 {
            job.budget.monitor.note("random orderings");
            evidence.tally = tally(job, evidence.settles == Some(true));
            if evidence.all.witnesses.known.counts.is_none() {
                let first = runs::prove(job.books(), &[], 0, &mut 0, &job.budget)?;
                first.into_iter().for_each(|proven| evidence.add_witness(proven));
            }
            return job.budget.poll();
        }
        let Some(tally) = evidence.tally.take() else { return Ok(()) };
        let ended = add_witnesses(job, &tally, evidence);
        evidence.tally = Some(tally);
        ended
    }
}

fn follow(sketch: &mut Sketch, seed: u64, budget: &Budget) -> Result<(bool, f64), Stopped> {
    budget.poll()?;
    sketch.at_random(&mut Rng::with_seed(seed), budget)
}

/// By default they have little work, and less where every ordering is known to come to rest or each
/// takes long.
fn tally(job: &Job, settles: bool) -> Option<Tally> {
    let count = Some(job.samples.unwrap_or(DEFAULT_SAMPLES)).filter(|&count| count > 0)?;
    let (most, network, books) = (job.tuning().fixed_work, job.system.network(), job.books());
    let (little, may_stop) = (most / 25, settles || is_large(&job.system));
    let goes_on = |done, work| {
        job.samples.is_some() || work < if may_stop && done >= FEW_SAMPLES { little } else { most }
    };
    // Debts alone lead to one vector under every rule, and clearing at each step is costly.
    let is_costly = books.clears() && books.at_risk.len() as u64 * books.work() > little;
    let is_plain = is_costly && !network.has_swaps() && books.precision == 0.0;
    let plain = || job.budget.govern(&System::new(network, Model::reversible()));
    let plain = is_plain.then(|| Books::new(&plain(), &job.budget.tuning));
    let (books, budget) = (plain.as_ref().unwrap_or(books), &job.budget);

    let mut tally = Tally { groups: <_>::default(), unit: books.unit };
    let (blank, base) = (Sketch::new(books), Rng::with_seed(job.seed).u64(..));
    let (mut done, mut spent) = (0, 0);
    while done < count && goes_on(done, spent) && budget.reason().is_none() {
        let batch = (done..count).take((done / 2).clamp(2, BATCH) as usize);
        let ends = job.threads.map(batch.map(|at| base.wrapping_add(at)).collect(), |seed| {
            let mut sketch = blank.clone();
            let (converges, unpaid) = follow(&mut sketch, seed, budget)?;
            let end = End { defaults: sketch.defaults(), converges };
            Ok::<_, Stopped>((end, seed, unpaid, sketch.work))
        });
        for (end, seed, unpaid, work) in ends.into_iter().map_while(Result::ok) {
            tally
                .groups
                .entry(end)
                .or_insert(Group { seed, unpaid: Vec::new() })
                .unpaid
                .push(unpaid);
            (done, spent) = (done + 1, spent + work);
        }
    }
    Some(tally)
}

/// Looks for witnesses of the extremes, and then of what is new, the commonest first.
fn add_witnesses(job: &Job, tally: &Tally, evidence: &mut Evidence) -> Ended {
    let (books, mut groups) = (job.books(), Vec::from_iter(&tally.groups));
    groups.sort_by_key(|(_, group)| Reverse(group.unpaid.len()));
    let count = |(end, _): &&(&End, _)| end.defaults.len();
    let extremes = [groups.iter().min_by_key(count), groups.iter().rev().max_by_key(count)];
    // Where every ordering ends, the climbers find the rest sooner.
    let (mut work, most) = (0, if books.always_ends() { 0 } else { job.tuning().fixed_work / 8 });
    for (at, (end, group)) in extremes.into_iter().flatten().chain(&groups).enumerate() {
        let End { defaults, converges } = end;
        let findings = if *converges { &evidence.at_rest } else { &evidence.all };
        let known = &findings.witnesses.known;
        let is_new = known.is_beaten(defaults.len()) || known.lacks(defaults);
        if is_new && findings.proof.allows(defaults) && (at < 3 || work < most) {
            let found = prove(books, group.seed, &mut work, &job.budget)?;
            found.into_iter().for_each(|proven| evidence.add_witness(proven));
        }
    }
    Ok(())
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
