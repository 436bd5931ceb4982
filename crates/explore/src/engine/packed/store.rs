//! The visited set: whole states, each with the step by which it was first reached.
//!
//! A state's hash picks its shard, so threads can fill different shards without locks.

use super::rows::{CHUNK, Rows};
use super::table::{MOST_POSITIONS, Table, Vacancy};

const SHARD_BITS: u32 = 7;
pub(crate) const SHARDS: usize = 1 << SHARD_BITS;

/// How many lookups ahead the table is prefetched, so that cache misses overlap. The state that it
/// points to is prefetched half as far ahead.
const AHEAD: usize = 32;
const _: () = assert!(CHUNK.is_multiple_of(AHEAD));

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

pub(crate) struct Shard {
    number: usize,
    width: usize,
    states: Rows<u64>,
    links: Rows<[u8; 5]>,
    table: Table,
}

impl Shard {
    pub(crate) fn len(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    fn probe(&self, state: &[u64], hash: u64) -> Result<usize, Vacancy> {
        self.table.find(hash, |position| self.states.row(position, state.len()) == state)
    }

    #[inline(always)]
    fn insert(&mut self, state: &[u64], hash: u64, link: Link) -> bool {
        if 5 * self.len() >= 4 * self.table.entries() {
            self.grow();
        }
        let Err(vacancy) = self.probe(state, hash) else { return false };
        self.table.fill(vacancy, hash, self.states.len());
        self.states.push(state);
        let [link @ .., _, _, _] = link.0.to_le_bytes();
        self.links.push(&[link]);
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
        if self.table.entries() == 0 {
            self.grow();
        }
        let mut ahead = records.chunks_exact(width + 1).map(|record| hash(&record[..width]));
        let mut hashes = [0; AHEAD];
        for (slot, hash) in hashes.iter_mut().zip(&mut ahead) {
            self.table.prefetch(hash);
            *slot = hash;
        }
        for &hash in &hashes[..AHEAD / 2] {
            self.states.prefetch(self.table.likely(hash), width);
        }
        for (at, record) in records.chunks_exact(width + 1).enumerate() {
            let later = ahead.next().unwrap_or(0);
            self.table.prefetch(later);
            self.states.prefetch(self.table.likely(hashes[(at + AHEAD / 2) % AHEAD]), width);
            let hash = std::mem::replace(&mut hashes[at % AHEAD], later);
            self.insert(&record[..width], hash, Link(record[width]));
        }
    }

    #[cold]
    fn grow(&mut self) {
        // Small tables grow fast, to save time. Large ones grow slowly, to save memory, and from
        // different sizes, so that the shards do not all grow at the same moment.
        let entries = match self.table.entries() {
            0 => 64 + 64 * self.number / SHARDS,
            small @ ..65_536 => 2 * small,
            large => large + large / 2,
        };
        self.table = Table::new(0);
        self.table = Table::new(entries);
        match self.width {
            1 => self.index_all(1),
            2 => self.index_all(2),
            width => self.index_all(width),
        }
    }

    #[inline(always)]
    fn index_all(&mut self, width: usize) {
        let mut hashes = [0; AHEAD];
        for first in (0..self.len()).step_by(AHEAD) {
            let hashes = &mut hashes[..AHEAD.min(self.len() - first)];
            let states = self.states.run(first, hashes.len(), width).chunks_exact(width);
            for (slot, state) in hashes.iter_mut().zip(states) {
                *slot = hash(state);
                self.table.prefetch(*slot);
            }
            for (&hash, position) in hashes.iter().zip(first..) {
                self.table.fill(self.table.vacancy(hash), hash, position);
            }
        }
    }
}

pub(crate) struct Store {
    shards: Vec<Shard>,
}

impl Store {
    /// The most states that the tables can name, with room for uneven shards.
    pub(crate) const CAPACITY: u64 = (SHARDS * MOST_POSITIONS / 16 * 15) as u64;

    /// With the initial state, which is all zeros.
    pub(crate) fn with_root(width: usize) -> Self {
        let shard = |number| Shard {
            number,
            width,
            states: Rows::default(),
            links: Rows::default(),
            table: Table::new(0),
        };
        let mut store = Self { shards: (0..SHARDS).map(shard).collect() };
        store.insert(&vec![0; width], Link::ROOT);
        store
    }

    pub(crate) fn width(&self) -> usize {
        self.shards[0].width
    }

    pub(crate) fn id_bound(&self) -> usize {
        SHARDS * self.shards.iter().map(Shard::len).max().unwrap_or(0)
    }

    pub(crate) fn lens(&self) -> impl Iterator<Item = usize> {
        self.shards.iter().map(Shard::len)
    }

    /// Whether this many states are stored from `first` on.
    pub(crate) fn holds(&self, first: StateId, len: u32) -> bool {
        let (shard, position) = first.split();
        position + len as usize <= self.shards[shard].len()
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

    /// States that follow each other in a shard, from the first: their words and their labels,
    /// where 255 is none. It may stop short of `len`.
    #[inline(always)]
    pub(crate) fn run(&self, first: StateId, len: usize) -> (&[u64], impl Iterator<Item = u8>) {
        let (shard, position) = first.split();
        let shard = &self.shards[shard];
        let labels = shard.links.run(position, len, 1).iter().map(|link| link[0]);
        (shard.states.run(position, len, shard.width), labels)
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
