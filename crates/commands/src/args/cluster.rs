//! The processes that share a search.

use std::path::PathBuf;
use std::time::Duration;

use seqclear_cluster::Patience;

use super::seconds;

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
#[command(group = clap::ArgGroup::new("cluster").args(["processes", "hosts"]))]
pub(crate) struct ClusterArgs {
    /// Spread the states over this many processes on this machine. --threads and --max-memory are
    /// then for each, and their defaults are divided among them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=64))]
    pub(crate) processes: Option<u8>,

    /// Join the cluster whose processes this file lists, one HOST:PORT on each line. Connections
    /// are unauthenticated: use a trusted network
    #[arg(long, value_name = "FILE", requires = "process")]
    pub(crate) hosts: Option<PathBuf>,

    /// Which of those processes this is, from 0. Process 0 prints the report
    #[arg(long, value_name = "I", requires = "hosts", conflicts_with = "processes")]
    pub(crate) process: Option<usize>,

    /// Give up if a process has not joined after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "cluster")]
    #[arg(default_value_t = Patience::default().connect.as_secs_f64())]
    pub(crate) connect_timeout: f64,

    /// Which of the processes that --processes starts this is.
    #[arg(long, hide = true, requires = "processes", conflicts_with = "hosts")]
    pub(crate) worker: Option<usize>,
}

keywords!(ClusterArgs: processes, hosts, process, connect_timeout, worker);

impl ClusterArgs {
    /// How many processes are known to share this machine.
    pub(crate) fn local(&self) -> usize {
        self.processes.map_or(1, usize::from)
    }

    pub(crate) fn patience(&self) -> Patience {
        let mut patience = Patience::default();
        patience.connect = Duration::from_secs_f64(self.connect_timeout);
        patience
    }
}
