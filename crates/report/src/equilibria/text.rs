//! The list of equilibria for a reader.

use std::io::{self, Write};

use seqclear_explore::equilibria::{Equilibria, Equilibrium, Ranges, Reach, Unsolved};
use seqclear_model::Network;

use super::constraint::written;
use super::summary::{answer, caveats};
use crate::Scenario;
use crate::explore::Detail;
use crate::text::names::{name, names};
use crate::text::numbers::{count, counted, fraction, intervals, rates};
use crate::text::witness::{self, lead};
use crate::text::{Page, SCREEN_LINES, UNCUT};

/// Writes the number of equilibria in a sentence, then each with whether it is reachable.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Equilibria,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let page = |(entries, lines)| Report::page(scenario, found, entries, lines);
    if detail == Detail::Full {
        return page((UNCUT, UNCUT)).write(out);
    }
    let roomy = [(UNCUT, 8), (UNCUT, 4), (UNCUT, 2)].into_iter();
    let fewer = (2..SCREEN_LINES / 2).rev().map(|entries| (entries, 1));
    roomy.chain(fewer).map(page).find(Page::fits).unwrap_or_else(|| page((1, 1))).write(out)
}

struct Report<'a> {
    page: Page,
    scenario: &'a Scenario,
    network: &'a Network,
    /// The most entries of each kind, and the most lines for each of their lists.
    entries: usize,
    lines: usize,
    /// Whether something was left out that `--list` shows.
    abridged: bool,
}

impl<'a> Report<'a> {
    fn page(scenario: &'a Scenario, found: &Equilibria, entries: usize, lines: usize) -> Page {
        let mut page = Page::default();
        page.paragraph(&answer(found));
        caveats(found, scenario).iter().for_each(|caveat| page.paragraph(caveat));
        page.blank();
        page.scenario(scenario);
        let mut report =
            Self { page, scenario, network: &scenario.network, entries, lines, abridged: false };
        report.figures(found);
        report.solved(found);
        for unsolved in found.unsolved.iter().take(entries) {
            report.unsolved("Unsolved", unsolved);
        }
        found.untried.iter().for_each(|untried| report.unsolved("Untried", untried));
        report.abridged |= found.unsolved.len().min(entries) < found.unsolved_count;
        if report.abridged || report.page.is_cut() {
            report.page.note("Long lists are cut; --list N shows more.");
        }
        report.page
    }

    fn figures(&mut self, found: &Equilibria) {
        if let Some(all) = &found.endstate_count {
            let all = if all.bits() == 0 { "none".to_owned() } else { count(all) };
            self.page.field("Endstates", &all);
        }
        if let Some(other) = &found.other_endstate {
            let label = if found.endstate_count.is_some() { "" } else { "Endstates" };
            self.page.field(label, "this one is not an equilibrium:");
            witness::defaults(
                &mut self.page,
                self.scenario,
                ("", ""),
                other,
                self.lines.min(self.entries),
            );
            witness::path(&mut self.page, self.network, other.ordering.as_deref(), self.lines);
        }
        let states = counted(found.states, "state");
        self.page.field("Search", &format!("{}, {states}", counted(found.cases, "case")));
    }

    fn solved(&mut self, found: &Equilibria) {
        let (shown, all) = (found.listed.len().min(self.entries), &found.points + &found.continua);
        if shown > 0 {
            self.page.blank();
        }
        if all != shown.into() {
            self.abridged = true;
            if shown > 0 {
                let part = format!("{} of {}", count(shown), count(all));
                self.page.paragraph(&format!("Fewest defaults first ({part}):"));
            }
        }
        for (at, equilibrium) in found.listed[..shown].iter().enumerate() {
            self.equilibrium(&format!("{}.", at + 1), equilibrium);
        }
    }

    fn equilibrium(&mut self, label: &str, equilibrium: &Equilibrium) {
        let Equilibrium { defaults, reach, .. } = equilibrium;
        let Self { page, scenario, network, lines, .. } = self;
        let Some(continuum) = &equilibrium.continuum else {
            page.list(label, &lead(defaults.len()), rates(scenario, defaults), *lines);
            return point_reach(page, network, reach, *lines);
        };
        let constraints = continuum.constraints.iter().map(|one| written(network, one, fraction));
        let heading = format!("continuum of dimension {}: ", count(continuum.dimension));
        page.list(label, &heading, constraints, *lines);
        let ranges = continuum.ranges.iter().map(|(bank, range)| {
            format!(
                "{} from {} to {}",
                name(network, *bank),
                fraction(range.start()),
                fraction(range.end())
            )
        });
        page.list("", "with ", ranges, *lines);
        if !defaults.is_empty() {
            page.list("", "and ", rates(scenario, defaults), *lines);
        }
        self.reachable_points(reach);
    }

    fn reachable_points(&mut self, reach: &Reach) {
        let points = counted(reach.endstates.len(), "point");
        let heading = match (reach.endstates.len(), reach.more) {
            (0, None) => "it is unknown whether any point is reachable".to_owned(),
            (0, _) => "no point is reachable".to_owned(),
            (_, None) => format!("reachable at {points}, and maybe at others:"),
            (_, Some(true)) => format!("reachable at more than {points}:"),
            (_, Some(false)) => format!("reachable at {points}:"),
        };
        self.page.field("", &heading);
        let shown = self.lines.max(2).min(self.entries);
        self.abridged |= reach.more == Some(true) || reach.endstates.len() > shown;
        let lines = if self.lines == UNCUT { UNCUT } else { 1 };
        for endstate in reach.endstates.iter().take(shown) {
            witness::defaults(&mut self.page, self.scenario, ("", ""), endstate, lines);
            witness::path(&mut self.page, self.network, endstate.ordering.as_deref(), lines);
        }
    }

    fn unsolved(&mut self, mut label: &str, unsolved: &Unsolved) {
        let Unsolved { in_default, ranges, .. } = unsolved;
        let Self { page, network, lines, .. } = self;
        let banks = ranges.iter().map(|&(bank, _)| bank);
        let maybe = Vec::from_iter(banks.filter(|bank| in_default.binary_search(bank).is_err()));
        page.blank();
        for (lead, banks) in [("in default: ", in_default), ("maybe in default: ", &maybe)] {
            if !banks.is_empty() {
                page.list(std::mem::take(&mut label), lead, names(network, banks), *lines);
            }
        }
        let mut narrowed: Ranges = ranges.clone();
        narrowed.retain(|(_, range)| !(range.start().is_zero() && range.end().is_one()));
        if !narrowed.is_empty() {
            page.list("", "within ", intervals(network, &narrowed), *lines);
        }
        if unsolved.irrational {
            page.field("", "any equilibrium here is irrational, and so not reachable");
        } else {
            self.reachable_points(&unsolved.reach);
        }
    }
}

/// Adds whether one equilibrium is reachable, and how.
pub(super) fn point_reach(page: &mut Page, network: &Network, reach: &Reach, max_lines: usize) {
    match (reach.endstates.first().map(|endstate| endstate.ordering.as_deref()), reach.more) {
        (Some(Some([])), _) => page.field("", "reachable: it is the initial state"),
        (Some(Some(steps)), _) => {
            page.list("", "reachable after ", names(network, steps), max_lines);
        }
        (Some(None), _) => page.field("", "reachable; --full-orderings gives the long ordering"),
        (None, Some(_)) => page.field("", "not reachable"),
        (None, None) => page.field("", "it is unknown whether it is reachable"),
    }
}
