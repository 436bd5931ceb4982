//! The outcomes for a reader.

use std::io::{self, Write};

use seqclear_explore::{Fate, Goal, Observed, OutcomeKind, Outcomes, Witness};
use seqclear_model::{BankId, Impact, Network};

use super::accounts;
use super::answer::{answer, counts};
use super::words::{frequency, observed, stop, unpaid, worst_first};
use crate::Scenario;
use crate::explore::Detail;
use crate::text::accounts::Auditor;
use crate::text::answer::choice;
use crate::text::looping::falling_back;
use crate::text::money::{bank_table, has_real_amounts};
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
    let auditor = has_real_amounts(&scenario.network).then(|| Auditor::new(scenario));
    let (network, mut page) = (&scenario.network, Page::default());
    answer(network, found).iter().for_each(|part| page.answer(part));
    stop(scenario, found).inspect(|stop| page.paragraph(stop));
    page.blank();
    page.scenario(scenario);
    if auditor.is_some() {
        page.take_two_screens();
    }
    let lines = if detail == Detail::Full { UNCUT } else { 1 };
    let mut report = Report { page, network, found, lines };
    report.fates();
    report.extremes();
    report.restless();
    report.at_rest();
    unpaid(network, found).inspect(|unpaid| report.page.field("Unpaid", unpaid));
    found.observed.as_ref().inspect(|samples| report.observed(samples));
    if let Some(auditor) = &auditor {
        accounts::add(&mut report.page, auditor, found, lines);
    }
    if detail == Detail::Full {
        report.default_sets();
    }
    report.banks(auditor.as_ref().map(|auditor| &auditor.impact));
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
            let Some(best) = &extreme.best else { continue };
            if found.fewest.best == found.most.best {
                return self.witness("Example", best, "");
            }
            let found = if extreme.bound == best.banks.len() { "" } else { " found" };
            self.witness(witness::label(goal), best, found);
        }
    }

    /// A loop that is neither extreme.
    fn restless(&mut self) {
        let Outcomes { restless, fewest, most, .. } = self.found;
        if let Some(witness) =
            restless.as_ref().filter(|_| ![&fewest.best, &most.best].contains(&restless))
        {
            self.witness("Loop", witness, "");
        }
    }

    /// What holds only for the orderings that come to rest.
    fn at_rest(&mut self) {
        let Some(at_rest) =
            self.found.at_rest.as_ref().filter(|_| self.found.settles != Some(true))
        else {
            return;
        };
        let mut banks = at_rest.banks_with(Fate::Defaults);
        banks.retain(|bank| self.found.banks[bank.index()].fate != Fate::Defaults);
        let mut label = "If at rest";
        let text = match counts(&at_rest.fewest, &at_rest.most) {
            (_, None) => Some("no such ordering was found".to_owned()),
            (proven, Some(seen)) => {
                (seen != proven).then(|| format!("the orderings found give {}", choice(&seen)))
            }
        };
        text.inspect(|text| self.page.field(std::mem::take(&mut label), text));
        if !banks.is_empty() {
            let is_first = self.found.banks_with(Fate::Defaults).is_empty();
            let lead = if is_first { "sure to default: " } else { "also sure to default: " };
            let banks = worst_first(self.found, banks.into_iter());
            self.page.list(label, lead, names(self.network, &banks), self.lines);
        }
    }

    /// Names only the banks that do not default anyway.
    fn witness(&mut self, label: &str, witness: &Witness, remark: &str) {
        let is_news = |bank: &BankId| self.found.banks[bank.index()].fate != Fate::Defaults;
        let others = worst_first(self.found, witness.banks.iter().copied().filter(is_news));
        let defaults = counted(witness.banks.len(), "default") + remark;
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
        let Some(cycle) = &witness.cycle else { return };
        let lead = match cycle.settles {
            Some(true) => "then converging, in turns: ",
            _ => "then for ever, in turns: ",
        };
        self.page.list("", lead, names(self.network, &cycle.turns), self.lines);
        let falling = worst_first(self.found, falling_back(witness, cycle).into_iter());
        if !falling.is_empty() {
            self.page.list(
                "",
                "recovering and falling back: ",
                names(self.network, &falling),
                self.lines,
            );
        }
    }

    /// It is left out where the order changes nothing.
    fn observed(&mut self, samples: &Observed) {
        if self.found.settles == Some(true)
            && self.found.is_complete()
            && self.found.default_sets_found == 1
            && samples.default_sets.len() <= 1
        {
            return;
        }
        self.page.field("At random", &observed(self.network, samples));
        let times = |bank: &BankId| samples.defaults[bank.index()];
        let sometimes = |bank: &BankId| (1..samples.samples).contains(&times(bank));
        let mut banks: Vec<BankId> = self.network.bank_ids().filter(sometimes).collect();
        banks.sort_by_key(|bank| std::cmp::Reverse(times(bank)));
        if !banks.is_empty() {
            let cell =
                |bank: &BankId| format!("{} ({})", name(self.network, *bank), count(times(bank)));
            self.page.list("", "orderings that topple each: ", banks.iter().map(cell), self.lines);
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
            self.witness(&format!("{}.", at + 1), witness, "");
            let mut sets =
                observed.iter().flat_map(|it| it.default_sets.iter().map(|set| (set, it.samples)));
            if let Some(((_, times), samples)) =
                sets.find(|((banks, _), _)| *banks == witness.banks)
            {
                self.page.field("", &format!("observed in {}", frequency(*times, samples)));
            }
        }
    }

    fn banks(&mut self, impact: Option<&Impact>) {
        let row = |bank: BankId| {
            let outcomes = &self.found.banks[bank.index()];
            Some((bank, outcomes.fate, outcomes.seen.as_ref()?))
        };
        let rows = worst_first(self.found, self.network.bank_ids()).into_iter().filter_map(row);
        bank_table(&mut self.page, self.network, impact, rows, TABLE_NOTE, self.lines == UNCUT);
    }
}
