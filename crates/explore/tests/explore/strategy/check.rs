//! Holds every claim of an answer against the oracle.

use seqclear_explore::{Outcome, Prospect, Strategy, Timing, Verdict};
use seqclear_model::{Assets, BankId, Model, Network};
use seqclear_oracle::{self as naive, Cap, Graph, Oracle};

const TIMINGS: [naive::Timing; 3] = [naive::Timing::Any, naive::Timing::Early, naive::Timing::Late];

pub(super) fn exact(outcome: &Outcome) -> naive::Outcome {
    let equity = match &outcome.equity {
        Assets::Finite(equity) => Some(equity.into()),
        Assets::Infinite => None,
    };
    ((&outcome.rate).into(), equity)
}

/// Only a stopped search may leave an outcome without one.
fn has_witness(found: &Strategy) -> impl Fn(&&Outcome) -> bool {
    |outcome| outcome.ordering.is_some() || found.is_complete()
}

/// The graph of each timing, where it is small enough.
pub(crate) struct Truth {
    pub(super) name: String,
    oracle: Oracle,
    bank: BankId,
    pub(super) graphs: [Option<Graph>; 3],
}

impl Truth {
    pub(crate) fn new(
        name: &str,
        network: &Network,
        model: &Model,
        bank: BankId,
        cap: Cap,
    ) -> Self {
        let oracle = Oracle::new(network, model);
        let graphs = TIMINGS.map(|timing| oracle.explore_timed(bank, timing, cap));
        let name = format!("{} in {name} under {model:?}", network.bank(bank).name);
        Self { name, oracle, bank, graphs }
    }

    /// Whether the oracle finished. If not, [`Self::check`] may do no more than replay witnesses.
    pub(super) fn is_known(&self) -> bool {
        self.graphs.iter().all(Option::is_some)
    }

    /// Whatever is claimed must be true, and whatever is not must have a reason.
    pub(crate) fn check(&self, found: &Strategy) {
        let prospects = [&found.any, &found.early, &found.late];
        for ((timing, graph), prospect) in TIMINGS.into_iter().zip(&self.graphs).zip(prospects) {
            let name = format!("{}, {timing:?}: {prospect:?}", self.name);
            let outcomes = || prospect.best.iter().chain(&prospect.worst);
            outcomes().filter(has_witness(found)).for_each(|one| _ = self.replay(timing, one));
            let proven = prospect.may_never_end.is_some() && outcomes().all(|one| one.proven);
            assert!(prospect.stop_reason.is_some() || proven, "{name}");
            assert!(prospect.stop_reason.is_none() || !found.is_complete(), "{name}");
            graph.iter().for_each(|graph| self.check_prospect(&name, graph, prospect));
        }
        self.check_guarantee(found);
    }

    fn check_prospect(&self, name: &str, graph: &Graph, prospect: &Prospect) {
        let outcomes = self.oracle.outcomes(graph, self.bank);
        for (found, truth) in
            [(&prospect.best, outcomes.last()), (&prospect.worst, outcomes.first())]
        {
            if prospect.stop_reason.is_none() || found.as_ref().is_some_and(|found| found.proven) {
                assert_eq!(found.as_ref().map(exact).as_ref(), truth, "{name}");
            }
        }
        let endless = graph.verdict() != naive::Verdict::Always;
        assert!(prospect.may_never_end.is_none_or(|claim| claim == endless), "{name}");
        if prospect.stabilizes() != Verdict::Unknown {
            assert_eq!(prospect.stabilizes().to_string(), graph.verdict().to_string(), "{name}");
        }
    }

    fn check_guarantee(&self, found: &Strategy) {
        let guaranteed = &found.guaranteed;
        let name = format!("{}: {guaranteed:?}", self.name);
        let claimed = guaranteed.outcome.as_ref().map(exact);
        let fixed = [Timing::Any, Timing::Early, Timing::Late];
        let fixed = fixed.iter().position(|&timing| timing == guaranteed.timing);
        let states = guaranteed.outcome.as_ref().filter(has_witness(found)).map(|outcome| {
            assert_eq!(outcome.proven, guaranteed.stop_reason.is_none(), "{name}");
            self.replay(TIMINGS[fixed.unwrap_or(0)], outcome)
        });
        if let Some(graph) = fixed.and_then(|at| self.graphs[at].as_ref())
            && claimed.is_some()
        {
            assert_eq!(graph.verdict(), naive::Verdict::Always, "{name}");
            assert_eq!(self.oracle.outcomes(graph, self.bank).first(), claimed.as_ref(), "{name}");
        }
        let Some(graph) = &self.graphs[0] else { return };
        let truth = self.oracle.guaranteed(graph, self.bank);
        assert!(claimed <= truth, "{name}");
        assert!(claimed == truth || guaranteed.stop_reason.is_some(), "{name}: not {truth:?}");
        if let (Some(states), Some(goal)) = (states, claimed) {
            let winning = self.oracle.winning_states(graph, self.bank, &goal);
            let wins = |state| winning.contains(&graph.states.get_index_of(state).unwrap());
            assert!(states.iter().all(wins), "{name}: the play leaves the winning states");
        }
    }

    /// The witness must keep to the timing, and end with the outcome. Returns the states on its way.
    fn replay(&self, timing: naive::Timing, outcome: &Outcome) -> Vec<naive::State> {
        let name = format!("{}, {timing:?}: {outcome:?}", self.name);
        let mut states = vec![self.oracle.initial_state()];
        for bank in outcome.ordering.as_ref().expect(&name) {
            let steps = timing.allowed(self.bank, self.oracle.steps(states.last().unwrap()));
            states.push(steps.into_iter().find(|(mover, _)| mover == bank).expect(&name).1);
        }
        let end = states.last().unwrap();
        assert!(self.oracle.steps(end).is_empty(), "{name}");
        assert_eq!(self.oracle.outcome(end, self.bank), exact(outcome), "{name}");
        states
    }
}
