//! One process's shards, and what it does with them at the leader's command.

use std::sync::Arc;
use std::time::Duration;

use seqclear_model::{Model, Network, Part, System};

use super::ClusterFault;
use super::messages::{Command, Line, Pointers, Reply, Start};
use super::trimming::Trimming;
use crate::answer::{Limits, Monitor, Options, Search};
use crate::bounds::convergence::Prover;
use crate::engine::packed::{SHARDS, SlotValue, StateId, Store};
use crate::engine::search::{IdRange, SearchKey, Searcher, Space, Traversal};
use crate::spaces::product::Split;
use crate::spaces::reduced::Reduced;
use crate::spaces::unreduced::Unreduced;
use crate::support::{Budget, Threads};

/// How long after the leader's deadline a server ends a round. The leader decides when time is up.
const SERVER_DELAY: Duration = Duration::from_secs(1);

struct Server<'a> {
    line: Line<'a>,
    system: System,
    parts: Option<Vec<Part>>,
    threads: Threads,
    limits: Limits,
    monitor: &'a Monitor,
    /// By search, in the order begun: the states of those that have ended, for their witnesses.
    ended: Vec<Option<Store>>,
    quit: bool,
}

pub(super) fn serve<'a>(
    network: &Network,
    model: &Model,
    options: &'a Options,
    line: Line<'a>,
) -> Result<(), ClusterFault> {
    let mut server = Server {
        line,
        system: System::new(network, model.clone()),
        parts: None,
        threads: Threads::new(options.threads),
        limits: Limits { max_states: u64::MAX, ..options.limits },
        monitor: &options.monitor,
        ended: Vec::new(),
        quit: false,
    };
    while !server.quit {
        let command = server.line.command()?;
        server.obey(command)?;
    }
    Ok(())
}

impl Server<'_> {
    /// The commands that need no running search.
    fn obey(&mut self, command: Command) -> Result<(), ClusterFault> {
        match command {
            Command::Begin { key, max_bits, time } => {
                let limits =
                    Limits { max_bits, timeout: time.saturating_add(SERVER_DELAY), ..self.limits };
                self.begin(key, &Budget::new(&limits, self.monitor, &Default::default()))
            }
            Command::Trace { search, from, most, .. } => {
                let store =
                    self.ended.get(search).and_then(Option::as_ref).ok_or(ClusterFault::Garbled)?;
                let reply = trace(&self.line, store, from, most, |id| store.link(id).parent());
                self.line.reply(&reply)
            }
            Command::Quit => {
                self.quit = true;
                Ok(())
            }
            _ => Err(ClusterFault::Garbled),
        }
    }

    fn begin(&mut self, key: SearchKey, budget: &Arc<Budget>) -> Result<(), ClusterFault> {
        let SearchKey::Part(number) = key else {
            let system = budget.govern(&self.system);
            return self.search(&system, &mut Unreduced::new(&system, &budget.tuning), budget);
        };
        if self.parts.is_none() {
            // The leader has done the same within its limits, and with the same result.
            let (max_memory, max_address_space, timeout) = (u64::MAX, u64::MAX, Duration::MAX);
            let unlimited = Limits {
                max_memory,
                max_address_space,
                max_data: u64::MAX,
                timeout,
                ..budget.limits
            };
            let split = Split::new(
                &self.system,
                &Budget::new(&unlimited, &Monitor::default(), &Default::default()),
            );
            self.parts = split.ok().map(|split| split.parts);
        }
        let part =
            self.parts.as_ref().and_then(|parts| parts.get(number)).ok_or(ClusterFault::Garbled)?;
        let system = budget.govern(&part.system);
        let prover = Prover::new(&system, budget);
        self.search(
            &system,
            &mut Reduced::new(system.clone(), budget).cut_by(prover.as_ref()),
            budget,
        )
    }

    fn search<S: Space>(
        &mut self,
        system: &System,
        space: &mut S,
        budget: &Budget,
    ) -> Result<(), ClusterFault> {
        let (number, threads) = (self.ended.len(), self.threads.clone());
        self.ended.push(None);
        let mut searcher =
            Searcher::new(Traversal::new(system, Search::Bfs), space, &threads, budget);
        let mut trimming = Trimming::default();
        self.line.reply(&Reply::default())?;
        while !self.quit {
            let store = &searcher.visited.store;
            let reply = match self.line.command()? {
                Command::Round(ranges) => {
                    trimming = Trimming::default();
                    round(&mut self.line, &mut searcher, ranges)?
                }
                Command::Notes => {
                    let newest = store.newest().filter(|id| self.line.owns(id.split().0));
                    let states = newest.map(|id| store.state(id).to_vec()).collect();
                    Reply { states, risen: searcher.space().risen(), ..Reply::default() }
                }
                Command::Trim(pass) => trimming.step(pass, &mut self.line, &searcher)?,
                Command::Trace { search, from, along, most } if search == number => match along {
                    Pointers::Parents => {
                        trace(&self.line, store, from, most, |id| store.link(id).parent())
                    }
                    Pointers::Remaining => {
                        trace(&self.line, store, from, most, |id| trimming.predecessor(id))
                    }
                },
                Command::End => {
                    self.ended[number] = Some(searcher.into_visited().store);
                    return self.line.reply(&Reply::default());
                }
                other => {
                    self.obey(other)?;
                    continue;
                }
            };
            self.line.reply(&reply)?;
        }
        Ok(())
    }
}

