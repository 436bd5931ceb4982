//! All targets of a state of a few words, in a few lookups.
//!
//! Groups that read few bits between them share one lookup, which gives all their targets in
//! place. The bits in which a state differs from its targets then show every step.

use std::array::from_fn;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::cache::Cache;
use super::masks::{Mask, Masks};
use super::{Unreduced, Worker};
use crate::engine::packed::Layout;
use crate::engine::search::FEW_WORDS;
use crate::support::Stopped;

/// A group is offered to this many of the newest blocks, so that forming them takes linear time.
const OPEN_BLOCKS: usize = 64;

pub(super) type Bits = [u64; FEW_WORDS];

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
pub(super) struct Owner {
    pub(super) label: u32,
    /// The label, or 255 if it is larger.
    pub(super) short_label: u8,
    /// Whether its step may also freeze swaps.
    pub(super) writes_more: bool,
    pub(super) rate: Bits,
}

pub(super) struct Blocks {
    /// The number of bits in use, which tells workers when their caches are out of date.
    version: usize,
    blocks: Vec<Block>,
    /// By bit, up to the end of a word.
    pub(super) owners: Vec<Owner>,
    /// All rates together, and those of more than one bit each.
    pub(super) rates: Bits,
    pub(super) long_rates: Vec<Bits>,
    /// The rates that were watched for a rise when this was made.
    watched: Bits,
    /// By label: the rates of the movers whose steps can be left out after it.
    pub(super) asleep: Vec<Bits>,
    /// Otherwise a bank that has moved has nothing left to freeze.
    pub(super) freezes_later: bool,
}

/// One thread's targets for each block.
#[derive(Default)]
pub(super) struct BlockCaches {
    version: usize,
    caches: Vec<Cache>,
    /// The watched rates, and those of which only other threads know that they rose.
    pub(super) watched: Bits,
}

impl Blocks {
    pub(super) fn new(
        masks: &Masks,
        asleep: &[u64],
        watched: &[AtomicBool],
        freezes_later: bool,
        block_bits: u32,
    ) -> Self {
        let mut blocks = Vec::<Block>::new();
        for (number, group) in masks.groups.iter().enumerate() {
            let (key, closed) = (bits_of(&group.key), blocks.len().saturating_sub(OPEN_BLOCKS));
            let fits = |b: &&mut Block| count(union([b.key, key])) <= block_bits.max(count(b.key));
            match blocks[closed..].iter_mut().find(fits) {
                Some(block) => {
                    block.key = union([block.key, key]);
                    block.groups.push(number);
                }
                None => blocks.push(Block { key, groups: vec![number] }),
            }
        }
        let rates: Vec<Bits> = masks.movers.iter().map(|mover| bits_of(&mover.rate)).collect();
        let mut owners = vec![Owner::default(); masks.bits_covered.next_multiple_of(64)];
        for ((&rate, mover), label) in rates.iter().zip(&masks.movers).zip(0..) {
            let writes_more = rate != bits_of(&mover.written);
            let owner = Owner { label, short_label: label.min(255) as u8, writes_more, rate };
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
            watched: union(
                rates.iter().zip(watched).filter(|(_, is)| is.load(Relaxed)).map(|(r, _)| *r),
            ),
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
    /// The targets of all movers, each in the bits of its rate. None if the layout lacks a value.
    #[inline(always)]
    pub(super) fn targets<const W: usize>(
        &self,
        all: &Blocks,
        worker: &mut Worker,
        layout: &Layout,
        state: [u64; W],
    ) -> Result<Option<[u64; W]>, Stopped> {
        let mut sum = [0; W];
        for (number, block) in all.blocks.iter().enumerate() {
            let targets: [u64; W] =
                match worker.blocks.caches[number].get(&block.key_of(state), 2 * W) {
                    Some(targets) => from_fn(|word| targets[word]),
                    None => match self.learn_block(worker, layout, state, number, block)? {
                        Some(targets) => targets,
                        None => return Ok(None),
                    },
                };
            sum = from_fn(|word| sum[word] | targets[word]);
        }
        Ok(Some(sum))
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
    /// Forgets what dates from a layout with fewer bits.
    #[inline(always)]
    pub(super) fn catch_up(&mut self, all: &Blocks) {
        if self.blocks.version != all.version || self.blocks.caches.is_empty() {
            self.forget_blocks(all);
        }
    }

    #[cold]
    fn forget_blocks(&mut self, all: &Blocks) {
        self.spare += self.blocks.caches.iter().map(Cache::words).sum::<usize>();
        let caches = all.blocks.iter().map(|_| Cache::default()).collect();
        self.blocks = BlockCaches { version: all.version, caches, watched: all.watched };
    }
}
