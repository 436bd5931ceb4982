//! The outcomes for a spreadsheet.

use std::io::{self, Write};

use seqclear_explore::{Outcomes, Ranges};
use seqclear_model::{BankId, BankImpact};

use super::words::{COVERS, fate};
use crate::Scenario;
use crate::csv::{bounds, count, filled, impact, name, write, yes_or_no};

pub(crate) const HEADINGS: [&str; 42] = [
    "bank",
    "fate",
    "covers",
    "rate_at_least",
    "rate_at_most",
    "loss_at_least",
    "loss_at_most",
    "unpaid_at_least",
    "unpaid_at_most",
    "lowest_rate_seen",
    "highest_rate_seen",
    "lowest_loss_seen",
    "highest_loss_seen",
    "lowest_unpaid_seen",
    "highest_unpaid_seen",
    "observed_defaults",
    "samples",
    "equity_before",
    "shock",
    "fails_alone",
    "unit",
    "below_floor",
    "equity_at_least",
    "equity_at_most",
    "destroyed_at_least",
    "destroyed_at_most",
    "owners_loss_at_least",
    "owners_loss_at_most",
    "senior_loss_at_least",
    "senior_loss_at_most",
    "outside_loss_at_least",
    "outside_loss_at_most",
    "lowest_equity_seen",
    "highest_equity_seen",
    "lowest_destroyed_seen",
    "highest_destroyed_seen",
    "lowest_owners_loss_seen",
    "highest_owners_loss_seen",
    "lowest_senior_loss_seen",
    "highest_senior_loss_seen",
    "lowest_outside_loss_seen",
    "highest_outside_loss_seen",
];

/// Writes a row for each bank, in a form that is safe to open in a spreadsheet.
pub fn csv(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    let (network, impacts) = (&scenario.network, scenario.impact().banks);
    let figures = |ranges: &Option<Ranges>| {
        let cells = |it: &Ranges| [&it.rate, &it.loss, &it.unpaid].map(bounds);
        ranges.as_ref().map(cells).unwrap_or_default().into_iter().flatten()
    };
    let row = |bank: BankId| {
        let (outcomes, own) = (&found.banks[bank.index()], &impacts[bank.index()]);
        let observed =
            found.observed.as_ref().map(|it| [it.defaults[bank.index()], it.samples].map(count));
        let accounts = [&outcomes.proven, &outcomes.seen]
            .map(|ranges| ranges.as_ref().map(|it| accounts(it, own)).unwrap_or_default());
        let cells = [name(network, bank), fate(outcomes.fate).to_owned(), COVERS.to_owned()]
            .into_iter()
            .chain(figures(&outcomes.proven))
            .chain(figures(&outcomes.seen))
            .chain(observed.unwrap_or_default())
            .chain(impact(network, own))
            .chain([yes_or_no(outcomes.proven.as_ref().and_then(|it| it.is_below_floor))])
            .chain(accounts.into_iter().flatten().flatten());
        filled(cells)
    };
    write(out, network, HEADINGS, network.bank_ids().map(row))
}

fn accounts(ranges: &Ranges, impact: &BankImpact) -> [[String; 2]; 5] {
    let (equity, accounts) = (ranges.equity_after(impact), &ranges.accounts);
    [
        equity.as_ref().map_or_else(|| ["inf"; 2].map(String::from), bounds),
        bounds(&accounts.destroyed),
        bounds(&ranges.owners_loss(impact)),
        bounds(&accounts.senior_loss),
        bounds(&accounts.outside_loss),
    ]
}
