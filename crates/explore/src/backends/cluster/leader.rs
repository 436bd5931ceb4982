//! The leader's side of a search whose states are with the servers.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex};

use indexmap::IndexSet;

use super::messages::{Command, Pass, Pointers, Reply, Start, Words};
use crate::answer::{Monitor, StopReason};
use crate::engine::packed::{Link, StateId, Store};
use crate::engine::search::{Backend, IdRange, Remote, RoundEnd, SearchKey, Traversal, Visited};
use crate::support::{Budget, Stopped};

/// The most states of a path that one message carries.
const PATH_STRETCH: usize = 256;

pub(super) struct Leader {
    line: Mutex<(Sender<Command>, Receiver<Vec<Reply>>)>,
    searches: AtomicUsize,
    monitor: Monitor,
}

/// One search on the servers.
struct OnServers {
    leader: Arc<Leader>,
    number: usize,
}

impl Leader {
    pub(super) fn new(
        commands: Sender<Command>,
        replies: Receiver<Vec<Reply>>,
        monitor: Monitor,
    ) -> Self {
        Self { line: Mutex::new((commands, replies)), searches: 0.into(), monitor }
    }

    /// None once a process is lost. That cancels the run, whose result is then thrown away.
    fn ask(&self, command: Command) -> Option<Vec<Reply>> {
        let line = self.line.lock().expect("never poisoned");
        let replies = line.0.send(command).ok().and_then(|()| line.1.recv().ok());
        if replies.is_none() {
            self.monitor.cancel();
        }
        replies
    }
}

impl Backend for Arc<Leader> {
    fn take_charge(&self, key: SearchKey, search: &mut Traversal, budget: &Budget) {
        let (max_bits, time) = (budget.limits.max_bits, budget.time_left());
        self.ask(Command::Begin { key, max_bits, time });
        let number = self.searches.fetch_add(1, Relaxed);
        search.visited.remote = Some(Arc::new(OnServers { leader: Arc::clone(self), number }));
    }
}

fn stop_if_any_did(replies: &[Reply], budget: &Budget) -> Result<(), Stopped> {
    replies.iter().find_map(Reply::stop).map_or(Ok(()), |reason| Err(budget.stop(reason)))
}

impl OnServers {
    fn ask(&self, command: Command, budget: &Budget) -> Result<Vec<Reply>, Stopped> {
        budget.poll()?;
        self.leader.ask(command).ok_or_else(|| budget.stop(StopReason::Interrupted))
    }

    /// Calls `visit` with each state along the pointers, until they end or it returns false.
    fn follow(
        &self,
        mut from: Start,
        along: Pointers,
        budget: &Budget,
        mut visit: impl FnMut(Words) -> bool,
    ) -> Result<(), Stopped> {
        loop {
            let replies = self.ask(
                Command::Trace { search: self.number, from, along, most: PATH_STRETCH },
                budget,
            )?;
            let owner = replies.into_iter().find(|reply| !reply.states.is_empty());
            let owner = owner.ok_or_else(|| budget.stop(StopReason::Interrupted))?;
            match (owner.states.into_iter().all(&mut visit), owner.next) {
                (true, Some(next)) => from = Start::Id(next),
                _ => return Ok(()),
            }
        }
    }

    fn pass(&self, pass: Pass, budget: &Budget) -> Result<Option<StateId>, Stopped> {
        let mut start = Some(pass);
        loop {
            let replies = self.ask(Command::Trim(start.take()), budget)?;
            stop_if_any_did(&replies, budget)?;
            if !replies.iter().any(|reply| reply.busy) {
                return Ok(replies.iter().find_map(|reply| reply.next));
            }
        }
    }
}

/// Keeps a copy of a server's state.
fn copy(store: &mut Store, mut words: Words) -> StateId {
    words.resize(store.width(), 0);
    store.find(&words).unwrap_or_else(|| {
        words.push(Link::ROOT.0);
        store.insert(&words).expect("it was not found")
    })
}

impl Remote for OnServers {
    /// The limit on states is checked between rounds, so the last may pass it.
    fn round(
        &self,
        ranges: Vec<IdRange>,
        visited: &mut Visited,
        budget: &Budget,
    ) -> Result<RoundEnd, Stopped> {
        let mut replies = self.ask(Command::Round(ranges), budget)?;
        let mut progress = RoundEnd { new: Vec::new(), deferred: Vec::new() };
        for reply in &mut replies {
            visited.transitions += reply.transitions;
            visited.states += reply.new.iter().map(|range| u64::from(range.len)).sum::<u64>();
            visited
                .endstates
                .extend(reply.states.drain(..).map(|words| copy(&mut visited.store, words)));
            visited.endless =
                visited.endless.or_else(|| Some(copy(&mut visited.store, reply.endless.take()?)));
            progress.new.append(&mut reply.new);
            progress.deferred.append(&mut reply.deferred);
        }
        let slots = visited.layout.slots().len();
        let missing = replies.iter().flat_map(|reply| &reply.missing);
        visited.extend_layout(missing.filter_map(|value| value.read(slots)), budget)?;
        stop_if_any_did(&replies, budget)?;
        // A server sees only its own shards fill up.
        if visited.states > budget.limits.max_states.min(Store::CAPACITY) {
            return Err(budget.stop(StopReason::States));
        }
        Ok(progress)
    }

    fn gather(&self, store: &mut Store) -> Vec<u32> {
        let mut risen = Vec::new();
        for reply in self.leader.ask(Command::Notes).unwrap_or_default() {
            risen.extend(reply.risen);
            reply.states.into_iter().for_each(|words| _ = copy(store, words));
        }
        risen
    }

    fn ancestors(
        &self,
        state: &[u64],
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Words>, Stopped> {
        let mut path = Vec::new();
        self.follow(Start::State(state.to_vec()), Pointers::Parents, budget, |mut words| {
            words.resize(state.len(), 0);
            path.push(words);
            path.len() < most
        })?;
        Ok(path)
    }
    fn find_loop(&self, budget: &Budget) -> Result<Option<Vec<Words>>, Stopped> {
        self.pass(Pass::Count, budget)?;
        let Some(remaining) = self.pass(Pass::Remove, budget)? else { return Ok(None) };
        self.pass(Pass::Point, budget)?;
        let (mut path, mut repeated) = (IndexSet::<Words>::new(), 0);
        self.follow(Start::Id(remaining), Pointers::Remaining, budget, |words| {
            let new;
            (repeated, new) = path.insert_full(words);
            new
        })?;
        let backwards = path.iter().skip(repeated).chain(path.get_index(repeated));
        Ok(Some(backwards.rev().cloned().collect()))
    }

    fn end(&self) {
        self.leader.ask(Command::End);
    }
}
