//! The fields on endstates: what is proven of all of them, and what was seen in some.

use seqclear_explore::{Endstate, Fate, Goal, Outlook, Verdict};

use super::{Report, Room};
use crate::explore::answer::worst_first;
use crate::explore::outlook::{banks_with, endstates, extreme};
use crate::explore::verdict::is_pressed;
use crate::text::names::names;
use crate::text::numbers::{count, counted};
use crate::text::witness::{between, label, lead, rates};
use crate::text::{SCREEN_LINES, UNCUT};

/// The lines around a brief list of endstates: its heading, and the notes below it.
const FRAME_LINES: usize = 5;

impl Report<'_> {
    pub(super) fn endstates(&mut self) {
        let found = self.found;
        let endstates = endstates(found);
        let Some(outlook) = &found.outlook else { return self.page.field("Endstates", &endstates) };
        let is_at_most =
            |most: u8| found.endstate_count.as_ref().is_some_and(|n| *n <= most.into());
        match (&found.fewest, &found.most) {
            (Some(only), _) if is_at_most(1) => {
                return self.endstate(("Endstates", "1, with "), only, 6);
            }
            (Some(fewest), Some(most)) if fewest.defaults.len() == most.defaults.len() => {
                let each = counted(fewest.defaults.len(), "default");
                let text = match found.endstate_count {
                    Some(_) => format!("{endstates}, each with {each}"),
                    None => format!("{endstates}; every endstate has {each} (proven)"),
                };
                self.page.field("Endstates", &text);
                self.endstate(("Example", ""), fewest, 2);
            }
            _ => {
                self.page.field("Endstates", &endstates);
                self.extremes(outlook);
            }
        }
        // Two endstates that are shown whole speak for themselves.
        if !is_at_most(2) || self.page.is_cut() {
            self.fates(outlook);
        }
    }

    fn extremes(&mut self, outlook: &Outlook) {
        let found = self.found;
        let [(least, fewest), (greatest, most)] =
            [Goal::Fewest, Goal::Most].map(|goal| extreme(found, outlook, goal));
        let (Some(fewest), Some(most)) = (fewest, most) else {
            let range = super::range(Some(least as u64), Some(greatest as u64)).unwrap_or_default();
            let exists = found.stabilizes == Verdict::Always || found.endstates_found.bits() > 0;
            let proviso = if exists { "" } else { ", if there is one" };
            return self
                .page
                .field("Defaults", &format!("{range} in any endstate{proviso} (proven)"));
        };
        for (goal, bound, best) in [(Goal::Fewest, least, fewest), (Goal::Most, greatest, most)] {
            if found.is_complete() {
                self.endstate((label(goal), ""), best, 2);
                continue;
            }
            self.page.field(label(goal), &between(goal, bound, best.defaults.len()));
            if self.room == Room::Least {
                self.abridged = true;
            } else if goal == Goal::Fewest || best.defaults != fewest.defaults {
                self.endstate(("", ""), best, 2);
            }
        }
    }

    fn fates(&mut self, outlook: &Outlook) {
        let found = self.found;
        // An ordering that never ends has no endstate, and these bounds do not speak of it.
        let scope = if found.stabilizes == Verdict::Always { "" } else { " in any endstate" };
        let mut groups = Vec::new();
        for fate in [Fate::Defaults, Fate::DependsOnOrder, Fate::Undecided, Fate::Survives] {
            let banks = worst_first(found, self.losses, banks_with(outlook, fate));
            let words = match fate {
                _ if banks.is_empty() => continue,
                Fate::Defaults => format!("proven to default{scope}"),
                Fate::DependsOnOrder if banks.len() == 1 => "depends on the order".to_owned(),
                Fate::DependsOnOrder => "depend on the order".to_owned(),
                Fate::Undecided => "undecided".to_owned(),
                Fate::Survives if found.is_complete() => continue,
                Fate::Survives => format!("proven to survive{scope}"),
            };
            groups.push((format!("{} {words}", count(banks.len())), banks));
        }
        if self.room <= Room::Tight && !groups.is_empty() {
            self.abridged = true;
            return self.page.list("Banks", "", groups.into_iter().map(|(words, _)| words), UNCUT);
        }
        for (at, (words, banks)) in groups.iter().enumerate() {
            let label = if at == 0 { "Banks" } else { "" };
            self.page.list(label, &format!("{words}: "), names(self.network, banks), self.lines(1));
        }
    }

    pub(super) fn list(&mut self) {
        if self.list_adds_nothing() || self.lists_below() {
            return;
        }
        if self.room == Room::Unlimited { self.numbered_list(UNCUT) } else { self.brief_list() }
    }

    /// Whether the list goes past the screen: another run would not stop at the same place.
    pub(super) fn lists_below(&self) -> bool {
        is_pressed(self.found)
            && self.room != Room::Unlimited
            && (!self.list_adds_nothing()
                || self.room == Room::Least && !self.found.endstates.is_empty())
    }

    /// Whether the fields above already show every listed endstate.
    fn list_adds_nothing(&self) -> bool {
        let found = self.found;
        let Some(outlook) = &found.outlook else { return true };
        let [fewest, most] = [Goal::Fewest, Goal::Most].map(|goal| extreme(found, outlook, goal).1);
        let defaults = |end: Option<&Endstate>| end.map(|end| end.defaults.len());
        // Where every endstate has as many defaults, there is only one example.
        let is_level = found.fewest.is_some() && found.most.is_some();
        let most = most.filter(|_| !is_level || defaults(most) != defaults(fewest));
        let is_shown =
            |end: &Endstate| fewest.iter().chain(&most).any(|shown| shown.defaults == end.defaults);
        found.endstates.iter().all(is_shown)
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
        let room = SCREEN_LINES.saturating_sub(self.page.height() + FRAME_LINES);
        if room == 0 {
            if !self.abridged && !self.page.is_cut() {
                self.page.note("--list N shows the endstates.");
            }
            return;
        }
        let shown = &self.found.endstates[..self.found.endstates.len().min(room)];
        self.heading(shown.len());
        for endstate in shown {
            let defaults = rates(self.scenario, endstate);
            self.page.row(&format!("  {}", lead(endstate.defaults.len())), defaults);
        }
    }

    pub(super) fn numbered_list(&mut self, lines: usize) {
        self.heading(self.found.endstates.len());
        for (at, endstate) in self.found.endstates.iter().enumerate() {
            self.endstate((&format!("{}.", at + 1), ""), endstate, lines);
        }
    }
}
