//! A thread pool that starts only when there is enough work for it.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than the visited set has shards would have nothing to insert.
const MOST: usize = 128;

/// Clones share the pool.
#[derive(Clone)]
pub(crate) struct Threads {
    wanted: usize,
    pool: Arc<OnceLock<Option<ThreadPool>>>,
}

impl Threads {
    /// Zero means one for each core.
    pub(crate) fn new(wanted: usize) -> Self {
        Self { wanted, pool: Arc::default() }
    }

    pub(crate) fn count(&self) -> usize {
        match self.wanted {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(MOST),
            wanted => wanted.min(MOST),
        }
    }

    /// The pool, if it has started and the calling thread is not one of its own.
    pub(crate) fn to_enter(&self) -> Option<&ThreadPool> {
        self.pool.get()?.as_ref().filter(|pool| pool.current_thread_index().is_none())
    }

    /// The results for the items, in their order, worked out side by side.
    pub(crate) fn map<T: Send, R: Send>(&self, items: Vec<T>, f: impl Fn(T) -> R + Sync) -> Vec<R> {
        match (items.len() > 1).then(|| self.pool()).flatten() {
            Some(pool) => pool.install(|| items.into_par_iter().with_max_len(1).map(&f).collect()),
            None => items.into_iter().map(f).collect(),
        }
    }

    /// None for one thread, and where the system refuses more: results are the same either way.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            let count = self.count();
            (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok())?
        };
        self.pool.get_or_init(start).as_ref()
    }
}
