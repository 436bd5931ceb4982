//! Decides which equilibria are endstates: by a small search, then by bounds, proofs and sampled
//! orderings, and only for what is still open by decision diagrams or a long search.

use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigUint;
use seqclear_model::{BankId, Bounds, Model, Network, State, System};

use super::target::Target;
use crate::answer::{Endstate, Engine, Options, Reduce, StopReason};
use crate::bounds::convergence::{Attainable, few_formulas};
use crate::solve::{Fact, Problem, Solver, Want};
use crate::spaces::product::EndstateFinder;
use crate::spaces::symbolic::{self, Failure, OUT_OF_WORK, Symbolic};
use crate::support::{Budget, Stopped, size, state_at};

/// How many endstates are looked at for one that is no equilibrium.
const LOOKED_AT: usize = 256;
/// The factor from the first attempt of the symbolic search to the second.
const LONG_ATTEMPT: u64 = 40;
/// The solver's share of the time. The rest is for looking through its endstates.
const SEARCH_SHARE: f64 = 0.9;

/// What turned up on the way.
#[derive(Default)]
pub(super) struct Findings {
    /// Why a solved target is still undecided.
    pub(super) stop_reason: Option<StopReason>,
    pub(super) states: u64,
    pub(super) endstate_count: Option<BigUint>,
    pub(super) other_endstate: Option<Endstate>,
}

struct Marker<'a> {
    targets: &'a mut [Target],
    system: System,
    plain: System,
    banks: Vec<BankId>,
    options: &'a Options,
    budget: &'a Arc<Budget>,
    findings: Findings,
}

