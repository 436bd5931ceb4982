//! Turns a plain store into a compact one and back. Every state keeps its id and its link.

use std::sync::Arc;

use super::compact::CompactShard;
use super::ids::{Link, SHARDS, StateId, hash, shard_of};
use super::plain::PlainShard;
use super::rows::Rows;
use super::steps::{ROOT_RECORD, Steps};
use super::store::{Form, Shard, Store};
use crate::support::{Budget, Stopped, Threads};

/// How many parents are looked up together, so that cache misses overlap.
const BATCH: usize = 64;

impl Store {
    /// For a small store, whose states have at most [`COMPACT_BITS`](super::COMPACT_BITS). It stays
    /// as it is if its steps are too many to name.
    pub(crate) fn make_compact(&mut self) {
        let steps = Arc::new(Steps::new());
        let record = |id| {
            let (link, state) = (self.link(id), self.state(id)[0]);
            let label = link.label().map_or(u8::MAX, |label| label as u8);
            link.parent()
                .map_or(ROOT_RECORD, |from| steps.record(self.state(from)[0], label, state))
        };
        let (mut shards, mut records) = (Vec::with_capacity(SHARDS), Vec::new());
        for (number, len) in self.lens().enumerate() {
            records.clear();
            records.extend((0..len).map(|position| record(StateId::new(number, position))));
            if steps.ran_out() {
                return;
            }
            let compact = CompactShard::new(number, steps.clone(), &records);
            shards.push(Shard(Form::Compact(Box::new(compact))));
        }
        self.shards = shards;
    }

    /// A stop leaves it compact.
    pub(crate) fn make_plain(&mut self, threads: &Threads, budget: &Budget) -> Result<(), Stopped> {
        if !self.is_compact() {
            return Ok(());
        }
        // A plain state takes about 20 bytes, and the sets give back 5.
        budget.reserve(15 * self.lens().sum::<usize>())?;
        let mut compact = Vec::with_capacity(SHARDS);
        for shard in &mut self.shards {
            if let Form::Compact(shard) = &mut shard.0 {
                shard.drop_set();
                compact.push(&*shard);
            }
        }
        let plain = threads.map((0..SHARDS).collect(), |number| {
            let states = (0..compact[number].len()).map(|at| compact[number].state(at));
            budget.poll().map(|()| PlainShard::without_links(number, states))
        });
        let plain = plain.into_iter().collect::<Result<Vec<_>, _>>()?;
        let links = threads.map(compact, |shard| budget.poll().map(|()| links(shard, &plain)));
        let join = |(mut shard, links): (PlainShard, Result<_, Stopped>)| {
            shard.links = links?;
            Ok(Shard(Form::Plain(shard)))
        };
        self.shards = plain.into_iter().zip(links).map(join).collect::<Result<_, Stopped>>()?;
        Ok(())
    }
}

/// The links of a shard's states, whose parents are among the `plain` shards.
fn links(shard: &CompactShard, plain: &[PlainShard]) -> Rows<[u8; 5]> {
    let (mut links, mut origins) = (Rows::default(), Vec::with_capacity(BATCH));
    for first in (0..shard.len()).step_by(BATCH) {
        let origin = |at| shard.origin(at).map(|(state, label)| (state, hash(&[state]), label));
        origins.extend((first..shard.len().min(first + BATCH)).map(origin));
        let hashes = || origins.iter().flatten().map(|&(_, hash, _)| hash);
        hashes().for_each(|hash| plain[shard_of(hash)].prefetch_index(hash));
        hashes().for_each(|hash| plain[shard_of(hash)].prefetch_state(hash));
        for origin in origins.drain(..) {
            let link = origin.map_or(Link::ROOT, |(state, hash, label)| {
                let position = plain[shard_of(hash)].find(&[state], hash);
                let parent = StateId::new(shard_of(hash), position.expect("a parent is stored"));
                Link::new(parent, label.into())
            });
            links.push(&[link.bytes()]);
        }
    }
    links
}
