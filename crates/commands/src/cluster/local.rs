//! The workers that `--processes` starts.
//!
//! A worker is this program's `explore` with `--worker I`. It prints the address that the
//! system gave it, and reads one line of JSON with everyone's address, the network and the
//! model. The leader holds that pipe open for as long as it lives.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::process::{self, Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::thread;

use anyhow::{Context, Result};
use seqclear_cluster::{Cluster, Patience};
use seqclear_explore::Options;
use seqclear_formats::{Format, NetworkFile};
use seqclear_report::Scenario;

use crate::status::Status;

/// Dropping it ends them.
#[derive(Default)]
pub(super) struct Workers {
    children: Vec<Child>,
    inputs: Vec<Arc<ChildStdin>>,
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.children.iter_mut().for_each(|child| _ = child.kill());
        self.children.iter_mut().for_each(|child| _ = child.wait());
    }
}

impl Workers {
    fn add(&mut self, mut command: Command) -> io::Result<ChildStdout> {
        command.arg(format!("--worker={}", self.children.len() + 1));
        // Ctrl-C is for the leader, which needs its workers for the partial report.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        {
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            std::os::windows::process::CommandExt::creation_flags(
                &mut command,
                CREATE_NEW_PROCESS_GROUP,
            );
        }
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let output = child.stdout.take().expect("it is piped");
        self.inputs.extend(child.stdin.take().map(Arc::new));
        self.children.push(child);
        Ok(output)
    }

    fn loss(&mut self) -> Option<String> {
        (1..).zip(&mut self.children).find_map(|(process, child)| {
            Some(format!("lost process {process}: it ended with {}", child.try_wait().ok()??))
        })
    }
}

fn listen() -> Result<(TcpListener, SocketAddr)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0));
    let address = |listener: TcpListener| listener.local_addr().map(|at| (listener, at));
    listener.and_then(address).context("cannot listen on loopback")
}

/// Starts all processes but this one, and joins them.
pub(super) fn start(
    count: usize,
    patience: Patience,
    scenario: &Scenario,
    worker: impl Fn() -> io::Result<Command>,
) -> Result<(Cluster, Workers)> {
    let ((listener, own), mut workers) = (listen()?, Workers::default());
    let outputs: io::Result<Vec<_>> = (1..count).map(|_| workers.add(worker()?)).collect();
    let outputs = outputs.context("cannot start a process")?;
    let mut file = NetworkFile::new(scenario.network.clone());
    file.model = Some(scenario.model.clone());
    let (inputs, network) = (workers.inputs.clone(), file.to_text(Format::Json));
    // Pipes have no timeout, but joining has, and it shows any failure here.
    thread::Builder::new()
        .spawn(move || brief(own, outputs, &inputs, &network))
        .context("cannot start a thread")?;
    // The leader dials nobody, so it needs no ports.
    let hosts = vec![SocketAddr::new(own.ip(), 0); count].into_iter().collect();
    let cluster = Cluster::join_unless(listener, &hosts, 0, patience, || workers.loss())?;
    Ok((cluster, workers))
}

fn brief(
    own: SocketAddr,
    outputs: Vec<ChildStdout>,
    inputs: &[Arc<ChildStdin>],
    network: &str,
) -> Result<()> {
    let mut addresses = vec![own];
    for output in outputs {
        addresses.push(BufReader::new(output).lines().next().context("no address")??.parse()?);
    }
    let line = serde_json::to_string(&(addresses, network))? + "\n";
    Ok(inputs.iter().try_for_each(|input| (&**input).write_all(line.as_bytes()))?)
}

/// A worker's whole life. It leaves it to the leader to report a loss.
pub(super) fn work(process: usize, mut patience: Patience, options: &Options) -> Result<Status> {
    let ((listener, address), mut line) = (listen()?, String::new());
    let heard = writeln!(io::stdout(), "{address}").and_then(|()| io::stdin().read_line(&mut line));
    if heard.is_err() || !line.ends_with('\n') {
        return Ok(Status::Failed);
    }
    let end_with_leader = || {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(Status::Failed as i32)
    };
    thread::Builder::new().spawn(end_with_leader).context("cannot start a thread")?;
    let (addresses, network): (Vec<SocketAddr>, String) = serde_json::from_str(&line)?;
    let parsed = NetworkFile::parse(&network, Some(Format::Json), "the shocked network");
    drop((line, network));
    let NetworkFile { network, model, .. } = parsed?;
    // The leader watches for silence. If it is silent itself, the user has suspended it.
    patience.silence = None;
    let served = Cluster::join(listener, &addresses.into_iter().collect(), process, patience)
        .and_then(|cluster| cluster.follow(&network, &model.unwrap_or_default(), options));
    Ok(if served.is_ok() { Status::Answered } else { Status::Failed })
}
