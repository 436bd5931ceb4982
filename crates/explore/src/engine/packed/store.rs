//! The visited set: whole states, each with the step by which it was first reached.
//!
//! Its shards are all [plain](super::plain) or all [compact](super::compact). Both forms give the
//! same ids and the same answers. The compact one takes half the memory and fills much faster, but
//! [`Store::find`] and [`Store::link`] have to scan a shard in it.
//!
//! States arrive as *records*. A plain record is a state and then its [`Link`], and a compact
//! one is the word that [`Steps::record`] makes.

use std::ops::Deref;

use super::compact::CompactShard;
use super::ids::{Link, SHARDS, StateId, hash, shard_of};
use super::plain::PlainShard;
use super::steps::{Steps, state_of};
use super::table::MOST_POSITIONS;

pub(crate) struct Shard(pub(super) Form);

pub(super) enum Form {
    Plain(PlainShard),
    /// Boxed, as each of thousands of small parts has all its shards.
    Compact(Box<CompactShard>),
}

impl Shard {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Form::Plain(shard) => shard.len(),
            Form::Compact(shard) => shard.len(),
        }
    }

    /// Inserts records whose states belong here, in the order of the parts.
    pub(crate) fn insert_all(&mut self, parts: &[&[u64]]) {
        match &mut self.0 {
            Form::Plain(shard) => parts.iter().for_each(|records| shard.insert_all(records)),
            // Prefetching needs a long run.
            Form::Compact(shard) => match parts {
                [records] => shard.insert_all(records),
                _ => shard.insert_all(&parts.concat()),
            },
        }
    }
}

/// The words of a stored state.
pub(crate) enum Stored<'a> {
    Plain(&'a [u64]),
    Compact([u64; 1]),
}

impl Deref for Stored<'_> {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        match self {
            Self::Plain(words) => words,
            Self::Compact(word) => word,
        }
    }
}

pub(crate) struct Store {
    pub(super) shards: Vec<Shard>,
}

impl Store {
    /// The most states that the tables can name, with room for uneven shards.
    pub(crate) const CAPACITY: u64 = (SHARDS * MOST_POSITIONS / 16 * 15) as u64;

    /// Plain, and with the initial state, which is all zeros.
    pub(crate) fn with_root(width: usize) -> Self {
        let shard = |number| Shard(Form::Plain(PlainShard::new(number, width)));
        let mut store = Self { shards: (0..SHARDS).map(shard).collect() };
        store.insert(&[vec![0; width], vec![Link::ROOT.0]].concat());
        store
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        match &self.shards[0].0 {
            Form::Plain(shard) => shard.width,
            Form::Compact(_) => 1,
        }
    }

    /// What makes its records, if it is compact.
    #[inline]
    pub(crate) fn steps(&self) -> Option<&Steps> {
        match &self.shards[0].0 {
            Form::Plain(_) => None,
            Form::Compact(shard) => Some(&shard.steps),
        }
    }

    #[inline]
    pub(crate) fn is_compact(&self) -> bool {
        self.steps().is_some()
    }

    /// The number of words in a record.
    pub(crate) fn record_len(&self) -> usize {
        if self.is_compact() { 1 } else { self.width() + 1 }
    }

    /// About how much memory one more state takes.
    pub(crate) fn bytes_per_state(&self) -> usize {
        if self.is_compact() { 11 } else { 8 * self.width() + 12 }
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
        let last = |(shard, len): (_, usize)| Some(StateId::new(shard, len.checked_sub(1)?));
        self.lens().enumerate().filter_map(last)
    }

    pub(crate) fn shards_mut(&mut self) -> &mut [Shard] {
        &mut self.shards
    }

    #[inline(always)]
    pub(crate) fn state(&self, id: StateId) -> Stored<'_> {
        let (shard, position) = id.split();
        match &self.shards[shard].0 {
            Form::Plain(shard) => Stored::Plain(shard.state(position)),
            Form::Compact(shard) => Stored::Compact([shard.state(position)]),
        }
    }

    #[inline]
    pub(crate) fn link(&self, id: StateId) -> Link {
        let (shard, position) = id.split();
        match &self.shards[shard].0 {
            Form::Plain(shard) => shard.link(position),
            Form::Compact(shard) => shard.origin(position).map_or(Link::ROOT, |(parent, label)| {
                Link::new(self.find(&[parent]).expect("a parent is stored"), label.into())
            }),
        }
    }

    /// The label of [`Self::link`], which is quick in both forms.
    #[inline]
    pub(crate) fn label(&self, id: StateId) -> Option<u32> {
        let (shard, position) = id.split();
        match &self.shards[shard].0 {
            Form::Plain(shard) => shard.link(position).label(),
            Form::Compact(shard) => Link::new(id, shard.origin(position)?.1.into()).label(),
        }
    }

    /// Copies out states that follow each other in a shard, from the first: their words and their
    /// labels, where 255 is none. It may stop short of `len`.
    pub(crate) fn read_run(
        &self,
        first: StateId,
        len: usize,
        words: &mut Vec<u64>,
        labels: &mut Vec<u8>,
    ) {
        let (shard, position) = first.split();
        words.clear();
        labels.clear();
        match &self.shards[shard].0 {
            Form::Plain(shard) => shard.read_run(position, len, words, labels),
            Form::Compact(shard) => shard.read_run(position, len, words, labels),
        }
    }

    pub(crate) fn find(&self, state: &[u64]) -> Option<StateId> {
        let hash = hash(state);
        let position = match &self.shards[shard_of(hash)].0 {
            Form::Plain(shard) => shard.find(state, hash),
            Form::Compact(shard) => shard.scan_for(state[0]),
        };
        Some(StateId::new(shard_of(hash), position?))
    }

    #[inline]
    fn hash_of(&self, record: &[u64]) -> u64 {
        match self.is_compact() {
            true => hash(&[state_of(record[0])]),
            false => hash(&record[..record.len() - 1]),
        }
    }

    /// Whether the record's state is stored, which is quick in both forms.
    pub(crate) fn has(&mut self, record: &[u64]) -> bool {
        let hash = self.hash_of(record);
        match &mut self.shards[shard_of(hash)].0 {
            Form::Plain(shard) => shard.find(&record[..shard.width], hash).is_some(),
            Form::Compact(shard) => shard.has(record[0]),
        }
    }

    /// The id of the record's state, if it is new.
    pub(crate) fn insert(&mut self, record: &[u64]) -> Option<StateId> {
        let hash = self.hash_of(record);
        let shard = &mut self.shards[shard_of(hash)];
        let is_new = match &mut shard.0 {
            Form::Plain(shard) => {
                shard.insert(&record[..shard.width], hash, Link(record[shard.width]))
            }
            Form::Compact(shard) => shard.insert(record[0]),
        };
        is_new.then(|| StateId::new(shard_of(hash), shard.len() - 1))
    }

    /// Pads every state with zero words. The store must be plain.
    pub(crate) fn widen(&mut self, width: usize) {
        for shard in &mut self.shards {
            let Form::Plain(shard) = &mut shard.0 else { unreachable!("made plain before") };
            shard.widen(width);
        }
    }
}
