//! The inner loop for states of a few words.
//!
//! No processor can predict how many steps a state has. So a few hundred states go through short
//! passes together: their [targets](super::blocks) are looked up, each rate that differs from its
//! target is cut down to one bit, and then one loop with no branch between states takes all steps.

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use super::blocks::{Bits, Blocks, Owner};
use super::{Unreduced, Worker};
use crate::engine::packed::Layout;
use crate::engine::search::{FEW_WORDS, Stretch};
use crate::support::Stopped;

/// What one pass leaves for the next. Each list has spare room.
#[derive(Default)]
pub(super) struct Lists {
    /// By state: the bits in which it differs from its targets.
    differences: Vec<u64>,
    /// By state: its steps, each as the lowest bit that it changes in a rate.
    steps: Vec<u64>,
    /// For each state with steps that are not left out: those, and its place among the states.
    awake: Vec<u64>,
    places: Vec<u32>,
}

#[inline(always)]
fn meets<const W: usize>(words: [u64; W], bits: &Bits) -> bool {
    (0..W).fold(0, |any, word| any | words[word] & bits[word]) != 0
}

#[inline(always)]
fn is_empty<const W: usize>(words: [u64; W]) -> bool {
    !meets(words, &[u64::MAX; FEW_WORDS])
}

/// The position of the lowest bit. There must be one.
#[inline(always)]
fn lowest<const W: usize>(words: [u64; W]) -> usize {
    let in_word = |word: usize| 64 * word + words[word].trailing_zeros() as usize;
    let lower = |above, word| select_unpredictable(words[word] != 0, in_word(word), above);
    (0..W - 1).rev().fold(in_word(W - 1), lower)
}

#[inline(always)]
fn without_lowest<const W: usize>(mut words: [u64; W]) -> [u64; W] {
    let mut borrow = 1;
    for word in &mut words {
        (*word, borrow) = (*word & word.wrapping_sub(borrow), borrow & u64::from(*word == 0));
    }
    words
}

