//! The threads that carry one process's messages, from their start to their end.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use seqclear_explore::{ClusterFault, Monitor, Peers};
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::{Allocator, Hooks};

use crate::Cluster;
use crate::dataflow::{self, Messages};
use crate::wire::{End, Health, Wire};

const HEARTBEAT: Duration = Duration::from_millis(500);

pub(crate) struct Transport {
    process: usize,
    health: Arc<Health>,
    wires: Vec<Arc<Wire>>,
    answers: Receiver<Messages>,
    /// The dataflow's requests and its thread, until the end.
    running: Option<(Sender<Messages>, JoinHandle<()>)>,
    /// Dropping it stops the heartbeats.
    _alive: Sender<()>,
}

impl Transport {
    pub(crate) fn start(cluster: Cluster, monitor: Monitor) -> io::Result<Self> {
        let Cluster { sockets, process, patience } = cluster;
        let (health, mut wires, mut ends) = (Arc::new(Health::new(monitor)), vec![], vec![]);
        for (other, socket) in sockets.into_iter().enumerate() {
            let wire = socket.map(|socket| Wire::new(other, socket, patience, Arc::clone(&health)));
            let wire = wire.transpose()?;
            ends.push(wire.as_ref().map(End::new));
            wires.extend(wire);
        }

        let ((_alive, ended), beating) = (mpsc::channel(), wires.clone());
        thread::Builder::new().name("heartbeat".to_owned()).spawn(move || {
            beating.iter().for_each(|wire| wire.beat());
            while ended.recv_timeout(HEARTBEAT) == Err(RecvTimeoutError::Timeout) {
                beating.iter().for_each(|wire| wire.beat());
            }
        })?;

        let mut hooks = Hooks::default();
        hooks.refill.limit = Some(1);
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let ((ask, requests), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        let shared = Arc::clone(&health);
        // A timely worker cannot move between threads, and so has one of its own.
        let thread = thread::Builder::new().name("dataflow".to_owned()).spawn(move || {
            match initialize_networking_from_sockets(local, ends, process, 1, hooks) {
                Ok((mut builders, _threads)) => {
                    let allocator = Allocator::Tcp(builders.remove(0).build());
                    dataflow::run(allocator, &shared, requests, answer);
                }
                Err(cause) => _ = shared.fail(format!("process {process} cannot start: {cause}")),
            }
        })?;
        Ok(Self { process, health, wires, answers, running: Some((ask, thread)), _alive })
    }

    /// The total of all processes, each of which must ask.
    pub(crate) fn bytes_sent(&mut self) -> Result<u64, ClusterFault> {
        let own = self.health.bytes_sent.load(Relaxed).to_le_bytes().to_vec();
        let number = |bytes: Vec<u8>| bytes.try_into().map(u64::from_le_bytes);
        let all = self.exchange(vec![own; self.count()])?.into_iter();
        all.map(|bytes| number(bytes).map_err(|_| ClusterFault::Garbled)).sum()
    }

    /// Ends in step with the others, or after a fault that they may not know of, at once.
    pub(crate) fn end(&mut self, fault: Option<&ClusterFault>) {
        let Some((requests, thread)) = self.running.take() else { return };
        if let Some(fault) = fault.filter(|fault| !matches!(fault, ClusterFault::Foreign(..))) {
            let cause = self.health.fail(fault.to_string());
            self.abandon(cause);
        }
        drop(requests);
        _ = thread.join();
    }

    fn abandon(&self, cause: &str) {
        // A process that has stopped reading must not hold up the end.
        thread::scope(|scope| {
            let (telling, told) = mpsc::channel::<()>();
            for wire in &self.wires {
                let telling = telling.clone();
                _ = thread::Builder::new().spawn_scoped(scope, move || {
                    wire.tell(cause);
                    drop(telling);
                });
            }
            drop(telling);
            _ = told.recv_timeout(HEARTBEAT);
            self.wires.iter().for_each(|wire| wire.cut());
        });
    }

    fn failure(&self) -> ClusterFault {
        let own = || ClusterFault::Lost(format!("process {} has failed", self.process));
        self.health.check().err().unwrap_or_else(own)
    }
}

impl Drop for Transport {
    /// Only a panic leaves it running.
    fn drop(&mut self) {
        self.end(Some(&self.failure()));
    }
}

impl Peers for Transport {
    fn count(&self) -> usize {
        self.wires.len() + 1
    }

