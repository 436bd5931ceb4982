//! The all-to-all exchange as a timely dataflow, with one epoch for each exchange.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};

use seqclear_explore::ClusterFault;
use serde::{Deserialize, Serialize};
use timely::dataflow::ProbeHandle;
use timely::worker::Worker;

use crate::health::Health;
use crate::post::{self, Outbox};
use crate::watch::Watch;

/// A message for, or from, each process.
pub(crate) type Messages = Vec<Vec<u8>>;

/// Sent whole, the longest message would set the size of timely's buffers for good.
const PIECE: usize = 1 << 15;

/// Part of a message. It says where it belongs, as a dataflow promises no order.
#[derive(Clone, Serialize, Deserialize)]
struct Piece {
    from: usize,
    offset: usize,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

fn pieces(from: usize, message: &[u8]) -> impl Iterator<Item = Piece> {
    let piece = move |(at, bytes): (usize, &[u8])| Piece {
        from,
        offset: at * PIECE,
        bytes: bytes.to_vec(),
    };
    message.chunks(PIECE).enumerate().map(piece)
}

/// By epoch and sender, because another process may be an epoch ahead.
#[derive(Default)]
struct Inbox(BTreeMap<(u64, usize), Vec<u8>>);

impl Inbox {
    fn add(&mut self, epoch: u64, Piece { from, offset, bytes }: Piece) {
        let (message, end) = (self.0.entry((epoch, from)).or_default(), offset + bytes.len());
        message.resize(message.len().max(end), 0);
        message[offset..end].copy_from_slice(&bytes);
    }

    fn take(&mut self, epoch: u64, count: usize) -> Messages {
        (0..count).map(|from| self.0.remove(&(epoch, from)).unwrap_or_default()).collect()
    }
}

struct Exchanges {
    watch: Watch,
    outbox: Outbox<Piece>,
    probe: ProbeHandle<u64>,
    inbox: Rc<RefCell<Inbox>>,
}

impl Exchanges {
    fn serve(
        &mut self,
        requests: &Receiver<Messages>,
        answers: &Sender<Messages>,
    ) -> Result<(), ClusterFault> {
        loop {
            match requests.try_recv() {
                Ok(outgoing) => _ = answers.send(self.exchange(outgoing)?),
                Err(TryRecvError::Empty) => self.watch.step()?,
                Err(TryRecvError::Disconnected) => return Ok(()),
            }
        }
    }

    fn exchange(&mut self, mut outgoing: Messages) -> Result<Messages, ClusterFault> {
        let (own, count) = (self.watch.worker.index(), self.watch.worker.peers());
        let (epoch, kept) = (*self.outbox.time(), std::mem::take(&mut outgoing[own]));
        for (to, message) in outgoing.into_iter().enumerate() {
            for piece in pieces(own, &message) {
                self.outbox.send_batch(&mut vec![(to, piece)]);
            }
        }
        self.outbox.advance_to(epoch + 1);
        while self.probe.less_equal(&epoch) {
            self.watch.step()?;
        }
        let mut incoming = self.inbox.borrow_mut().take(epoch, count);
        incoming[own] = kept;
        Ok(incoming)
    }
}

/// Answers each request with the messages for this process, until requests end or one is lost.
pub(crate) fn run(
    worker: &mut Worker,
    health: &Arc<Health>,
    requests: &Receiver<Messages>,
    answers: &Sender<Messages>,
) {
    let inbox = Rc::new(RefCell::new(Inbox::default()));
    let filled = Rc::clone(&inbox);
    let mut exchanges = worker.dataflow(|scope| {
        let (outbox, probe) =
            post::open(scope, move |epoch, piece| filled.borrow_mut().add(epoch, piece));
        Exchanges { watch: Watch::new(scope, health), outbox, probe, inbox }
    });
    let served = exchanges.serve(requests, answers).and_then(|()| health.check());

    let Exchanges { mut watch, outbox, .. } = exchanges;
    match served {
        // The outbox stays open, or the others would take its silence for empty messages.
        Err(fault) => watch.pass_on(&fault),
        Ok(()) => {
            // No other process can finish, and hang up, before the outbox is closed.
            health.let_go();
            outbox.close();
            while worker.has_dataflows() && watch.step().is_ok() {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_may_arrive_in_any_order() {
        let message = |epoch: u64, from: usize| -> Vec<u8> {
            let len = [0, 1, PIECE, 3 * PIECE + 1][(from + epoch as usize) % 4];
            (0..len).map(|at| ((at + from + 7 * epoch as usize) % 251) as u8).collect()
        };
        let mut all = Vec::new();
        for (epoch, from) in (0..2).flat_map(|epoch| (0..4).map(move |from| (epoch, from))) {
            all.extend(pieces(from, &message(epoch, from)).map(|piece| (epoch, piece)));
        }
        for seed in 0..20 {
            fastrand::Rng::with_seed(seed).shuffle(&mut all);
            let mut inbox = Inbox::default();
            all.iter().cloned().for_each(|(epoch, piece)| inbox.add(epoch, piece));
            for epoch in 0..2 {
                let expected: Messages = (0..4).map(|from| message(epoch, from)).collect();
                assert!(inbox.take(epoch, 4) == expected, "seed {seed}");
            }
            assert!(inbox.0.is_empty());
        }
    }
}
