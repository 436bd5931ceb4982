//! A search's result for a reader.

use std::io::{self, Write};

use seqclear_explore::{Endstate, Exploration, Loop, Verdict};
use seqclear_model::{BankId, Network};

use super::verdict::{stop, verdict};
use crate::Scenario;
use crate::text::names::names;
use crate::text::numbers::{count, counted, rates};
use crate::text::{Page, SCREEN_LINES, UNCUT};

/// The lines around a brief list of endstates: its heading, and the notes below it.
const FRAME_LINES: usize = 5;

/// How much of a result a text report shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Detail {
    /// What fits one screen. Longer lists are cut, with a count.
    #[default]
    Screen,
    /// Every listed endstate and loop, with all its rates and its whole ordering.
    Full,
}

/// Writes the verdict in a sentence, then the figures and witnesses behind it.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Exploration,
    detail: Detail,
) -> io::Result<()> {
    let mut report = Report { page: Page::default(), network: &scenario.network, found, detail };
    report.page.paragraph(verdict(found));
    if let Some(reason) = found.stop_reason {
        report.page.paragraph(&stop(reason, found));
    }
    report.page.blank();
    report.page.scenario(scenario);
    report.outcomes();
    report.loops();
    report.figures();
    match detail {
        Detail::Screen => report.brief_list(),
        Detail::Full => report.full_list(),
    }
    if report.page.is_cut() {
        report.page.note("Long lists are cut; --list N shows them whole.");
    }
    report.page.write(out)
}

struct Report<'a> {
    page: Page,
    network: &'a Network,
    found: &'a Exploration,
    detail: Detail,
}

