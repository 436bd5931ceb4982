//! The visited states as a graph. Edges are recomputed, as storing them would cost more than the
//! states do.

use seqclear_model::BankId;

use crate::answer::StopReason;
use crate::engine::packed::StateId;
use crate::engine::search::{Expansion, Space, Visited};
use crate::support::{Budget, Stopped};

/// The stored states do not fit the space. A proof may now cut off a state that an earlier search,
/// short of time, did expand, or a checkpoint was forged.
pub(crate) const MISFIT: Stopped = Stopped { reason: StopReason::Inconclusive };

#[derive(Debug, Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) from: StateId,
    pub(crate) label: u32,
    /// None if a search that was stopped did not get there.
    pub(crate) to: Option<StateId>,
}

pub(crate) struct Graph<'a, S: Space> {
    pub(crate) space: &'a S,
    pub(crate) visited: &'a Visited,
    pub(crate) budget: &'a Budget,
    worker: S::Worker,
    expansion: Expansion,
    until_poll: usize,
}

impl<'a, S: Space> Graph<'a, S> {
    pub(crate) fn new(space: &'a S, visited: &'a Visited, budget: &'a Budget) -> Self {
        let (worker, expansion) = (space.worker(), Expansion::default());
        Self { space, visited, budget, worker, expansion, until_poll: 0 }
    }

    /// A value for each state, by [`StateId::index`].
    pub(crate) fn table<T: Clone>(&self, value: T) -> Result<Vec<T>, Stopped> {
        let len = self.visited.store.id_bound();
        self.budget.reserve(len * size_of::<T>())?;
        Ok(vec![value; len])
    }

    fn poll(&mut self) -> Result<(), Stopped> {
        if self.until_poll == 0 {
            self.budget.poll()?;
            self.until_poll = self.space.grain();
        }
        self.until_poll -= 1;
        Ok(())
    }

    /// The edges from a state. One that a stopped search never expanded may seem to have none.
    pub(crate) fn edges(&mut self, from: StateId) -> Result<impl Iterator<Item = Edge>, Stopped> {
        self.poll()?;
        let Visited { layout, store, .. } = self.visited;
        let out = &mut self.expansion;
        self.space.expand(&mut self.worker, layout, &store.state(from), None, out)?;
        if !out.missing.is_empty() {
            out.clear();
        }
        let edges = out.edges(layout.width());
        Ok(edges.map(move |(label, next)| Edge { from, label, to: store.find(next) }))
    }

    /// The steps by which the search first reached the state, unless there are more than `most`.
    pub(crate) fn ordering_to(
        &mut self,
        id: StateId,
        most: usize,
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        if self.visited.remote.is_some() {
            let path = self.path_to(id, most)?;
            return path.map_or(Ok(None), |path| self.ordering_through(&path, most));
        }
        let path: Vec<StateId> = self.visited.ancestors(id).take(most.saturating_add(2)).collect();
        if path.len() - 1 > most {
            return Ok(None);
        }
        let mut edges = Vec::with_capacity(path.len());
        for pair in path.windows(2).rev() {
            let (to, from) = (Some(pair[0]), pair[1]);
            edges.push(match self.visited.store.label(pair[0]) {
                Some(label) => Edge { from, label, to },
                None => self.edges(from)?.find(|edge| edge.to == to).ok_or(MISFIT)?,
            });
        }
        self.ordering_along(&edges, most)
    }

    /// The states by which the search first reached this one, from the initial one on, unless
    /// there are more than `most` edges between them.
    pub(crate) fn path_to(
        &self,
        id: StateId,
        most: usize,
    ) -> Result<Option<Vec<Vec<u64>>>, Stopped> {
        let (store, enough) = (&self.visited.store, most.saturating_add(2));
        let mut path = match &self.visited.remote {
            Some(remote) => remote.ancestors(&store.state(id), enough, self.budget)?,
            None => {
                self.visited.ancestors(id).take(enough).map(|id| store.state(id).to_vec()).collect()
            }
        };
        path.reverse();
        Ok((path.len() < enough).then_some(path))
    }

    /// The steps from each of these states to the next, unless there are more than `most`.
    pub(crate) fn ordering_through(
        &mut self,
        path: &[Vec<u64>],
        most: usize,
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let (layout, mut ordering) = (&self.visited.layout, Vec::new());
        for pair in path.windows(2) {
            self.poll()?;
            self.space.expand(&mut self.worker, layout, &pair[0], None, &mut self.expansion)?;
            let edge = self.expansion.edges(layout.width()).find(|(_, next)| *next == pair[1]);

            let (label, _) = edge.ok_or(MISFIT)?;
            self.space.steps(&mut self.worker, layout, &pair[0], label, &mut ordering)?;
            if ordering.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(ordering))
    }

    /// The steps along these edges, unless there are more than `most`.
    pub(crate) fn ordering_along(
        &mut self,
        edges: &[Edge],
        most: usize,
    ) -> Result<Option<Vec<BankId>>, Stopped> {
        let Visited { layout, store, .. } = self.visited;
        let mut ordering = Vec::with_capacity(edges.len());
        for edge in edges {
            self.poll()?;
            let from = &store.state(edge.from);
            self.space.steps(&mut self.worker, layout, from, edge.label, &mut ordering)?;
            if ordering.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(ordering))
    }
}
