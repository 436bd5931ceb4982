//! A replay for a reader.

use std::io::{self, Write};

use seqclear_model::{BankId, Network, Replay, Rule, Step};

use crate::Scenario;
use crate::text::Align::{Left, Right};
use crate::text::names::{name, names};
use crate::text::numbers::{amount, assets, count, counted, rate};
use crate::text::{Page, pack, table};

const RIVALS_WIDTH: usize = 28;

/// Writes where the ordering ends, each step with its bank's position, and every bank's at the end.
pub fn text(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    let network = &scenario.network;
    let updatable: Vec<BankId> = replay.updatable().collect();
    let steps = counted(replay.steps().len(), "step");
    let defaults = counted(replay.state().defaults().count(), "default");
    let has = if updatable.is_empty() { "has" } else { "has not" };

    let mut page = Page::default();
    page.paragraph(&format!("After {steps} the network {has} stabilized, with {defaults}."));
    if replay.steps().len() < asked {
        page.paragraph(&format!(
            "The replay is incomplete: the ordering has {} steps.",
            count(asked)
        ));
    }
    page.blank();
    page.scenario(scenario);
    if !updatable.is_empty() {
        page.list("Updatable", "", names(network, &updatable), 3);
    }
    if !replay.steps().is_empty() {
        page.blank();
        page.extend(step_table(network, replay.steps()));
    }
    page.blank();
    page.extend(bank_table(network, replay));
    if scenario.model.rule() != Rule::Plain {
        page.blank();
        page.paragraph(
            "Assets and liabilities are valued at the announced rates. Under this model a bank \
             announces its tentative rate, which need not be their ratio.",
        );
    }
    page.write(out)
}

fn step_table(network: &Network, steps: &[Step]) -> Vec<String> {
    let columns = [
        ("Step", Right),
        ("Bank", Left),
        ("Assets", Right),
        ("Liabilities", Right),
        ("Rate", Left),
        ("Also updatable", Left),
    ];
    let row = |(at, step): (usize, &Step)| {
        let rivals: Vec<_> = step.updatable.iter().copied().filter(|&b| b != step.bank).collect();
        [
            (at + 1).to_string(),
            name(network, step.bank).into_owned(),
            assets(&step.balance_sheet.assets),
            amount(&step.balance_sheet.liabilities),
            format!("{} -> {}", rate(&step.from), rate(&step.to)),
            pack("", names(network, &rivals), RIVALS_WIDTH, 1).concat(),
        ]
    };
    table(columns, steps.iter().enumerate().map(row))
}

fn bank_table(network: &Network, replay: &Replay) -> Vec<String> {
    let columns = [
        ("At the end", Left),
        ("Assets", Right),
        ("Liabilities", Right),
        ("Equity", Right),
        ("Rate", Left),
    ];
    let row = |bank| {
        let sheet = replay.system().balance_sheet(replay.state(), bank);
        [
            name(network, bank).into_owned(),
            assets(&sheet.assets),
            amount(&sheet.liabilities),
            assets(&sheet.equity()),
            rate(replay.state().rate(bank)),
        ]
    };
    table(columns, network.bank_ids().map(row))
}
