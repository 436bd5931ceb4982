//! One scenario: its states are searched, and its outcomes fill in the counts that are left open.

use std::time::Instant;

use seqclear_model::{Model, Network, System};

use super::Summary;
use crate::answer::{Basis, Limits, Options, OutcomeOptions, StopReason};
use crate::queries::outcomes::outcomes;
use crate::runs::has_short_rates;
use crate::solve::explore_alone;
use crate::tuning::{LONG_RATES_TIME, OUTCOMES_SHARES};

/// If it `is_patient`, the search of states is not given up early.
pub(super) fn summarise(
    network: &Network,
    model: &Model,
    options: &Options,
    is_patient: bool,
) -> Summary {
    if network.swaps().is_empty() {
        return Summary::new(explore_alone(network, model, options));
    }
    let (start, whole) = (Instant::now(), options.limits.timeout);
    let within =
        |timeout| Options { limits: Limits { timeout, ..options.limits }, ..options.clone() };
    let is_long = !has_short_rates(&System::new(network, model.clone()));
    let reserve = whole.mul_f64(OUTCOMES_SHARES[usize::from(is_long)]);
    let is_hasty = is_long && !is_patient;
    let time = if is_hasty { LONG_RATES_TIME.min(whole - reserve) } else { whole - reserve };
    let mut summary = Summary::new(explore_alone(network, model, &within(time)));
    let is_counted = summary.exact_fewest().and(summary.exact_most()).is_some();
    let has_no_outcome =
        summary.stop_reason.is_none() && summary.basis == Basis::Nothing && !is_long;
    if !is_counted && !has_no_outcome {
        let search = within(whole.saturating_sub(start.elapsed()).max(reserve));
        let found = outcomes(network, model, &OutcomeOptions { search, ..<_>::default() });
        summary.add(&found);
        summary.stop_reason = summary.stop_reason.or(found.stop_reason);
    }
    let is_counted = summary.exact_fewest().and(summary.exact_most()).is_some();
    if is_counted && is_hasty && summary.stop_reason == Some(StopReason::Time) {
        summary.stop_reason = Some(StopReason::Inconclusive);
    }
    summary
}
