//! The outcomes for a spreadsheet.

use std::io::{self, Write};

use seqclear_explore::{Outcomes, Ranges};
use seqclear_model::BankId;

use super::words::{COVERS, fate};
use crate::Scenario;
use crate::csv::{bounds, count, name, write};

pub(crate) const HEADINGS: [&str; 17] = [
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
];

/// Writes a row for each bank, in a form that is safe to open in a spreadsheet.
pub fn csv(out: &mut dyn Write, scenario: &Scenario, found: &Outcomes) -> io::Result<()> {
    let network = &scenario.network;
    let figures = |ranges: &Option<Ranges>| {
        let cells = |it: &Ranges| [&it.rate, &it.loss, &it.unpaid].map(bounds);
        ranges.as_ref().map(cells).unwrap_or_default().into_iter().flatten()
    };
    let row = |bank: BankId| {
        let outcomes = &found.banks[bank.index()];
        let observed = found.observed.iter().flat_map(|it| [it.defaults[bank.index()], it.samples]);
        let mut cells = [name(network, bank), fate(outcomes.fate).to_owned(), COVERS.to_owned()]
            .into_iter()
            .chain(figures(&outcomes.proven))
            .chain(figures(&outcomes.seen))
            .chain(observed.map(count));
        std::array::from_fn(|_| cells.next().unwrap_or_default())
    };
    write(out, network, HEADINGS, network.bank_ids().map(row))
}
