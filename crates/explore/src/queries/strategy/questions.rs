//! What the visited states say about a bank's best and worst outcome, and about its game.

use seqclear_model::{BankId, System};

use super::game_graph::{GameGraph, Node};
use super::spaces::TimedSpace;
use super::{Guarantee, Outcome, Prospect};
use crate::answer::{Timing, Verdict};
use crate::bounds::convergence::Prover;
use crate::engine::analysis::Graph;
use crate::engine::packed::StateId;
use crate::runs::state_after;
use crate::support::Stopped;

/// A search, where it has paused or ended.
pub(super) struct View<'a, S: TimedSpace> {
    pub(super) graph: Graph<'a, S>,
    pub(super) system: &'a System,
    pub(super) bank: BankId,
    pub(super) timing: Timing,
    /// Whether every state has been expanded.
    pub(super) whole: bool,
    /// Given where the space looks infinite.
    pub(super) prover: Option<&'a Prover<'a>>,
    pub(super) max_ordering: usize,
}

impl<S: TimedSpace> View<'_, S> {
    /// Under freezing this needs the whole state: endstates with equal rates can differ in equity.
    fn outcome(&self, id: StateId) -> Outcome {
        let (visited, mut state) = (self.graph.visited, self.system.initial_state());
        visited.layout.unpack(
            &visited.store.state(id),
            0..visited.layout.slots().len(),
            &mut state,
        );
        Outcome::at(self.system, &state, self.bank)
    }

    /// The best and the worst of the equilibria that algebra has not put out of reach.
    fn possible(&self) -> Option<Prospect> {
        let endstates = self.prover?.possible_endstates()?;
        (endstates.is_empty() || !self.system.model().freezes()).then_some(())?;
        let (mut possible, mut state) = (Prospect::default(), self.system.initial_state());
        for rates in endstates {
            let banks = self.system.network().bank_ids();
            banks.zip(rates).for_each(|(bank, rate)| state.set_rate(bank, rate.clone()));
            possible.see(&Outcome::at(self.system, &state, self.bank));
        }
        Some(possible)
    }
}

/// An answer that grows as searches go on. All that it holds is true at any time.
pub(super) trait Question {
    fn look<S: TimedSpace>(&mut self, view: &mut View<S>) -> Result<(), Stopped>;

    fn is_answered(&self) -> bool;

    /// Whether one of the orderings in question is infinite, if that has been found out.
    fn may_never_end(&self) -> Option<bool> {
        None
    }
}

/// The best and the worst outcome under one timing, and whether the process may never end.
pub(super) struct Extremes {
    pub(super) found: Prospect,
    /// Whether any outcome will do, as only the verdict is wanted.
    verdict_only: bool,
    nothing_ends: bool,
}

impl Extremes {
    pub(super) fn new(found: Prospect, verdict_only: bool) -> Self {
        Self { found, verdict_only, nothing_ends: false }
    }

    fn rank<S: TimedSpace>(&mut self, view: &mut View<S>) -> Result<(), Stopped> {
        let mut ends = self.found.extremes().map(|(_, beyond)| (None::<(Outcome, _)>, beyond));
        for &id in &view.graph.visited.endstates {
            view.graph.budget.poll()?;
            let outcome = view.outcome(id);
            for (end, beyond) in &mut ends {
                if end.as_ref().is_none_or(|(known, _)| outcome.compare(known) == *beyond) {
                    *end = Some((outcome.clone(), id));
                }
            }
        }
        for ((known, beyond), (end, _)) in self.found.extremes().into_iter().zip(ends) {
            // A tie goes to the search, so that a complete answer does not depend on samples.
            let stands = |new: &Outcome| {
                known.as_ref().is_some_and(|old| old.proven || old.compare(new) == beyond)
            };
            if let Some((outcome, id)) = end.filter(|(outcome, _)| !stands(outcome)) {
                let ordering = view.graph.ordering_to(id, view.max_ordering)?;
                *known = Some(Outcome { ordering, proven: view.whole, ..outcome });
            }
        }
        Ok(())
    }
}

impl Question for Extremes {
    fn look<S: TimedSpace>(&mut self, view: &mut View<S>) -> Result<(), Stopped> {
        view.graph.budget.keep(|| self.rank(view))?;
        let possible = view.possible();
        if let Some(possible) = &possible {
            self.found.bound([possible.best.as_ref(), possible.worst.as_ref()]);
        }
        let none_possible = possible.is_some_and(|possible| possible.best.is_none());
        if none_possible || view.whole && self.found.best.is_none() {
            (self.found, self.nothing_ends) = (Prospect::never(), true);
        } else if self.found.may_never_end.is_none() {
            self.found.may_never_end = may_never_end(view)?;
        }
        Ok(())
    }

