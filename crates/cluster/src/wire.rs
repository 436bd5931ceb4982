//! The sockets as timely sees them.
//!
//! Timely panics when a stream fails, and waits for ever when one falls silent. These streams never
//! fail: they note the loss, and then end as if the other side had finished. They wrap timely's
//! bytes in frames, so that heartbeats and the cause of a failure can travel in between.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use seqclear_explore::{ClusterFault, Monitor};
use timely::communication::allocator::zero_copy::stream::Stream;
use timely::communication::networking::MessageHeader;

use crate::Patience;

/// The kinds of frame. One of data without any is a heartbeat.
const DATA: u8 = 0;
const FAILURE: u8 = 1;
const LONGEST_FRAME: usize = 1 << 16;

/// What all connections of a process share.
pub(crate) struct Health {
    loss: OnceLock<String>,
    monitor: Monitor,
    pub(crate) bytes_sent: AtomicU64,
}

impl Health {
    pub(crate) fn new(monitor: Monitor) -> Self {
        Self { loss: OnceLock::new(), monitor, bytes_sent: 0.into() }
    }

    /// Ends the run, also if this process is busy on its own. The first cause stands.
    pub(crate) fn fail(&self, cause: String) -> &str {
        let cause = self.loss.get_or_init(|| cause);
        self.monitor.cancel();
        cause
    }

    pub(crate) fn check(&self) -> Result<(), ClusterFault> {
        self.loss.get().map_or(Ok(()), |cause| Err(ClusterFault::Lost(cause.clone())))
    }
}

/// The connection to one other process.
pub(crate) struct Wire {
    process: usize,
    socket: TcpStream,
    patience: Patience,
    health: Arc<Health>,
    /// The frame being written.
    frame: Mutex<Vec<u8>>,
}

impl Wire {
    pub(crate) fn new(
        process: usize,
        socket: TcpStream,
        patience: Patience,
        health: Arc<Health>,
    ) -> io::Result<Arc<Self>> {
        // Until its first frame, the other process may still be waiting for a third.
        socket.set_read_timeout(patience.silence.map(|s| s.saturating_add(patience.connect)))?;
        Ok(Arc::new(Self { process, socket, patience, health, frame: Mutex::default() }))
    }

    /// Sends as much as fits a frame, and says how much that is.
    fn send(&self, kind: u8, bytes: &[u8]) -> usize {
        let bytes = &bytes[..bytes.len().min(LONGEST_FRAME)];
        let mut frame = self.frame.lock().expect("never poisoned");
        frame.clear();
        frame.push(kind);
        frame.extend((bytes.len() as u32).to_le_bytes());
        frame.extend_from_slice(bytes);
        self.health.bytes_sent.fetch_add(frame.len() as u64, Relaxed);
        // The reader reports the loss, as it may yet be told the cause.
        if (&self.socket).write_all(&frame).is_err() {
            _ = self.socket.shutdown(Shutdown::Write);
        }
        bytes.len()
    }

    pub(crate) fn beat(&self) {
        self.send(DATA, &[]);
    }

    /// Passes the cause on, so that the other process does not blame this one for leaving.
    pub(crate) fn tell(&self, cause: &str) {
        self.send(FAILURE, cause.as_bytes());
    }

    /// Also frees the threads that are waiting to read or write.
    pub(crate) fn cut(&self) {
        _ = self.socket.shutdown(Shutdown::Both);
    }

    fn explain(&self, error: &io::Error) -> String {
        let cause = match (error.kind(), self.patience.silence) {
            (ErrorKind::WouldBlock | ErrorKind::TimedOut, Some(silence)) => {
                format!("it has been silent for {} s", silence.as_secs_f64())
            }
            (ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset, _) => {
                "it closed the connection".to_owned()
            }
            _ => error.to_string(),
        };
        format!("lost process {}: {cause}", self.process)
    }
}

struct Socket(Arc<Wire>);

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&self.0.socket).read(buffer)
    }
}

/// Timely has two for each wire, of which one reads and one writes.
pub(crate) struct End {
    wire: Arc<Wire>,
    socket: BufReader<Socket>,
    /// Of these bytes, timely has had those before `given` and may have those before `whole`. It
    /// gets whole messages only, so that its stream can be ended at any moment.
    received: Vec<u8>,
    given: usize,
    whole: usize,
    heard: bool,
    ended: bool,
}

impl End {
    pub(crate) fn new(wire: &Arc<Wire>) -> Self {
        Self {
            wire: Arc::clone(wire),
            socket: BufReader::new(Socket(Arc::clone(wire))),
            received: Vec::new(),
            given: 0,
            whole: 0,
            heard: false,
            ended: false,
        }
    }

    /// Reads a frame. One that tells of a failure gives its cause.
    fn receive(&mut self) -> io::Result<Option<String>> {
        let mut header = [0; 5];
        self.socket.read_exact(&mut header)?;
        if !std::mem::replace(&mut self.heard, true) {
            self.wire.socket.set_read_timeout(self.wire.patience.silence)?;
        }
        let ([kind, len @ ..], start) = (header, self.received.len());
        let len = u32::from_le_bytes(len) as usize;
        if kind > FAILURE || len > LONGEST_FRAME {
            return Err(io::Error::other("it sent a message that makes no sense"));
        }
        if self.socket.by_ref().take(len as u64).read_to_end(&mut self.received)? < len {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let cause =
            || String::from_utf8_lossy(&self.received[start..]).replace(char::is_control, " ");
        Ok((kind == FAILURE).then(cause))
    }

    /// Waits for at least one whole message. One without a body ends timely's stream.
    fn refill(&mut self) -> io::Result<()> {
        self.received.drain(..self.whole);
        (self.given, self.whole) = (0, 0);
        while self.whole == 0 {
            let failure = self.receive().unwrap_or_else(|error| Some(self.wire.explain(&error)));
            if let Some(cause) = failure {
                self.wire.health.fail(cause);
                self.wire.cut();
                self.received.clear();
                let [channel, source, target_lower, target_upper, length, seqno] = [0; 6];
                MessageHeader { channel, source, target_lower, target_upper, length, seqno }
                    .write_to(&mut self.received)?;
            }
            while !self.ended
                && let Some(header) = MessageHeader::try_read(&self.received[self.whole..])
            {
                self.whole += header.required_bytes();
                self.ended = header.length == 0;
            }
        }
        Ok(())
    }
}

impl Read for End {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given == self.whole && !self.ended {
            self.refill()?;
        }
        let len = (&self.received[self.given..self.whole]).read(buffer)?;
        self.given += len;
        Ok(len)
    }
}

impl Write for End {
    /// After a loss nothing is sent, lest a dataflow that is being dropped pass for a finished one.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.wire.health.check().map_or(bytes.len(), |()| self.wire.send(DATA, bytes)))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for End {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(&self.wire))
    }

    fn set_nonblocking(&self, _: bool) -> io::Result<()> {
        Ok(())
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        // After a loss, the cause has yet to be told.
        if self.wire.health.check().is_ok() {
            _ = self.wire.socket.shutdown(how);
        }
        Ok(())
    }
}
