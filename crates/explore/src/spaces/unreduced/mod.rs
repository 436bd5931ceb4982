//! The whole state graph, one step an edge, with no arithmetic in the inner loop.
//!
//! What a bank's step writes depends on a few slots. It is computed exactly once for each
//! combination of their bits, and from then on looked up.

mod blocks;
mod cache;
mod masks;
mod passes;
mod paths;
mod shared;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashMap;
use seqclear_model::{BankId, Number, State, System};

use crate::engine::packed::Layout;
use crate::engine::search::{Expansion, FEW_WORDS, Space, Stretch};
use crate::support::{Stopped, components};
use crate::tuning::Tuning;
use blocks::{BlockCaches, Blocks};
use cache::Cache;
use masks::Masks;
use passes::Lists;
pub(crate) use paths::{longest_runs, shortest_runs};
use shared::SharedTargets;

pub(crate) struct Unreduced<'a> {
    system: &'a System,
    tuning: Arc<Tuning>,
    masks: Masks,
    shared: SharedTargets,
    /// For each label, the earlier movers among the first 64 that are independent of it. After a
    /// step with that label theirs can be left out: the search takes the two in the other order.
    asleep: Vec<u64>,
    /// By mover: false once it has been seen to rise, and if it cannot move in a loop anyway.
    watched: Vec<AtomicBool>,
    on_cycle: Vec<usize>,
    /// While states have few words.
    blocks: Option<Blocks>,
}

pub(crate) struct Worker {
    caches: Vec<Cache>,
    blocks: BlockCaches,
    lists: Lists,
    spare: usize,
    /// Right only in the slots that the group at hand reads or writes.
    scratch: State,
    key: Vec<u64>,
}

impl<'a> Unreduced<'a> {
    pub(crate) fn new(system: &'a System, tuning: &Arc<Tuning>) -> Self {
        let masks = Masks::new(system, tuning);
        let count = masks.movers.len();
        let asleep = |last: usize| {
            let earlier = (0..last.min(64))
                .filter(|&mover| tuning.graph.has_sleep_sets && masks.independent(mover, last));
            earlier.fold(0, |asleep, mover| asleep | 1 << mover)
        };
        let asleep = (0..count.min(255)).map(asleep).collect();
        let may_rise = if system.model().is_monotone() { 0..0 } else { 0..count };
        let on_cycle = on_cycles(&masks, may_rise.collect());
        let watched: Vec<AtomicBool> = (0..count).map(|_| false.into()).collect();
        on_cycle.iter().for_each(|&mover| watched[mover].store(true, Relaxed));
        Self {
            system,
            tuning: Arc::clone(tuning),
            masks,
            shared: SharedTargets::new(tuning.cache_bytes),
            asleep,
            watched,
            on_cycle,
            blocks: None,
        }
    }

    /// The bank that takes the step with this label.
    pub(crate) fn bank(&self, label: u32) -> BankId {
        self.masks.movers[label as usize].bank
    }

    /// False proves that the expanded states hold no loop: a bank that moves in a loop rises in it,
    /// and reads another that moves in it.
    pub(crate) fn may_loop(&self) -> bool {
        let risen = self.risen().into_iter().map(|mover| mover as usize);
        !on_cycles(&self.masks, risen.collect()).is_empty()
    }

