//! The inner loop for states of one word in which a step writes only its bank's rate.
//!
//! Groups that read few bits between them share one lookup, which gives all their targets in
//! place. The bits in which a state differs from its targets then show every step.

use std::sync::atomic::Ordering::Relaxed;

use super::cache::Cache;
use super::masks::Masks;
use super::{Unreduced, Worker};
use crate::budget::Stopped;
use crate::packed::Layout;

/// Groups share a lookup while its key has at most this many bits.
const KEY_BITS: u32 = 12;

struct Block {
    key: u64,
    groups: Vec<usize>,
}

pub(super) struct Word {
    /// The number of bits in use, which tells workers when their caches are out of date.
    version: usize,
    blocks: Vec<Block>,
    /// By bit: the mover whose rate it is part of, and all the bits of that rate.
    owners: [(u32, u64); 64],
    /// The rates of one bit together, and the longer ones each.
    short_rates: u64,
    long_rates: Vec<u64>,
    /// By label: the rates of the movers whose steps can be left out after it.
    asleep: [u64; 256],
}

/// One thread's targets for each block.
#[derive(Default)]
pub(super) struct BlockCaches {
    version: usize,
    caches: Vec<Cache>,
}

impl Word {
    pub(super) fn new(masks: &Masks, asleep: &[u64]) -> Self {
        let mut blocks = Vec::<Block>::new();
        for (number, group) in masks.groups.iter().enumerate() {
            let key = group.key.0[0].1;
            let fits =
                |b: &&mut Block| (b.key | key).count_ones() <= KEY_BITS.max(b.key.count_ones());
            match blocks.iter_mut().find(fits) {
                Some(block) => {
                    block.key |= key;
                    block.groups.push(number);
                }
                None => blocks.push(Block { key, groups: vec![number] }),
            }
        }
        let rates = || masks.movers.iter().map(|mover| mover.rate.0[0].1);
        let mut owners = [(0, 0); 64];
        for (rate, label) in rates().zip(0..).filter(|&(rate, _)| rate != 0) {
            (0..64).filter(|bit| rate >> bit & 1 != 0).for_each(|bit| owners[bit] = (label, rate));
        }
        let rates_of = |movers: &u64| {
            rates().take(64).zip(0..).filter(|(_, at)| movers >> at & 1 != 0).map(|(r, _)| r).sum()
        };
        Self {
            version: masks.bits_covered,
            blocks,
            owners,
            short_rates: rates().filter(|rate| rate.is_power_of_two()).sum(),
            long_rates: rates().filter(|rate| rate.count_ones() > 1).collect(),
            asleep: std::array::from_fn(|label| asleep.get(label).map_or(0, rates_of)),
        }
    }

    pub(super) fn is_current(&self, masks: &Masks) -> bool {
        self.version == masks.bits_covered
    }
}

impl Unreduced<'_> {
    /// See [`Space::expand_word`](crate::search::Space::expand_word).
    #[inline(always)]
    pub(super) fn steps_of_word(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: u64,
        reached_by: u8,
        mut emit: impl FnMut(u32, u64),
    ) -> Result<Option<u32>, Stopped> {
        let Some(word) = &self.word else { return Ok(None) };
        if worker.blocks.version != word.version || worker.blocks.caches.is_empty() {
            worker.forget_blocks(word);
        }
        let mut differences = state;
        for (number, block) in word.blocks.iter().enumerate() {
            differences ^= match worker.blocks.caches[number].get(&[state & block.key | 1], 2) {
                Some(targets) => targets[0],
                None => match self.learn_block(worker, layout, state, number, block)? {
                    Some(targets) => targets,
                    None => return Ok(None),
                },
            };
        }
        let long = word.long_rates.iter().map(|rate| u32::from(differences & rate != 0));
        let transitions = (differences & word.short_rates).count_ones() + long.sum::<u32>();
        let mut awake = differences & !word.asleep[usize::from(reached_by)];
        while awake != 0 {
            let (label, rate) = word.owners[awake.trailing_zeros() as usize % 64];
            let next = state ^ awake & rate;
            if self.watched[label as usize].load(Relaxed) & (state & rate != 0) {
                self.note_rise(layout, label, &[state], &[next]);
            }
            emit(label, next);
            awake &= !rate;
        }
        Ok(Some(transitions))
    }

    /// None if the layout lacks a value.
    #[cold]
    fn learn_block(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: u64,
        number: usize,
        block: &Block,
    ) -> Result<Option<u64>, Stopped> {
        let mut targets = 0;
        for &group in &block.groups {
            let Some(patterns) = self.patterns(worker, layout, &[state], group, &mut Vec::new())?
            else {
                return Ok(None);
            };
            targets |= patterns.iter().sum::<u64>();
        }
        worker.blocks.caches[number].insert(
            &[state & block.key | 1],
            &[targets],
            &mut worker.spare,
        );
        Ok(Some(targets))
    }
}

impl Worker {
    #[cold]
    fn forget_blocks(&mut self, word: &Word) {
        self.spare += self.blocks.caches.iter().map(Cache::words).sum::<usize>();
        let caches = word.blocks.iter().map(|_| Cache::default()).collect();
        self.blocks = BlockCaches { version: word.version, caches };
    }
}
