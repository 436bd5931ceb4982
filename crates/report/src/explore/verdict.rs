//! What a search established, and what to do if that is not everything, in sentences.

use seqclear_explore::{Engine, Exploration, Search, StopReason, Verdict};
use seqclear_model::Model;

use crate::Scenario;
use crate::text::stop::{OUTCOMES, explain, is_about_rates, precision};

/// A reduced search that has stored this many states is not saving much.
const POORLY_REDUCED: u64 = 20_000;
const EXTREMES: &str = "seqclear optimize (or outcomes) for just the fewest or most defaults";

pub(super) fn verdict(model: &Model, found: &Exploration) -> &'static str {
    let ends = found.endstates_found.bits() > 0;
    match found.stabilizes {
        Verdict::Always if model.is_monotone() && !found.is_complete() => {
            "The network always stabilizes, as every network does in the monotone model."
        }
        Verdict::Always => "The network always stabilizes: every ordering reaches an endstate.",
        Verdict::Sometimes => {
            "The network sometimes stabilizes: some orderings end, and others go on for ever."
        }
        Verdict::Never if found.limit.is_some() && found.loops.is_empty() => {
            "The network never stabilizes: its rates approach a limit but never reach it."
        }
        Verdict::Never => "The network never stabilizes: no ordering reaches an endstate.",
        Verdict::Unknown if ends => {
            "It is unknown whether the network always stabilizes, but some orderings end."
        }
        Verdict::Unknown if found.endless.is_some() || !found.loops.is_empty() => {
            "It is unknown whether the network can stabilize, but some orderings never end."
        }
        Verdict::Unknown => "It is unknown whether the network stabilizes.",
    }
}

/// Whether time, memory or the user stopped the search, rather than the work that it had done.
pub(super) fn is_pressed(found: &Exploration) -> bool {
    use StopReason::{Interrupted, Memory, Time};
    matches!(found.stop_reason, Some(Time | Memory | Interrupted))
}

/// Why a search is incomplete, and what to try next.
pub(super) fn stop(reason: StopReason, scenario: &Scenario, found: &Exploration) -> String {
    let (unknown, uncounted) =
        (found.stabilizes == Verdict::Unknown, found.endstate_count.is_none());
    // Debts alone have one endstate at most, and need no search.
    let searched = scenario.network.has_swaps();
    let too_large = searched && !is_about_rates(reason);
    let lacks_extreme = found.outlook.is_some() && (found.fewest.is_none() || found.most.is_none());
    let is_bare = found.endstates_found.bits() == 0;
    let slow = reason == StopReason::Time && found.states >= POORLY_REDUCED;
    let precision = precision(reason, scenario);
    let advice = [
        (found.engine == Engine::Symbolic, "--engine explicit"),
        (!found.reduced && (unknown || uncounted), "--reduce on"),
        (searched && is_bare, OUTCOMES),
        (searched && unknown && precision.is_some(), precision.unwrap_or_default()),
        (too_large && uncounted && is_bare && scenario.setup.search != Search::Dfs, "--search dfs"),
        (searched && lacks_extreme && !is_bare, EXTREMES),
        (too_large && found.reduced && slow, "--reduce off, which visits states faster"),
    ];
    let advice: Vec<_> = advice.iter().filter(|(helps, _)| *helps).map(|(_, text)| *text).collect();
    let lead = if unknown { "The" } else { "That is proven, but the" };
    format!("{lead} search is incomplete: {}", explain(reason, scenario, &advice))
}
