//! A compact shard's index: a set of 32-bit keys that holds the keys themselves.
//!
//! Sixteen share a cache line and are compared at once, so a lookup is one cache miss. Unused
//! entries are zero, so zero, which is the initial state, is in every set. A key is the low half of
//! a record. The functions on many records are not inlined, so that their loops keep the registers.

use std::hint::select_unpredictable;

use prefetch_index::prefetch_index;

/// From this many entries on, it saves memory rather than time.
pub(super) const LARGE_SET: usize = 32_768;

const ENTRIES: usize = 16;
type Bucket = [u32; ENTRIES];

/// The most records in one call of [`Set::sift`].
pub(super) const BATCH: usize = 256;

/// Without an early exit, so that it compiles to a few vector instructions.
#[inline(always)]
pub(super) fn is_among(key: u32, keys: &[u32]) -> bool {
    keys.iter().fold(false, |found, &other| found | (other == key))
}

/// One product mixes enough, as the keys of a shard are a random sample of the states already.
#[inline(always)]
fn home(key: u32, buckets: usize) -> usize {
    ((u64::from(key.wrapping_mul(0x9e37_79b1)) * buckets as u64) >> 32) as usize
}

#[inline(always)]
fn after(at: usize, buckets: usize) -> usize {
    if at + 1 == buckets { 0 } else { at + 1 }
}

/// It must always have an unused entry.
#[derive(Default)]
pub(super) struct Set {
    /// The buckets begin at `start`, on a cache line. With an aligned type instead, the allocator
    /// could not grow a set in place, and the system would hand out all its pages anew each time.
    words: Vec<u32>,
    start: usize,
    /// By bucket: the number of entries in use. A key whose bucket is full goes to the next.
    used: Vec<u8>,
}

impl Set {
    pub(super) fn entries(&self) -> usize {
        self.used.len() * ENTRIES
    }

    #[inline(always)]
    fn buckets(&self) -> &[Bucket] {
        &self.words[self.start..].as_chunks().0[..self.used.len()]
    }

    #[inline(always)]
    fn parts_mut(&mut self) -> (&mut [Bucket], &mut [u8]) {
        (&mut self.words[self.start..].as_chunks_mut().0[..self.used.len()], &mut self.used)
    }

    /// Starts again with at least this many entries, and these distinct keys.
    pub(super) fn rebuild<'a>(&mut self, entries: usize, keys: impl Iterator<Item = &'a [u32]>) {
        let len = entries.div_ceil(ENTRIES);
        let words = (len + 1) * ENTRIES;
        self.words.clear();
        if self.words.capacity() < words {
            // A move leaves a hole in the heap, and room that is never written takes no memory.
            self.words.reserve_exact(if entries < LARGE_SET { words } else { 4 * words });
        }
        self.words.resize(words, 0);
        self.start = self.words.as_ptr().addr().wrapping_neg() % size_of::<Bucket>() / 4;
        self.used = vec![0; len];
        let (buckets, used) = self.parts_mut();
        for keys in keys {
            for &key in keys {
                let mut at = home(key, len);
                while usize::from(used[at]) >= ENTRIES {
                    at = after(at, len);
                }
                buckets[at][usize::from(used[at])] = key;
                used[at] += 1;
            }
        }
    }

    pub(super) fn has(&self, record: u64) -> bool {
        let (buckets, key) = (self.buckets(), record as u32);
        let mut at = home(key, buckets.len());
        loop {
            let found = is_among(key, &buckets[at]);
            if found || usize::from(self.used[at]) < ENTRIES {
                return found;
            }
            at = after(at, buckets.len());
        }
    }

    /// Starts to load the buckets where the lookups of these records will begin.
    pub(super) fn prefetch(&self, records: &[u64]) {
        let buckets = self.buckets();
        records.iter().for_each(|&it| prefetch_index(buckets, home(it as u32, buckets.len())));
    }

    /// Keeps those of a batch that are not in their first bucket, and returns their number. Most
    /// records are, and this settles them without a write. It prefetches for the `later` ones.
    #[inline(never)]
    pub(super) fn sift(&self, batch: &[u64], later: &[u64], kept: &mut [u64; BATCH]) -> usize {
        let (buckets, mut count) = (self.buckets(), 0);
        let home = |record: u64| home(record as u32, buckets.len());
        let (early, last) = batch.split_at(batch.len().min(later.len()));
        for (&record, &later) in early.iter().zip(later) {
            prefetch_index(buckets, home(later));
            kept[count % BATCH] = record;
            count += usize::from(!is_among(record as u32, &buckets[home(record)]));
        }
        for &record in last {
            kept[count % BATCH] = record;
            count += usize::from(!is_among(record as u32, &buckets[home(record)]));
        }
        count
    }

    /// Starts to load the second bucket of each record whose first is full.
    #[inline(never)]
    pub(super) fn prefetch_overflows(&self, records: &[u64]) {
        let buckets = self.buckets();
        for at in records.iter().map(|&record| home(record as u32, buckets.len())) {
            prefetch_index(buckets, at + usize::from(self.used[at]) / ENTRIES);
        }
    }

    /// Adds the records in turn, moves the new ones to the front and returns their number.
    #[inline(never)]
    pub(super) fn insert(&mut self, records: &mut [u64]) -> usize {
        let ((buckets, used), mut count) = (self.parts_mut(), 0);
        for next in 0..records.len() {
            let (record, key) = (records[next], records[next] as u32);
            let mut at = home(key, buckets.len());
            let is_new = loop {
                let (is_new, entry) = (!is_among(key, &buckets[at]), usize::from(used[at]));
                if entry < ENTRIES {
                    // Whether a key is new is a toss-up, so both cases do the same.
                    buckets[at][entry] = select_unpredictable(is_new, key, 0);
                    used[at] = entry as u8 + u8::from(is_new);
                    break is_new;
                }
                if !is_new {
                    break false;
                }
                at = after(at, buckets.len());
            };
            records[count] = record;
            count += usize::from(is_new);
        }
        count
    }
}
