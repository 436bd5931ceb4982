//! Where the processes listen.

use std::fs::File;
use std::io::Read;
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::path::Path;

use crate::Error;

const MOST_BYTES: usize = 1 << 20;
/// Longer than any name that resolves.
const LONGEST_ADDRESS: usize = 300;

/// The address of each process, in order.
#[derive(Debug, Clone)]
pub struct Hosts(pub(crate) Vec<Host>);

#[derive(Debug, Clone)]
pub(crate) struct Host {
    pub(crate) name: String,
    pub(crate) addresses: Vec<SocketAddr>,
}

/// Only the addresses of earlier processes are dialled. A port that is not known may be 0.
impl FromIterator<SocketAddr> for Hosts {
    fn from_iter<I: IntoIterator<Item = SocketAddr>>(addresses: I) -> Self {
        let host = |at: SocketAddr| {
            let name = if at.port() == 0 { at.ip().to_string() } else { at.to_string() };
            Host { name, addresses: vec![at] }
        };
        Self(addresses.into_iter().map(host).collect())
    }
}

impl Hosts {
    /// The most processes in a cluster: one for each shard of the states.
    pub const MOST: usize = 128;

    /// Reads a file with one `HOST:PORT` on each line, where `#` starts a comment.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error(format!("cannot read {path:?}: {cause}")))?;
        if bytes.len() > MOST_BYTES {
            return Err(Error(format!("{path:?} is over 1 MiB, too large for a hosts file")));
        }
        let (text, mut hosts) = (String::from_utf8_lossy(&bytes), Self(Vec::new()));
        for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let name = line.split('#').next().unwrap_or_default().trim();
            if !name.is_empty() {
                let located = |cause| Error(format!("{path:?}, line {number}: {cause}"));
                hosts.add(name).map_err(located)?;
            }
        }
        if hosts.0.is_empty() {
            return Err(Error(format!("{path:?} has no line with a HOST:PORT")));
        }
        Ok(hosts)
    }

    fn add(&mut self, name: &str) -> Result<(), String> {
        if self.count() == Self::MOST {
            return Err(format!("a cluster has at most {} processes", Self::MOST));
        }
        let plain = name.len() <= LONGEST_ADDRESS && name.bytes().all(|b| b.is_ascii_graphic());
        let Some((_, port)) = name.rsplit_once(':').filter(|(host, _)| plain && !host.is_empty())
        else {
            return Err("expected one HOST:PORT, such as 10.0.0.1:7000".to_owned());
        };
        if !port.parse::<u16>().is_ok_and(|port| port > 0) {
            return Err(format!("expected a port from 1 to 65535, not {port:?}"));
        }
        let found = name.to_socket_addrs().map_err(|why| format!("cannot find {name}: {why}"))?;
        let addresses: Vec<_> = found.collect();
        if addresses.iter().any(|address| address.ip().is_unspecified()) {
            return Err(format!("{name} is no address at which the others can reach a process"));
        }
        let overlaps = |host: &Host| host.addresses.iter().any(|known| addresses.contains(known));
        if let Some(process) = self.0.iter().position(overlaps) {
            return Err(format!("{name} is already the address of process {process}"));
        }
        self.0.push(Host { name: name.to_owned(), addresses });
        Ok(())
    }

    /// The number of processes.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Listens at this process's address, and at no other.
    pub fn listen(&self, process: usize) -> Result<TcpListener, Error> {
        let Host { name, addresses } = self.get(process)?;
        TcpListener::bind(&addresses[..])
            .map_err(|cause| Error(format!("process {process} cannot listen on {name}: {cause}")))
    }

    pub(crate) fn get(&self, process: usize) -> Result<&Host, Error> {
        self.0.get(process).ok_or_else(|| {
            let count = self.count();
            Error(format!("there is no process {process} among {count}, which count from 0"))
        })
    }
}