/// Endstates to look through.
enum Source<'a, 'b> {
    List(&'a [Endstate]),
    Product(&'a mut EndstateFinder<'b>),
}

impl Source<'_, '_> {
    /// As [`EndstateFinder::visit`].
    fn visit(
        &mut self,
        admits: &dyn Fn(&Bounds, &[BankId]) -> bool,
        found: &mut dyn FnMut(Endstate) -> Result<ControlFlow<()>, Stopped>,
    ) -> Result<(), Stopped> {
        match self {
            Self::Product(reader) => reader.visit(admits, found),
            Self::List(endstates) => {
                for endstate in *endstates {
                    if found(endstate.clone())?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}

fn state_of(system: &System, endstate: &Endstate) -> State {
    state_at(system, endstate.defaults.exact().expect("these searches enclose no rate"))
}

/// Fills in each target's reach.
pub(super) fn mark(
    targets: &mut [Target],
    network: &Network,
    model: &Model,
    options: &Options,
    budget: &Arc<Budget>,
) -> Findings {
    let mut marker = Marker {
        targets,
        system: budget.govern(&System::new(network, model.clone())),
        plain: budget.govern(&System::new(network, Model::reversible())),
        banks: network.bank_ids().collect(),
        options,
        budget,
        findings: Findings::default(),
    };
    _ = marker.run();
    let stop_reason =
        marker.findings.stop_reason.or(budget.reason()).filter(|_| marker.is_undecided());
    Findings { stop_reason, ..marker.findings }
}

impl Marker<'_> {
    fn is_open(&self) -> bool {
        self.targets.iter().any(|target| target.reach.more.is_none())
    }

    fn is_undecided(&self) -> bool {
        self.targets.iter().any(|target| target.is_solved && target.reach.more.is_none())
    }

    fn run(&mut self) -> Result<(), Stopped> {
        self.budget.poll()?;
        // The symbolic search could only list them all.
        let options = &Options {
            list: usize::MAX,
            reduce: Reduce::Auto,
            engine: Some(Engine::Explicit),
            path_stats: false,
            enclose: false,
            ..self.options.clone()
        };
        let problem = Problem::within(&self.system, options, self.budget.share(SEARCH_SHARE));
        problem.solve(|solver| self.ask(solver))
    }

    fn ask(&mut self, solver: &mut Solver) -> Result<(), Stopped> {
        let (job, count) = (solver.job, Fact::EndstateCount);
        let is_tiny = 10 * size(&self.system) <= job.tuning().small_network;
        let first = Want::optional(count, if is_tiny { job.first_reduced_search() } else { 0 });
        self.findings.stop_reason = solver.run(|evidence| match evidence.has(count) {
            true => Vec::new(),
            false => vec![first, Want::optional(Fact::Outlook, 1)],
        });
        if !solver.evidence.has(count) {
            let budget = self.budget;
            budget.keep(|| self.look(&mut Source::List(&solver.evidence.samples), false))?;
            self.rule_out(solver)?;
            self.ask_the_diagrams(solver);
            if !self.is_open() {
                return Ok(());
            }
            // No search makes up for an unsolved case, so it is not worth a long one.
            let brief = Want::optional(count, job.tuning().optional_work);
            let want = if self.is_undecided() { Want::needed(count) } else { brief };
            self.findings.stop_reason = solver.run(|_| vec![want]);
        }
        if let Some(reason @ (StopReason::Memory | StopReason::Interrupted)) =
            self.findings.stop_reason
        {
            self.budget.stop(reason);
        }
        let (evidence, budget) = (&solver.evidence, self.budget);
        let found = &evidence.searched.found;
        (self.findings.states, self.findings.endstate_count) =
            (found.states, found.endstate_count.clone());
        let whole =
            evidence.factored.as_ref().is_some_and(|it| it.product.endstate_count().is_some());
        budget.keep(|| {
            match evidence.factored.as_ref().filter(|_| !evidence.has(Fact::Endstates)) {
                Some(parts) => parts.budget.keep(|| {
                    match parts.product.finder(&self.system, self.options.max_ordering, budget)? {
                        Some(mut finder) => self.look(&mut Source::Product(&mut finder), whole),
                        None => self.look(&mut Source::List(&[]), whole),
                    }
                }),
                None => {
                    self.look(&mut Source::List(&found.endstates), evidence.has(Fact::Endstates))
                }
            }
        })
    }

    /// Where rates are few, the symbolic search decides single equilibria without listing any other
    /// endstate. Before its long attempt, the solver has had a share of that work.
    fn ask_the_diagrams(&mut self, solver: &mut Solver) {
        let (tuning, count) = (&self.budget.tuning, Fact::EndstateCount);
        if !(tuning.has_symbolic_search && self.targets.iter().any(Target::is_open_point)) {
            return;
        }
        let merged = symbolic::merged(&self.system, self.budget);
        let system = merged.as_ref().unwrap_or(&self.system);
        if !symbolic::has_few_rates(system, self.budget) {
            return;
        }
        for nodes in [1, LONG_ATTEMPT].map(|factor| factor * tuning.symbolic_nodes) {
            let (targets, longest) = (&mut *self.targets, self.options.max_ordering);
            let mut decide = |space: &Symbolic| {
                let mut open = targets.iter_mut().filter(|target| target.is_open_point());
                open.try_for_each(|target| target.decide(space, &self.banks, longest))
            };
            let ended = symbolic::apart(self.budget, |own| {
                symbolic::search(&own.govern(system), nodes, own, &mut decide)
            });
            if !matches!(ended, Err(Failure::Stopped(OUT_OF_WORK))) {
                return;
            }
            solver.run(|_| vec![Want::optional(count, nodes * tuning.node_work)]);
            if solver.evidence.has(count) {
                return;
            }
        }
    }

    /// Gives the open targets their endstates, and decides them if there are no others.
    fn look(&mut self, source: &mut Source, whole: bool) -> Result<(), Stopped> {
        let Self { targets, plain, banks, budget, findings, .. } = self;
        let wanted = self.options.list.max(1);
        for target in targets.iter_mut().filter(|target| target.reach.more.is_none()) {
            let (mut reach, is_point) = (target.reach.clone(), target.only().is_some());
            let admits = |bounds: &Bounds, banks: &[BankId]| target.admits(bounds, banks);
            let known = reach.endstates.len();
            let visited = source.visit(&admits, &mut |endstate| {
                budget.poll()?;
                let state = state_of(plain, &endstate);
                if admits(&Bounds::point(&state), banks)
                    && reach.endstates[..known].iter().all(|old| old.defaults != endstate.defaults)
                    && plain.updatable(&state)?.is_empty()
                {
                    if reach.endstates.len() == wanted {
                        reach.more = Some(true);
                    } else {
                        reach.endstates.push(endstate);
                        reach.more = is_point.then_some(false);
                    }
                }
                Ok(if reach.more.is_some() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            });
            reach.more = reach.more.or((whole && visited.is_ok()).then_some(false));
            reach.endstates.sort_by_key(|endstate| endstate.defaults.len());
            target.reach = reach;
            visited?;
        }

        let model = self.system.model();
        let exact = model.precision().is_none() && model.expected_swaps().is_none();
        if exact && !model.freezes() || findings.other_endstate.is_some() {
            return Ok(());
        }
        let mut left = LOOKED_AT;
        source.visit(&|_, _| true, &mut |endstate| {
            left -= 1;
            if !plain.updatable(&state_of(plain, &endstate))?.is_empty() {
                (findings.other_endstate, left) = (Some(endstate), 0);
            }
            Ok(if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }

    /// Decides the targets that are proven out of reach.
    fn rule_out(&mut self, solver: &Solver) -> Result<(), Stopped> {
        let Some(enclosure) = &solver.evidence.enclosure else { return Ok(()) };
        let envelope = solver.job.envelope()?;
        let (system, start) = (&self.system, self.system.initial_state());
        let formulas = few_formulas(system, &start, envelope, &self.budget.tuning);
        let attainable = formulas
            .as_ref()
            .and_then(|f| Attainable::new(system, &start, envelope, f, &self.budget.tuning));
        for target in self.targets.iter_mut().filter(|target| target.reach.more.is_none()) {
            self.budget.poll()?;
            let mut excluded = !target.admits(enclosure, &self.banks);
            if let Some(defaults) = target.only().filter(|_| !excluded) {
                let state = state_at(system, &defaults);
                excluded = attainable.as_ref().is_some_and(|proof| proof.excludes(state.rates()))
                    || !system.model().freezes() && !system.updatable(&state)?.is_empty();
            }
            target.reach.more = excluded.then_some(false);
        }
        Ok(())
    }
}
