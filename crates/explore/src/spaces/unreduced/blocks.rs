//! The inner loop for states of a few words.
//!
//! Groups that read few bits between them share one lookup, which gives all their targets in
//! place. The bits in which a state differs from its targets then show every step.

use std::array::from_fn;
use std::sync::atomic::Ordering::Relaxed;

use super::cache::Cache;
use super::masks::{Mask, Masks};
use super::{Unreduced, Worker};
use crate::engine::packed::Layout;
use crate::engine::search::FEW_WORDS;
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
}

impl Unreduced<'_> {
    /// See [`Space::expand_words`](crate::search::Space::expand_words).
    #[inline(always)]
    pub(super) fn steps_by_blocks<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: [u64; W],
        reached_by: u8,
        mut emit: impl FnMut(u32, [u64; W]),
    ) -> Result<Option<u32>, Stopped> {
        let Some(all) = &self.blocks else { return Ok(None) };
        if worker.blocks.version != all.version || worker.blocks.caches.is_empty() {
            worker.forget_blocks(all);
        }
        let mut differences: [u64; W] = from_fn(|word| state[word] & all.rates[word]);
        for (number, block) in all.blocks.iter().enumerate() {
            let targets: [u64; W] =
                match worker.blocks.caches[number].get(&block.key_of(state), 2 * W) {
                    Some(targets) => from_fn(|word| targets[word]),
                    None => match self.learn_block(worker, layout, state, number, block)? {
                        Some(targets) => targets,
                        None => return Ok(None),
                    },
                };
            differences = from_fn(|word| differences[word] ^ targets[word]);
        }
        let short = (0..W).map(|word| (differences[word] & all.short_rates[word]).count_ones());
        let long = all.long_rates.iter().map(|rate| u32::from(meets(differences, rate)));
        let transitions = short.sum::<u32>() + long.sum::<u32>();
        let asleep = all.asleep.get(usize::from(reached_by)).unwrap_or(&[0; FEW_WORDS]);
        let mut awake: [u64; W] = from_fn(|word| differences[word] & !asleep[word]);
        for word in 0..W {
            while awake[word] != 0 {
                let Owner { label, writes_more, ref rate } =
                    all.owners[64 * word + awake[word].trailing_zeros() as usize];
                let has_moved = meets(state, rate);
                let next = match writes_more && (!has_moved || all.freezes_later) {
                    true => self.after_freezing(worker, layout, state, label)?,
                    false => from_fn(|word| state[word] ^ awake[word] & rate[word]),
                };
                if self.watched[label as usize].load(Relaxed) & has_moved {
                    self.note_rise(layout, label, &{ state }, &{ next });
                }
                emit(label, next);
                awake = from_fn(|word| awake[word] & !rate[word]);
            }
        }
        Ok(Some(transitions))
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
