//! A shard in about ten bytes a state, for states of 32 bits.
//!
//! Four are the state, one is the [name](super::steps) of the step that first reached it, and five
//! are its share of a [set](super::set). That says whether a state is stored but not where, which
//! is all that a search asks.

use std::sync::Arc;

use super::ids::SHARDS;
use super::rows::{CHUNK, Rows};
use super::set::LARGE_SET;
use super::set::{BATCH, Set, is_among};
use super::steps::{Steps, name_of, state_of};

/// The set of a compact shard starts with this many entries, or up to four times as many.
const FIRST_SET: usize = 512;
/// The most entries in a hundred that a smaller set uses. A full bucket is a mispredicted branch.
const SMALL_SET_LOAD: usize = 75;
/// The same for a large set.
const LARGE_SET_LOAD: usize = 88;
/// The entries that a large set then gains for each hundred.
const LARGE_SET_GROWTH: usize = 18;

/// How many lookups ahead the set is prefetched, so that cache misses overlap.
const AHEAD: usize = 128;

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
    pub(super) fn read_run(
        &self,
        first: usize,
        len: usize,
        words: &mut Vec<u64>,
        labels: &mut Vec<u8>,
    ) {
        // The next run is likely to follow this one.
        for later in (first + len..first + 2 * len).step_by(16) {
            self.keys.prefetch(later, 1);
            self.names.prefetch(later, 1);
        }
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
        self.set.has(record)
    }

    /// Returns whether the state is new.
    pub(super) fn insert(&mut self, record: u64) -> bool {
        self.admit(&mut [record]) > 0
    }

    #[inline(never)]
    pub(super) fn insert_all(&mut self, records: &[u64]) {
        self.make_room(1);
        self.set.prefetch(&records[..records.len().min(AHEAD)]);
        let mut kept = [0; BATCH];
        for (first, batch) in (0..).step_by(BATCH).zip(records.chunks(BATCH)) {
            let later = records.get(first + AHEAD..).unwrap_or_default();
            let count = self.set.sift(batch, later, &mut kept);
            if self.set.entries() >= LARGE_SET {
                self.set.prefetch_overflows(&kept[..count]);
            }
            self.admit(&mut kept[..count]);
        }
    }

    /// Returns how many of the states are new.
    fn admit(&mut self, records: &mut [u64]) -> usize {
        self.make_room(records.len());
        let new = self.set.insert(records);
        self.append(&records[..new]);
        new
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
                0 => FIRST_SET + 3 * FIRST_SET * self.number / SHARDS,
                _ if entries < 4 * FIRST_SET => 4 * entries,
                _ if entries < LARGE_SET => 2 * entries,
                _ => entries + entries * LARGE_SET_GROWTH / 100,
            };
            let load = if entries < LARGE_SET { SMALL_SET_LOAD } else { LARGE_SET_LOAD };
            self.room = entries * load / 100;
        }
        self.set.rebuild(entries, self.keys.chunks());
    }
}
