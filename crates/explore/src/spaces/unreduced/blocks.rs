//! The inner loop for states of a few words.
//!
//! Groups that read few bits between them share one lookup, which gives all their targets in
//! place. The bits in which a state differs from its targets then show every step.
//!
//! No processor can predict how many steps a state has. So a few hundred states are compared with
//! their targets first, and then one loop, with no branch between states, takes all their steps.

use std::array::from_fn;
use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;

use super::cache::Cache;
use super::masks::{Mask, Masks};
use super::{Unreduced, Worker};
use crate::engine::packed::Layout;
use crate::engine::search::{FEW_WORDS, Stretch};
use crate::support::Stopped;
use crate::tuning::{BLOCK_BITS, OPEN_BLOCKS};

type Bits = [u64; FEW_WORDS];

fn bits_of(mask: &Mask) -> Bits {
    let mut bits = Bits::default();
    mask.0.iter().for_each(|&(word, mask)| bits[word] = mask);
    bits
}

fn union(all: impl IntoIterator<Item = Bits>) -> Bits {
    all.into_iter().fold(Bits::default(), |sum, bits| from_fn(|word| sum[word] | bits[word]))
}

fn count(bits: Bits) -> u32 {
    bits.iter().map(|word| word.count_ones()).sum()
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

struct Block {
    key: Bits,
    groups: Vec<usize>,
}

impl Block {
    #[inline(always)]
    fn key_of<const W: usize>(&self, state: [u64; W]) -> [u64; W] {
        from_fn(|word| state[word] & self.key[word] | u64::from(word == 0))
    }
}

/// The mover whose rate a bit is part of.
#[derive(Clone, Copy, Default)]
struct Owner {
    label: u32,
    /// Whether its step may also freeze swaps.
    writes_more: bool,
    rate: Bits,
}

pub(super) struct Blocks {
    /// The number of bits in use, which tells workers when their caches are out of date.
    version: usize,
    blocks: Vec<Block>,
    /// By bit.
    owners: Vec<Owner>,
    /// All rates together, those of one bit together, and the longer ones each.
    rates: Bits,
    short_rates: Bits,
    long_rates: Vec<Bits>,
    /// By label: the rates of the movers whose steps can be left out after it.
    asleep: Vec<Bits>,
    /// Otherwise a bank that has moved has nothing left to freeze.
    freezes_later: bool,
}

/// One thread's targets for each block.
#[derive(Default)]
pub(super) struct BlockCaches {
    version: usize,
    caches: Vec<Cache>,
}

/// What the first pass over some states leaves for the second. Each list has spare room.
#[derive(Default)]
pub(super) struct Pending {
    /// By state: the bits in which it differs from its targets.
    differences: Vec<u64>,
    /// For each state with steps that are not left out: the bits that those change, and its place.
    awake: Vec<u64>,
    places: Vec<usize>,
    /// The number of such states.
    len: usize,
}

impl Blocks {
    pub(super) fn new(masks: &Masks, asleep: &[u64], freezes_later: bool) -> Self {
        let mut blocks = Vec::<Block>::new();
        for (number, group) in masks.groups.iter().enumerate() {
            let (key, closed) = (bits_of(&group.key), blocks.len().saturating_sub(OPEN_BLOCKS));
            let fits = |b: &&mut Block| count(union([b.key, key])) <= BLOCK_BITS.max(count(b.key));
            match blocks[closed..].iter_mut().find(fits) {
                Some(block) => {
                    block.key = union([block.key, key]);
                    block.groups.push(number);
                }
                None => blocks.push(Block { key, groups: vec![number] }),
            }
        }
        let rates: Vec<Bits> = masks.movers.iter().map(|mover| bits_of(&mover.rate)).collect();
        let mut owners = vec![Owner::default(); masks.bits_covered];
        for ((&rate, mover), label) in rates.iter().zip(&masks.movers).zip(0..) {
            let owner = Owner { label, writes_more: rate != bits_of(&mover.written), rate };
            for (word, mut left) in rate.into_iter().enumerate() {
                while left != 0 {
                    owners[64 * word + left.trailing_zeros() as usize] = owner;
                    left &= left - 1;
                }
            }
        }
        let rates_of = |movers: &u64| {
            union(rates.iter().zip(0..64).filter(|(_, at)| movers >> at & 1 != 0).map(|(r, _)| *r))
        };
        Self {
            version: masks.bits_covered,
            blocks,
            owners,
            rates: union(rates.iter().copied()),
            short_rates: union(rates.iter().copied().filter(|&rate| count(rate) == 1)),
            long_rates: rates.iter().copied().filter(|&rate| count(rate) > 1).collect(),
            asleep: asleep.iter().map(rates_of).collect(),
            freezes_later,
        }
    }

    pub(super) fn is_current(&self, masks: &Masks) -> bool {
        self.version == masks.bits_covered
    }

    /// The number of rates that differ, summed over the states. Each pass is vectorised.
    #[inline(always)]
    fn count_steps<const W: usize>(&self, differences: &[[u64; W]]) -> u64 {
        let short = |bits: &[u64; W]| {
            (0..W).map(|word| u64::from((bits[word] & self.short_rates[word]).count_ones())).sum::<u64>()
        };
        let long = |rate| differences.iter().map(|&bits| u64::from(meets(bits, rate))).sum::<u64>();
        differences.iter().map(short).sum::<u64>() + self.long_rates.iter().map(long).sum::<u64>()
    }
}

impl Unreduced<'_> {
    /// See [`Space::expand_words`](crate::engine::search::Space::expand_words). It declines a state
    /// that needs a new value, or that `admits` does not.
    #[inline(always)]
    pub(crate) fn steps_by_blocks<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        reached_by: &[u8],
        admits: impl Fn(&[u64; W]) -> bool,
        emit: impl FnMut(usize, u32, [u64; W]),
    ) -> Result<Stretch, Stopped> {
        let Some(all) = &self.blocks else { return Ok(Stretch::default()) };
        if worker.blocks.version != all.version || worker.blocks.caches.is_empty() {
            worker.forget_blocks(all);
        }
        let mut pending = std::mem::take(&mut worker.pending);
        // The second pass reads one entry ahead.
        if pending.places.len() <= states.len() {
            pending.places.resize(states.len() + 1, 0);
            pending.awake.resize((states.len() + 1) * FEW_WORDS, 0);
            pending.differences.resize(states.len() * FEW_WORDS, 0);
        }
        let stretch = self.find_steps(worker, layout, states, reached_by, admits, &mut pending)?;
        if pending.len > 0 {
            self.take_steps(worker, layout, states, &pending, emit)?;
        }
        worker.pending = pending;
        Ok(stretch)
    }

    /// The first pass, up to an endstate or a state that it declines.
    #[inline(never)]
    fn find_steps<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        reached_by: &[u8],
        admits: impl Fn(&[u64; W]) -> bool,
        pending: &mut Pending,
    ) -> Result<Stretch, Stopped> {
        let all = self.blocks.as_ref().expect("the caller has checked");
        let differences = &mut pending.differences.as_chunks_mut::<W>().0[..states.len()];
        let awake = &mut pending.awake.as_chunks_mut::<W>().0[..states.len()];
        let places = &mut pending.places[..states.len()];
        let (mut done, mut len, mut meets_endstate) = (0, 0, false);
        'states: for (place, (&state, &label)) in states.iter().zip(reached_by).enumerate() {
            if !admits(&state) {
                break;
            }
            let mut differing: [u64; W] = from_fn(|word| state[word] & all.rates[word]);
            for (number, block) in all.blocks.iter().enumerate() {
                let targets: [u64; W] =
                    match worker.blocks.caches[number].get(&block.key_of(state), 2 * W) {
                        Some(targets) => from_fn(|word| targets[word]),
                        None => match self.learn_block(worker, layout, state, number, block)? {
                            Some(targets) => targets,
                            None => break 'states,
                        },
                    };
                differing = from_fn(|word| differing[word] ^ targets[word]);
            }
            if is_empty(differing) {
                meets_endstate = true;
                break;
            }
            let asleep = all.asleep.get(usize::from(label)).unwrap_or(&[0; FEW_WORDS]);
            let left = from_fn(|word| differing[word] & !asleep[word]);
            (differences[place], awake[len], places[len]) = (differing, left, place);
            len += usize::from(!is_empty(left));
            done = place + 1;
        }
        pending.len = len;
        let transitions = if done > 0 { all.count_steps(&differences[..done]) } else { 0 };
        Ok(Stretch { states: done, transitions, meets_endstate })
    }

    /// The second pass: one step in each trip round the loop.
    #[inline(never)]
    fn take_steps<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        pending: &Pending,
        mut emit: impl FnMut(usize, u32, [u64; W]),
    ) -> Result<(), Stopped> {
        let all = self.blocks.as_ref().expect("the caller has checked");
        let (owners, places) = (&all.owners[..], &pending.places[..pending.len]);
        let (&first, following) = pending.awake.as_chunks::<W>().0.split_first().expect("room");
        let following = &following[..places.len()];
        let is_simple = self.on_cycle.is_empty() && !self.system.model().freezes();
        let (mut at, mut awake) = (0, first);
        while at < places.len() {
            let (state, owner) = (states[places[at]], &owners[lowest(awake)]);
            let Owner { label, ref rate, .. } = *owner;
            let mut next = from_fn(|word| state[word] ^ awake[word] & rate[word]);
            let (place, left): (_, [u64; W]) = (places[at], from_fn(|word| awake[word] & !rate[word]));
            let is_last = is_empty(left);
            awake = from_fn(|word| select_unpredictable(is_last, following[at][word], left[word]));
            at += usize::from(is_last);
            if !is_simple {
                let has_moved = meets(state, rate);
                if owner.writes_more && (!has_moved || all.freezes_later) {
                    next = self.after_freezing(worker, layout, state, label)?;
                }
                if self.watched[label as usize].load(Relaxed) & has_moved {
                    self.note_rise(layout, label, &{ state }, &{ next });
                }
            }
            emit(place, label, next);
        }
        Ok(())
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

    /// None if the layout lacks a value.
    #[cold]
    fn learn_block<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: [u64; W],
        number: usize,
        block: &Block,
    ) -> Result<Option<[u64; W]>, Stopped> {
        let mut targets = [0; W];
        for &group in &block.groups {
            let Some(patterns) = self.patterns(worker, layout, &state, group, &mut Vec::new())?
            else {
                return Ok(None);
            };
            let movers = &self.masks.movers[self.masks.groups[group].movers.clone()];
            let rates = movers.iter().flat_map(|mover| &mover.rate.0);
            rates.zip(patterns).for_each(|(&(word, mask), new)| targets[word] |= new & mask);
        }
        worker.blocks.caches[number].insert(&block.key_of(state), &targets, &mut worker.spare);
        Ok(Some(targets))
    }
}

impl Worker {
    #[cold]
    fn forget_blocks(&mut self, all: &Blocks) {
        self.spare += self.blocks.caches.iter().map(Cache::words).sum::<usize>();
        let caches = all.blocks.iter().map(|_| Cache::default()).collect();
        self.blocks = BlockCaches { version: all.version, caches };
    }
}
