//! A shard in about ten bytes a state, for states of 32 bits.
//!
//! Four are the state, one is the [name](super::steps) of the step that first reached it, and five
//! are its share of a [set](super::set). That says whether a state is stored but not where, which
//! is all that a search asks.

use std::sync::Arc;

use super::ids::SHARDS;
use super::rows::{CHUNK, Rows};
use super::set::{PAGE_ENTRIES, Set, is_among};
use super::steps::{Steps, name_of, state_of};
use crate::tuning::{LARGE_SET, LARGE_SET_GROWTH, LARGE_SET_LOAD, SMALL_SET_LOAD};

/// How many lookups ahead the set is prefetched, so that cache misses overlap.
const AHEAD: usize = 24;
/// How many records are looked up between two tests for room.
const BATCH: usize = 128;

pub(super) struct CompactShard {
    number: usize,
    pub(super) steps: Arc<Steps>,
    /// The low halves of the records.
    keys: Rows<u32>,
    names: Rows<u8>,
    set: Set,
    /// The number of states that the set may hold. While that is zero it is not built.
    room: usize,
}

impl CompactShard {
    /// With these records of distinct states.
    pub(super) fn new(number: usize, steps: Arc<Steps>, records: &[u64]) -> Self {
        let (keys, names, set) = Default::default();
        let mut shard = Self { number, steps, keys, names, set, room: 0 };
        shard.append(records);
        shard
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(super) fn state(&self, position: usize) -> u64 {
        state_of(self.keys.row(position, 1)[0].into())
    }

    /// The state from which this one was first reached, and the label of that step.
    #[inline]
    pub(super) fn origin(&self, position: usize) -> Option<(u64, u8)> {
        self.steps.undo(self.names.row(position, 1)[0], self.state(position))
    }

    /// See [`Store::read_run`](super::Store::read_run).
    pub(super) fn read_run(&self, first: usize, len: usize, words: &mut Vec<u64>, labels: &mut Vec<u8>) {
        let steps = &*self.steps;
        words.extend(self.keys.run(first, len, 1).iter().map(|&key| state_of(key.into())));
        labels.extend(self.names.run(first, len, 1).iter().map(|&name| steps.label(name)));
    }

    /// The state's position.
    pub(super) fn scan_for(&self, state: u64) -> Option<usize> {
        let key = u32::try_from(state >> 1).ok()?;
        let (chunk, keys) = self.keys.chunks().enumerate().find(|(_, keys)| is_among(key, keys))?;
        Some(chunk * CHUNK + keys.iter().position(|&other| other == key)?)
    }

    pub(super) fn has(&mut self, record: u64) -> bool {
        self.make_room(1);
        self.set.has(record as u32)
    }

    /// Returns whether the state is new.
    pub(super) fn insert(&mut self, record: u64) -> bool {
        self.make_room(1);
        let is_new = self.set.insert(record as u32);
        if is_new {
            self.append(&[record]);
        }
        is_new
    }

    #[inline(never)]
    pub(super) fn insert_all(&mut self, records: &[u64]) {
        self.make_room(1);
        records.iter().take(AHEAD).for_each(|&record| self.set.prefetch(record as u32));
        let mut new = [0; BATCH];
        for (first, batch) in (0..).step_by(BATCH).zip(records.chunks(BATCH)) {
            self.make_room(batch.len());
            let later = records.get(first + AHEAD..).unwrap_or_default();
            let count = sift(&mut self.set, batch, later, &mut new);
            self.append(&new[..count]);
        }
    }

    /// Frees half of the memory, until the next insertion.
    pub(super) fn drop_set(&mut self) {
        (self.set, self.room) = (Set::default(), 0);
    }

    #[inline(always)]
    fn append(&mut self, records: &[u64]) {
        self.keys.extend(records, |record| record as u32);
        self.names.extend(records, name_of);
    }

    #[inline(always)]
    fn make_room(&mut self, more: usize) {
        if self.len() + more > self.room {
            self.grow(self.len() + more);
        }
    }

    /// Small sets grow fast, to save time. Large ones grow slowly, to save memory, and from
    /// different sizes, so that the shards are not all at their emptiest together.
    #[cold]
    fn grow(&mut self, states: usize) {
        let mut entries = self.set.entries();
        while self.room < states {
            entries = match entries {
                0 => PAGE_ENTRIES,
                PAGE_ENTRIES => (3 + 4 * self.number / SHARDS) * PAGE_ENTRIES,
                ..LARGE_SET => 2 * entries,
                _ => (entries + entries * LARGE_SET_GROWTH / 100).next_multiple_of(PAGE_ENTRIES),
            };
            let load = if entries < LARGE_SET { SMALL_SET_LOAD } else { LARGE_SET_LOAD };
            self.room = entries / 100 * load;
        }
        self.set.rebuild(entries, self.keys.chunks());
    }
}

/// Adds a batch to the set and lists its new records, while it prefetches for the `later` ones.
/// Returns their number. Inlined, it would load the set's fields again after every write.
#[inline(never)]
fn sift(set: &mut Set, batch: &[u64], later: &[u64], new: &mut [u64; BATCH]) -> usize {
    let mut count = 0;
    for (at, &record) in batch.iter().enumerate() {
        if let Some(&later) = later.get(at) {
            set.prefetch(later as u32);
        }
        new[count % BATCH] = record;
        count += usize::from(set.insert(record as u32));
    }
    count
}
