//! What a question asks of the solver, and how much work it is worth.

use crate::answer::Goal;

/// The one measure of effort: about a nanosecond of one core, counted and never timed.
pub(crate) type Work = u64;

/// The work of a turn without a limit, which waits until no other method has one to come.
pub(crate) const LAST_RESORT: Work = Work::MAX - 1;
/// More than any turn but a last resort.
pub(crate) const HELPFUL: Work = Work::MAX / 2;

/// Something that the evidence may come to have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fact {
    /// Whether the process ends.
    Verdict,
    EndstateCount,
    /// The first endstates, the two extremes and each bank's range.
    Endstates,
    /// Every reachable state has been visited, which gives the run lengths.
    States,
    /// An endstate with the fewest or the most defaults.
    Extreme(Goal),
    /// Bounds on the endstates and a few witnesses, to show if a limit comes first.
    Outlook,
    /// What an answer about endstates leaves out: the outcomes of orderings that never end.
    OtherOutcomes,
    /// The fewest and the most defaults in the outcomes of all fair orderings.
    Outcomes,
    /// The same in those that come to rest.
    AtRest,
    /// Each bank's fate in all outcomes.
    Fates,
    /// The same, from the loops among all states.
    Loops,
    /// The ranges of the banks' figures, and more default sets than the extremes.
    Figures,
    /// What comes up in random orderings.
    Observed,
    /// Whether the problem's condition with this number holds in some reachable state.
    Holds(usize),
}

impl Fact {
    /// Whether a search that finds every endstate and any infinite ordering gives it.
    pub(super) fn is_of_endstates(self) -> bool {
        matches!(self, Self::Verdict | Self::EndstateCount | Self::Endstates | Self::Extreme(_))
    }

    pub(super) fn is_of_outcomes(self) -> bool {
        matches!(self, Self::Outcomes | Self::AtRest | Self::Fates | Self::Loops | Self::Figures)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Want {
    pub(crate) fact: Fact,
    /// No method takes a turn for it that brings its work past this.
    pub(super) patience: Work,
    /// A method that works for it counts as having had this much work more.
    pub(super) delay: Work,
}

impl Want {
    /// Without this fact the answer is incomplete.
    pub(crate) fn needed(fact: Fact) -> Self {
        Self::optional(fact, Work::MAX)
    }

    pub(crate) fn optional(fact: Fact, patience: Work) -> Self {
        Self { fact, patience, delay: 0 }
    }

    pub(crate) fn after(self, delay: Work) -> Self {
        Self { delay, ..self }
    }

    pub(super) fn is_needed(self) -> bool {
        self.patience == Work::MAX
    }
}
