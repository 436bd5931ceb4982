//! One connection between each two processes. The later one dials, and both say who they are.
//!
//! Timely's `create_sockets` waits for ever, prints to standard output, and takes any connection
//! for a peer, whatever its version. `initialize_networking_from_sockets` is its offer for this case.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Error, Hosts};

const MAGIC: &str = "seqclear-cluster";
/// The last number rises with any change to the messages, or to the states that a search stores.
const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+3");
/// A greeting is padded to this length. Every version must keep its form, to be told apart.
const GREETING: usize = 96;
const POLL: Duration = Duration::from_millis(2);
const REDIAL: Duration = Duration::from_millis(50);
const LONGEST_DIAL: Duration = Duration::from_secs(3);

#[derive(Clone)]
struct Greeting {
    version: String,
    process: usize,
    count: usize,
}

enum Event {
    Greeted { socket: TcpStream, theirs: Greeting, dialled: Option<usize> },
    Unanswered(usize, io::Error),
}

impl Greeting {
    fn parse(bytes: &[u8]) -> Option<Self> {
        let words: Vec<_> = str::from_utf8(bytes).ok()?.split_whitespace().collect();
        let [MAGIC, version, process, count] = words[..] else { return None };
        let version = version.escape_debug().to_string();
        Some(Self { version, process: process.parse().ok()?, count: count.parse().ok()? })
    }

    fn exchange(
        &self,
        mut socket: TcpStream,
        dialled: Option<usize>,
        timeout: Duration,
    ) -> io::Result<Event> {
        socket.set_nonblocking(false)?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(timeout.max(POLL)))?;
        let ours = format!("{MAGIC} {} {} {}", self.version, self.process, self.count);
        socket.write_all(format!("{ours:GREETING$}").as_bytes())?;
        let mut bytes = [0; GREETING];
        let theirs = socket.read_exact(&mut bytes).ok().and_then(|()| Self::parse(&bytes));
        let theirs =
            theirs.ok_or_else(|| io::Error::other("what listens there is not seqclear"))?;
        Ok(Event::Greeted { socket, theirs, dialled })
    }

    /// Why the other process cannot be in this one's cluster.
    fn conflict(&self, theirs: &Self, dialled: Option<usize>) -> Option<String> {
        let Self { version, process, count } = theirs;
        if *version != self.version {
            Some(format!("process {process} runs seqclear {version}, not {}", self.version))
        } else if *count != self.count {
            Some(format!("process {process} was started with {count} hosts, not {}", self.count))
        } else if dialled.map_or(*process <= self.process || process >= count, |to| to != *process)
        {
            Some(format!("process {process} was started with the hosts in another order"))
        } else {
            None
        }
    }
}

/// Tries until it is greeted, or nobody listens to its events any more.
fn dial(ours: &Greeting, to: usize, at: &[SocketAddr], timeout: Duration, events: &Sender<Event>) {
    for address in at.iter().cycle() {
        let greeted = TcpStream::connect_timeout(address, LONGEST_DIAL).and_then(|socket| {
            // A socket that dials a free port of its own machine can be given that very port.
            if socket.local_addr()? == *address {
                return Err(io::ErrorKind::ConnectionRefused.into());
            }
            ours.exchange(socket, Some(to), timeout)
        });
        let done = greeted.is_ok();
        if events.send(greeted.unwrap_or_else(|why| Event::Unanswered(to, why))).is_err() || done {
            return;
        }
        thread::sleep(REDIAL);
    }
}

/// A socket for each process but this one.
pub(crate) fn all(
    listener: &TcpListener,
    hosts: &Hosts,
    process: usize,
    timeout: Duration,
    mut hopeless: impl FnMut() -> Option<String>,
) -> Result<Vec<Option<TcpStream>>, Error> {
    let (start, count) = (Instant::now(), hosts.count());
    hosts.get(process)?;
    if count > Hosts::MOST {
        return Err(Error(format!("a cluster has at most {} processes", Hosts::MOST)));
    }
    let failed = |cause| Error(format!("cannot connect the processes: {cause}"));
    listener.set_nonblocking(true).map_err(failed)?;
    let ours = Greeting { version: VERSION.to_owned(), process, count };
    let (report, events) = mpsc::channel();
    for (to, host) in hosts.0[..process].iter().enumerate() {
        let (ours, at, report) = (ours.clone(), host.addresses.clone(), report.clone());
        let dialler = move || dial(&ours, to, &at, timeout, &report);
        thread::Builder::new().spawn(dialler).map_err(failed)?;
    }

    let mut sockets: Vec<Option<TcpStream>> = (0..count).map(|_| None).collect();
    let mut causes = vec![String::new(); count];
    loop {
        let mut absent = (0..count).filter(|&other| other != process && sockets[other].is_none());
        let Some(first) = absent.next() else { return Ok(sockets) };
        if let Some(cause) = hopeless() {
            return Err(Error(cause));
        }
        if start.elapsed() >= timeout {
            let (name, seconds) = (&hosts.0[first].name, timeout.as_secs_f64());
            let others: String = absent.map(|other| format!(", nor did process {other}")).collect();
            let cause = &causes[first];
            return Err(Error(format!(
                "process {first} ({name}{cause}) did not join within {seconds} s{others}"
            )));
        }
        if let Ok((socket, _)) = listener.accept() {
            // On a thread of its own, a stray that says nothing holds nobody up.
            let (ours, report) = (ours.clone(), report.clone());
            _ = thread::Builder::new().spawn(move || {
                _ = ours.exchange(socket, None, timeout).map(|event| report.send(event));
            });
        }
        match events.recv_timeout(POLL) {
            Ok(Event::Greeted { socket, theirs, dialled }) => {
                if let Some(conflict) = ours.conflict(&theirs, dialled) {
                    return Err(Error(conflict));
                }
                if sockets[theirs.process].replace(socket).is_some() {
                    return Err(Error(format!("process {} was started twice", theirs.process)));
                }
            }
            Ok(Event::Unanswered(other, cause)) => causes[other] = format!(": {cause}"),
            Err(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greeting_must_fit_the_cluster() {
        let parse = |text: &str| Greeting::parse(text.as_bytes());
        let ours = parse("seqclear-cluster 1.0.0 1 3").unwrap();
        let conflict = |text, dialled| ours.conflict(&parse(text).unwrap(), dialled);
        assert_eq!(conflict("seqclear-cluster 1.0.0 2 3", None), None);
        assert_eq!(conflict("seqclear-cluster 1.0.0 0 3", Some(0)), None);
        for (text, dialled, cause) in [
            ("seqclear-cluster 1.0.1 2 3", None, "runs seqclear 1.0.1, not 1.0.0"),
            ("seqclear-cluster 1.0.0 2 4", None, "4 hosts, not 3"),
            ("seqclear-cluster 1.0.0 2 3", Some(0), "another order"),
            ("seqclear-cluster 1.0.0 3 3", None, "another order"),
        ] {
            assert!(conflict(text, dialled).unwrap().contains(cause), "{text}");
        }
        assert!(parse("GET / HTTP/1.1 x").is_none());
    }
}
