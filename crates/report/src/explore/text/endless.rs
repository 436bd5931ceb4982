//! The fields on orderings that never end.

use seqclear_explore::Verdict;

use super::{Report, Room};
use crate::text::numbers::{counted, intervals, rates};
use crate::text::witness::{self, lead};

impl Report<'_> {
    pub(super) fn limit(&mut self) {
        if let Some(limit) = &self.found.limit {
            self.page.list(
                "Limit",
                &lead(limit.len()),
                rates(self.scenario, limit),
                self.rate_lines(8),
            );
            self.page.field("", "every fair ordering converges to these rates");
        }
        if let Some(enclosure) = &self.found.enclosure {
            let lead = if enclosure.is_empty() { "every rate = 1" } else { "" };
            let ranges = intervals(self.network, enclosure);
            self.page.list("Enclosure", lead, ranges, self.rate_lines(6));
            self.page.field("", "every fair ordering comes to stay within these rates (proven)");
        }
    }

    pub(super) fn loops(&mut self) {
        let found = self.found;
        let shown = &found.loops[..found.loops.len().min(self.lines(1))];
        let lines = self.lines(1);
        for one in shown {
            witness::one_loop(&mut self.page, self.network, ("Loop", ""), one, lines);
        }
        match found.fair_loop {
            _ if shown.is_empty() => {}
            Some(true) => {}
            Some(false) => self.page.field("", "every loop needs an updatable bank to keep silent"),
            None => self.page.field("", "no fair loop was found, but there may be one"),
        }
        let note = match found.loop_count {
            Some(all) if all > shown.len() as u64 => {
                format!("{} in all; --list N shows more", counted(all, "separate loop"))
            }
            None if found.loops.len() > shown.len() => "--list N shows other loops".to_owned(),
            None if shown.len() > 1 => "these may overlap, and there may be others".to_owned(),
            _ => return,
        };
        self.page.field(if shown.is_empty() { "Loop" } else { "" }, &note);
    }

    /// The evidence of an infinite ordering, unless a loop or a limit has given it.
    pub(super) fn endless(&mut self) {
        let found = self.found;
        let evident = !found.loops.is_empty() || found.limit.is_some();
        if found.stabilizes == Verdict::Never {
            if !evident {
                self.page.field("Endless", "every ordering (proven), though no loop was found");
            }
            return;
        }
        let wanted = !evident || self.room == Room::Unlimited;
        let Some(endless) = found.endless.as_ref().filter(|_| wanted) else { return };
        let lines = self.lines(1);
        witness::endless(&mut self.page, self.network, ("Endless", ""), endless, lines);
    }
}
