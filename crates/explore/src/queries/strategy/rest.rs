//! The parts that have nothing to do with the bank, and decide only whether there is an end.

use seqclear_model::BankId;

use super::influence::Influence;
use super::inquiry::{Inquiry, Means};
use super::questions::Extremes;
use super::{Guarantee, Prospect, Strategy};
use crate::answer::{StopReason, Timing, Verdict};
use crate::support::Budget;
use crate::tuning::PART_SHARE;

/// For the parts that have nothing to do with the bank.
const REST_SHARE: f64 = 0.3;

/// What is known of them together.
pub(super) struct Rest {
    /// Whether each is known to have an endstate.
    can_end: bool,
    /// Steps that end them all, unless they are too many.
    pub(super) ordering: Option<Vec<BankId>>,
    pub(super) may_never_end: Option<bool>,
    stop_reason: Option<StopReason>,
}

impl Rest {
    /// None if one of them never ends.
    pub(super) fn new(influence: &Influence, means: &Means, budget: &Budget) -> Option<Self> {
        let budget = budget.share(REST_SHARE);
        let (ordering, may_never_end) = (Some(Vec::new()), Some(false));
        let mut rest = Self { can_end: true, ordering, may_never_end, stop_reason: None };
        for part in &influence.apart {
            let system = budget.govern(&part.system);
            let found = match Inquiry::new(&system, BankId::new(0), means, &budget) {
                Ok(inquiry) => {
                    let known = Extremes::new(inquiry.sample(Timing::Any), true);
                    inquiry.prospect(Timing::Any, known, PART_SHARE)
                }
                Err(stopped) => {
                    Prospect { stop_reason: Some(stopped.reason), ..Prospect::default() }
                }
            };
            if found.stabilizes() == Verdict::Never {
                return None;
            }
            rest.can_end &= found.best.is_some();
            rest.may_never_end = either(rest.may_never_end, found.may_never_end);
            rest.stop_reason = rest.stop_reason.or(found.stop_reason);
            match (&mut rest.ordering, found.best.and_then(|best| best.ordering)) {
                (Some(all), Some(steps)) => all.extend(steps.into_iter().map(|b| part.global(b))),
                (all, _) => *all = None,
            }
        }
        Some(rest)
    }

    /// Turns answers about the bank's own part into answers about the network.
    pub(super) fn apply(&self, found: &mut Strategy) {
        let hopeless = self.may_never_end == Some(true) || found.any.stabilizes() == Verdict::Never;
        if self.may_never_end != Some(false) {
            let stop_reason = self.stop_reason.filter(|_| !hopeless);
            found.guaranteed = Guarantee { stop_reason, ..Guarantee::default() };
        }
        for (_, prospect) in found.prospects() {
            if prospect.stabilizes() == Verdict::Never {
                continue;
            }
            prospect.may_never_end = either(prospect.may_never_end, self.may_never_end);
            if !self.can_end {
                (prospect.best, prospect.worst) = (None, None);
            }
            let stop_reason = prospect.stop_reason.or(self.stop_reason);
            prospect.stop_reason = stop_reason.filter(|_| !prospect.is_proven());
        }
    }
}

/// Whether either holds, if that is known.
fn either(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if [one, other].contains(&Some(true)) { Some(true) } else { one.and(other) }
}
