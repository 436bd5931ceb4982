//! The parts into which a network's losses can be split.

use std::ops::RangeInclusive;

use seqclear_explore::Split;
use seqclear_model::{Bank, DefaultCosts, Network, Number};

/// Some who bear the loss.
pub(crate) struct Bearer {
    pub(crate) heading: &'static str,
    pub(crate) name: &'static str,
    /// The start of a sentence that ends in their loss.
    pub(crate) lead: &'static str,
    pub(crate) loss: fn(&Split) -> &RangeInclusive<Number>,
}

/// Those that the network has.
pub(crate) fn bearers(network: &Network) -> Vec<Bearer> {
    let has = |owed: fn(&Bank) -> &Number| network.banks().iter().any(|it| !owed(it).is_zero());
    let has_seniors = has(|bank| &bank.senior_liabilities);
    let (name, lead) = match has_seniors {
        true => ("other outside creditors", "Other outside creditors lose"),
        false => ("outside creditors", "Outside creditors lose"),
    };
    let bearers = [
        Some(Bearer {
            heading: "Owners",
            name: "banks' owners",
            lead: "Banks' owners lose",
            loss: |it| &it.owners,
        }),
        has_seniors.then_some(Bearer {
            heading: "Senior",
            name: "senior creditors",
            lead: "Senior creditors lose",
            loss: |it| &it.senior,
        }),
        has(|bank| &bank.external_liabilities).then_some(Bearer {
            heading: "Outside",
            name,
            lead,
            loss: |it| &it.outside,
        }),
    ];
    bearers.into_iter().flatten().collect()
}

pub(crate) fn has_default_costs(network: &Network) -> bool {
    network.bank_ids().any(|bank| network.default_costs_of(bank) != DefaultCosts::default())
}