    fn index(&self) -> usize {
        self.process
    }

    fn exchange(&mut self, outgoing: Messages) -> Result<Messages, ClusterFault> {
        self.health.check()?;
        let sent = self.running.as_ref().and_then(|(requests, _)| requests.send(outgoing).ok());
        sent.and_then(|()| self.answers.recv().ok()).ok_or_else(|| self.failure())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::net::{TcpListener, TcpStream};

    use super::*;
    use crate::{Hosts, Patience};

    /// Each listener has had two stray connections first.
    fn clusters(count: usize) -> Vec<Cluster> {
        let listeners: Vec<_> =
            (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
        let addresses = || listeners.iter().map(|listener| listener.local_addr().unwrap());
        let hosts: &Hosts = &addresses().collect();
        let _silent: Vec<_> = addresses().map(|at| TcpStream::connect(at).unwrap()).collect();
        addresses().for_each(|at| TcpStream::connect(at).unwrap().write_all(&[7; 200]).unwrap());
        thread::scope(|scope| {
            let join = |(process, listener)| {
                scope.spawn(move || Cluster::join(listener, hosts, process, Patience::default()))
            };
            let joining: Vec<_> = listeners.into_iter().enumerate().map(join).collect();
            joining.into_iter().map(|thread| thread.join().unwrap().unwrap()).collect()
        })
    }

    #[test]
    fn messages_of_any_length_arrive_whole_and_in_their_exchange() {
        let message = |from: usize, to: usize, round: usize| -> Vec<u8> {
            let len = [0, 1, 2048, 2049, 70_000, 1_500_000][(from + 2 * to + round) % 6];
            (0..len).map(|at| ((at + from + 3 * to + round) % 251) as u8).collect()
        };
        thread::scope(|scope| {
            for (own, cluster) in clusters(3).into_iter().enumerate() {
                scope.spawn(move || {
                    let mut transport = Transport::start(cluster, Monitor::default()).unwrap();
                    for round in 0..6 {
                        let outgoing = (0..3).map(|to| message(own, to, round)).collect();
                        let expected: Vec<_> = (0..3).map(|at| message(at, own, round)).collect();
                        assert!(transport.exchange(outgoing).unwrap() == expected);
                    }
                    assert!((9_400_000..9_900_000).contains(&transport.bytes_sent().unwrap()));
                    transport.end(None);
                    assert_eq!(transport.health.check(), Ok(()));
                });
            }
        });
    }

    #[test]
    fn a_silent_process_is_lost_and_all_are_told_which() {
        let mut all = clusters(3);
        let silent = all.pop().unwrap();
        // Only process 1 can notice, and it is busy.
        all[0].patience.silence = None;
        all[1].patience = Patience { connect: Duration::ZERO, silence: Some(3 * HEARTBEAT) };
        let monitor = Monitor::default();
        let mut busy = Transport::start(all.remove(1), monitor.clone()).unwrap();
        let mut waiting = Transport::start(all.remove(0), Monitor::default()).unwrap();
        let waiting = thread::spawn(move || waiting.exchange(vec![vec![0; 8 << 20]; 3]).map(drop));
        while !monitor.is_cancelled() {
            thread::sleep(Duration::from_millis(10));
        }
        let lost = ClusterFault::Lost("lost process 2: it has been silent for 1.5 s".to_owned());
        assert_eq!(busy.exchange(vec![Vec::new(); 3]), Err(lost.clone()));
        drop(busy);
        assert_eq!(waiting.join().unwrap(), Err(lost));
        drop(silent);
    }
}
