//! A quick look before the search: bounds by intervals, and a few sampled endstates. It is what a
//! run has to show if the search gets nowhere.

use std::sync::Arc;

use seqclear_model::{BankId, Bounds, Number, System};

use super::Evidence;
use crate::answer::{Endstate, Exploration, Options, Outlook, Verdict, defaults_of};
use crate::bounds::{convergence, enclose, enclosing_rounds, envelope};
use crate::runs::sample;
use crate::support::{Budget, Threads, logged, size};
use crate::tuning::{
    FRUITLESS_SAMPLES, SAMPLE_BITS, SAMPLE_SWEEPS, SAMPLES, SAMPLING_POLLS, SAMPLING_WORK,
    TWO_THREAD_SIZE, Tuning,
};

pub(crate) struct BoundsAndSamples {
    /// The envelope of the initial state, and the intervals that it shrank to.
    pub(crate) bounds: Option<[Bounds; 2]>,
    pub(crate) samples: Vec<Endstate>,
}

impl BoundsAndSamples {
    /// The budget must govern the system.
    pub(crate) fn new(
        system: &System,
        options: &Options,
        threads: &Threads,
        budget: &Budget,
    ) -> Self {
        let (bounds, samples) =
            (|| bounds(system, &budget.tuning), || samples(system, options, budget));
        let run = || match size(system) > TWO_THREAD_SIZE {
            true => threads.join(bounds, samples),
            false => (bounds(), samples()),
        };
        let result = |(_, samples): &(_, Vec<_>)| format!("{} endstates", samples.len());
        let why = "to have something to show at a limit";
        let (bounds, samples) = logged("bounds and samples", why, run, result);
        Self { bounds, samples }
    }

    pub(crate) fn add_to(&self, outlook: &mut Outlook) {
        self.bounds.iter().for_each(|[_, enclosure]| outlook.prove(enclosure));
        self.samples.iter().for_each(|sample| outlook.see(sample));
        outlook.count();
    }

    /// Adds what the search did not get to.
    pub(super) fn complement(
        mut self,
        system: &System,
        options: &Options,
        budget: &Arc<Budget>,
        evidence: &mut Evidence,
    ) {
        if evidence.is_complete() {
            // The search has them all, and its witnesses are shorter.
            self.samples.clear();
        }
        self.add_to(evidence.outlook());
        evidence.add_endstates(std::mem::take(&mut self.samples), options);
        let (verdict, found) = (evidence.verdict(), &mut evidence.found);
        if found.endstates_found.bits() == 0 && verdict != Verdict::Always {
            self.describe_limit(system, verdict, budget, found);
        }
    }

    fn describe_limit(
        &self,
        system: &System,
        verdict: Verdict,
        budget: &Arc<Budget>,
        found: &mut Exploration,
    ) {
        let Some([envelope, enclosure]) = &self.bounds else { return };
        let intervals = || enclosure.low.iter().zip(&enclosure.high);
        if intervals().any(|(low, high)| high - low >= Number::fraction(1, 1_000_000_000)) {
            return;
        }
        if verdict == Verdict::Never {
            let limit = convergence::limit(system, envelope, enclosure, budget);
            found.limit = limit.as_ref().map(defaults_of);
        }
        let defaults = intervals().enumerate().filter(|(_, (low, _))| !low.is_one());
        let defaults =
            defaults.map(|(at, (low, high))| (BankId::new(at), low.clone()..=high.clone()));
        found.enclosure = found.limit.is_none().then(|| defaults.collect());
    }
}

fn bounds(system: &System, tuning: &Tuning) -> Option<[Bounds; 2]> {
    let state = system.initial_state();
    let envelope = envelope(system, &state, tuning).ok()?;
    let mut enclosure = envelope.clone();
    // Intervals that have not finished shrinking still hold.
    _ = enclose(system, &state, &envelope, &mut enclosure, enclosing_rounds(system, tuning));
    Some([envelope, enclosure])
}

fn samples(system: &System, options: &Options, budget: &Budget) -> Vec<Endstate> {
    let finite = system.model().is_monotone();
    let (sweeps, bits) =
        if finite { (usize::MAX, usize::MAX) } else { (SAMPLE_SWEEPS, SAMPLE_BITS) };
    // The first is worth any wait, as the search is no faster to its first endstate.
    let mut own = budget.part(u64::MAX, bits);
    let (mut samples, mut fruitless) = (Vec::<Endstate>::new(), 0);
    for seed in 0..SAMPLES {
        if seed == 1 {
            let rates = samples.iter().filter_map(|first| first.defaults.exact()).flatten();
            let longest = rates.map(|(_, rate)| rate.bits() as u64).fold(1, u64::max);
            own = budget.polled(SAMPLING_POLLS.min(SAMPLING_WORK / longest), bits);
        }
        match sample(&own.govern(system), seed, sweeps, options.max_ordering, &own) {
            Ok(Some(new)) if samples.iter().all(|old| old.defaults != new.defaults) => {
                samples.push(new);
                fruitless = 0;
            }
            Ok(_) if fruitless + 1 < FRUITLESS_SAMPLES => fruitless += 1,
            _ => break,
        }
    }
    samples
}
