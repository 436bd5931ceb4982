//! A shard in the form that holds any state: its words, its link, and an index of positions.

use super::ids::{Link, SHARDS, hash};
use super::rows::{CHUNK, Rows};
use super::table::{Table, Vacancy};

/// How many lookups ahead the table is prefetched, so that cache misses overlap. The state that it
/// points to is prefetched half as far ahead.
const AHEAD: usize = 32;
const _: () = assert!(CHUNK.is_multiple_of(AHEAD));

pub(super) struct PlainShard {
    number: usize,
    pub(super) width: usize,
    states: Rows<u64>,
    pub(super) links: Rows<[u8; 5]>,
    table: Table,
}

impl PlainShard {
    pub(super) fn new(number: usize, width: usize) -> Self {
        Self {
            number,
            width,
            states: Rows::default(),
            links: Rows::default(),
            table: Table::new(0),
        }
    }

    /// With these distinct states of one word. The caller has to add their links.
    pub(super) fn without_links(number: usize, states: impl Iterator<Item = u64>) -> Self {
        let mut shard = Self::new(number, 1);
        states.for_each(|state| shard.states.push(&[state]));
        shard.grow();
        shard
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    #[inline(always)]
    pub(super) fn state(&self, position: usize) -> &[u64] {
        self.states.row(position, self.width)
    }

    #[inline(always)]
    pub(super) fn link(&self, position: usize) -> Link {
        let [a, b, c, d, e] = self.links.row(position, 1)[0];
        Link(u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]))
    }

    /// See [`Store::read_run`](super::Store::read_run).
    #[inline]
    pub(super) fn read_run(
        &self,
        first: usize,
        len: usize,
        words: &mut Vec<u64>,
        labels: &mut Vec<u8>,
    ) {
        words.extend_from_slice(self.states.run(first, len, self.width));
        labels.extend(self.links.run(first, len, 1).iter().map(|link| link[0]));
    }

    /// Starts to load what [`Self::prefetch_state`] reads.
    #[inline(always)]
    pub(super) fn prefetch_index(&self, hash: u64) {
        self.table.prefetch(hash);
    }

    /// Starts to load the state that a lookup will compare first.
    #[inline(always)]
    pub(super) fn prefetch_state(&self, hash: u64) {
        self.states.prefetch(self.table.likely(hash), self.width);
    }

    #[inline(always)]
    pub(super) fn find(&self, state: &[u64], hash: u64) -> Option<usize> {
        (self.len() > 0).then(|| self.probe(state, hash).ok())?
    }

    #[inline(always)]
    fn probe(&self, state: &[u64], hash: u64) -> Result<usize, Vacancy> {
        self.table.find(hash, |position| self.states.row(position, state.len()) == state)
    }

    /// Returns whether the state is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, state: &[u64], hash: u64, link: Link) -> bool {
        if 5 * self.len() >= 4 * self.table.entries() {
            self.grow();
        }
        let Err(vacancy) = self.probe(state, hash) else { return false };
        self.table.fill(vacancy, hash, self.states.len());
        self.states.push(state);
        self.links.push(&[link.bytes()]);
        true
    }

    /// Inserts records, each a state and then its [`Link`].
    pub(super) fn insert_all(&mut self, records: &[u64]) {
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

    /// Pads every state with zero words.
    pub(super) fn widen(&mut self, width: usize) {
        let mut wider = vec![0; width];
        for state in std::mem::take(&mut self.states).rows(self.width) {
            wider[..self.width].copy_from_slice(state);
            self.states.push(&wider);
        }
        self.width = width;
    }

    #[cold]
    fn grow(&mut self) {
        // Small tables grow fast, to save time. Large ones grow slowly, to save memory, and from
        // different sizes, so that the shards do not all grow at the same moment.
        let mut entries = self.table.entries();
        while 5 * self.len() >= 4 * entries {
            entries = match entries {
                0 => 64 + 64 * self.number / SHARDS,
                small @ ..65_536 => 2 * small,
                large => large + large / 2,
            };
        }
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
