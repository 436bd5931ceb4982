//! This process's part in a search on several.

mod local;

use std::io;
use std::process::Command;

use anyhow::{Context, Result};
use bytesize::ByteSize;
use seqclear_cluster::{Cluster, Hosts};
use seqclear_explore::{Exploration, Options};
use seqclear_report::Scenario;

use crate::args::{ClusterArgs, ScenarioArgs};
use crate::status::Status;

/// Serves the search to its end, unless this is the process that reports.
pub(crate) fn follow(
    args: &ClusterArgs,
    scenario: &ScenarioArgs,
    options: impl FnOnce() -> Options,
) -> Result<Option<Status>> {
    if let Some(process) = args.worker {
        return local::work(process, args.patience(), &options()).map(Some);
    }
    if args.process.is_none_or(|process| process == 0) {
        return Ok(None);
    }
    let Scenario { network, model, .. } = scenario.load()?;
    join(args)?.follow(&network, &model, &options())?;
    Ok(Some(Status::Answered))
}

/// Process 0, once all have joined.
pub(crate) struct Leader {
    cluster: Cluster,
    _workers: local::Workers,
}

impl Leader {
    /// None if no cluster was asked for. `worker` is the command of each local process.
    pub(crate) fn join(
        args: &ClusterArgs,
        scenario: &Scenario,
        worker: impl Fn() -> io::Result<Command>,
    ) -> Result<Option<Self>> {
        let (cluster, _workers) = match args.local() {
            _ if args.hosts.is_some() => (join(args)?, local::Workers::default()),
            1 => return Ok(None),
            count => local::start(count, args.patience(), scenario, worker)?,
        };
        Ok(Some(Self { cluster, _workers }))
    }

    /// Leaves a note on the bytes sent in `traffic`, for when the progress bar is gone.
    pub(crate) fn explore(
        self,
        scenario: &Scenario,
        options: &Options,
        traffic: &mut Option<String>,
    ) -> Result<Exploration> {
        let outcome = self.cluster.lead(&scenario.network, &scenario.model, options)?;
        let (bytes, states) = (outcome.bytes_sent, outcome.found.states.max(1));
        let (total, each) = (ByteSize::b(bytes), bytes as f64 / states as f64);
        *traffic = Some(format!("note: the processes sent {total}, {each:.1} bytes per state"));
        Ok(outcome.found)
    }
}

fn join(args: &ClusterArgs) -> Result<Cluster> {
    let (path, process) = args.hosts.as_ref().zip(args.process).context("--hosts is missing")?;
    let hosts = Hosts::read(path)?;
    let listener = hosts.listen(process).with_context(|| format!("{path:?}"))?;
    Ok(Cluster::join(listener, &hosts, process, args.patience())?)
}
