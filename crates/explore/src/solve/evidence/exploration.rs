//! The evidence as an answer about endstates.

use seqclear_model::{BankId, Number};

use super::{Evidence, Witnesses};
use crate::answer::{
    Endless, Endstate, Exploration, Extreme, Goal, Reduce, StopReason, Verdict, defaults_of,
};
use crate::bounds::convergence;
use crate::bounds::fates::Subject;
use crate::runs::{Known, rates_after};
use crate::solve::job::Job;
use crate::solve::wants::Fact;
use crate::support::at_risk;

impl Evidence {
    /// Brings the exact bounds into line with those in floats.
    pub(super) fn narrow_the_outlook(&mut self) {
        let (proof, outlook) = (&self.endstates.proof, self.searched.outlook());
        if proof.is_empty() {
            return;
        }
        for (bank, figures) in
            outlook.banks.iter_mut().zip(proof.hull.iter().flat_map(|it| &it.banks))
        {
            let range = figures.rate.decimals();
            bank.prove(range.start(), range.end());
        }
        outlook.prove_count(Goal::Fewest, proof.cost(Goal::Fewest));
        outlook.prove_count(Goal::Most, proof.fates.len() - proof.cost(Goal::Most));
        outlook.count();
    }

    /// Gives the best witnesses their rates, and describes what there is instead of an endstate. It
    /// comes once, after the turns. Returns why a witness was lost, if one was.
    pub(crate) fn write_out(&mut self, job: &Job) -> Option<StopReason> {
        let (options, mut lost) = (job.options, None);
        if !self.has(Fact::Endstates) {
            self.narrow_the_outlook();
        }
        let blank = Known::new(self.endstates.proof.fates.len(), 0, Subject::Endstates);
        let witnesses = std::mem::replace(&mut self.endstates.witnesses, Witnesses::new(blank));
        for goal in Goal::BOTH {
            let is_better = witnesses.known.cost(goal) < self.best(goal);
            let Some(best) = witnesses.best(goal).filter(|_| is_better) else { continue };
            let Some(steps) = &best.ordering else { continue };
            let ordering = (steps.len() <= options.max_ordering).then(|| steps.clone());
            let budget = &job.budget;
            let endstate = match budget.keep(|| rates_after(&job.system, steps, options, budget)) {
                Ok(defaults) if !defaults.is_enclosed() => Endstate { defaults, ordering },
                _ if options.enclose => Endstate::enclosed(best.rates(), ordering),
                failed => {
                    lost = failed.err().map(|stopped| stopped.reason);
                    continue;
                }
            };
            self.searched.outlook().see(&endstate);
        }
        if !self.has(Fact::Endstates) {
            // An enclosed rate counts only beside one that was seen, so each has a second turn.
            let best = Vec::from_iter(self.searched.known().best().cloned());
            best.iter().for_each(|endstate| self.searched.outlook().see(endstate));
            self.searched.add_endstates([best, self.samples.clone()].concat(), options);
        }
        self.describe_the_limit(job);
        lost
    }

    /// The best endstate that was written out, and its bound. None if there is no endstate.
    pub(crate) fn extreme(&self, goal: Goal) -> Option<Extreme> {
        let (outlook, range) = (self.searched.known(), self.range(goal));
        let (extreme, bound) = match goal {
            Goal::Fewest => (&outlook.fewest, *range.start()),
            Goal::Most => (&outlook.most, *range.end()),
        };
        (!self.searched.has_no_endstate()).then(|| Extreme { bound, best: extreme.best.clone() })
    }

    /// Where no endstate was found but the enclosure is narrow, all fair orderings come to stay in it.
    pub(super) fn describe_the_limit(&mut self, job: &Job) {
        let (verdict, found) = (self.verdict(), &mut self.searched.found);
        let is_open = found.endstates_found.bits() == 0 && verdict != Verdict::Always;
        let Some(enclosure) = self.enclosure.as_ref().filter(|_| is_open && !self.has_one_outcome)
        else {
            return;
        };
        let intervals = || enclosure.low.iter().zip(&enclosure.high);
        if intervals().any(|(low, high)| high - low >= Number::fraction(1, 1_000_000_000)) {
            return;
        }
        if let (Verdict::Never, Ok(envelope)) = (verdict, job.envelope()) {
            let limit = convergence::limit(&job.system, envelope, enclosure, &job.budget);
            found.limit = limit.as_ref().map(defaults_of);
        }
        let defaults = intervals().enumerate().filter(|(_, (low, _))| !low.is_one());
        let defaults =
            defaults.map(|(at, (low, high))| (BankId::new(at), low.clone()..=high.clone()));
        found.enclosure = found.limit.is_none().then(|| defaults.collect());
    }

    /// Takes out the report, with the verdict and the figures that follow from it. The witnesses must
    /// have been [written out](Self::write_out).
    pub(crate) fn exploration(
        &mut self,
        job: &Job,
        stop_reason: Option<StopReason>,
    ) -> Exploration {
        let (stabilizes, goes_on) = (self.verdict(), self.goes_on());
        let blank = Exploration { outlook: Some(self.searched.known().clone()), ..<_>::default() };
        let found = std::mem::replace(&mut self.searched.found, blank);
        let mut report = Exploration { stabilizes, stop_reason, ..found };
        if report.states == 0 {
            (report.states, report.reduced) = (1, job.options.reduce != Reduce::Off);
        }
        if let Some(outlook) = &report.outlook {
            report.fewest = report.fewest.take().or_else(|| outlook.fewest.proven().cloned());
            report.most = report.most.take().or_else(|| outlook.most.proven().cloned());
        }
        match stabilizes {
            Verdict::Always => (report.fair_loop, report.loop_count) = (Some(false), Some(0)),
            Verdict::Never => {
                report.outlook = None;
                // Where no endstate can be reached, any ordering is a witness.
                if !goes_on && report.limit.is_none() && !self.has_one_outcome {
                    let banks = at_risk(&job.system);
                    report.endless = Some(Endless { prefix: Some(Vec::new()), banks });
                }
            }
            Verdict::Sometimes | Verdict::Unknown => {}
        }
        report.enclosure.take_if(|_| report.endstates_found.bits() > 0);
        report
    }
}
