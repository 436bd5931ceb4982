//! A bank's prospects for a reader.

use std::io::{self, Write};

use seqclear_explore::{Outcome, Prospect, Strategy, Timing, Verdict};
use seqclear_model::{Model, Network};

use super::advice::{advice, describe, doing, only};
use crate::Scenario;
use crate::explore::Detail;
use crate::text::names::name;
use crate::text::numbers::counted;
use crate::text::stop::{explain, precision};
use crate::text::{Page, UNCUT, witness};

/// Writes a sentence of advice, then the best and worst outcome of each timing, and the guarantee.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    found: &Strategy,
    detail: Detail,
) -> io::Result<()> {
    scenario.check_shocks()?;
    let Scenario { network, model, .. } = scenario;
    let lines = if detail == Detail::Screen { 1 } else { UNCUT };
    let mut report = Report { page: Page::default(), network, model, lines };
    report.page.paragraph(&advice(scenario, found));
    if let Some(reason) = found.stop_reason {
        let why = explain(reason, scenario, precision(reason, scenario).as_slice());
        report.page.paragraph(&format!("The answer is incomplete: {why}"));
    }
    report.page.blank();
    report.page.scenario(scenario);
    for (label, prospect) in [("Any", &found.any), ("Early", &found.early), ("Late", &found.late)] {
        report.prospect(label, prospect);
    }
    report.guarantee(found);
    report.page.field("Search", &counted(found.states, "state"));
    if report.page.is_cut() {
        report.page.note("Long orderings are cut; --full-orderings shows them whole.");
    }
    report.page.write(out)
}

struct Report<'a> {
    page: Page,
    network: &'a Network,
    model: &'a Model,
    /// For each list.
    lines: usize,
}

impl Report<'_> {
    fn prospect(&mut self, label: &str, prospect: &Prospect) {
        let ending = match (prospect.stabilizes(), prospect.may_never_end) {
            (Verdict::Always, _) => "always ends",
            (Verdict::Never, _) => "never ends",
            (_, Some(true)) => "may never end",
            _ => "ending unknown",
        };
        let (Some(best), Some(worst)) = (&prospect.best, &prospect.worst) else {
            let unseen =
                if prospect.stop_reason.is_some() { "; no outcome seen so far" } else { "" };
            return self.page.field(label, &format!("{ending}{unseen}"));
        };
        if only(prospect).is_some() {
            let gap = if prospect.may_never_end == Some(false) { " at" } else { "; any end is at" };
            self.outcome(label, &format!("{ending}{gap}"), best);
        } else if best.compare(worst).is_eq() && !best.proven && !worst.proven {
            self.outcome(label, &format!("{ending}; seen so far:"), best);
        } else {
            let seen = |outcome: &Outcome| if outcome.proven { "" } else { " seen so far" };
            self.outcome(label, &format!("{ending}; best{}:", seen(best)), best);
            self.outcome("", &format!("worst{}:", seen(worst)), worst);
        }
    }

    fn outcome(&mut self, label: &str, lead: &str, outcome: &Outcome) {
        self.page.field(label, &format!("{lead} {}", describe(self.model, outcome)));
        witness::path(&mut self.page, self.network, outcome.ordering.as_deref(), self.lines);
    }

    fn guarantee(&mut self, found: &Strategy) {
        let (label, guaranteed) = ("Guaranteed", &found.guaranteed);
        let Some(outcome) = &guaranteed.outcome else {
            let known = guaranteed.stop_reason.is_none();
            return self.page.field(label, if known { "nothing" } else { "unknown" });
        };
        let lead = if outcome.proven { "" } else { "at least " };
        let (secured, how) = (describe(self.model, outcome), doing(guaranteed.timing));
        self.page.field(label, &format!("{lead}{secured}, by {how}"));
        // A fixed timing's worst case is shown above.
        if guaranteed.timing != Timing::Adaptive {
            return;
        }
        witness::path(&mut self.page, self.network, outcome.ordering.as_deref(), self.lines);
        let steps = outcome.ordering.iter().flatten().zip(1_usize..);
        let steps: Vec<_> = steps.filter(|step| *step.0 == found.bank).map(|(_, at)| at).collect();
        if !steps.is_empty() {
            let (bank, plural) = (name(self.network, found.bank), steps.len() > 1);
            let lead = format!("where {bank} takes step{} ", if plural { "s" } else { "" });
            self.page.list("", &lead, steps.iter().map(ToString::to_string), self.lines);
        }
    }
}
