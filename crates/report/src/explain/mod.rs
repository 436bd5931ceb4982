//! Why a step happened, as every report that says so puts it.

mod enclosed;
pub(crate) mod json;
mod story;

use std::io;

use seqclear_explore::Arrival;
use seqclear_model::{
    Assets, BalanceSheet, BankId, Cause, Entry, Explainer, Explanation, Network, Number, System,
};

use crate::Scenario;
use crate::text::Page;
use crate::text::names::{name, printable};
use crate::text::numbers::{amount, assets, count, counted, rate};
pub(crate) use enclosed::{LastStep, enclosed_headline};
pub(crate) use story::Story;

/// What the smart rules count, which the sheet of an explanation follows.
const TENTATIVE: &str = "Under this model debtors are counted at their tentative rates.";

/// A step, and why it happened.
pub(crate) struct Explained {
    pub(crate) bank: BankId,
    pub(crate) from: Number,
    pub(crate) to: Number,
    pub(crate) why: Explanation,
}

impl Explained {
    /// Takes the next step of a witness, which is known to replay.
    pub(crate) fn take(explainer: &mut Explainer, bank: BankId) -> io::Result<Self> {
        let (system, state) = explainer.position();
        let from = state.rate(bank).clone();
        let to = system.targets(state, &[bank]).map_err(io::Error::other)?.remove(0);
        let why = explainer.step(bank, to.clone()).map_err(io::Error::other)?;
        Ok(Self { bank, from, to, why })
    }

    /// Adds the step as a field, with up to this many of its causes.
    pub(crate) fn add_to(&self, page: &mut Page, scenario: &Scenario, label: &str, most: usize) {
        let Self { bank, from, to, why } = self;
        let [before, after] = [from, to].map(|it| rate(&scenario.model, it));
        let figures = [before, after, assets(&why.sheet.assets), amount(&why.sheet.liabilities)];
        page.field(label, &headline(&scenario.network, *bank, [from, to], figures));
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
    let Some(ordering @ [before @ .., last]) = state.ordering.as_deref() else { return Ok(()) };
    if state.defaults.is_enclosed() {
        LastStep::of(scenario, ordering)?.inspect(|step| step.add_to(page, scenario, label, most));
        return Ok(());
    }
    let system = System::new(&scenario.network, scenario.model.clone());
    let mut explainer = Explainer::new(&system).map_err(io::Error::other)?;
    before.iter().try_for_each(|&bank| Explained::take(&mut explainer, bank).map(drop))?;
    Explained::take(&mut explainer, *last).map(|step| step.add_to(page, scenario, label, most))
}

/// As `u defaults, 1 -> 1/2: it has 1 and owes 2`. The `rates` before and after, or the lower ends of
/// their intervals, choose the verb.
fn headline(
    network: &Network,
    bank: BankId,
    rates: [&Number; 2],
    [from, to, has, owes]: [String; 4],
) -> String {
    let verb = match rates.map(Number::is_one) {
        [_, true] => "recovers",
        [true, false] => "defaults",
        [false, false] => "revises its rate",
    };
    let own = network.bank(bank);
    let mut text =
        format!("{} {verb}, {from} -> {to}: it has {has} and owes {owes}", name(network, bank));
    if !own.senior_liabilities.is_zero() {
        text += &format!(", of which {} is senior", amount(&own.senior_liabilities));
    }
    if !own.capital_floor.is_zero() && !rates[1].is_one() {
        text += &format!(", so it is below its capital floor of {}", amount(&own.capital_floor));
    }
    text
}

/// The largest causes in words, and a count of the others.
pub(crate) fn reasons(network: &Network, why: &Explanation, most: usize) -> Vec<String> {
    let mut lines = Vec::from_iter(why.causes.iter().take(most).map(|it| cause(network, it)));
    match why.causes.len() - lines.len() {
        0 if lines.is_empty() && covers_its_debts(&why.sheet) => {
            lines.push("it is below its capital floor from the start".to_owned());
        }
        0 if lines.is_empty() => lines.push("it is insolvent from the start".to_owned()),
        0 => {}
        rest => lines.push(format!("and {}", counted(rest, "smaller change"))),
    }
    lines
}

fn covers_its_debts(sheet: &BalanceSheet) -> bool {
    matches!(&sheet.assets, Assets::Finite(assets) if *assets >= sheet.liabilities)
}

/// The outside reference, if the entry is a swap on one.
fn outside_reference(network: &Network, entry: Entry) -> Option<&str> {
    let Entry::DebtReceived(obligation) = entry else { return None };
    Some(&network.references()[network.swap_behind(obligation)?.reference.index()].name)
}

/// What stands before and after the change of an entry, as in `u pays` 3 less `on its debt`.
pub(crate) fn phrases(network: &Network, entry: Entry) -> [String; 2] {
    let (debtor, creditor, reference) = entry.banks(network);
    let reference = reference.map(|bank| name(network, bank).into_owned());
    let contract = match reference.or(outside_reference(network, entry).map(printable)) {
        Some(reference) => format!("on the swap on {reference}"),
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
