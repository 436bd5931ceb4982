//! Where a state is stored, and how it got there.
//!
//! A state's hash picks its shard, so threads can fill different shards without locks. Checkpoints
//! hold ids and links as they are, so a change here is a change of their format.

const SHARD_BITS: u32 = 7;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;

/// A position in a shard, then the shard. Shards fill evenly, so ids are nearly dense.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct StateId(u32);

impl StateId {
    #[inline]
    pub(crate) fn new(shard: usize, position: usize) -> Self {
        Self((position << SHARD_BITS | shard) as u32)
    }

    /// Below [`Store::id_bound`](super::Store::id_bound).
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The id of the state stored this many places later in the same shard.
    #[inline]
    pub(crate) fn later(self, places: usize) -> Self {
        Self(self.0 + (places << SHARD_BITS) as u32)
    }

    #[inline]
    pub(crate) fn split(self) -> (usize, usize) {
        (self.index() % SHARDS, self.index() / SHARDS)
    }
}

/// How a state was first reached, in 40 bits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link(pub(crate) u64);

impl Link {
    pub(crate) const ROOT: Self = Self(u64::MAX >> 24);

    #[inline]
    pub(crate) fn new(parent: StateId, label: u32) -> Self {
        Self(u64::from(parent.0) << 8 | u64::from(label.min(255)))
    }

    pub(crate) fn parent(self) -> Option<StateId> {
        (self.0 != Self::ROOT.0).then_some(StateId((self.0 >> 8) as u32))
    }

    #[inline(always)]
    pub(super) fn bytes(self) -> [u8; 5] {
        let [bytes @ .., _, _, _] = self.0.to_le_bytes();
        bytes
    }

    /// The label of the step, if it was small enough to keep.
    #[inline]
    pub(crate) fn label(self) -> Option<u32> {
        (self.0 as u8 != 255).then_some(u32::from(self.0 as u8))
    }
}

/// Words that are zero add nothing, so a state keeps its hash when states get wider.
#[inline(always)]
pub(crate) fn hash(words: &[u64]) -> u64 {
    let fold = |a: u64, b: u64| {
        let product = u128::from(a) * u128::from(b);
        product as u64 ^ (product >> 64) as u64
    };
    let (mut sum, mut factor) = (0x243f_6a88_85a3_08d3_u64, 0x9e37_79b9_7f4a_7c15_u64);
    for &word in words {
        sum = sum.wrapping_add(fold(word, factor));
        factor = factor.wrapping_mul(0xd134_2543_de82_ef95);
    }
    fold(sum, 0xbf58_476d_1ce4_e5b9)
}

#[inline(always)]
pub(crate) fn shard_of(hash: u64) -> usize {
    hash as usize % SHARDS
}