    fn is_answered(&self) -> bool {
        let verdict = self.found.best.is_some() && self.found.stabilizes() != Verdict::Unknown;
        self.nothing_ends || self.found.is_proven() || self.verdict_only && verdict
    }

    fn may_never_end(&self) -> Option<bool> {
        self.found.may_never_end
    }
}

fn may_never_end<S: TimedSpace>(view: &mut View<S>) -> Result<Option<bool>, Stopped> {
    let (graph, visited) = (&view.graph, view.graph.visited);
    if visited.endless.is_some() {
        return Ok(Some(true));
    }
    // With fewer edges than states, a whole graph is a tree.
    if graph.space.may_loop() && !(view.whole && visited.transitions < visited.states) {
        let game = GameGraph::new(graph, None)?;
        if game.force(game.ends.iter().chain(&game.open).copied(), graph.budget)?.is_none() {
            return Ok(Some(true));
        }
        if view.whole && !game.open.is_empty() {
            return graph.budget.poll().map(|()| None);
        }
    }
    if view.whole {
        return Ok(Some(false));
    }
    Ok(is_endless(view)?.then_some(true))
}

/// Whether some banks are proven to go on for ever among themselves, in a way that the timing allows.
fn is_endless<S: TimedSpace>(view: &mut View<S>) -> Result<bool, Stopped> {
    let View { bank, timing, .. } = *view;
    let Some(prover) = view.prover else { return Ok(false) };
    let Some([prefix, mut banks]) = S::endless(&mut view.graph, prover)? else { return Ok(false) };
    // An early bank would break in from outside, and a late one among them would not get its turn.
    let allowed = |banks: &[BankId]| {
        timing == Timing::Any || banks.contains(&bank) == (timing == Timing::Early)
    };
    if allowed(&banks) {
        return Ok(true);
    }
    banks.retain(|&other| other != bank);
    banks.extend((timing == Timing::Early).then_some(bank));
    let state = state_after(view.system, &prefix)?;
    Ok(prover.endless_among(&state, &banks).is_some_and(|banks| allowed(&banks)))
}

/// The value of the bank's game against the others.
pub(super) struct Game<'a> {
    pub(super) secured: Guarantee,
    /// The best outcome of all, if that is proven.
    ceiling: Option<&'a Outcome>,
    answered: bool,
}

impl<'a> Game<'a> {
    pub(super) fn new(secured: Guarantee, any: &'a Prospect) -> Self {
        let ceiling = any.best.as_ref().filter(|best| best.proven);
        let mut game = Self { secured, ceiling, answered: false };
        ceiling.inspect(|ceiling| game.bound(ceiling));
        game
    }

    fn secures(&self, outcome: &Outcome) -> bool {
        self.secured.outcome.as_ref().is_some_and(|secured| secured.compare(outcome).is_ge())
    }

    /// Takes note that the bank can secure no more than this.
    fn bound(&mut self, bound: &Outcome) {
        self.answered |= self.secures(bound);
    }
}

impl Question for Game<'_> {
    fn look<S: TimedSpace>(&mut self, view: &mut View<S>) -> Result<(), Stopped> {
        let (game, budget) = (GameGraph::new(&view.graph, Some(view.bank))?, view.graph.budget);
        let ranked = |&end: &Node| budget.poll().map(|()| (view.outcome(game.state(end)), end));
        let mut ends = game.ends.iter().map(ranked).collect::<Result<Vec<_>, _>>()?;
        ends.sort_by(|(one, _), (other, _)| other.compare(one));
        let best_first = || ends.iter().map(|&(_, end)| end);
        let outcome = |node| ends.iter().find(|&&(_, end)| end == node).map(|(outcome, _)| outcome);

        // Open states count as lost for the lower bound, and as won for the upper.
        if let Some((end, play)) = game.force(best_first(), budget)?
            && let Some(outcome) = outcome(end).filter(|outcome| !self.secures(outcome))
        {
            let ordering = view.graph.ordering_along(&play, view.max_ordering)?;
            self.secured.outcome = Some(Outcome { ordering, ..outcome.clone() });
            self.secured.timing = Timing::Adaptive;
        }
        match game.force(game.open.iter().copied().chain(best_first()), budget)? {
            Some((end, _)) => outcome(end).into_iter().for_each(|bound| self.bound(bound)),
            None => self.answered = true,
        }
        self.ceiling.inspect(|ceiling| self.bound(ceiling));
        Ok(())
    }

    fn is_answered(&self) -> bool {
        self.answered
    }
}
