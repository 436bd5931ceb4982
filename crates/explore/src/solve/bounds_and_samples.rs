//! A quick look before the search: bounds by intervals, and a few sampled endstates. It is what a
//! run has to show if the search gets nowhere.

use std::sync::Arc;
use std::time::Duration;

use seqclear_model::{BankId, Bounds, Number, System};

use crate::answer::{Endstate, Exploration, Options, Outlook, Verdict, defaults_of};
use crate::bounds::{convergence, enclose, envelope};
use crate::runs::sample;
use crate::support::{Budget, Threads, size};

const SAMPLES: u64 = 16;
/// Sampling ends after this many orderings in a row that give nothing new.
const PATIENCE: u64 = 4;
const SWEEPS: usize = 100;
/// The first sample may take most of the time. Later ones get a share of it, up to this.
const SAMPLING_TIME: Duration = Duration::from_secs(5);
/// The rounds of shrinking, and for a large network their product with its size.
const ROUNDS: usize = 4000;
const SHRINKING_WORK: usize = 2_000_000;
/// A network of this size is worth a second thread.
const LARGE: usize = 2000;

pub(crate) struct BoundsAndSamples {
    /// The envelope of the initial state, and the intervals that it shrank to.
    pub(crate) bounds: Option<[Bounds; 2]>,
    pub(crate) samples: Vec<Endstate>,
}

impl BoundsAndSamples {
    pub(crate) fn new(
        system: &System,
        options: &Options,
        threads: &Threads,
        budget: &Budget,
    ) -> Self {
        let (bounds, samples) = (|| bounds(system, budget), || samples(system, options, budget));
        let (bounds, samples) = if size(system) > LARGE {
            threads.join(bounds, samples)
        } else {
            (bounds(), samples())
        };
        Self { bounds, samples }
    }

    pub(crate) fn add_to(&self, outlook: &mut Outlook) {
        self.bounds.iter().for_each(|[_, enclosure]| outlook.prove(enclosure));
        self.samples.iter().for_each(|sample| outlook.see(sample));
        outlook.count();
    }

    /// Adds what the search did not get to.
    pub(crate) fn complement(
        mut self,
        system: &System,
        options: &Options,
        budget: &Arc<Budget>,
        found: &mut Exploration,
    ) {
        if let Some(outlook) = &mut found.outlook {
            if found.stop_reason.is_none() {
                // How many there are depends on the time, and a complete result must not.
                self.samples.clear();
            }
            self.add_to(outlook);
        }
        found.add_endstates(std::mem::take(&mut self.samples), options);
        let ends = found.endstates_found.bits() > 0;
        if found.stabilizes == Verdict::Unknown && system.model().is_monotone() {
            found.stabilizes = Verdict::Always;
            (found.fair_loop, found.loop_count) = (Some(false), Some(0));
        }
        if !ends && found.stabilizes != Verdict::Always && found.limit.is_none() {
            self.describe_limit(system, budget, found);
        }
    }

    fn describe_limit(&self, system: &System, budget: &Arc<Budget>, found: &mut Exploration) {
        let Some([envelope, enclosure]) = &self.bounds else { return };
        let intervals = || enclosure.low.iter().zip(&enclosure.high);
        if intervals().any(|(low, high)| high - low >= Number::fraction(1, 1_000_000_000)) {
            return;
        }
        if found.stabilizes == Verdict::Never {
            let limit = convergence::limit(system, envelope, enclosure, budget);
            found.limit = limit.as_ref().map(defaults_of);
        }
        let defaults = intervals().enumerate().filter(|(_, (low, _))| !low.is_one());
        let defaults =
            defaults.map(|(at, (low, high))| (BankId::new(at), low.clone()..=high.clone()));
        found.enclosure = found.limit.is_none().then(|| defaults.collect());
    }
}

fn bounds(system: &System, budget: &Budget) -> Option<[Bounds; 2]> {
    let budget = budget.part(u64::MAX, usize::MAX, 0.6);
    let (system, state) = (budget.govern(system), system.initial_state());
    let envelope = envelope(&system, &state).ok()?;
    let (mut enclosure, rounds) = (envelope.clone(), SHRINKING_WORK / size(&system));
    // Intervals that have not finished shrinking still hold.
    _ = enclose(&system, &state, &envelope, &mut enclosure, rounds.clamp(20, ROUNDS));
    Some([envelope, enclosure])
}

fn samples(system: &System, options: &Options, budget: &Budget) -> Vec<Endstate> {
    let finite = system.model().is_monotone();
    let (sweeps, bits) = if finite { (usize::MAX, usize::MAX) } else { (SWEEPS, 4096) };
    let first = budget.part(u64::MAX, bits, 0.9);
    let (mut samples, mut later, mut fruitless) = (Vec::<Endstate>::new(), None, 0);
    for seed in 0..SAMPLES {
        let budget = later.as_ref().unwrap_or(&first);
        match sample(&budget.govern(system), seed, sweeps, options.max_ordering, budget) {
            Ok(Some(new)) if samples.iter().all(|old| old.defaults != new.defaults) => {
                samples.push(new);
                fruitless = 0;
            }
            Ok(_) if fruitless + 1 < PATIENCE => fruitless += 1,
            _ => break,
        }
        let share = SAMPLING_TIME.div_duration_f64(first.time_left()).min(0.6);
        later.get_or_insert_with(|| first.part(u64::MAX, bits, share));
    }
    samples
}
