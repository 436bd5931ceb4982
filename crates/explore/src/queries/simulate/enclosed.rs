//! The steps after the rates have outgrown exact numbers.

use seqclear_model::BankId;

use super::Announcement;
use super::simulator::{End, Simulator};
use crate::answer::{Rate, StopReason};
use crate::runs::EnclosedRun;
use crate::support::Stopped;

impl Simulator<'_> {
    /// Takes steps until the ordering ends, is proven to converge, has come to a loop, or meets a
    /// bank of which the intervals cannot tell whether it is updatable. The scheduler's next choice
    /// depends on that.
    pub(super) fn drive_enclosed(&mut self, run: &mut EnclosedRun) -> Result<End, Stopped> {
        let (start, mut next_proof) = (self.steps, self.steps);
        loop {
            let chosen = self.chosen.take().or_else(|| self.agenda.choose());
            let is_known = self.landmark.is_some();
            if is_known && chosen.is_none() {
                return Ok(End::Stabilized);
            }
            let bank = chosen.filter(|bank| is_known && run.target(bank.index()).is_some());
            if (bank.is_none() || self.steps >= next_proof) && !run.books.always_ends() {
                next_proof = self.steps + run.books.at_risk.len() as u64 + (self.steps - start) / 4;
                // Where nothing feeds back, the ordering is about to end.
                let limit = run.limit().filter(|it| it.contraction.feeds_back || bank.is_none());
                if let Some(limit) = limit {
                    return Ok(End::Converges(limit.rates().enclosed_defaults()));
                }
            }
            if (bank.is_none() || self.steps >= self.lookout.next)
                && !run.books.always_ends()
                && let Some(witness) = self.lookout.look_enclosed(run, self.budget)?
            {
                return Ok(End::Loops(witness));
            }
            let bank = bank.ok_or_else(|| self.budget.stop(StopReason::NumberSize))?;
            if self.steps == self.options.max_steps {
                return Err(self.budget.stop(StopReason::Steps));
            }
            self.options.monitor.set_states(self.steps);
            self.budget.poll()?;
            self.step_enclosed(run, bank)?;
        }
    }

    fn step_enclosed(&mut self, run: &mut EnclosedRun, bank: BankId) -> Result<(), Stopped> {
        self.steps += 1;
        self.defaulting_steps += u64::from(!run.rate(bank.index()).is_default);
        self.agenda.set(bank, false);
        for &other in run.advance(bank.index()) {
            match run.is_updatable(other) {
                Some(is_updatable) => self.agenda.set(BankId::new(other), is_updatable),
                None => self.landmark = None,
            }
        }
        let range = run.enclosed_rate(bank.index());
        let is_point = range.start() == range.end();
        let rate = if is_point { Rate::Exact(range.start()) } else { Rate::Enclosed(&range) };
        let step = Announcement { step: self.steps, bank, rate };
        if (self.observe)(step).is_break() {
            Err(Stopped { reason: StopReason::Interrupted })
        } else {
            Ok(())
        }
    }
}
