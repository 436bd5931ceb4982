//! What a search established, and what to do if that is not everything, in sentences.

use seqclear_explore::{Exploration, StopReason, Verdict};

pub(super) fn verdict(found: &Exploration) -> &'static str {
    let ends = found.endstates_found.bits() > 0;
    match found.stabilizes {
        Verdict::Always => "The network always stabilizes: every ordering reaches an endstate.",
        Verdict::Sometimes => {
            "The network sometimes stabilizes: some orderings end, and others go on for ever."
        }
        Verdict::Never if found.limit.is_some() => {
            "The network never stabilizes: its rates approach a limit but never reach it."
        }
        Verdict::Never => "The network never stabilizes: no ordering reaches an endstate.",
        Verdict::Unknown if ends => {
            "It is unknown whether the network always stabilizes, but some orderings end."
        }
        Verdict::Unknown if !found.loops.is_empty() => {
            "It is unknown whether the network can stabilize, but some orderings never end."
        }
        Verdict::Unknown => "It is unknown whether the network stabilizes.",
    }
}

/// Why a search is incomplete, and what to try next.
pub(super) fn stop(reason: StopReason, found: &Exploration) -> String {
    let (cause, remedy) = match reason {
        StopReason::States => ("it reached the limit on states", "a higher --max-states"),
        StopReason::Memory => ("it reached the limit on memory", "a higher --max-memory"),
        StopReason::Time => ("it ran out of time", "a longer --timeout"),
        StopReason::NumberSize => (
            "a rate's fraction grew too long, as happens when rates converge without end",
            "--model monotone, under which every ordering ends, or a higher --max-bits",
        ),
        StopReason::Interrupted => ("it was interrupted", "running it again for longer"),
        _ => ("it reached a limit", "higher limits"),
    };
    let too_large = matches!(reason, StopReason::States | StopReason::Memory | StopReason::Time);
    let other = if too_large && found.endstates_found.bits() == 0 {
        ", or --search dfs, which reaches endstates early"
    } else {
        ""
    };
    format!("The search is incomplete: {cause}. Try {remedy}{other}.")
}
