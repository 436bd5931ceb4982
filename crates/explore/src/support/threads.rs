//! A thread pool that starts only when there is enough work for it.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// More threads than the visited set has shards would have nothing to insert.
const MOST: usize = 128;

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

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
        let mut results = Vec::from_iter(items.iter().map(|_| None));
        let (f, mut tasks) = (&f, Vec::<Task>::new());
        for (item, result) in items.into_iter().zip(&mut results) {
            tasks.push(Box::new(move || *result = Some(f(item))));
        }
        self.run(tasks);
        results.into_iter().flatten().collect()
    }

    /// It is not generic, so that rayon's code is compiled once and not for each caller.
    fn run(&self, tasks: Vec<Task>) {
        match (tasks.len() > 1).then(|| self.pool()).flatten() {
            Some(pool) => {
                pool.install(|| tasks.into_par_iter().with_max_len(1).for_each(|it| it()))
            }
            None => tasks.into_iter().for_each(|it| it()),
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
