//! What a simulation needs of an engine, to keep its agenda without a scan.

use seqclear_model::{BankId, Number, Run};

use crate::runs::Engine;

/// An engine that keeps every bank's target up to date.
pub(super) trait Tracking: Engine {
    fn rate(&self, bank: BankId) -> &Number;

    fn is_updatable(&self, bank: BankId) -> bool;

    /// In order, at least those banks whose target the last step changed. It may sort them in `room`.
    fn affected<'a>(&'a self, room: &'a mut Vec<BankId>) -> &'a [BankId];

    /// Whether [`Run`] would do better from here on.
    fn is_spent(&self) -> bool;
}

impl Tracking for Run<'_> {
    fn rate(&self, bank: BankId) -> &Number {
        self.state().rate(bank)
    }

    fn is_updatable(&self, bank: BankId) -> bool {
        Run::is_updatable(self, bank)
    }

    fn affected<'a>(&'a self, room: &'a mut Vec<BankId>) -> &'a [BankId] {
        Run::affected(self).clone_into(room);
        room.sort_unstable();
        room
    }

    fn is_spent(&self) -> bool {
        false
    }
}
