//! The sketches that are worth a proof.

use super::known::{Known, fingerprint};
use super::sketch::Sketch;
use super::turns::prove_turns;
use super::witness::{Proven, prove};
use crate::answer::Goal;
use crate::bounds::fates::Books;
use crate::support::{Budget, Stopped};

/// How many orderings one climb proves for a new fate or default set alone.
const SIDE_FINDS: usize = 4;

/// An ordering that awaits its proof.
pub(crate) struct Candidate {
    steps: Vec<usize>,
    settled: usize,
    /// The turns that it ends in, if it has any.
    turns: Vec<usize>,
    defaults: Vec<usize>,
    converges: bool,
}

impl Candidate {
    pub(crate) fn new(sketch: &Sketch, turns: Vec<usize>, converges: bool) -> Self {
        let (steps, settled) = (sketch.ordering.clone(), sketch.settled);
        Self { steps, settled, turns, defaults: sketch.defaults(), converges }
    }

    pub(super) fn key(&self) -> (u64, bool) {
        (fingerprint(&self.defaults), self.converges)
    }

    /// Whether the witness is as good as the sketch promised.
    pub(crate) fn is_shown_by(&self, proven: &Proven) -> bool {
        proven.defaults.len() == self.defaults.len()
            && (!self.converges || proven.settles() == Some(true))
    }

    /// An endstate or a limit of all orderings is the simpler witness, so the turns come second.
    pub(crate) fn prove(
        &self,
        books: &Books,
        work: &mut u64,
        budget: &Budget,
    ) -> Result<Option<Proven>, Stopped> {
        let at_rest = self.converges.then(|| prove(books, &self.steps, self.settled, work, budget));
        let at_rest = at_rest.transpose()?.flatten();
        if self.turns.is_empty() || at_rest.as_ref().is_some_and(|it| self.is_shown_by(it)) {
            return Ok(at_rest);
        }
        let steps = &self.steps[..self.settled];
        Ok(prove_turns(books, steps, &self.turns, work, budget)?.or(at_rest))
    }
}

/// What one climb has come across.
pub(super) struct Finds {
    /// With the candidates, as if they were proven.
    known: Known,
    /// The fewest and the most defaults, and then the others.
    candidates: Vec<Option<Candidate>>,
}

impl Finds {
    pub(super) fn new(known: Known) -> Self {
        Self { known, candidates: vec![None, None] }
    }

    /// Keeps the candidate if its defaults show something new.
    pub(super) fn offer(&mut self, defaults: &[usize], candidate: impl FnOnce() -> Candidate) {
        let Self { known, candidates } = self;
        let place = if known.is_beaten(defaults.len()) {
            usize::from(defaults.len() > known.cost(Goal::Fewest))
        } else if candidates.len() < 2 + SIDE_FINDS && known.lacks(defaults) {
            candidates.push(None);
            candidates.len() - 1
        } else {
            return;
        };
        // The first ordering is both the best and the worst, and must outlive either.
        if place == 0 && candidates[1].is_none() && known.counts.is_some_and(|[a, b]| a == b) {
            candidates.swap(0, 1);
        }
        known.add(defaults);
        candidates[place] = Some(candidate());
    }

    pub(super) fn candidates(self) -> impl Iterator<Item = Candidate> {
        self.candidates.into_iter().flatten()
    }
}
