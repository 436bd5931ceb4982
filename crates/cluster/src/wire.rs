//! A socket as timely sees it. Its bytes pass unchanged, and its failure gets a name.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::Thread;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use crate::Patience;
use crate::health::Health;

const CLOSED: &str = "it closed the connection";

/// The connection to one other process.
#[derive(Clone)]
pub(crate) struct Wire {
    process: usize,
    socket: Arc<TcpStream>,
    silence: Option<Duration>,
    heard: bool,
    health: Arc<Health>,
    worker: Thread,
    bytes_sent: Arc<AtomicU64>,
}

impl Wire {
    /// For the worker on this thread.
    pub(crate) fn new(
        process: usize,
        socket: TcpStream,
        patience: Patience,
        health: &Arc<Health>,
        bytes_sent: &Arc<AtomicU64>,
    ) -> io::Result<Self> {
        // Until its first bytes, the other process may still be waiting for a third.
        socket.set_read_timeout(patience.silence.map(|s| s.saturating_add(patience.connect)))?;
        Ok(Self {
            process,
            socket: Arc::new(socket),
            silence: patience.silence,
            heard: false,
            health: Arc::clone(health),
            worker: std::thread::current(),
            bytes_sent: Arc::clone(bytes_sent),
        })
    }

    fn explain(&self, error: &io::Error) -> String {
        match (error.kind(), self.silence) {
            (ErrorKind::WouldBlock | ErrorKind::TimedOut, Some(silence)) => {
                format!("it has been silent for {} s", silence.as_secs_f64())
            }
            (ErrorKind::ConnectionReset, _) => CLOSED.to_owned(),
            _ => error.to_string(),
        }
    }
}

impl Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = loop {
            match (&*self.socket).read(buffer) {
                // A signal, or the end of Ctrl-Z. Timely would take it for a failure.
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        let cause = match &read {
            Err(error) => self.explain(error),
            Ok(0) => CLOSED.to_owned(),
            Ok(_) => {
                if !std::mem::replace(&mut self.heard, true) {
                    _ = self.socket.set_read_timeout(self.silence);
                }
                return read;
            }
        };
        self.health.report_break(self.process, cause, &self.worker);
        read
    }
}

impl Write for Wire {
    /// Leaves a failure to the reader, which may yet be told its cause.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes_sent.fetch_add(bytes.len() as u64, Relaxed);
        if (&*self.socket).write_all(bytes).is_err() {
            self.shutdown(Shutdown::Write)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for Wire {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(self.clone())
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        _ = self.socket.shutdown(how);
        Ok(())
    }
}
