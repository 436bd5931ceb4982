//! What the processes say to each other.

use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{ClusterFault, Peers};
use crate::answer::StopReason;
use crate::engine::packed::{SHARDS, SlotValue, StateId};
use crate::engine::search::{IdRange, SearchKey};

pub(super) type Words = Vec<u64>;

/// From the leader to all servers. Searches nest, and a command is for the innermost.
#[derive(Serialize, Deserialize)]
pub(super) enum Command {
    Begin {
        key: SearchKey,
        max_bits: usize,
        time: Duration,
    },
    /// Expand those of these states that you own, and store their successors with their owners.
    Round(Vec<IdRange>),
    /// Tell what you have seen to rise, and your newest states.
    Notes,
    /// Start this pass of the search for a loop, or with None go on with it.
    Trim(Option<Pass>),
    /// If you own this state of that search, follow the pointers while you own the states.
    Trace {
        search: usize,
        from: Start,
        along: Pointers,
        most: usize,
    },
    End,
    Quit,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Pass {
    Count,
    Remove,
    Point,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Start {
    State(Words),
    Id(StateId),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Pointers {
    /// To the state from which each was first reached.
    Parents,
    /// To a predecessor that trimming has left.
    Remaining,
}

/// From each server to the leader. A command fills in what it is about.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Reply {
    /// A position in [`REASONS`].
    pub(super) stop: Option<usize>,
    pub(super) transitions: u64,
    pub(super) new: Vec<IdRange>,
    pub(super) deferred: Vec<IdRange>,
    pub(super) missing: Vec<SlotValue>,
    pub(super) endless: Option<Words>,
    /// Endstates, newest states, or a stretch of a path.
    pub(super) states: Vec<Words>,
    /// Where a path goes on, or a state that trimming has left.
    pub(super) next: Option<StateId>,
    pub(super) risen: Vec<u32>,
    /// Whether the pass has more to do here.
    pub(super) busy: bool,
}

const REASONS: [StopReason; 5] = {
    use StopReason::{Interrupted, Memory, NumberSize, States, Time};
    [Interrupted, Memory, NumberSize, States, Time]
};

impl Reply {
    pub(super) fn stopped(reason: Option<StopReason>) -> Self {
        let position = |reason| REASONS.iter().position(|&known| known == reason).unwrap_or(0);
        Self { stop: reason.map(position), ..Self::default() }
    }

    pub(super) fn stop(&self) -> Option<StopReason> {
        self.stop.map(|position| REASONS[position % REASONS.len()])
    }
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("numbers and strings serialise")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, ClusterFault> {
    postcard::from_bytes(bytes).map_err(|_| ClusterFault::Garbled)
}

/// A server's connection to the others and, in process 0, to the leader.
pub(super) struct Line<'a> {
    peers: &'a mut dyn Peers,
    leader: Option<(Receiver<Command>, Sender<Vec<Reply>>)>,
}

impl<'a> Line<'a> {
    pub(super) fn new(peers: &'a mut dyn Peers) -> Self {
        Self { peers, leader: None }
    }

    pub(super) fn lead(&mut self, commands: Receiver<Command>, replies: Sender<Vec<Reply>>) {
        self.leader = Some((commands, replies));
    }

    pub(super) fn count(&self) -> usize {
        self.peers.count()
    }

    pub(super) fn owns(&self, shard: usize) -> bool {
        shard % self.count() == self.peers.index()
    }

    pub(super) fn command(&mut self) -> Result<Command, ClusterFault> {
        let next =
            self.leader.as_ref().map(|(commands, _)| commands.recv().unwrap_or(Command::Quit));
        let outgoing = vec![next.map(|command| encode(&command)).unwrap_or_default(); self.count()];
        decode(&self.peers.exchange(outgoing)?[0])
    }

    pub(super) fn reply(&mut self, reply: &Reply) -> Result<(), ClusterFault> {
        let mut outgoing = vec![Vec::new(); self.count()];
        outgoing[0] = encode(reply);
        let incoming = self.peers.exchange(outgoing)?;
        if let Some((_, leader)) = &self.leader {
            _ = leader.send(incoming.iter().map(|bytes| decode(bytes)).collect::<Result<_, _>>()?);
        }
        Ok(())
    }

    /// Everyone's value, by process.
    pub(super) fn share<T: Serialize + DeserializeOwned>(
        &mut self,
        own: &T,
    ) -> Result<Vec<T>, ClusterFault> {
        self.peers
            .exchange(vec![encode(own); self.count()])?
            .iter()
            .map(|bytes| decode(bytes))
            .collect()
    }

    /// Sends each shard's records to its owner, and a note to everyone. Returns the records for
    /// each shard, which are none where it is another's, and the notes by process.
    pub(super) fn deliver<'r, T: Serialize + DeserializeOwned, I: Iterator<Item = &'r [u64]>>(
        &mut self,
        records: impl Fn(usize) -> I,
        note: &T,
    ) -> Result<(Vec<Words>, Vec<T>), ClusterFault> {
        let (count, mut shards) = (self.count(), vec![Words::new(); SHARDS]);
        let message = |process: usize| {
            let owned = (process..SHARDS).step_by(count);
            let lens: Vec<usize> =
                owned.clone().map(|shard| records(shard).map(<[u64]>::len).sum()).collect();
            let mut bytes = encode(&(note, &lens));
            bytes.reserve_exact(8 * lens.iter().sum::<usize>());
            for words in owned.flat_map(&records) {
                bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            }
            bytes
        };
        let mut notes = Vec::new();
        for bytes in self.peers.exchange((0..count).map(message).collect())? {
            let ((note, lens), rest): ((T, Vec<usize>), _) =
                postcard::take_from_bytes(&bytes).map_err(|_| ClusterFault::Garbled)?;
            let mut words = rest.as_chunks::<8>().0;
            for (shard, len) in shards.iter_mut().skip(self.peers.index()).step_by(count).zip(lens)
            {
                let words = words.split_off(..len).ok_or(ClusterFault::Garbled)?;
                shard.extend(words.iter().map(|&word| u64::from_le_bytes(word)));
            }
            notes.push(note);
        }
        Ok((shards, notes))
    }
}
