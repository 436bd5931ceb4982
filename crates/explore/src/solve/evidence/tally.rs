//! What came of random orderings, which are followed in floats.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use seqclear_model::{BankId, Number};

use super::Evidence;
use crate::answer::{Observed, Spread};
use crate::bounds::fates::{Hull, Unit};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::solve) struct End {
    /// The banks in default in the long run.
    pub(in crate::solve) defaults: Vec<usize>,
    pub(in crate::solve) converges: bool,
}

/// The orderings with one end.
pub(in crate::solve) struct Group {
    /// The seed of the first.
    pub(in crate::solve) seed: u64,
    /// What each left unpaid.
    pub(in crate::solve) unpaid: Vec<f64>,
}

pub(in crate::solve) struct Tally {
    pub(in crate::solve) groups: BTreeMap<End, Group>,
    /// Of what is unpaid.
    pub(in crate::solve) unit: Unit,
}

impl Tally {
    /// The tally of the orderings that agree with what is proven. Any other was cut off before it
    /// had its outcome, or was misled by rounding.
    pub(super) fn observed(&self, evidence: &Evidence, list: usize) -> Observed {
        let proof = &evidence.all.proof;
        let mut observed = Observed { defaults: vec![0; proof.fates.len()], ..<_>::default() };
        let (mut sets, mut counts, mut unpaid) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        for (End { defaults, converges }, group) in &self.groups {
            let times = group.unpaid.len() as u64;
            // An ordering that was still moving comes to rest in the end, if all do.
            let rests = *converges || evidence.settles == Some(true);
            if !(if rests { &evidence.at_rest.proof } else { proof }).allows(defaults) {
                observed.discarded += times;
                continue;
            }
            observed.samples += times;
            observed.unsettled += if rests { 0 } else { times };
            defaults.iter().for_each(|&bank| observed.defaults[bank] += times);
            *sets.entry(defaults).or_default() += times;
            *counts.entry(defaults.len()).or_default() += times;
            unpaid.extend(&group.unpaid);
        }
        let mut sets = Vec::from_iter(sets);
        sets.sort_by_key(|&(banks, times)| (Reverse(times), banks.len()));
        let set = |(banks, times): (&Vec<usize>, u64)| {
            (banks.iter().copied().map(BankId::new).collect(), times)
        };
        observed.default_sets = sets.into_iter().take(list).map(set).collect();
        observed.counts = counts.into_iter().collect();
        let proven = proof.hull.as_ref().map(Hull::total);
        observed.unpaid = spread(unpaid, |amount| match &proven {
            Some(proven) => {
                self.unit.times(amount).clamp(proven.start().clone(), proven.end().clone())
            }
            None => self.unit.times(amount),
        });
        observed
    }
}

/// `within` takes back the errors of floats.
fn spread(mut amounts: Vec<f64>, within: impl Fn(Number) -> Number) -> Option<Spread> {
    amounts.sort_by(f64::total_cmp);
    let amount =
        |at: usize| Some(within(format!("{:.5e}", amounts.get(at)?.max(0.0)).parse().ok()?));
    let last = amounts.len().checked_sub(1)?;
    Some(Spread { lowest: amount(0)?, median: amount(last / 2)?, highest: amount(last)? })
}
