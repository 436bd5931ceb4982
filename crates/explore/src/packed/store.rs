//! The visited set: whole states, each with the step by which it was first reached.
//!
//! A state's hash picks its shard, so threads can fill different shards without locks.

use std::hint::black_box;

use super::arena::Arena;

const SHARD_BITS: u32 = 7;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;

/// A table entry is one more than a state's position in its shard, then this many bits of hash.
const TAG_BITS: u32 = SHARD_BITS;
const TAG_MASK: u32 = (1 << TAG_BITS) - 1;

/// Table entries that are loaded together, so that their cache misses overlap.
const BATCH: usize = 32;

/// A position in a shard, then the shard. Shards fill evenly, so ids are nearly dense.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StateId(u32);

impl StateId {
    #[inline]
    pub(crate) fn new(shard: usize, position: usize) -> Self {
        Self((position << SHARD_BITS | shard) as u32)
    }

    /// Below [`Store::id_bound`].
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
    fn split(self) -> (usize, usize) {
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

#[inline(always)]
fn tag_of(hash: u64) -> u32 {
    (hash >> SHARD_BITS) as u32 & TAG_MASK
}

pub(crate) struct Shard {
    number: usize,
    width: usize,
    states: Arena<u64>,
    links: Arena<[u8; 5]>,
    /// Open addressing with linear probing. Zero is an empty entry.
    table: Vec<u32>,
}

impl Shard {
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.table.len() as u64) >> 32) as usize
    }

    /// The state's position, or else the empty entry where it belongs.
    #[inline(always)]
    fn probe(&self, state: &[u64], hash: u64) -> Result<usize, usize> {
        let mut at = self.home(hash);
        loop {
            let entry = self.table[at];
            if entry == 0 {
                return Err(at);
            }
            let position = (entry >> TAG_BITS) as usize - 1;
            if entry & TAG_MASK == tag_of(hash) && self.states.row(position, state.len()) == state {
                return Ok(position);
            }
            at = if at + 1 == self.table.len() { 0 } else { at + 1 };
        }
    }

    #[inline(always)]
    fn insert(&mut self, state: &[u64], hash: u64, link: Link) -> bool {
        if 5 * self.len() >= 4 * self.table.len() {
            self.grow();
        }
        let Err(at) = self.probe(state, hash) else { return false };
        self.states.push(state);
        let [link @ .., _, _, _] = link.0.to_le_bytes();
        self.links.push(&[link]);
        self.table[at] = (self.len() as u32) << TAG_BITS | tag_of(hash);
        true
    }

    /// Inserts records, each a state and then its [`Link`].
    pub(crate) fn insert_all(&mut self, records: &[u64]) {
        match self.width {
            1 => self.insert_records(records, 1),
            2 => self.insert_records(records, 2),
            width => self.insert_records(records, width),
        }
    }

    #[inline(always)]
    fn insert_records(&mut self, records: &[u64], width: usize) {
        let mut hashes = [0; BATCH];
        for batch in records.chunks(BATCH * (width + 1)) {
            let mut loaded = 0;
            for (record, hashed) in batch.chunks_exact(width + 1).zip(&mut hashes) {
                *hashed = hash(&record[..width]);
                loaded ^= self.table.get(self.home(*hashed)).copied().unwrap_or(0);
            }
            black_box(loaded);
            for (record, &hashed) in batch.chunks_exact(width + 1).zip(&hashes) {
                self.insert(&record[..width], hashed, Link(record[width]));
            }
        }
    }

    #[cold]
    fn grow(&mut self) {
        // Different starting sizes keep the shards from all growing at the same moment.
        let len = (self.table.len() * 3 / 2).max(32 + 16 * self.number / SHARDS);
        self.table = Vec::new();
        self.table.resize(len, 0);
        for (position, state) in self.states.rows(self.width).enumerate() {
            let hash = hash(state);
            let mut at = self.home(hash);
            while self.table[at] != 0 {
                at = if at + 1 == len { 0 } else { at + 1 };
            }
            self.table[at] = (position as u32 + 1) << TAG_BITS | tag_of(hash);
        }
    }
}

pub(crate) struct Store {
    shards: Vec<Shard>,
}

impl Store {
    /// The most states that 32-bit ids can name, with room for uneven shards.
    pub(crate) const CAPACITY: u64 = 4_000_000_000;

    pub(crate) fn new() -> Self {
        let shard = |number| Shard {
            number,
            width: 1,
            states: Arena::default(),
            links: Arena::default(),
            table: Vec::new(),
        };
        Self { shards: (0..SHARDS).map(shard).collect() }
    }

    pub(crate) fn width(&self) -> usize {
        self.shards[0].width
    }

    pub(crate) fn id_bound(&self) -> usize {
        SHARDS * self.shards.iter().map(Shard::len).max().unwrap_or(0)
    }

    /// The last state of each shard.
    pub(crate) fn newest(&self) -> impl Iterator<Item = StateId> {
        let last = |shard: &Shard| Some(StateId::new(shard.number, shard.len().checked_sub(1)?));
        self.shards.iter().filter_map(last)
    }

    pub(crate) fn shards_mut(&mut self) -> &mut [Shard] {
        &mut self.shards
    }

    #[inline(always)]
    pub(crate) fn state(&self, id: StateId) -> &[u64] {
        let (shard, position) = id.split();
        let shard = &self.shards[shard];
        shard.states.row(position, shard.width)
    }

    #[inline(always)]
    pub(crate) fn link(&self, id: StateId) -> Link {
        let (shard, position) = id.split();
        let [a, b, c, d, e] = self.shards[shard].links.row(position, 1)[0];
        Link(u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]))
    }

    pub(crate) fn find(&self, state: &[u64]) -> Option<StateId> {
        let hash = hash(state);
        let shard = &self.shards[shard_of(hash)];
        let position = (shard.len() > 0).then(|| shard.probe(state, hash).ok())??;
        Some(StateId::new(shard.number, position))
    }

    /// The state's id if it is new.
    pub(crate) fn insert(&mut self, state: &[u64], link: Link) -> Option<StateId> {
        let hash = hash(state);
        let shard = &mut self.shards[shard_of(hash)];
        shard.insert(state, hash, link).then(|| StateId::new(shard.number, shard.len() - 1))
    }

    /// Pads every state with zero words.
    pub(crate) fn widen(&mut self, width: usize) {
        let mut wider = vec![0; width];
        for shard in &mut self.shards {
            let narrow = std::mem::take(&mut shard.states);
            for state in narrow.rows(shard.width) {
                wider[..shard.width].copy_from_slice(state);
                shard.states.push(&wider);
            }
            shard.width = width;
        }
    }
}
