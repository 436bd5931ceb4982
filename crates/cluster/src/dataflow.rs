//! The all-to-all exchange as a timely dataflow, with one epoch for each exchange.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use timely::WorkerConfig;
use timely::communication::Allocator;
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::worker::Worker;

use crate::wire::Health;

/// A message for, or from, each process.
pub(crate) type Messages = Vec<Vec<u8>>;

/// Timely sends about 200 records at a time. Pieces of this size keep such a batch within its
/// buffers of 1 MiB, which would otherwise grow to the longest message and stay so.
const PIECE: usize = 2048;
/// Data and losses wake a parked worker, so this is only a safeguard.
const NAP: Duration = Duration::from_millis(500);

/// Part of a message. Between two processes, pieces arrive in order.
#[derive(Clone, Serialize, Deserialize)]
struct Piece {
    epoch: u64,
    from: u8,
    to: u8,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

/// Answers each request with the messages for this process, until requests end or one is lost.
pub(crate) fn run(
    allocator: Allocator,
    health: &Health,
    requests: Receiver<Messages>,
    answers: Sender<Messages>,
) {
    // Without a clock, a worker spins instead of parking.
    let mut worker = Worker::new(WorkerConfig::default(), allocator, Some(Instant::now()));
    let (own, count) = (worker.index(), worker.peers());
    // By epoch, because another process may be one ahead.
    let inbox = Rc::new(RefCell::new(BTreeMap::<u64, Messages>::new()));
    let (mut input, probe) = worker.dataflow::<u64, _, _>(|scope| {
        let inbox = Rc::clone(&inbox);
        let (input, pieces) = scope.new_input::<Vec<Piece>>();
        let arrived = pieces.exchange(|piece| piece.to.into()).inspect(move |piece: &Piece| {
            let mut inbox = inbox.borrow_mut();
            let messages = inbox.entry(piece.epoch).or_insert_with(|| vec![Vec::new(); count]);
            messages[usize::from(piece.from)].extend_from_slice(&piece.bytes);
        });
        (input, arrived.probe().0)
    });

    for (epoch, mut outgoing) in (0..).zip(requests) {
        let kept = std::mem::take(&mut outgoing[own]);
        for (to, message) in (0..).zip(outgoing) {
            for bytes in message.chunks(PIECE) {
                input.send(Piece { epoch, from: own as u8, to, bytes: bytes.to_vec() });
            }
        }
        input.advance_to(epoch + 1);
        worker.step_or_park_while(Some(NAP), || probe.less_equal(&epoch) && health.check().is_ok());
        if health.check().is_err() {
            break;
        }
        let arrived = inbox.borrow_mut().remove(&epoch);
        let mut incoming = arrived.unwrap_or_else(|| vec![Vec::new(); count]);
        incoming[own] = kept;
        _ = answers.send(incoming);
    }

    drop(input);
    while health.check().is_ok() && worker.step_or_park(Some(NAP)) {}
    for dataflow in worker.installed_dataflows() {
        worker.drop_dataflow(dataflow);
    }
}