    /// What each of a group's movers would write, unless the layout lacks a value for it.
    #[inline(always)]
    fn patterns<'w>(
        &self,
        worker: &'w mut Worker,
        layout: &Layout,
        state: &[u64],
        number: usize,
        missing: &mut Vec<(usize, Number)>,
    ) -> Result<Option<&'w [u64]>, Stopped> {
        let group = &self.masks.groups[number];
        worker.key.clear();
        worker.key.extend(group.key.0.iter().map(|&(word, mask)| state[word] & mask));
        worker.key[0] |= 1;
        let mut place = worker.caches[number].place_of(&worker.key, group.stride);
        if place.is_none() {
            self.learn(worker, layout, state, number, missing)?;
            place = worker.caches[number].place_of(&worker.key, group.stride);
        }
        Ok(place.map(|place| worker.caches[number].value(place, worker.key.len(), group.stride)))
    }

    /// Works out and caches the entry for `worker.key`, unless the layout lacks a value for it.
    #[cold]
    fn learn(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: &[u64],
        number: usize,
        missing: &mut Vec<(usize, Number)>,
    ) -> Result<(), Stopped> {
        let Worker { caches, spare, scratch, key, .. } = worker;
        let group = &self.masks.groups[number];
        layout.unpack(state, group.inputs.iter().map(|input| input.slot), scratch);
        let targets = match self.shared.get(number, key) {
            Some(targets) => targets,
            None => {
                let targets: Arc<[Number]> = self.system.targets(scratch, &group.banks)?.into();
                let cleared = self.system.model().properties().clears;
                let is_costly = cleared || targets.iter().any(|target| target.bits() > 63);
                if is_costly && self.tuning.has_shared_targets {
                    self.shared.insert(number, key, &targets);
                }
                targets
            }
        };
        let (mut next, mut value) = (state.to_vec(), Vec::with_capacity(group.stride));
        let known = missing.len();
        for (mover, target) in self.masks.movers[group.movers.clone()].iter().zip(&*targets) {
            self.system.announce(scratch, mover.bank, target.clone());
            for &slot in &mover.slots {
                let written = layout.slots().get(scratch, slot);
                if !layout.write(&mut next, slot, &written) {
                    missing.push((slot, written));
                }
            }
            value.extend(mover.written.0.iter().map(|&(word, mask)| next[word] & mask));
            layout.unpack(state, mover.slots.iter().copied(), scratch);
        }
        if missing.len() == known {
            caches[number].insert(key, &value, spare);
        }
        Ok(())
    }

    /// [`Self::expand_wide`] for one word, without a branch on whether a bank is updatable.
    /// Returns false if a cache lacks an entry.
    #[inline(always)]
    fn expand_narrow(&self, caches: &[Cache], word: u64, asleep: u64, out: &mut Expansion) -> bool {
        out.make_room(self.masks.movers.len(), 1);
        let (mut listed, mut transitions) = (0, 0);
        for (group, cache) in self.masks.groups.iter().zip(caches) {
            let Some(patterns) = cache.get(&[word & group.key.0[0].1 | 1], group.stride) else {
                return false;
            };
            for (label, &pattern) in group.movers.clone().zip(patterns) {
                let mover = &self.masks.movers[label];
                let updatable = (word ^ pattern) & mover.rate.0[0].1 != 0;
                out.states[listed] = word & !mover.written.0[0].1 | pattern;
                out.labels[listed] = label as u32;
                transitions += usize::from(updatable);
                listed += usize::from(updatable & !is_asleep(asleep, label));
            }
        }
        (out.listed, out.transitions) = (listed, transitions);
        true
    }

    fn expand_wide(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: &[u64],
        asleep: u64,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        for (number, group) in self.masks.groups.iter().enumerate() {
            let found = self.patterns(worker, layout, state, number, &mut out.missing)?;
            let Some(mut patterns) = found else { continue };
            for label in group.movers.clone() {
                let mover = &self.masks.movers[label];
                let pattern = patterns.split_off(..mover.written.0.len()).expect("the stride");
                let mut rate = mover.rate.0.iter().zip(pattern);
                if rate.all(|(&(word, mask), new)| (state[word] ^ new) & mask == 0) {
                    continue;
                }
                out.transitions += 1;
                if !is_asleep(asleep, label) && out.enough != Some(out.listed) {
                    let next = out.push(label as u32, state);
                    for (&(word, mask), new) in mover.written.0.iter().zip(pattern) {
                        next[word] = next[word] & !mask | new;
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn note_rises(&self, layout: &Layout, state: &[u64], out: &Expansion) {
        for (label, next) in out.edges(state.len()) {
            let (watched, mover) =
                (&self.watched[label as usize], &self.masks.movers[label as usize]);
            if watched.load(Relaxed)
                && mover.rate.0.iter().any(|&(word, mask)| state[word] & mask != 0)
            {
                self.note_rise(layout, label, state, next);
            }
        }
    }

    #[inline(never)]
    fn note_rise(&self, layout: &Layout, label: u32, state: &[u64], next: &[u64]) {
        let slot = self.bank(label).index();
        if layout.read(next, slot) > layout.read(state, slot) {
            self.watched[label as usize].store(false, Relaxed);
        }
    }
}

#[inline(always)]
fn is_asleep(asleep: u64, label: usize) -> bool {
    asleep.unbounded_shr(label as u32) & 1 != 0
}

/// Those of the movers that lie on a cycle of dependencies among them.
fn on_cycles(masks: &Masks, movers: Vec<usize>) -> Vec<usize> {
    // Each bank of a large group may read all the others, which is too many pairs to list.
    if masks.groups.iter().any(|group| group.banks.len() > 1000) {
        return movers;
    }
    let by_bank: FxHashMap<BankId, usize> =
        movers.iter().map(|&mover| (masks.movers[mover].bank, mover)).collect();
    let mut banks: Vec<BankId> = by_bank.keys().copied().collect();
    banks.sort_unstable();
    let readers = |bank| masks.readers_of(by_bank[&bank]);
    let mut components = components(banks, readers);
    components.retain(|banks| banks.len() > 1 || readers(banks[0]).any(|bank| bank == banks[0]));
    components.into_iter().flatten().map(|bank| by_bank[&bank]).collect()
}

impl Space for Unreduced<'_> {
    type Worker = Worker;

    fn worker(&self) -> Worker {
        let caches = self.masks.groups.iter().map(|_| Cache::default()).collect();
        Worker {
            caches,
            blocks: BlockCaches::default(),
            lists: Lists::default(),
            spare: self.tuning.cache_bytes / 8,
            scratch: self.system.initial_state(),
            key: Vec::new(),
        }
    }

    fn fanout(&self) -> usize {
        self.masks.movers.len()
    }

    fn grain(&self) -> usize {
        (8192 / (self.fanout() + 16)).max(1)
    }

    fn risen(&self) -> Vec<u32> {
        let risen = self.on_cycle.iter().filter(|&&mover| !self.watched[mover].load(Relaxed));
        risen.map(|&mover| mover as u32).collect()
    }

    fn note_risen(&self, movers: &[u32]) {
        let watched = movers.iter().filter_map(|&mover| self.watched.get(mover as usize));
        watched.for_each(|watched| watched.store(false, Relaxed));
    }

    fn adopt(&mut self, layout: &Layout) {
        self.masks.adopt(layout);
        if layout.width() > FEW_WORDS {
            self.blocks = None;
        } else if !self.blocks.as_ref().is_some_and(|blocks| blocks.is_current(&self.masks)) {
            let freezes_later = self.system.model().counts_defaults();
            self.blocks = Some(Blocks::new(
                &self.masks,
                &self.asleep,
                &self.watched,
                freezes_later,
                self.tuning.block_bits,
            ));
        }
    }

    #[inline(always)]
    fn expand_words<const W: usize>(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        states: &[[u64; W]],
        reached_by: &[u8],
        emit: impl FnMut(usize, [u64; W], u8, [u64; W]),
    ) -> Result<Stretch, Stopped> {
        self.expand_by_passes(worker, layout, states, reached_by, |_| true, emit)
    }

    #[inline(always)]
    fn expand(
        &self,
        worker: &mut Worker,
        layout: &Layout,
        state: &[u64],
        reached_by: Option<u32>,
        out: &mut Expansion,
    ) -> Result<(), Stopped> {
        out.clear();
        let asleep = reached_by.map_or(0, |label| self.asleep[label as usize]);
        if !matches!(*state, [word] if self.expand_narrow(&worker.caches, word, asleep, out)) {
            self.expand_wide(worker, layout, state, asleep, out)?;
        }
        self.note_rises(layout, state, out);
        Ok(())
    }

    fn steps(
        &self,
        _: &mut Worker,
        _: &Layout,
        _: &[u64],
        label: u32,
        ordering: &mut Vec<BankId>,
    ) -> Result<(), Stopped> {
        ordering.push(self.bank(label));
        Ok(())
    }
}
