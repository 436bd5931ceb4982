//! The figures of the whole, from those of the parts.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigUint;
use seqclear_model::BankId;

use super::Product;
use crate::answer::StopReason;
use crate::runs::fairness::Lasso;
use crate::support::ending;

/// With more endstates than 2 to this power, their distribution is not worked out.
const DISTRIBUTION_BITS: u64 = 512;

impl Product {
    /// Whether it is proven that no endstate is as wanted.
    fn is_empty(&self) -> bool {
        self.parts.last().is_some_and(|part| part.whole && part.ends.is_empty())
    }

    /// Whether all the endstates that were wanted are known.
    pub(super) fn is_whole(&self) -> bool {
        debug_assert!(self.paused.is_none());
        self.is_empty() || self.parts.iter().all(|part| part.whole)
    }

    pub(crate) fn stop_reason(&self) -> Option<StopReason> {
        let relevant = if self.is_empty() { self.parts.len() - 1 } else { 0 };
        self.parts[relevant..].iter().find_map(|part| part.stop_reason)
    }

    pub(crate) fn states(&self) -> u64 {
        let within: u64 = self.parts.iter().map(|part| part.visited.states - 1).sum();
        1 + within + u64::from(!self.prefix.is_empty())
    }

    pub(crate) fn transitions(&self) -> u64 {
        let within: u64 = self.parts.iter().map(|part| part.visited.transitions).sum();
        within + u64::from(!self.prefix.is_empty())
    }

    pub(crate) fn endstates_found(&self) -> BigUint {
        self.parts.iter().map(|part| BigUint::from(part.ends.len())).product()
    }

    /// None unless they were all found.
    pub(crate) fn endstate_count(&self) -> Option<BigUint> {
        self.is_whole().then(|| self.endstates_found())
    }

    /// The defaults outside the parts and the shared tail.
    pub(super) fn settled_defaults(&self) -> usize {
        let members = self.parts.iter().flat_map(|p| p.members().map(|bank| p.part.global(bank)));
        let moving = members.chain(self.shared.iter().flatten().copied());
        self.state.defaults().count() - moving.filter(|&b| !self.state.rate(b).is_one()).count()
    }

    /// Convolves the parts' distributions, where there is no shared tail and they are few enough.
    pub(crate) fn distribution(&self) -> Option<BTreeMap<usize, BigUint>> {
        let is_cheap = (1..=DISTRIBUTION_BITS).contains(&self.endstate_count()?.bits());
        (is_cheap && self.shared.is_empty()).then_some(())?;
        let (mut total, mut shift) = (BTreeMap::from([(0, 1_u8.into())]), self.settled_defaults());
        for part in &self.parts {
            if let [(_, defaults)] = part.ends[..] {
                shift += defaults as usize;
                continue;
            }
            let mut next = BTreeMap::<usize, BigUint>::new();
            for group in part.ends.chunk_by(|a, b| a.1 == b.1) {
                for (defaults, ways) in &total {
                    *next.entry(defaults + group[0].1 as usize).or_default() += ways * group.len();
                }
            }
            total = next;
        }
        Some(total.into_iter().map(|(defaults, ways)| (defaults + shift, ways)).collect())
    }

    /// Steps, and banks among which one is always updatable from there on while only they move.
    pub(crate) fn endless(&self) -> Option<[Vec<BankId>; 2]> {
        let [steps, banks] = self.parts.iter().find_map(|part| part.infinite.endless.as_ref())?;
        Some([[&self.prefix[..], steps].concat(), banks.clone()])
    }

    pub(crate) fn lassos(&self) -> impl Iterator<Item = Lasso> {
        self.parts.iter().flat_map(|part| &part.infinite.loops).map(|Lasso { prefix, cycle }| {
            Lasso { prefix: [&self.prefix[..], prefix].concat(), cycle: cycle.clone() }
        })
    }
}

/// For the log.
impl fmt::Display for Product {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(paused) = &self.paused {
            return write!(formatter, "paused after {} states", paused.search.visited.states);
        }
        let (ending, parts) = (ending(self.stop_reason()), self.parts.len() + self.waiting.len());
        write!(formatter, "{ending} after {} states in {parts} parts", self.states())
    }
}
