//! The threads that carry one process's messages, from their start to their end.

use std::io;
use std::net::Shutdown;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use seqclear_explore::{ClusterFault, Monitor, Peers};
use timely::WorkerConfig;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::{Allocator, Hooks};
use timely::worker::Worker;

use crate::Cluster;
use crate::dataflow::{self, Messages};
use crate::health::Health;
use crate::wire::Wire;

pub(crate) struct Transport {
    process: usize,
    count: usize,
    health: Arc<Health>,
    bytes_sent: Arc<AtomicU64>,
    answers: Receiver<Messages>,
    /// The dataflow's requests and its thread, until the end.
    running: Option<(Sender<Messages>, JoinHandle<()>)>,
}

/// Runs timely on the sockets, with one worker on this thread.
fn with_worker(
    Cluster { sockets, process, patience }: Cluster,
    health: &Arc<Health>,
    bytes_sent: &Arc<AtomicU64>,
    work: impl FnOnce(&mut Worker),
) -> io::Result<()> {
    let mut wires = Vec::new();
    for (other, socket) in sockets.into_iter().enumerate() {
        let wire = socket.map(|socket| Wire::new(other, socket, patience, health, bytes_sent));
        wires.push(wire.transpose()?);
    }
    let (mut hooks, shared) = (Hooks::default(), Arc::clone(health));
    hooks.refill.limit = Some(1);
    // Each of timely's threads asks for its logger as it starts.
    hooks.log_fn = Arc::new(move |_| {
        shared.adopt_thread();
        None
    });
    let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
    let (mut builders, threads) =
        initialize_networking_from_sockets(local, wires.clone(), process, 1, hooks)?;
    // Frees the threads that are waiting to read or write.
    let hang_up = || wires.iter().flatten().for_each(|wire| _ = wire.shutdown(Shutdown::Both));
    let worked = catch_unwind(AssertUnwindSafe(|| {
        let allocator = Allocator::Tcp(builders.remove(0).build());
        // The search needs the core, so the worker parks at once. For that it needs a clock.
        let config = WorkerConfig::default().idle_spin(Duration::ZERO);
        let mut worker = Worker::new(config, allocator, Some(Instant::now()));
        work(&mut worker);
        // Before the worker is dropped, which would end its streams as if it had finished.
        if health.check().is_err() {
            hang_up();
        }
    }));
    if worked.is_err() {
        hang_up();
    }
    health.let_go();
    // This joins them, and panics if one has.
    drop(threads);
    Ok(())
}

