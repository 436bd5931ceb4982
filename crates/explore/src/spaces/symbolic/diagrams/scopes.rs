//! What is left of the relations below a bit, given the bits above it.
//!
//! A relation that only reads a bit is split there into one for each of its values. So it is carried
//! down until it writes. Paths that leave the same relations share a *scope*.

use indexmap::IndexMap;
use oxidd::LevelNo;
use rustc_hash::FxBuildHasher;

use super::operations::LEAF;
use super::{Diagrams, Set};
use crate::support::Stopped;

/// What is left of one relation.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Rest {
    /// Its place among the relations.
    pub(super) place: usize,
    pub(super) relation: Set,
}

pub(super) struct Scope {
    pub(super) bit: usize,
    /// Those that may write its bit.
    pub(super) writing: Vec<Rest>,
    /// The others.
    passing: Vec<Rest>,
    /// The scopes after a clear and a set bit, once they were needed.
    pub(super) below: [Option<usize>; 2],
}

pub(super) struct Scopes {
    /// By bit, the relations that begin there.
    beginning: Vec<Vec<Rest>>,
    /// By the bit, and the relations that come down to it.
    all: IndexMap<(usize, Vec<Rest>), Scope, FxBuildHasher>,
}

impl Scopes {
    /// The number of the scope of the first bit.
    pub(super) const TOP: usize = 0;

    pub(super) fn new<'r>(
        relations: impl Iterator<Item = &'r Set>,
        diagrams: &Diagrams,
    ) -> Result<Self, Stopped> {
        let mut beginning = vec![Vec::new(); diagrams.bits + 1];
        for (place, relation) in relations.enumerate() {
            let level = diagrams.level(diagrams.root(relation));
            if level != LEAF {
                beginning[level as usize / 2].push(Rest { place, relation: relation.clone() });
            }
        }
        let mut scopes = Self { beginning, all: IndexMap::default() };
        scopes.find(0, Vec::new(), diagrams)?;
        Ok(scopes)
    }

    pub(super) fn get(&self, scope: usize) -> &Scope {
        &self.all[scope]
    }

    /// The scope that follows this one if its bit is clear, or set.
    pub(super) fn below(
        &mut self,
        scope: usize,
        side: usize,
        diagrams: &Diagrams,
    ) -> Result<usize, Stopped> {
        let Scope { bit, ref passing, below, .. } = self.all[scope];
        if let Some(known) = below[side] {
            return Ok(known);
        }
        let mut rests = Vec::with_capacity(passing.len());
        for &Rest { place, ref relation } in passing {
            diagrams.count_work()?;
            let rest = diagrams.branches(diagrams.root(relation), 2 * bit as LevelNo)[side];
            if diagrams.level(rest) != LEAF {
                rests.push(Rest { place, relation: diagrams.to_set(diagrams.hold(rest)) });
            }
        }
        let found = self.find(bit + 1, rests, diagrams)?;
        self.all[scope].below[side] = Some(found);
        Ok(found)
    }

    fn find(
        &mut self,
        bit: usize,
        rests: Vec<Rest>,
        diagrams: &Diagrams,
    ) -> Result<usize, Stopped> {
        let key = (bit, rests);
        if let Some(known) = self.all.get_index_of(&key) {
            return Ok(known);
        }
        diagrams.count_work()?;
        let level = 2 * bit as LevelNo;
        let writes = |rest: &Rest| {
            let branches = diagrams.branches(diagrams.root(&rest.relation), level);
            branches.into_iter().any(|branch| diagrams.level(branch) == level + 1)
        };
        let (writing, passing) =
            key.1.iter().chain(&self.beginning[bit]).cloned().partition(writes);
        Ok(self.all.insert_full(key, Scope { bit, writing, passing, below: [None; 2] }).0)
    }
}
