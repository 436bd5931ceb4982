//! Why banks fail, what that destroys, and who bears the loss.

use std::ops::RangeInclusive;

use seqclear_explore::{Accounts, Causes, Fate, Ranges, Split};
use seqclear_model::{BankId, Impact, Network, Number};

use super::Align::{Left, Right};
use super::amounts::Money;
use super::bearers::{bearers, has_default_costs};
use super::money::sort_worst_first;
use super::names::names;
use super::numbers::count;
use super::{Page, table};
use crate::Scenario;

/// One outcome that a report shows.
pub(crate) struct Case<'a> {
    /// As `with the fewest defaults`.
    pub(crate) when: &'a str,
    pub(crate) defaults: &'a [BankId],
    pub(crate) below_floor: &'a [BankId],
}

pub(crate) const FEWEST: &str = "with the fewest defaults";
pub(crate) const MOST: &str = "with the most";

/// Writes the accounts of one scenario.
pub(crate) struct Auditor<'a> {
    scenario: &'a Scenario,
    pub(crate) impact: Impact,
    money: Money,
}

/// What is known of a bank over all outcomes.
pub(crate) struct Standing<'a> {
    pub(crate) fate: Fate,
    pub(crate) proven: Option<&'a Ranges>,
    /// By which it is ranked.
    pub(crate) seen: Option<&'a Ranges>,
}

/// Some banks in each case.
struct Group<'a> {
    what: &'a str,
    banks: Vec<Vec<BankId>>,
    /// Whether they are proven to be the same in every outcome.
    is_fixed: bool,
}

