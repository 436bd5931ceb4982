//! Why a run is incomplete, and what to try next.

use seqclear_explore::StopReason;
use seqclear_model::Model;

use crate::Scenario;

/// More advice would push the results off the screen.
const MOST_REMEDIES: usize = 3;

/// Rates that converge soon have longer denominators than this.
const SHORT_BITS: usize = 16;

/// Advice for a search of endstates, which a real network seldom has or has too many of.
pub(crate) const OUTCOMES: &str = "seqclear outcomes for who defaults in the long run";

/// Whether the model allows infinitely many states.
pub(crate) fn may_converge(model: &Model) -> bool {
    model.precision().is_none() && !model.is_monotone()
}

/// Whether the run stopped because of its rates, and not its size.
pub(crate) fn is_about_rates(reason: StopReason) -> bool {
    matches!(reason, StopReason::NumberSize | StopReason::Converging)
}

/// Advice for a search that ran out of something while its rates grew long.
pub(crate) fn precision(reason: StopReason, scenario: &Scenario) -> Option<&'static str> {
    let is_caught = may_converge(&scenario.model) && scenario.setup.longest_rate > SHORT_BITS;
    (is_caught && !is_about_rates(reason)).then_some("--precision 0.0001 if rates converge")
}

/// What follows "is incomplete: ". The limit's own remedies come first, and then the `others`.
pub(crate) fn explain(reason: StopReason, scenario: &Scenario, others: &[&str]) -> String {
    let Scenario { model, setup, .. } = scenario;
    let (cause, remedies): (_, &[_]) = match reason {
        StopReason::States => ("it reached the limit on states", &["a higher --max-states"]),
        StopReason::Steps => ("it reached the limit on steps", &["a higher --max-steps"]),
        StopReason::Memory if setup.is_memory_capped => (
            "it came near the limit on memory that the system sets",
            &["more memory from ulimit, the batch system or the container"],
        ),
        StopReason::Memory => ("it reached the limit on memory", &["a higher --max-memory"]),
        StopReason::Time if setup.has_scenario_timeout => {
            ("it ran out of time", &["a longer --scenario-timeout and --timeout"])
        }
        StopReason::Time => ("it ran out of time", &["a longer --timeout"]),
        StopReason::NumberSize if may_converge(model) => (
            "a rate's fraction grew too long, as happens when rates converge without end",
            &["--precision 0.0001 to round them", "a higher --max-bits"],
        ),
        StopReason::NumberSize if model.precision().is_some() => {
            ("a rate's fraction grew too long", &["a higher --max-bits", "a coarser --precision"])
        }
        StopReason::NumberSize => (
            "a rate's fraction grew too long",
            &["a higher --max-bits", "a --precision such as 0.0001"],
        ),
        StopReason::Converging => (
            "some rates converge without end, so there may be more endstates",
            &["--precision 0.0001 to round them"],
        ),
        StopReason::Inconclusive => ("no method could close the gap that is left", &[]),
        StopReason::Interrupted => ("it was interrupted", &[]),
    };
    let remedies: Vec<_> = remedies.iter().chain(others).take(MOST_REMEDIES).copied().collect();
    match remedies.split_last() {
        None => format!("{cause}."),
        Some((only, [])) => format!("{cause}. Try {only}."),
        Some((last, rest)) => format!("{cause}. Try {}, or {last}.", rest.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use seqclear_model::{Bank, NetworkBuilder};

    use super::*;

    fn under(model: Model) -> Scenario {
        let mut builder = NetworkBuilder::new();
        builder.bank(Bank::new("u")).unwrap();
        Scenario::new(builder.build().unwrap(), model)
    }

    #[test]
    fn convergence_is_blamed_only_where_it_can_happen() {
        let (plain, monotone) = (under(Model::reversible()), under(Model::monotone()));
        assert!(explain(StopReason::NumberSize, &plain, &[]).contains("converge"));
        assert!(!explain(StopReason::NumberSize, &monotone, &[]).contains("converge"));
        assert!(
            explain(StopReason::Converging, &plain, &[]).contains("endstates. Try --precision")
        );
    }

    #[test]
    fn remedies_form_a_short_sentence() {
        let advice = |others| explain(StopReason::Interrupted, &under(Model::reversible()), others);
        assert_eq!(advice(&[]), "it was interrupted.");
        assert_eq!(advice(&["a"]), "it was interrupted. Try a.");
        assert_eq!(advice(&["a", "b", "c", "d"]), "it was interrupted. Try a, b, or c.");
    }
}