impl Transport {
    pub(crate) fn start(cluster: Cluster, monitor: Monitor) -> io::Result<Self> {
        let (process, count) = (cluster.process, cluster.sockets.len());
        let (health, bytes_sent) = (Health::new(process, monitor), Arc::default());
        let ((ask, requests), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        let (shared, sent) = (Arc::clone(&health), Arc::clone(&bytes_sent));
        // A timely worker cannot move between threads, and has to go on while the search is busy.
        let thread = thread::Builder::new().name("dataflow".to_owned()).spawn(move || {
            shared.adopt_thread();
            let work = |worker: &mut Worker| dataflow::run(worker, &shared, &requests, &answer);
            if let Err(cause) = with_worker(cluster, &shared, &sent, work) {
                shared.fail(format!("process {process} cannot start: {cause}"));
            }
        })?;
        Ok(Self { process, count, health, bytes_sent, answers, running: Some((ask, thread)) })
    }

    /// The total of all processes, each of which must ask.
    pub(crate) fn bytes_sent(&mut self) -> Result<u64, ClusterFault> {
        let own = self.bytes_sent.load(Relaxed).to_le_bytes().to_vec();
        let number = |bytes: Vec<u8>| bytes.try_into().map(u64::from_le_bytes);
        let all = self.exchange(vec![own; self.count()])?.into_iter();
        all.map(|bytes| number(bytes).map_err(|_| ClusterFault::Garbled)).sum()
    }

    /// Ends in step with the others, or after a fault that they may not know of, at once.
    pub(crate) fn end(&mut self, fault: Option<&ClusterFault>) {
        let Some((requests, thread)) = self.running.take() else { return };
        if let Some(fault) = fault.filter(|fault| !matches!(fault, ClusterFault::Foreign(..))) {
            self.health.fail(fault.to_string());
        }
        drop(requests);
        thread.thread().unpark();
        _ = thread.join();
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
        self.count
    }

    fn index(&self) -> usize {
        self.process
    }

    fn exchange(&mut self, outgoing: Messages) -> Result<Messages, ClusterFault> {
        self.health.check()?;
        if let Some((requests, thread)) = &self.running {
            _ = requests.send(outgoing);
            thread.thread().unpark();
        }
        self.answers.recv().map_err(|_| self.failure())
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::{TcpListener, TcpStream};

    use super::*;
    use crate::watch::HEARTBEAT;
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

    fn transports(count: usize) -> Vec<Transport> {
        let start = |cluster| Transport::start(cluster, Monitor::default()).unwrap();
        clusters(count).into_iter().map(start).collect()
    }

    /// What an exchange gives the others while the last process does `leave` in its place.
    fn assert_others_fail(leave: impl FnOnce(Transport) + Send, cause: &str) {
        let mut all = transports(3);
        let last = all.pop().unwrap();
        thread::scope(|scope| {
            for mut transport in all {
                scope.spawn(move || {
                    let answer = transport.exchange(vec![vec![1]; 3]);
                    assert_eq!(answer, Err(ClusterFault::Lost(cause.to_owned())));
                });
            }
            _ = scope.spawn(|| leave(last)).join();
        });
    }

    #[test]
    fn a_fault_of_one_process_completes_no_exchange_of_the_others() {
        let fault = ClusterFault::Garbled;
        assert_others_fail(|mut last| last.end(Some(&fault)), &fault.to_string());
        assert_others_fail(|_last| panic!("in the search"), "process 2 has failed");
    }

    #[test]
    fn a_stream_may_end_at_any_byte() {
        for len in [0, 1, 47, 48, 49, 200, 40_000] {
            // Process 0 hears process 1 through this test, which stops passing its bytes on.
            let (mut near, mut far) = (clusters(2), clusters(2));
            let inlet = far.remove(0).sockets.remove(1).unwrap();
            let mut outlet = near.remove(1).sockets.remove(0).unwrap();
            let sending = thread::spawn(move || {
                let mut sender = Transport::start(far.remove(0), Monitor::default()).unwrap();
                sender.exchange(vec![vec![1; 100_000]; 2]).unwrap_err()
            });
            let mut receiver = Transport::start(near.remove(0), Monitor::default()).unwrap();
            assert_eq!(io::copy(&mut (&inlet).take(len), &mut outlet).unwrap(), len);
            drop((inlet, outlet));
            let lost = |process| format!("lost process {process}: it closed the connection");
            assert_eq!(receiver.exchange(vec![Vec::new(); 2]).unwrap_err().to_string(), lost(1));
            assert_eq!(sending.join().unwrap().to_string(), lost(0));
        }
    }

    #[test]
    fn a_busy_process_goes_on_beating() {
        let all = transports(2);
        for _ in 0..4 {
            let before = all[0].bytes_sent.load(Relaxed);
            while all[0].bytes_sent.load(Relaxed) == before {
                assert_eq!(all[0].health.check(), Ok(()));
                thread::sleep(Duration::from_millis(10));
            }
        }
    }

    #[test]
    fn one_process_is_a_cluster() {
        let mut alone = transports(1).remove(0);
        assert_eq!(alone.exchange(vec![vec![7]]), Ok(vec![vec![7]]));
        alone.end(None);
        assert_eq!(alone.health.check(), Ok(()));
    }
}