impl Unreduced<'_> {
    /// See [`Space::expand_words`](crate::engine::search::Space::expand_words). It declines a state
    /// that needs a new value, or that `admits` does not.
    #[inline(always)]
    pub(crate) fn expand_by_passes<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        reached_by: &[u8],
        admits: impl Fn(&[u64; W]) -> bool,
        emit: impl FnMut(usize, [u64; W], u8, [u64; W]),
    ) -> Result<Stretch, Stopped> {
        let Some(all) = &self.blocks else { return Ok(Stretch::default()) };
        worker.catch_up(all);
        let mut lists = std::mem::take(&mut worker.lists);
        // The last pass reads one entry ahead.
        if lists.places.len() <= states.len() {
            lists.places.resize(states.len() + 1, 0);
            for list in [&mut lists.differences, &mut lists.steps, &mut lists.awake] {
                list.resize((states.len() + 1) * FEW_WORDS, 0);
            }
        }
        let differences = lists.differences.as_chunks_mut().0;
        let mut stretch = self.compare(worker, layout, states, admits, differences)?;
        if stretch.states > 0 {
            let waking;
            (stretch.transitions, waking) =
                lists.list_steps::<W>(all, &reached_by[..stretch.states]);
            let (states, lists) = (&states[..stretch.states], &lists);
            // Most short states need no test of each step, and the loop is faster without.
            let is_watched = |state: &[u64; W]| meets(*state, &worker.blocks.watched);
            if W > 1 || self.system.model().freezes() || states.iter().any(is_watched) {
                self.take_steps::<W, true>(worker, layout, states, lists, waking, emit)?;
            } else {
                self.take_steps::<W, false>(worker, layout, states, lists, waking, emit)?;
            }
        }
        worker.lists = lists;
        Ok(stretch)
    }

    /// Compares states with their targets, up to an endstate or a state that it declines.
    #[inline(never)]
    fn compare<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        admits: impl Fn(&[u64; W]) -> bool,
        differences: &mut [[u64; W]],
    ) -> Result<Stretch, Stopped> {
        let all = self.blocks.as_ref().expect("the caller has checked");
        let up_to = |states, meets_endstate| Ok(Stretch { states, transitions: 0, meets_endstate });
        for (place, (&state, out)) in states.iter().zip(differences).enumerate() {
            if !admits(&state) {
                return up_to(place, false);
            }
            let Some(targets) = self.targets(all, worker, layout, state)? else {
                return up_to(place, false);
            };
            *out = from_fn(|word| state[word] & all.rates[word] ^ targets[word]);
            if is_empty(*out) {
                return up_to(place, true);
            }
        }
        up_to(states.len(), false)
    }

    /// Takes one step in each trip round the loop, from the first `waking` states of the lists.
    /// Without `TESTS`, no step may freeze a swap or change a watched rate that has moved before.
    #[inline(never)]
    fn take_steps<const W: usize, const TESTS: bool>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        lists: &Lists,
        waking: usize,
        mut emit: impl FnMut(usize, [u64; W], u8, [u64; W]),
    ) -> Result<(), Stopped> {
        let all = self.blocks.as_ref().expect("the caller has checked");
        let differences = &lists.differences.as_chunks::<W>().0[..states.len()];
        let (&first, following) = lists.awake.as_chunks::<W>().0.split_first().expect("spare room");
        let (following, places) = (&following[..waking], &lists.places[..waking]);
        let (owners, mut watched) = (&all.owners[..64 * W], worker.blocks.watched);
        let (mut at, mut awake) = (0, first);
        while at < waking {
            let (place, owner) = (places[at] as usize, &owners[lowest(awake) % (64 * W)]);
            let left = without_lowest(awake);
            awake = from_fn(|word| {
                select_unpredictable(is_empty(left), following[at][word], left[word])
            });
            at += usize::from(is_empty(left));

            let (state, rate) = (states[place], &owner.rate);
            let mut next = from_fn(|word| state[word] ^ differences[place][word] & rate[word]);
            if TESTS && owner.writes_more && (!meets(state, rate) || all.freezes_later) {
                next = self.after_freezing(worker, layout, state, owner.label)?;
            }
            if TESTS && meets::<W>(from_fn(|word| state[word] & rate[word]), &watched) {
                watched = self.watch(worker, layout, owner, &{ state }, &{ next });
            }
            emit(place, state, owner.short_label, next);
        }
        Ok(())
    }

    /// Notes whether a step rises, and returns the rates that this thread still has to watch.
    #[cold]
    fn watch(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        owner: &Owner,
        state: &[u64],
        next: &[u64],
    ) -> Bits {
        self.note_rise(layout, owner.label, state, next);
        if !self.watched[owner.label as usize].load(Relaxed) {
            worker.blocks.watched = from_fn(|word| worker.blocks.watched[word] & !owner.rate[word]);
        }
        worker.blocks.watched
    }

    /// Two movers can write the same swap, so what they freeze has no place among the targets.
    #[inline(never)]
    fn after_freezing<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        mut state: [u64; W],
        label: u32,
    ) -> Result<[u64; W], Stopped> {
        let mover = &self.masks.movers[label as usize];
        let patterns = self.patterns(worker, layout, &state, mover.group, &mut Vec::new())?;
        let patterns = patterns.expect("its block was learned, so the layout lacks nothing");
        let earlier =
            &self.masks.movers[self.masks.groups[mover.group].movers.start..label as usize];
        let pattern = &patterns[earlier.iter().map(|other| other.written.0.len()).sum()..];
        for (&(word, mask), new) in mover.written.0.iter().zip(pattern) {
            state[word] = state[word] & !mask | new;
        }
        Ok(state)
    }
}

impl Lists {
    /// Returns the number of steps, and that of the states with some that are not left out.
    #[inline(never)]
    fn list_steps<const W: usize>(&mut self, all: &Blocks, reached_by: &[u8]) -> (u64, usize) {
        let differences = &self.differences.as_chunks::<W>().0[..reached_by.len()];
        let steps = &mut self.steps.as_chunks_mut::<W>().0[..reached_by.len()];
        // With the states in the inner loops, these compile to vector instructions.
        steps.copy_from_slice(differences);
        for &rate in &all.long_rates {
            for steps in steps.iter_mut() {
                let higher: [u64; W] = without_lowest(from_fn(|word| steps[word] & rate[word]));
                *steps = from_fn(|word| steps[word] ^ higher[word]);
            }
        }
        let count = steps.as_flattened().iter().map(|word| u64::from(word.count_ones())).sum();

        let (awake, places) = (self.awake.as_chunks_mut::<W>().0, &mut self.places[..]);
        let mut waking = 0;
        for (place, (steps, &label)) in steps.iter().zip(reached_by).enumerate() {
            let asleep = all.asleep.get(usize::from(label)).unwrap_or(&[0; FEW_WORDS]);
            let left = from_fn(|word| steps[word] & !asleep[word]);
            (awake[waking], places[waking]) = (left, place as u32);
            waking += usize::from(!is_empty(left));
        }
        (count, waking)
    }
}
