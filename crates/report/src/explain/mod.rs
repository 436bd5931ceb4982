//! Why a step happened, as every report that says so puts it.

mod follower;
pub(crate) mod json;
mod story;

use std::io;

use seqclear_explore::Arrival;
use seqclear_model::{BankId, Cause, Entry, Explanation, Network, Number, System};

use crate::Scenario;
use crate::text::Page;
use crate::text::names::name;
use crate::text::numbers::{amount, assets, count, counted, rate};
pub(crate) use follower::Follower;
pub(crate) use story::Story;

/// What the smart rules count, which the sheet of an explanation follows.
pub(crate) const TENTATIVE: &str = "Under this model debtors are counted at their tentative rates.";

/// A step, and why it happened.
#[derive(Clone)]
pub(crate) struct Explained {
    pub(crate) bank: BankId,
    pub(crate) from: Number,
    pub(crate) to: Number,
    pub(crate) why: Explanation,
}

impl Explained {
    /// As `u defaults, 1 -> 1/2: it has 1 and owes 2`.
    pub(crate) fn headline(&self, Scenario { network, model, .. }: &Scenario) -> String {
        let Self { bank, from, to, why } = self;
        format!(
            "{} {}, {} -> {}: it has {} and owes {}",
            name(network, *bank),
            verb(from.is_one(), to.is_one()),
            rate(model, from),
            rate(model, to),
            assets(&why.sheet.assets),
            amount(&why.sheet.liabilities)
        )
    }

    /// Adds the step as a field, with up to this many of its causes.
    pub(crate) fn add_to(&self, page: &mut Page, scenario: &Scenario, label: &str, most: usize) {
        page.field(label, &self.headline(scenario));
        reasons(&scenario.network, &self.why, most).iter().for_each(|reason| page.point(reason));
        if self.why.causes.len() > most {
            page.mark_cut();
        }
        if scenario.model.properties().clears {
            page.note(TENTATIVE);
        }
    }
}

/// Adds the step that led to a state, with up to this many of its causes.
pub(crate) fn add_last_step(
    page: &mut Page,
    scenario: &Scenario,
    label: &str,
    state: &Arrival,
    most: usize,
) -> io::Result<()> {
    let Some((&last, before)) = state.ordering.as_deref().and_then(<[_]>::split_last) else {
        return Ok(());
    };
    let system = System::new(&scenario.network, scenario.model.clone());
    let mut follower = Follower::new(&system)?;
    before.iter().try_for_each(|&bank| follower.step(bank).map(drop))?;
    follower.step(last).map(|step| step.add_to(page, scenario, label, most))
}

pub(crate) fn verb(was_solvent: bool, is_solvent: bool) -> &'static str {
    match (was_solvent, is_solvent) {
        (_, true) => "recovers",
        (true, false) => "defaults",
        (false, false) => "revises its rate",
    }
}

/// The largest causes in words, and a count of the others.
pub(crate) fn reasons(network: &Network, why: &Explanation, most: usize) -> Vec<String> {
    let mut lines = Vec::from_iter(why.causes.iter().take(most).map(|it| cause(network, it)));
    match why.causes.len() - lines.len() {
        0 if lines.is_empty() => lines.push("it is insolvent from the start".to_owned()),
        0 => {}
        rest => lines.push(format!("and {}", counted(rest, "smaller change"))),
    }
    lines
}

/// What stands before and after the change of an entry, as in `u pays` 3 less `on its debt`.
pub(crate) fn phrases(network: &Network, entry: Entry) -> [String; 2] {
    let (debtor, creditor, reference) = entry.banks(network);
    let contract = match reference {
        Some(reference) => format!("on the swap on {}", name(network, reference)),
        None => "on its debt".to_owned(),
    };
    match entry.is_owed() {
        true => [format!("it owes {}", name(network, creditor)), contract],
        false => [format!("{} pays", name(network, debtor)), contract],
    }
}

fn cause(network: &Network, Cause { entry, from, to, through, .. }: &Cause) -> String {
    const NAMED: usize = 3;
    let [who, contract] = phrases(network, *entry);
    let (by, way) = if to > from { (to - from, "more") } else { (from - to, "less") };
    let latest = &through[through.len().saturating_sub(NAMED)..];
    let step = |&(bank, step): &(_, _)| format!("{} in step {}", name(network, bank), count(step));
    let mut steps = Vec::from_iter(latest.iter().map(step));
    if through.len() > NAMED {
        steps.insert(0, counted(through.len() - NAMED, "other bank"));
    }
    let through = match steps.is_empty() {
        true => "from the start".to_owned(),
        false => format!("through {}", steps.join(", ")),
    };
    format!("{who} {} {way} {contract} (now {}), {through}", amount(&by), amount(to))
}

/// The label of a step's field, which has room for ten characters.
pub(crate) fn label(step: usize) -> String {
    if step < 100_000 { format!("Step {step}") } else { step.to_string() }
}
