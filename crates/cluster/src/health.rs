//! What the threads of one process's transport know of its failure.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, Once, OnceLock};
use std::thread::Thread;
use std::{mem, panic};

use seqclear_explore::{ClusterFault, Monitor};

thread_local! {
    /// Where this thread's panics go, if it is one of a transport's.
    static GUARDIAN: OnceCell<Arc<Health>> = const { OnceCell::new() };
}

pub(crate) struct Health {
    process: usize,
    monitor: Monitor,
    loss: OnceLock<String>,
    /// The processes whose connections broke, and how, until the worker takes them.
    breaks: Mutex<Vec<(usize, String)>>,
    /// Set once the worker has nothing more to tell the others.
    gone: OnceLock<()>,
}

impl Health {
    pub(crate) fn new(process: usize, monitor: Monitor) -> Arc<Self> {
        let (loss, breaks, gone) = Default::default();
        Arc::new(Self { process, monitor, loss, breaks, gone })
    }

    /// Ends the run, also if this process is busy on its own. The first cause stands.
    pub(crate) fn fail(&self, cause: String) {
        _ = self.loss.set(cause);
        self.monitor.cancel();
    }

    pub(crate) fn check(&self) -> Result<(), ClusterFault> {
        self.loss.get().map_or(Ok(()), |cause| Err(ClusterFault::Lost(cause.clone())))
    }

    /// Returns only after [`Self::let_go`]: the worker has to tell the others through timely,
    /// which stops as soon as it sees the break. From then on, timely tells a break from an end.
    pub(crate) fn report_break(&self, process: usize, cause: String, worker: &Thread) {
        if self.gone.get().is_none() {
            self.breaks.lock().expect("never poisoned").push((process, cause));
            worker.unpark();
            self.gone.wait();
        }
    }

    pub(crate) fn take_breaks(&self) -> Vec<(usize, String)> {
        mem::take(&mut self.breaks.lock().expect("never poisoned"))
    }

    pub(crate) fn let_go(&self) {
        _ = self.gone.set(());
    }

    /// Makes a panic of this thread a cause, which is not printed. Timely has no errors: as
    /// `recv_loop` documents, it answers a broken stream with a cascade of panics.
    pub(crate) fn adopt_thread(self: &Arc<Self>) {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                let guardian = GUARDIAN.try_with(|guardian| guardian.get().cloned());
                let Ok(Some(health)) = guardian else { return usual(panic) };
                let cause = panic.payload_as_str().unwrap_or("a thread has stopped");
                let cause = cause.replace(char::is_control, " ");
                health.fail(format!("process {} has failed: {cause}", health.process));
            }));
        });
        GUARDIAN.with(|guardian| _ = guardian.set(Arc::clone(self)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_panics_of_adopted_threads_are_causes() {
        let health = Health::new(3, Monitor::default());
        std::thread::scope(|scope| {
            scope.spawn(|| health.adopt_thread()).join().unwrap();
            scope.spawn(|| panic!("elsewhere")).join().unwrap_err();
            assert_eq!(health.check(), Ok(()));
            let adopted = scope.spawn(|| {
                health.adopt_thread();
                panic!("two\nlines")
            });
            adopted.join().unwrap_err();
        });
        assert_eq!(health.check().unwrap_err().to_string(), "process 3 has failed: two lines");
        assert!(health.monitor.is_cancelled());
    }
}
