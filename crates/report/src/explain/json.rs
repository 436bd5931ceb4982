//! An explanation for a script.

use seqclear_model::{BankId, Cause, Explanation, Network, Number};
use serde::Serialize;

use super::outside_reference;
use crate::json::Exact;

/// The keys `since` and `changes` of a step. Include it with `#[serde(flatten)]`.
#[derive(Serialize)]
pub(crate) struct Why<'a> {
    since: Option<usize>,
    /// Null for a step that has no explanation.
    changes: Option<Vec<Change<'a>>>,
}

#[derive(Serialize)]
struct Change<'a> {
    side: &'static str,
    debtor: &'a str,
    creditor: &'a str,
    reference: Option<&'a str>,
    from: Exact<Number>,
    to: Exact<Number>,
    by: Exact<Number>,
    through: Vec<Through<'a>>,
}

#[derive(Serialize)]
struct Through<'a> {
    bank: &'a str,
    step: usize,
}

impl<'a> Why<'a> {
    pub(crate) fn new(network: &'a Network, why: Option<&Explanation>) -> Self {
        let name = |bank: BankId| &*network.bank(bank).name;
        let change = |Cause { entry, from, to, through, .. }: &Cause| {
            let (debtor, creditor, reference) = entry.banks(network);
            Change {
                side: if entry.is_owed() { "owed" } else { "received" },
                debtor: name(debtor),
                creditor: name(creditor),
                reference: reference.map(name).or(outside_reference(network, *entry)),
                from: Exact(from.clone()),
                to: Exact(to.clone()),
                by: Exact(to - from),
                through: through.iter().map(|&(b, step)| Through { bank: name(b), step }).collect(),
            }
        };
        let changes = why.map(|why| why.causes.iter().map(change).collect());
        Self { since: why.and_then(|why| why.since), changes }
    }
}
