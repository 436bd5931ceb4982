//! A search's result for a reader.

mod endless;
mod endstates;

use std::io::{self, Write};

use seqclear_explore::{Endstate, Engine, Exploration, Losses, Verdict};
use seqclear_model::{BankId, Network};

use super::answer::{add_causes, answer, fate, losses, worst_first};
use super::verdict::{stop, verdict};
use crate::Scenario;
use crate::text::accounts::Auditor;
use crate::text::money::bank_table;
use crate::text::numbers::{count, counted};
use crate::text::{Page, Room, UNCUT, witness};

const TABLE_NOTE: &str = "Unpaid: by this bank. Loss: unpaid to it. Ranges are proven bounds.";
/// What the note on cut lists takes, with a gap above it.
const NOTE_LINES: usize = 2;

/// How much of a result a text report shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Detail {
    /// What fits one screen. Longer lists are cut, with a count. A search that was stopped by time,
    /// memory or an interrupt goes on below it with the endstates that it found.
    #[default]
    Screen,
    /// Every listed endstate and loop, with all its rates and its whole ordering.
    Full,
}

/// Writes who defaults and the verdict, a sentence each, then the figures and witnesses behind them.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Exploration,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    text_with(out, scenario, found, losses(scenario, found).as_ref(), detail)
}

/// The same, for a caller that has worked out the losses already.
pub(super) fn text_with(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Exploration,
    losses: Option<&Losses>,
    detail: Detail,
) -> io::Result<()> {
    let auditor = losses.map(|_| Auditor::new(scenario));
    let page = |room| Report::new(scenario, found, losses, auditor.as_ref(), room);
    let mut report = match detail {
        Detail::Screen => {
            let fitting =
                [Room::Ample, Room::Tight].into_iter().map(page).find(|it| it.page.fits());
            fitting.unwrap_or_else(|| page(Room::Least))
        }
        Detail::Full => page(Room::Unlimited),
    };
    if report.lists_below() {
        report.numbered_list(2);
        report.note_cuts();
    }
    report.page.write(out)
}

struct Report<'a> {
    page: Page,
    scenario: &'a Scenario,
    network: &'a Network,
    found: &'a Exploration,
    losses: Option<&'a Losses>,
    room: Room,
    /// Whether something was left out that `--list` shows.
    abridged: bool,
}

impl<'a> Report<'a> {
    fn new(
        scenario: &'a Scenario,
        found: &'a Exploration,
        losses: Option<&'a Losses>,
        auditor: Option<&Auditor>,
        room: Room,
    ) -> Self {
        let mut page = Page::default();
        answer(scenario, found, losses).inspect(|answer| page.answer(answer));
        page.paragraph(verdict(&scenario.model, found));
        if let Some(reason) = found.stop_reason {
            page.paragraph(&stop(reason, scenario, found));
        }
        page.blank();
        page.scenario(scenario);
        let mut report = Self {
            page,
            scenario,
            network: &scenario.network,
            found,
            losses,
            room,
            abridged: false,
        };
        report.endstates();
        report.limit();
        report.loops();
        report.endless();
        report.figures();
        auditor.inspect(|auditor| report.accounts(auditor));
        report.list();
        report.note_cuts();
        report
    }

    fn note_cuts(&mut self) {
        if self.abridged || self.page.is_cut() {
            self.page.note("Long lists are cut; --list all shows them whole.");
        }
    }

    fn lines(&self, with_ample_room: usize) -> usize {
        match self.room {
            Room::Least | Room::Tight => 1,
            Room::Ample => with_ample_room,
            Room::Unlimited => UNCUT,
        }
    }

    /// The lines for a list of rates, which the table of banks says more of.
    fn rate_lines(&self, with_ample_room: usize) -> usize {
        self.lines(if self.losses.is_some() { 1 } else { with_ample_room })
    }

    /// The causes and the losses, where there is room, and the table of banks.
    fn accounts(&mut self, auditor: &Auditor) {
        let Some(losses) = self.losses else { return };
        let mut page = self.page.clone();
        let Exploration { stabilizes, limit, enclosure, .. } = self.found;
        // Otherwise they would hold only if the process ends, which a field cannot say.
        if *stabilizes == Verdict::Always || limit.is_some() || enclosure.is_some() {
            add_causes(&mut page, auditor, self.found, losses, self.lines(1));
            auditor.losses(&mut page, &losses.accounts);
        }
        if self.room == Room::Unlimited
            || page.height() + page.notes_height() + NOTE_LINES <= page.room()
        {
            self.page = page;
        } else {
            self.abridged = true;
        }
        let banks = worst_first(self.found, self.losses, self.network.bank_ids().collect());
        let row = |bank: BankId| (bank, fate(self.found, bank), &losses.banks[bank.index()]);
        let (rows, is_whole) = (banks.into_iter().map(row), self.room == Room::Unlimited);
        bank_table(&mut self.page, self.network, Some(&auditor.impact), rows, TABLE_NOTE, is_whole);
    }

    fn endstate(&mut self, heading: (&str, &str), endstate: &Endstate, lines: usize) {
        let lines = self.rate_lines(lines);
        witness::defaults(&mut self.page, self.scenario, heading, endstate, lines);
        self.path(endstate.ordering.as_deref());
    }

    fn path(&mut self, ordering: Option<&[BankId]>) {
        let lines = self.lines(1);
        witness::path(&mut self.page, self.network, ordering, lines);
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
        if found.engine == Engine::Symbolic {
            let states = found.reachable_states.as_ref().map(|all| counted(all, "reachable state"));
            let states = states.unwrap_or("the reachable states were not counted".to_owned());
            return self.page.field("Search", &format!("symbolic: {states}"));
        }
        let states = counted(found.states, "state");
        let visited = format!("{states}, {}", counted(found.transitions, "transition"));
        self.page.search(&visited, found.reduced);
    }
}

fn range(least: Option<u64>, most: Option<u64>) -> Option<String> {
    Some(match (least?, most) {
        (least, None) => format!("at least {}", count(least)),
        (least, Some(most)) if least == most => count(least),
        (least, Some(most)) => format!("{} to {}", count(least), count(most)),
    })
}
