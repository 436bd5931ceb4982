//! Spreads seqclear's search over several processes, on timely dataflow.
//!
//! Every process listens at its own address, joins the others, and then leads the search if it is
//! process 0 and follows otherwise. Connections are neither authenticated nor encrypted.
//!
//! Timely reports a lost process by panics. The first search therefore installs a panic hook, which
//! turns those of the cluster's own threads into an [`Error`] and passes all others to the hook
//! before it. Under `panic = "abort"`, a lost process aborts the others.
//!
//! ```
//! use std::net::TcpListener;
//!
//! use seqclear_cluster::{Cluster, Hosts, Patience};
//! use seqclear_explore::{Options, Verdict};
//! use seqclear_model::{Bank, Model, NetworkBuilder};
//!
//! let mut builder = NetworkBuilder::new();
//! let (u, v) = (builder.bank(Bank::new("u"))?, builder.bank(Bank::new("v"))?);
//! builder.debt(u, v, 1)?;
//! let (network, model) = (builder.build()?, Model::reversible());
//!
//! let (first, second) = (TcpListener::bind("127.0.0.1:0")?, TcpListener::bind("127.0.0.1:0")?);
//! let hosts = Hosts::from_iter([first.local_addr()?, second.local_addr()?]);
//! let join = |listener, process| Cluster::join(listener, &hosts, process, Patience::default());
//! let outcome = std::thread::scope(|scope| {
//!     scope.spawn(|| join(second, 1)?.follow(&network, &model, &Options::default()));
//!     join(first, 0)?.lead(&network, &model, &Options::default())
//! })?;
//! assert_eq!(outcome.found.stabilizes, Verdict::Always);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod connect;
mod dataflow;
mod health;
mod hosts;
mod post;
mod transport;
mod watch;
mod wire;

use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use seqclear_explore::{ClusterFault, Exploration, Options, Peers};
use seqclear_model::{Model, Network};

pub use hosts::Hosts;
use transport::Transport;

/// Why a cluster did not form, or gave no result.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// How long a process waits for the others. Start from [`Patience::default`] and change fields.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Patience {
    /// For all of them to join. Default: 30 seconds.
    pub connect: Duration,
    /// For a sign of life, which each gives twice a second however busy it is. With None, only a
    /// broken connection is a loss. Default: 10 seconds.
    pub silence: Option<Duration>,
}

impl Default for Patience {
    fn default() -> Self {
        Self { connect: Duration::from_secs(30), silence: Some(Duration::from_secs(10)) }
    }
}

/// What the leader has at the end.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The result of the search.
    pub found: Exploration,
    /// What all processes together wrote to their sockets.
    pub bytes_sent: u64,
}

/// One process's connections to all the others.
#[derive(Debug)]
pub struct Cluster {
    /// By process, with None for this one.
    sockets: Vec<Option<TcpStream>>,
    process: usize,
    patience: Patience,
}

impl Cluster {
    /// Connects to the processes before this one, and accepts those after it.
    pub fn join(
        listener: TcpListener,
        hosts: &Hosts,
        process: usize,
        patience: Patience,
    ) -> Result<Self, Error> {
        Self::join_unless(listener, hosts, process, patience, || None)
    }

    /// As [`Self::join`], but fails as soon as `hopeless` gives a cause.
    pub fn join_unless(
        listener: TcpListener,
        hosts: &Hosts,
        process: usize,
        patience: Patience,
        hopeless: impl FnMut() -> Option<String>,
    ) -> Result<Self, Error> {
        let sockets = connect::all(&listener, hosts, process, patience.connect, hopeless)?;
        Ok(Self { sockets, process, patience })
    }

    /// Runs the search from process 0. A lost process cancels the monitor of `options`.
    pub fn lead(
        self,
        network: &Network,
        model: &Model,
        options: &Options,
    ) -> Result<Outcome, Error> {
        if self.process != 0 {
            return Err(Error("only process 0 can lead".to_owned()));
        }
        let (found, bytes_sent) =
            self.run(options, |peers| seqclear_explore::lead(network, model, options, peers))?;
        Ok(Outcome { found, bytes_sent })
    }

    /// Serves process 0 until its search ends. Of the limits it uses only that on memory.
    pub fn follow(self, network: &Network, model: &Model, options: &Options) -> Result<(), Error> {
        if self.process == 0 {
            return Err(Error("process 0 has to lead".to_owned()));
        }
        self.run(options, |peers| seqclear_explore::follow(network, model, options, peers))?;
        Ok(())
    }

    fn run<T>(
        self,
        options: &Options,
        search: impl FnOnce(&mut dyn Peers) -> Result<T, ClusterFault>,
    ) -> Result<(T, u64), Error> {
        let mut transport = Transport::start(self, options.monitor.clone())
            .map_err(|cause| Error(format!("cannot start the cluster's threads: {cause}")))?;
        let result = search(&mut transport).and_then(|value| Ok((value, transport.bytes_sent()?)));
        transport.end(result.as_ref().err());
        result.map_err(|fault| Error(fault.to_string()))
    }
}