impl Report<'_> {
    fn lines(&self, on_one_screen: usize) -> usize {
        if self.detail == Detail::Screen { on_one_screen } else { UNCUT }
    }

    fn outcomes(&mut self) {
        let found = self.found;
        let endstates = match &found.endstate_count {
            Some(all) if all.bits() == 0 => "none".to_owned(),
            Some(all) => count(all),
            None if found.endstates_found.bits() == 0 => "none found so far".to_owned(),
            None => format!("{} found so far", count(&found.endstates_found)),
        };
        let defaults = |extreme: &Option<Endstate>| extreme.as_ref().map(|end| end.defaults.len());
        if let Some(only) = found.fewest.as_ref().filter(|_| self.has_one_endstate()) {
            self.page.field("Endstates", &endstates);
            self.endstate("Outcome", only, 6);
        } else if let Some(fewest) = &found.fewest
            && defaults(&found.fewest) == defaults(&found.most)
        {
            let each = counted(fewest.defaults.len(), "default");
            self.page.field("Endstates", &format!("{endstates}, each with {each}"));
            self.endstate("Example", fewest, 2);
        } else {
            self.page.field("Endstates", &endstates);
            for (label, extreme) in [("Fewest", &found.fewest), ("Most", &found.most)] {
                if let Some(extreme) = extreme {
                    self.endstate(label, extreme, 2);
                }
            }
        }
        if let Some(limit) = &found.limit {
            let lead = format!("{}: ", counted(limit.len(), "default"));
            self.page.list("Limit", &lead, rates(self.network, limit), self.lines(8));
            self.page.field("", "every fair ordering converges to these rates");
        }
    }

    fn has_one_endstate(&self) -> bool {
        self.found.endstate_count.as_ref().is_some_and(|all| all.bits() == 1)
    }

    fn endstate(&mut self, label: &str, endstate: &Endstate, lines: usize) {
        let defaults = rates(self.network, &endstate.defaults);
        self.page.list(label, &lead(endstate), defaults, self.lines(lines));
        self.path(endstate.ordering.as_deref());
    }

    /// How a state is reached.
    fn path(&mut self, ordering: Option<&[BankId]>) {
        match ordering {
            Some([]) => self.page.field("", "from the start"),
            Some(steps) => self.page.list("", "after ", names(self.network, steps), self.lines(1)),
            None => self.page.field("", "after a long ordering, which --full-orderings gives"),
        }
    }

    fn loops(&mut self) {
        let found = self.found;
        let shown = &found.loops[..found.loops.len().min(self.lines(1))];
        for witness in shown {
            self.one_loop(witness);
        }
        if !shown.is_empty() && found.fair_loop == Some(false) {
            self.page.field("", "every loop needs an updatable bank to keep silent");
        }
        if let Some(all) = found.loop_count.filter(|&all| all > shown.len() as u64) {
            let note = format!("{} in all; --list N shows more", counted(all, "separate loop"));
            self.page.field(if shown.is_empty() { "Loop" } else { "" }, &note);
        }
    }

    fn one_loop(&mut self, witness: &Loop) {
        let lead = if witness.fair { "fair: " } else { "unfair: " };
        match &witness.cycle {
            Some(cycle) => self.page.list("Loop", lead, names(self.network, cycle), self.lines(1)),
            None => self.page.field("Loop", &format!("{lead}long; --full-orderings gives it")),
        }
        self.path(witness.prefix.as_deref());
    }

    fn figures(&mut self) {
        let found = self.found;
        if let Some(steps) = range(found.shortest, found.longest) {
            let defaulting = range(found.shortest_defaulting, found.longest_defaulting);
            let defaulting =
                defaulting.map_or(String::new(), |range| format!(" ({range} defaulting)"));
            self.page.field("Steps", &format!("{steps} to an endstate{defaulting}"));
        }
        if let Some(orderings) = &found.orderings {
            self.page.field("Orderings", &count(orderings));
        } else if found.stabilizes == Verdict::Always && found.is_complete() {
            let flags = if found.reduced { "--reduce off --path-stats" } else { "--path-stats" };
            self.page.field("Orderings", &format!("not counted; {flags} counts them"));
        }
        let states = counted(found.states, "state");
        let visited = format!("{states}, {}", counted(found.transitions, "transition"));
        let reduced = if found.reduced { " (reduced: not every state was visited)" } else { "" };
        self.page.field("Search", &format!("{visited}{reduced}"));
    }

    /// Whether the fields above already show every listed endstate.
    fn list_adds_nothing(&self) -> bool {
        let extremes = [&self.found.fewest, &self.found.most];
        let shown = |endstate: &Endstate| {
            extremes.into_iter().flatten().any(|extreme| extreme.defaults == endstate.defaults)
        };
        self.found.endstates.iter().all(shown)
    }

    fn heading(&mut self, shown: usize) {
        let all = &self.found.endstates_found;
        let part = if *all == shown.into() {
            String::new()
        } else {
            format!(" ({} of {}; --list N shows more)", count(shown), count(all))
        };
        self.page.blank();
        self.page.paragraph(&format!("Endstates, fewest defaults first{part}:"));
    }

    fn brief_list(&mut self) {
        if self.list_adds_nothing() {
            return;
        }
        let room = SCREEN_LINES.saturating_sub(self.page.height() + FRAME_LINES);
        if room == 0 {
            return self.page.note("--list N shows the endstates.");
        }
        let shown = &self.found.endstates[..self.found.endstates.len().min(room)];
        self.heading(shown.len());
        for endstate in shown {
            let defaults = rates(self.network, &endstate.defaults);
            self.page.row(&format!("  {}", lead(endstate)), defaults);
        }
    }

    fn full_list(&mut self) {
        if self.list_adds_nothing() {
            return;
        }
        self.heading(self.found.endstates.len());
        for (at, endstate) in self.found.endstates.iter().enumerate() {
            self.endstate(&format!("{}.", at + 1), endstate, UNCUT);
        }
    }
}

fn lead(endstate: &Endstate) -> String {
    match endstate.defaults.len() {
        0 => "no default".to_owned(),
        defaults => format!("{}: ", counted(defaults, "default")),
    }
}

fn range(least: Option<u64>, most: Option<u64>) -> Option<String> {
    Some(match (least?, most) {
        (least, None) => format!("at least {}", count(least)),
        (least, Some(most)) if least == most => count(least),
        (least, Some(most)) => format!("{} to {}", count(least), count(most)),
    })
}
