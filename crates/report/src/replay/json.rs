//! A replay for a script.

use std::io::{self, Write};

use seqclear_model::{BankId, Number, Replay};
use serde::Serialize;

use crate::Scenario;
use crate::json::{Exact, Header, Names, Rates, assets, write};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    header: Header<'a>,
    complete: bool,
    stabilized: bool,
    defaults: Rates<'a>,
    updatable: Names<'a>,
    steps: Vec<StepEntry<'a>>,
    banks: Vec<BankEntry<'a>>,
}

#[derive(Serialize)]
struct StepEntry<'a> {
    bank: &'a str,
    from: Exact<&'a Number>,
    to: Exact<&'a Number>,
    assets: String,
    liabilities: Exact<&'a Number>,
    updatable: Names<'a>,
}

#[derive(Serialize)]
struct BankEntry<'a> {
    name: &'a str,
    rate: Exact<&'a Number>,
    assets: String,
    equity: String,
    liabilities: Exact<Number>,
}

/// Writes the replay as one JSON object, with every number exact.
pub fn json(
    out: &mut dyn Write,
    scenario: &Scenario,
    replay: &Replay,
    asked: usize,
) -> io::Result<()> {
    let network = &scenario.network;
    let steps = replay.steps().iter().map(|step| StepEntry {
        bank: &network.bank(step.bank).name,
        from: Exact(&step.from),
        to: Exact(&step.to),
        assets: assets(&step.balance_sheet.assets),
        liabilities: Exact(&step.balance_sheet.liabilities),
        updatable: Names(network, &step.updatable),
    });
    let banks = network.bank_ids().map(|bank| {
        let sheet = replay.system().balance_sheet(replay.state(), bank);
        BankEntry {
            name: &network.bank(bank).name,
            rate: Exact(replay.state().rate(bank)),
            assets: assets(&sheet.assets),
            equity: assets(&sheet.equity()),
            liabilities: Exact(sheet.liabilities),
        }
    });
    let updatable: Vec<BankId> = replay.updatable().collect();
    let defaults: Vec<_> = replay.state().defaults().map(|(b, rate)| (b, rate.clone())).collect();
    let report = Report {
        header: Header::new(scenario),
        complete: replay.steps().len() == asked,
        stabilized: updatable.is_empty(),
        defaults: Rates(network, &defaults),
        updatable: Names(network, &updatable),
        steps: steps.collect(),
        banks: banks.collect(),
    };
    write(out, &report)
}
