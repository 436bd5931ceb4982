//! The outcomes for a reader.

use std::io::{self, Write};

use seqclear_explore::{Fate, Goal, Observed, OutcomeKind, Outcomes, Witness};
use seqclear_model::{BankId, Network};

use super::words::{answer, frequency, scope, stop, unpaid, worst_first};
use crate::Scenario;
use crate::explore::Detail;
use crate::text::money::bank_table;
use crate::text::names::{name, names};
use crate::text::numbers::{count, counted};
use crate::text::{Page, UNCUT, witness};

const TABLE_NOTE: &str =
    "Unpaid: by this bank. Loss: unpaid to it. Ranges span the outcomes found.";

struct Report<'a> {
    page: Page,
    network: &'a Network,
    found: &'a Outcomes,
    /// The most lines of a list.
    lines: usize,
}

/// Writes the answer in a sentence, then who defaults, by which ordering, and what it costs.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Outcomes,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let mut page = Page::default();
    page.answer(&answer(&scenario.network, found));
    if let Some(reason) = found.stop_reason {
        page.paragraph(&stop(scenario, reason));
    }
    page.blank();
    page.scenario(scenario);
    let lines = if detail == Detail::Screen { 1 } else { UNCUT };
    let mut report = Report { page, network: &scenario.network, found, lines };
    if found.fewest.is_some() {
        report.fates();
        report.extremes();
    }
    unpaid(report.network, found).inspect(|unpaid| report.page.field("Unpaid", unpaid));
    found.observed.as_ref().inspect(|observed| report.observed(observed));
    scope(found).inspect(|scope| report.page.field("Left out", scope));
    if detail != Detail::Screen {
        report.default_sets();
    }
    report.banks();
    if report.page.is_cut() {
        report.page.note("Long lists are cut; --list all shows them whole.");
    }
    report.page.write(out)
}

impl Report<'_> {
    fn fates(&mut self) {
        let fates = [(Fate::Defaults, "Always"), (Fate::DependsOnOrder, "Sometimes")];
        for (fate, label) in fates.into_iter().chain([(Fate::Undecided, "Undecided")]) {
            let banks = worst_first(self.found, self.found.banks_with(fate).into_iter());
            if !banks.is_empty() {
                let lead = format!("{}: ", counted(banks.len(), "bank"));
                self.page.list(label, &lead, names(self.network, &banks), self.lines);
            }
        }
    }

    fn extremes(&mut self) {
        let found = self.found;
        for (goal, extreme) in [(Goal::Fewest, &found.fewest), (Goal::Most, &found.most)] {
            let Some((bound, best)) =
                extreme.as_ref().and_then(|it| Some((it.bound, it.best.as_ref()?)))
            else {
                continue;
            };
            let [low, high] = [&found.fewest, &found.most].map(|it| it.as_ref().map(|it| it.bound));
            if low == high {
                return self.witness("Example", best);
            } else if bound == best.banks.len() {
                self.witness(witness::label(goal), best);
            } else {
                self.page
                    .field(witness::label(goal), &witness::between(goal, bound, best.banks.len()));
                self.path(best);
            }
        }
    }

    /// Names only the banks that do not default anyway.
    fn witness(&mut self, label: &str, witness: &Witness) {
        let is_news = |bank: &BankId| self.found.banks[bank.index()].fate != Fate::Defaults;
        let others = worst_first(self.found, witness.banks.iter().copied().filter(is_news));
        let defaults = counted(witness.banks.len(), "default");
        let lead = match witness.banks.len() - others.len() {
            _ if others.is_empty() => defaults,
            0 => format!("{defaults}: "),
            1 => format!("{defaults}: the one above and "),
            always => format!("{defaults}: the {} and ", count(always)),
        };
        self.page.list(label, &lead, names(self.network, &others), self.lines);
        self.path(witness);
    }

    fn path(&mut self, witness: &Witness) {
        match (witness.kind, witness.ordering.as_deref()) {
            (OutcomeKind::Limit, Some([])) => {
                self.page.field("", "in the limit of any fair ordering")
            }
            (OutcomeKind::Limit, Some(steps)) => {
                self.page.list("", "in the limit, after ", names(self.network, steps), self.lines);
            }
            (_, ordering) => witness::path(&mut self.page, self.network, ordering, self.lines),
        }
    }

    fn observed(&mut self, observed: &Observed) {
        let settled = observed.samples - observed.unsettled;
        let sometimes = |bank: &BankId| (1..settled).contains(&observed.defaults[bank.index()]);
        let mut banks: Vec<BankId> = self.network.bank_ids().filter(sometimes).collect();
        banks.sort_by_key(|bank| std::cmp::Reverse(observed.defaults[bank.index()]));
        let mut text = format!("in {} (not proven)", counted(observed.samples, "random ordering"));
        if observed.unsettled > 0 {
            text += &format!(", {} did not come to rest", count(observed.unsettled));
        }
        if banks.is_empty() && settled > 0 {
            text += if observed.unsettled > 0 { " and the others" } else { ", all" };
            text += " had the same defaults";
        }
        self.page.field("Observed", &text);
        if !banks.is_empty() {
            let cell = |&bank: &BankId| {
                format!(
                    "{} in {}",
                    name(self.network, bank),
                    count(observed.defaults[bank.index()])
                )
            };
            self.page.list("", "defaults of ", banks.iter().map(cell), self.lines);
        }
    }

    fn default_sets(&mut self) {
        let Outcomes { default_sets, default_sets_found, observed, .. } = self.found;
        if default_sets.is_empty() {
            return;
        }
        let shown = frequency(default_sets.len() as u64, *default_sets_found as u64);
        self.page.blank();
        self.page.paragraph(&format!("Default sets, fewest defaults first ({shown} found):"));
        for (at, witness) in default_sets.iter().enumerate() {
            self.witness(&format!("{}.", at + 1), witness);
            let mut sets =
                observed.iter().flat_map(|it| it.default_sets.iter().map(|set| (set, it.samples)));
            if let Some(((_, times), samples)) =
                sets.find(|((banks, _), _)| *banks == witness.banks)
            {
                self.page.field("", &format!("observed in {}", frequency(*times, samples)));
            }
        }
    }

    fn banks(&mut self) {
        let row = |bank: BankId| {
            let outcomes = &self.found.banks[bank.index()];
            Some((bank, outcomes.fate, outcomes.seen.as_ref()?))
        };
        let rows = worst_first(self.found, self.network.bank_ids()).into_iter().filter_map(row);
        bank_table(&mut self.page, self.network, rows, TABLE_NOTE, self.lines == UNCUT);
    }
}
