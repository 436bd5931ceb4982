//! What changes when one bank's timing is in question. `docs/internals/strategy.md` has the argument.
//!
//! That bank stays in the core and has no quiet stretch, so it is visible whenever it is updatable.

use seqclear_model::BankId;

use super::walk::Walker;
use super::walk_state::WalkState;
use crate::answer::Timing;
use crate::support::Stopped;

impl Walker<'_> {
    /// Whether the bank cannot move before a held one does.
    #[inline]
    pub(super) fn waits(&self, bank: BankId) -> bool {
        self.context.timed == Some((bank, Timing::Late))
    }

    /// Whether a change in the bank's target matters at once, even if it cannot move otherwise.
    #[inline]
    pub(super) fn reacts(&self, bank: BankId) -> bool {
        self.context.is_timed(bank) && !self.waits(bank)
    }

    /// The bank that is free to choose its moments, and so plays against the others.
    pub(super) fn player(&self) -> Option<BankId> {
        self.context.timed.filter(|&(_, timing)| timing == Timing::Adaptive).map(|(bank, _)| bank)
    }

    /// The timed bank, if its timing leaves no other step.
    pub(super) fn due(&self, now: &WalkState) -> Result<Option<BankId>, Stopped> {
        let Some((bank, timing)) = self.context.timed else { return Ok(None) };
        let due = match timing {
            Timing::Early => now.visible.contains(&bank),
            Timing::Late if now.visible == [bank] => {
                let mut settled = now.clone();
                self.settle(&mut settled)?;
                settled.steps.len() == now.steps.len()
            }
            _ => false,
        };
        Ok(due.then_some(bank))
    }
}
