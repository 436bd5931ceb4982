//! A replay for a reader.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_explore::{EnclosedStep, Sequel};
use seqclear_model::{BankId, Network, Number, Replay, Rule, Step};

use crate::Scenario;
use crate::text::Align::{Left, Right};
use crate::text::names::{name, names};
use crate::text::numbers::{
    amount, assets, count, counted, enclosed, enclosed_after, rate, rates_or_enclosed,
};
use crate::text::witness::CONVERGES;
use crate::text::{Page, pack, table};

const RIVALS_WIDTH: usize = 28;

/// As [`text`](super::text()), for a replay and the steps that followed it on intervals.
pub fn text_with_sequel(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    sequel: &Sequel,
    asked: usize,
) -> io::Result<()> {
    let (network, taken) = (&scenario.network, replay.steps().len() + sequel.steps.len());
    let mut page = Page::default();
    page.paragraph(&outcome(replay, sequel, taken));
    if taken < asked {
        page.paragraph(&format!(
            "The replay is incomplete: the ordering has {} steps.",
            count(asked)
        ));
    }
    page.blank();
    page.scenario(scenario);
    for (label, banks) in [("Updatable", &sequel.updatable), ("Undecided", &sequel.undecided)] {
        if !banks.is_empty() {
            page.list(label, "", names(network, banks), 3);
        }
    }
    if sequel.limit.is_some() {
        page.list("Limit", "", rates_or_enclosed(network, &[], sequel.limit.as_ref()), 3);
    }
    if taken > 0 {
        page.blank();
        page.extend(step_table(network, replay.steps(), &sequel.steps));
    }
    page.blank();
    page.extend(bank_table(network, replay, sequel));
    if scenario.model.rule() != Rule::Plain {
        page.blank();
        page.paragraph(
            "Assets and liabilities are valued at the announced rates. Under this model a bank \
             announces its tentative rate, which need not be their ratio.",
        );
    }
    if sequel.state.is_some() {
        page.note(&enclosed_after(replay.steps().len()));
    }
    page.write(out)
}

fn outcome(replay: &Replay, sequel: &Sequel, taken: usize) -> String {
    let exact = || replay.state().defaults().count();
    let defaults = sequel.state.as_ref().map_or_else(exact, |state| state.defaults.len());
    let (steps, defaults) = (counted(taken, "step"), counted(defaults, "default"));
    let has = match sequel.is_stabilized() {
        true => "has",
        false if sequel.updatable.is_empty() => "may or may not have",
        false => "has not",
    };
    let outcome = format!("After {steps} the network {has} stabilized, with {defaults}.");
    if sequel.limit.is_some() { format!("{outcome} {CONVERGES}") } else { outcome }
}

fn enclosed_assets(assets: &Option<RangeInclusive<Number>>) -> String {
    assets.as_ref().map_or("inf".to_owned(), enclosed)
}

fn step_table(network: &Network, steps: &[Step], more: &[EnclosedStep]) -> Vec<String> {
    let columns = [
        ("Step", Right),
        ("Bank", Left),
        ("Assets", Right),
        ("Liabilities", Right),
        ("Rate", Left),
        ("Also updatable", Left),
    ];
    let exact =
        steps.iter().map(|Step { bank, from, to, balance_sheet: sheet, updatable, .. }| {
            let cells = [assets(&sheet.assets), amount(&sheet.liabilities), rate(from), rate(to)];
            (*bank, updatable, cells)
        });
    let more = more.iter().map(|EnclosedStep { bank, from, to, sheet, updatable, .. }| {
        let [liabilities, from, to] = [&sheet.liabilities, from, to].map(enclosed);
        (*bank, updatable, [enclosed_assets(&sheet.assets), liabilities, from, to])
    });
    let rows = (1..).zip(exact.chain(more)).map(|(at, (bank, updatable, cells))| {
        let rivals: Vec<BankId> = updatable.iter().copied().filter(|&it| it != bank).collect();
        let [assets, liabilities, from, to] = cells;
        [
            usize::to_string(&at),
            name(network, bank).into_owned(),
            assets,
            liabilities,
            format!("{from} -> {to}"),
            pack("", names(network, &rivals), RIVALS_WIDTH, 1).concat(),
        ]
    });
    table(columns, rows)
}

fn bank_table(network: &Network, replay: &Replay, sequel: &Sequel) -> Vec<String> {
    let columns = [
        ("At the end", Left),
        ("Assets", Right),
        ("Liabilities", Right),
        ("Equity", Right),
        ("Rate", Left),
    ];
    let row = |bank: BankId| {
        let name = name(network, bank).into_owned();
        if let Some(state) = &sequel.state {
            let sheet = &state.sheets[bank.index()];
            let [assets, equity] = [&sheet.assets, &sheet.equity].map(enclosed_assets);
            return [
                name,
                assets,
                enclosed(&sheet.liabilities),
                equity,
                enclosed(&state.rate(bank)),
            ];
        }
        let sheet = replay.system().balance_sheet(replay.state(), bank);
        let rate = rate(replay.state().rate(bank));
        [name, assets(&sheet.assets), amount(&sheet.liabilities), assets(&sheet.equity()), rate]
    };
    table(columns, network.bank_ids().map(row))
}
