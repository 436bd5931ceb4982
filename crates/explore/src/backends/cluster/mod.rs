//! The search with its states spread over several processes, whatever carries their messages.
//!
//! Each process owns some of the shards, and serves them. The first also leads: it runs the usual
//! schedule, keeps the frontier, and asks all servers for one step at a time. Successors go straight
//! from server to server. `docs/internals/cluster.md` has more.

mod leader;
mod messages;
mod server;
mod trimming;

use std::sync::{Arc, mpsc};

use seqclear_model::{Model, Network};

use super::identity::Identity;
use crate::answer::{Exploration, Options};
use crate::queries::explore::explore_all;
use crate::solve::Problem;
use leader::Leader;
use messages::Line;

/// The processes of a cluster, as one of them sees them.
pub trait Peers: Send {
    /// The number of processes, from 1 to 128.
    fn count(&self) -> usize;

    /// This one's number, from 0.
    fn index(&self) -> usize;

    /// Sends a message to each process, this one included, and waits for one from each. Every
    /// process makes the same number of calls.
    fn exchange(&mut self, outgoing: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, ClusterFault>;
}

/// Why a search on a cluster has no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ClusterFault {
    /// A process, or the connection to it, is gone.
    #[error("{0}")]
    Lost(String),
    /// This process was started for a search that differs in this way.
    #[error("process {0} was started with {1}")]
    Foreign(usize, String),
    /// A message could not be understood.
    #[error("another process sent a message that makes no sense")]
    Garbled,
}

/// Every process learns of any difference, and so all end with the cause.
fn agree(line: &mut Line, identity: &Identity) -> Result<(), ClusterFault> {
    let all: Vec<Identity> = line.share(identity)?;
    let difference =
        |(process, theirs)| Some(ClusterFault::Foreign(process, all[0].difference(theirs)?));
    all.iter().enumerate().find_map(difference).map_or(Ok(()), Err)
}

/// As [`explore`](crate::explore), in process 0.
pub fn lead(
    network: &Network,
    model: &Model,
    options: &Options,
    peers: &mut dyn Peers,
) -> Result<Exploration, ClusterFault> {
    let mut line = Line::new(peers);
    agree(&mut line, &Identity::new(network, model, options))?;
    let ((ask, commands), (answer, replies)) = (mpsc::channel(), mpsc::channel());
    line.lead(commands, answer);
    std::thread::scope(|scope| {
        let server = scope.spawn(move || server::serve(network, model, options, line));
        let leader = Arc::new(Leader::new(ask, replies, options.monitor.clone()));
        let options = &options.with_default_graph();
        let found =
            explore_all(&Problem { backend: &leader, ..Problem::new(network, model, options) });
        // Without a leader the server tells the others to end.
        drop(leader);
        server.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| found)
    })
}

/// Serves the leader from any other process, until it is done. Of the limits it uses only that
/// on memory.
pub fn follow(
    network: &Network,
    model: &Model,
    options: &Options,
    peers: &mut dyn Peers,
) -> Result<(), ClusterFault> {
    let mut line = Line::new(peers);
    agree(&mut line, &Identity::new(network, model, options))?;
    server::serve(network, model, options, line)
}
