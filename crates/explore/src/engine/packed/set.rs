//! A compact shard's index: a set of 32-bit keys that holds the keys themselves.
//!
//! Sixteen share a cache line and are compared at once, so a lookup is one cache miss, and it
//! branches only if the line is full. No key ever leaves. So a leftover copy of one in an unused
//! entry does no harm, and nothing has to be cleared. New entries are zero, so zero, which is the
//! initial state, is in every set.

use std::hint::select_unpredictable;

const ENTRIES: usize = 16;
/// Buckets come in pages. A set grows by more of them, and leaves no holes in the heap.
const PAGE: usize = 64;
pub(super) const PAGE_ENTRIES: usize = PAGE * ENTRIES;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket([u32; ENTRIES]);

/// Without an early exit, so that it compiles to a few vector instructions.
#[inline(always)]
pub(super) fn is_among(key: u32, keys: &[u32]) -> bool {
    keys.iter().fold(false, |found, &other| found | (other == key))
}

#[derive(Default)]
pub(super) struct Set {
    pages: Vec<Box<[Bucket; PAGE]>>,
    /// By bucket: the number of entries in use. A key whose bucket is full goes to the next.
    used: Vec<u8>,
}

impl Set {
    #[inline(always)]
    pub(super) fn entries(&self) -> usize {
        self.used.len() * ENTRIES
    }

    /// Grows to at least this many entries, and places anew all its keys, which are these.
    pub(super) fn rebuild<'a>(&mut self, entries: usize, keys: impl Iterator<Item = &'a [u32]>) {
        let pages = entries.div_ceil(PAGE_ENTRIES);
        self.pages.resize_with(pages, || Box::new([Bucket([0; ENTRIES]); PAGE]));
        self.used.clear();
        self.used.resize(pages * PAGE, 0);
        let (pages, used) = (&mut self.pages[..], &mut self.used[..]);
        for keys in keys {
            for &key in keys {
                let mut at = home(key, used.len());
                while usize::from(used[at]) >= ENTRIES {
                    at = after(at, used.len());
                }
                let entry = used[at];
                pages[at / PAGE][at % PAGE].0[usize::from(entry)] = key;
                used[at] = entry + 1;
            }
        }
    }

    /// The set must have an unused entry.
    pub(super) fn has(&self, key: u32) -> bool {
        let mut at = home(key, self.used.len());
        loop {
            let found = is_among(key, &self.pages[at / PAGE][at % PAGE].0);
            if found || usize::from(self.used[at]) < ENTRIES {
                return found;
            }
            at = after(at, self.used.len());
        }
    }

    /// Starts to load the bucket where a lookup will begin.
    #[inline(always)]
    pub(super) fn prefetch(&self, key: u32) {
        let at = home(key, self.used.len());
        prefetch_index::prefetch_index(&self.pages[at / PAGE][..], at % PAGE);
    }

    /// Returns whether the key is new. The set must have an unused entry.
    #[inline(always)]
    pub(super) fn insert(&mut self, key: u32) -> bool {
        let mut at = home(key, self.used.len());
        loop {
            let (bucket, used) = (&mut self.pages[at / PAGE][at % PAGE].0, self.used[at]);
            let is_new = !is_among(key, bucket);
            let then_used = used + u8::from(is_new);
            if usize::from(then_used) <= ENTRIES {
                // Whether a key is new is a toss-up, so both cases do the same.
                let entry = &mut bucket[usize::from(used) % ENTRIES];
                *entry = select_unpredictable(is_new, key, *entry);
                self.used[at] = then_used;
                return is_new;
            }
            at = after(at, self.used.len());
        }
    }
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
