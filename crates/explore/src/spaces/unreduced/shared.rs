//! Targets that were costly to compute, kept for all threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;
use seqclear_model::Number;

/// By group and the bits of its inputs.
pub(super) struct SharedTargets {
    targets: DashMap<(usize, Vec<u64>), Arc<[Number]>, FxBuildHasher>,
    bytes: AtomicUsize,
    most_bytes: usize,
}

impl SharedTargets {
    pub(super) fn new(most_bytes: usize) -> Self {
        Self {
            targets: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 16),
            bytes: 0.into(),
            most_bytes,
        }
    }

    pub(super) fn get(&self, group: usize, key: &[u64]) -> Option<Arc<[Number]>> {
        if self.bytes.load(Relaxed) == 0 {
            return None;
        }
        self.targets.get(&(group, trimmed(key))).map(|found| Arc::clone(&found))
    }

    pub(super) fn insert(&self, group: usize, key: &[u64], targets: &Arc<[Number]>) {
        let numbers: usize = targets.iter().map(|target| 16 + target.bits() / 4).sum();
        if self.bytes.fetch_add(96 + 8 * key.len() + numbers, Relaxed) > self.most_bytes {
            self.targets.clear();
            self.bytes.store(1, Relaxed);
        }
        self.targets.insert((group, trimmed(key)), Arc::clone(targets));
    }
}

/// A key gains words at its end as the layout grows, which are zero for the states seen before.
fn trimmed(key: &[u64]) -> Vec<u64> {
    key[..key.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)].to_vec()
}