/// All servers take part in the exchange even if one has stopped, and add the same values.
fn round<S: Space>(
    line: &mut Line,
    searcher: &mut Searcher<S>,
    ranges: Vec<IdRange>,
) -> Result<Reply, ClusterFault> {
    let own = ranges.into_iter().filter(|range| line.owns(range.first.split().0)).collect();
    searcher.with_shares(own, SHARDS, |searcher, expanded| {
        let shares = expanded.unwrap_or_default();
        let values = shares.iter_mut().flat_map(|share| share.missing.drain(..));
        let missing: Vec<SlotValue> =
            values.map(|(slot, value)| SlotValue::new(slot, &value)).collect();
        let records = |shard: usize| shares.iter().map(move |share| &share.buckets[shard][..]);
        let (records, all_missing) = line.deliver(records, &missing)?;

        let store = &searcher.visited.store;
        let endless =
            shares.iter_mut().filter_map(|share| share.endless.take()).collect::<Vec<_>>();
        let endless = endless.first().map(|&id| store.state(id).to_vec());
        let endstates = shares.iter_mut().flat_map(|share| share.endstates.drain(..));
        let states = endstates.map(|id| store.state(id).to_vec()).collect();
        let new =
            searcher.insert(SHARDS, shares.len() > 1, |shard| std::iter::once(&records[shard][..]));
        let slots = searcher.visited.layout.slots().len();
        let values: Option<Vec<_>> =
            all_missing.iter().flatten().map(|value| value.read(slots)).collect();
        _ = searcher.extend_layout(values.ok_or(ClusterFault::Garbled)?.into_iter());

        let mut reply = Reply::stopped(searcher.budget.reason());
        (reply.states, reply.endless, reply.missing) = (states, endless, missing);
        reply.new = new.unwrap_or_default();
        reply.transitions = shares.iter().map(|share| share.transitions).sum();
        reply.deferred = shares.iter_mut().flat_map(|share| share.deferred.drain(..)).collect();
        Ok(reply)
    })
}

fn trace(
    line: &Line,
    store: &Store,
    from: Start,
    most: usize,
    next: impl Fn(StateId) -> Option<StateId>,
) -> Reply {
    let mut reply = Reply::default();
    let mut at = match from {
        Start::Id(id) => Some(id),
        // A stop can leave the processes with layouts of different widths.
        Start::State(mut words) => {
            words.resize(store.width(), 0);
            store.find(&words)
        }
    };
    while let Some(id) = at.filter(|id| line.owns(id.split().0) && reply.states.len() < most) {
        reply.states.push(store.state(id).to_vec());
        at = next(id);
        reply.next = at;
    }
    reply
}
