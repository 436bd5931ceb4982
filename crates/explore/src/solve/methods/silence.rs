//! An infinite ordering of a network of debts, all of whose fair orderings end.
//!
//! They end because senior creditors come to take all from some bank on each cycle. So the banks
//! default one by one, those that keep something first, until a cycle of them is proven to stay
//! above 0 while the others keep silent.

use seqclear_model::{BankId, Run};

use super::{Ended, Method, Turn};
use crate::answer::Endless;
use crate::bounds::convergence::Prover;
use crate::solve::Evidence;
use crate::solve::job::Job;
use crate::solve::wants::{Fact, Want, Work};
use crate::support::{at_risk, shortest_cycle};
use crate::tuning::SAMPLE_BITS;

/// It gives up after this many steps for each bank.
const STEPS: usize = 4;

#[derive(Default)]
pub(super) struct Silence {
    is_done: bool,
}

impl<'a> Method<'a> for Silence {
    fn name(&self) -> &'static str {
        "silent banks"
    }

    fn due(&self, _: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        (want.fact == Fact::Verdict && evidence.has_one_outcome && !self.is_done).then_some(0)
    }

    fn advance(&mut self, job: &Job<'a>, _: &Turn, evidence: &mut Evidence) -> Ended {
        self.is_done = true;
        let (system, banks) = (&job.system, at_risk(&job.system));
        let Some(prover) = Prover::new(system, &job.budget) else { return Ok(()) };
        let (mut run, mut ordering) = (Run::new(system)?, Vec::new());
        let mut last = vec![0; system.network().banks().len()];
        while ordering.len() < STEPS * banks.len() {
            job.budget.poll()?;
            let rank = |bank: &BankId| {
                (!run.state().rate(*bank).is_one(), run.target(*bank).is_zero(), last[bank.index()])
            };
            let next = run.updatable().min_by_key(rank);
            let Some(bank) = next.filter(|&bank| run.target(bank).bits() <= SAMPLE_BITS) else {
                break;
            };
            run.step(bank)?;
            ordering.push(bank);
            last[bank.index()] = ordering.len();

            let pays_part =
                |bank: &BankId| !run.state().rate(*bank).is_one() && !run.target(*bank).is_zero();
            let paying = Vec::from_iter(banks.iter().copied().filter(pays_part));
            let cycle =
                pays_part(&bank).then(|| shortest_cycle(system, run.state(), &paying, bank));
            if let Some(banks) =
                cycle.flatten().and_then(|it| prover.endless_among(run.state(), &it))
            {
                job.budget.monitor.note("a cycle beside silent banks");
                let prefix = (ordering.len() <= job.options.max_ordering).then_some(ordering);
                evidence.searched.found.endless = Some(Endless { prefix, banks });
                break;
            }
        }
        job.budget.poll()
    }
}
