//! What a simulation needs of whatever keeps the targets up to date.

use seqclear_model::{BankId, Interrupted, Number, Run};

/// A state with every bank's target. All engines give the same answers.
pub(super) trait Engine {
    /// How many banks may be revisited between two looks at the clock.
    const POLL_INTERVAL: usize;

    fn target(&self, bank: BankId) -> &Number;

    fn is_updatable(&self, bank: BankId) -> bool;

    /// Lets an updatable bank announce. Fills the empty `affected`, in order, with at least those
    /// banks whose target changed.
    fn step(&mut self, bank: BankId, affected: &mut Vec<BankId>) -> Result<(), Interrupted>;

    /// Whether [`Run`] would do better from here on.
    fn is_spent(&self) -> bool;
}

impl Engine for Run<'_> {
    /// With long fractions, any one step can be slow.
    const POLL_INTERVAL: usize = 0;

    fn target(&self, bank: BankId) -> &Number {
        Run::target(self, bank)
    }

    fn is_updatable(&self, bank: BankId) -> bool {
        Run::is_updatable(self, bank)
    }

    fn step(&mut self, bank: BankId, affected: &mut Vec<BankId>) -> Result<(), Interrupted> {
        Run::step(self, bank)?;
        affected.extend(self.affected());
        affected.sort_unstable();
        Ok(())
    }

    fn is_spent(&self) -> bool {
        false
    }
}
