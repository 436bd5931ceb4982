//! What a reduced search says of the whole network: its parts' results, multiplied.

use super::{Evidence, Schedule};
use crate::answer::{Endless, Exploration};
use crate::runs::fairness;
use crate::spaces::product::{Lister, Product};
use crate::support::Stopped;

pub(super) fn evidence(schedule: &Schedule, product: Result<Box<Product>, Stopped>) -> Evidence {
    let Schedule { system, options, budget, .. } = *schedule;
    let blank = Exploration { reduced: true, states: 1, ..Exploration::default() };
    let product = match product {
        Ok(product) => product,
        Err(Stopped { reason }) => {
            return Evidence::new(system, Exploration { stop_reason: Some(reason), ..blank });
        }
    };
    let endless = product.endless().map(|[prefix, banks]| Endless {
        prefix: (prefix.len() <= options.max_ordering).then_some(prefix),
        banks,
    });
    let mut found = Exploration {
        states: product.states(),
        transitions: product.transitions(),
        endstates_found: product.endstates_found(),
        endstate_count: product.endstate_count(),
        distribution: product.distribution(),
        endless,
        ..blank
    };
    let lassos: Vec<_> = product.lassos().take(options.list.max(1)).collect();
    let ends = found.endstates_found.bits() > 0;
    let goes_on = found.endless.is_some() || !lassos.is_empty();
    if let Some(reason) = product.stop_reason() {
        budget.stop(reason);
        budget.begin_grace();
    }
    let checked = fairness::report(system, lassos, options, budget, &mut found);
    let mut evidence = Evidence::new(system, found);
    evidence.is_finite |= ends && !goes_on && product.stop_reason().is_none();
    let list =
        || Lister::new(&product, system, options, budget)?.list(options.list, &mut evidence.found);
    let listed = ends.then(list).transpose();
    evidence.found.stop_reason =
        budget.reason().or(checked.err().or(listed.err()).map(|it| it.reason));
    evidence
}
