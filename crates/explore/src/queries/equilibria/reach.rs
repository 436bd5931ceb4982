//! Decides which equilibria are endstates: by a small search, then by bounds, proofs and sampled
//! orderings, and only for what is still open by a full search.

use std::ops::ControlFlow;
use std::sync::Arc;

use num_bigint::BigUint;
use seqclear_model::{BankId, Bounds, Model, Network, State, System};

use super::target::Target;
use crate::answer::{Endstate, Exploration, Options, StopReason};
use crate::bounds::convergence::{Attainable, few_formulas};
use crate::engine::search::InMemory;
use crate::solve::schedule::Purpose;
use crate::solve::{BoundsAndSamples, debts_only};
use crate::solve::{Schedule, Searched};
use crate::spaces::product::EndstateFinder;
use crate::support::{Budget, Stopped, Threads, size, state_at};
use crate::tuning::{LOOKED_AT, REACH_BITS, REACH_SHARE, REACH_SIZE, REACH_STATES, UNSOLVED_TIME};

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
    threads: Threads,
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
        threads: Threads::new(options.threads),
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
        let Self { system, options, threads, budget, .. } = &*self;
        let first_look = || BoundsAndSamples::new(system, options, threads, budget);
        let Some(first_look) = debts_only::look_if_swaps_matter(system, first_look) else {
            let options = Options { list: 1, enclose: false, ..Options::clone(options) };
            return self.take(&debts_only::explore(system, &options, budget).found);
        };
        if size(system) <= REACH_SIZE {
            self.search(&budget.part(REACH_STATES, REACH_BITS))?;
        }
        if self.is_open() {
            self.look(&mut Source::List(&first_look.samples), false)?;
            self.rule_out(&first_look)?;
        }
        if self.is_open() {
            // No search makes up for an unsolved case, so it is not worth a long one.
            let brief = UNSOLVED_TIME.div_duration_f64(self.budget.time_left()).min(REACH_SHARE);
            let share = if self.is_undecided() { REACH_SHARE } else { brief };
            self.search(&self.budget.share(share))?;
        }
        Ok(())
    }

    fn search(&mut self, own: &Arc<Budget>) -> Result<(), Stopped> {
        let options = &Options { list: usize::MAX, path_stats: false, ..self.options.clone() };
        let (system, threads) = (&own.govern(&self.system), &self.threads);
        let schedule = Schedule { system, options, threads, budget: own, backend: &InMemory };
        let product = match schedule.search_states(Purpose::Endstates) {
            Searched::Full(evidence) => return self.take(&evidence.found),
            Searched::Reduced(Ok(product), _) => product,
            Searched::Reduced(Err(stopped), _) => {
                self.findings.stop_reason = Some(stopped.reason);
                return Ok(());
            }
        };
        self.findings.stop_reason = product.stop_reason();
        self.findings.states = self.findings.states.max(product.states());
        self.findings.endstate_count = product.endstate_count();
        if let Some(reason @ (StopReason::Memory | StopReason::Interrupted)) = product.stop_reason()
        {
            self.budget.stop(reason);
        }
        let whole = self.findings.endstate_count.is_some();
        let budget = self.budget;
        budget.keep(|| match product.finder(&self.system, self.options.max_ordering, budget)? {
            Some(mut reader) => self.look(&mut Source::Product(&mut reader), whole),
            None => self.look(&mut Source::List(&[]), whole),
        })
    }

    /// For a result that lists every endstate that it found.
    fn take(&mut self, found: &Exploration) -> Result<(), Stopped> {
        (self.findings.states, self.findings.stop_reason) = (found.states, found.stop_reason);
        self.findings.endstate_count.clone_from(&found.endstate_count);
        self.look(&mut Source::List(&found.endstates), found.endstate_count.is_some())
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
    fn rule_out(&mut self, first_look: &BoundsAndSamples) -> Result<(), Stopped> {
        let Some([envelope, enclosure]) = &first_look.bounds else { return Ok(()) };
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