impl<'a> Auditor<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, impact: scenario.impact(), money: Money::of(&scenario.network) }
    }

    /// Adds who fails from the shock alone, who by contagion, and who is below its floor. Each list
    /// has this many `lines`.
    pub(crate) fn causes<'r>(
        &self,
        page: &mut Page,
        cases: &[Case],
        standing: impl Fn(BankId) -> Standing<'r>,
        lines: usize,
    ) {
        let network = &self.scenario.network;
        let is_fixed = |alone: bool| {
            let banks = network.bank_ids().zip(&self.impact.banks);
            let mut banks = banks.filter(|(_, bank)| bank.fails_alone == alone);
            banks.all(|(bank, _)| matches!(standing(bank).fate, Fate::Defaults | Fate::Survives))
        };
        let causes = cases.iter().map(|case| Causes::new(&self.impact, case.defaults));
        let (alone, others) = causes.map(|it| (it.shock, it.contagion)).unzip();
        let mut add = |label: &str, mut group: Group| {
            for banks in &mut group.banks {
                sort_worst_first(banks, |bank| standing(bank).seen);
            }
            group.add_to(page, network, label, cases, lines);
        };
        if cases.iter().any(|case| !case.defaults.is_empty()) {
            let is_shocked = self.scenario.unshocked.is_some();
            let what = if is_shocked { "from the shock alone" } else { "from the start" };
            add("Causes", Group { what, banks: alone, is_fixed: is_fixed(true) });
            add("", Group { what: "by contagion", banks: others, is_fixed: is_fixed(false) });
        }
        if !cases.is_empty() && network.banks().iter().any(|bank| !bank.capital_floor.is_zero()) {
            let is_known =
                |bank| standing(bank).proven.is_some_and(|it| it.is_below_floor.is_some());
            let group = Group {
                what: "below the floor but paying in full",
                banks: cases.iter().map(|case| case.below_floor.to_vec()).collect(),
                is_fixed: network.bank_ids().all(is_known),
            };
            add("Floor", group);
        }
    }

    /// Adds the equity of all banks together, unless that is infinite.
    pub(crate) fn equity(&self, page: &mut Page, accounts: &Accounts) {
        if let Some(before) = self.impact.equity_before() {
            let after = self.money.range(&equity_after(&before, &accounts.split(&self.impact)));
            let before = self.money.range(&(before.clone()..=before));
            page.field("Equity", &format!("all banks had {before}, and have {after} left"));
        }
    }

    /// Adds the accounts of all banks together in words, unless there is no loss.
    pub(crate) fn losses(&self, page: &mut Page, accounts: &Accounts) {
        let split = accounts.split(&self.impact);
        let figures = self.figures(&split);
        if figures.iter().all(|(_, range)| range.start().is_zero() && range.end().is_zero()) {
            return;
        }
        let sentence = |(subject, range): &(&str, &RangeInclusive<Number>)| match subject
            .strip_suffix("lose")
            .filter(|_| range.end().is_negative())
        {
            Some(who) => {
                format!("{who}gain {}.", self.money.range(&(-range.end()..=-range.start())))
            }
            None if range.start().is_zero() && range.end().is_zero() => {
                format!("{subject} nothing.")
            }
            None => format!("{subject} {}.", self.money.range(range)),
        };
        let mut label = "Losses";
        for figure in &figures {
            page.field(std::mem::take(&mut label), &sentence(figure));
        }
        self.add_notes(page);
    }

    /// Adds a table with a column for each of these accounts, and what is left `unpaid` in it.
    pub(crate) fn compare<const N: usize>(
        &self,
        page: &mut Page,
        headings: [&str; N],
        accounts: &[&Accounts],
        unpaid: &[&RangeInclusive<Number>],
    ) {
        let splits = Vec::from_iter(accounts.iter().map(|it| it.split(&self.impact)));
        let shock = self.impact.shock.clone()..=self.impact.shock.clone();
        let mut columns = Vec::from_iter(splits.iter().map(|split| self.figures(split)));
        for (figures, unpaid) in columns.iter_mut().zip(unpaid) {
            if self.scenario.unshocked.is_some() {
                figures.insert(0, ("The shock takes", &shock));
            }
            figures.push(("Banks leave unpaid", unpaid));
        }
        let largest = columns.iter().flatten().map(|(_, range)| range.end()).max();
        let column = self.money.column(largest.unwrap_or(&Number::ZERO));
        let row = |row: usize| {
            std::array::from_fn(|at| match at {
                0 => columns[0][row].0.to_owned(),
                _ => column.range(columns[at - 1][row].1),
            })
        };
        let title = column.unit.as_ref().map(|unit| format!("{}, in {unit}", headings[0]));
        let mut headings = headings.map(|heading| (heading, Right));
        headings[0] = (title.as_deref().unwrap_or(headings[0].0), Left);
        page.blank();
        page.extend(table(headings, (0..columns[0].len()).map(row)));
        self.add_notes(page);
    }

    /// Whether the two read the same.
    pub(crate) fn are_alike(&self, a: &Accounts, b: &Accounts) -> bool {
        let words = |accounts: &Accounts| {
            let split = accounts.split(&self.impact);
            Vec::from_iter(self.figures(&split).iter().map(|(_, range)| self.money.range(range)))
        };
        words(a) == words(b)
    }

    /// Those that the network can have, each with the words that go before it.
    fn figures<'s>(&self, split: &'s Split) -> Vec<(&'static str, &'s RangeInclusive<Number>)> {
        let network = &self.scenario.network;
        let costs =
            has_default_costs(network).then_some(("Default costs destroy", &split.destroyed));
        let borne = bearers(network).into_iter().map(|it| (it.lead, (it.loss)(split)));
        costs.into_iter().chain(borne).collect()
    }

    /// Says where the losses are not just what they seem.
    fn add_notes(&self, page: &mut Page) {
        let Scenario { network, model, .. } = self.scenario;
        let mut equities = self.impact.banks.iter().flat_map(|bank| &bank.equity_before);
        if equities.any(Number::is_negative) {
            page.note(
                "Equity that was negative before ends at 0, which counts as its owners' gain.",
            );
        }
        if model.precision().is_some() {
            page.note("Rates are rounded down, so the losses include what rounding takes.");
        }
        if model.expected_swaps().is_some() && network.has_swaps() {
            page.note("Buyers count swaps at an expected value, so the losses need not add up.");
        }
    }
}

impl Group<'_> {
    fn add_to(
        &self,
        page: &mut Page,
        network: &Network,
        label: &str,
        cases: &[Case],
        lines: usize,
    ) {
        let number =
            |banks: &[BankId]| if banks.is_empty() { "none".into() } else { count(banks.len()) };
        let what = self.what;
        let mut label = label;
        for (banks, case) in self.banks.iter().zip(cases).take(if self.is_fixed { 1 } else { 2 }) {
            let when = if self.is_fixed { String::new() } else { format!(" {}", case.when) };
            let lead = format!(
                "{} {what}{when}{}",
                number(banks),
                if banks.is_empty() { "" } else { ": " }
            );
            page.list(std::mem::take(&mut label), &lead, names(network, banks), lines);
        }
    }
}

/// What all banks together have left, of this equity before the shock.
pub(crate) fn equity_after(before: &Number, split: &Split) -> RangeInclusive<Number> {
    let left = |lost: &Number| (before - lost).max(Number::ZERO);
    left(split.owners.end())..=left(split.owners.start())
}
