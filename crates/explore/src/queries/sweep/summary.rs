//! The few figures that a sweep keeps of each scenario.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::BankId;

use crate::answer::{Basis, Fate, Observed, OutcomeExtreme, Outcomes, StopReason, Verdict};

/// The outcomes of one scenario. What it proves holds for every fair ordering, except in `at_rest`.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Summary {
    /// As [`Outcomes::stop_reason`].
    pub stop_reason: Option<StopReason>,
    /// Whether the process ends, where that came cheaply.
    pub stabilizes: Verdict,
    /// The number of endstates, likewise.
    #[serde(with = "digits")]
    pub endstate_count: Option<BigUint>,
    /// Whether every fair ordering comes to rest, if that is proven either way.
    pub settles: Option<bool>,
    /// [`Basis::Outcomes`], or the one kind that all outcomes are proven to be of.
    pub basis: Basis,
    /// Holds the fewest defaults. It runs from their bound to the best witness.
    pub fewest: RangeInclusive<usize>,
    /// Holds the most defaults. It runs from the worst witness to their bound.
    pub most: RangeInclusive<usize>,
    /// The same two for the orderings that come to rest. None if it is proven that none does.
    pub at_rest: Option<[RangeInclusive<usize>; 2]>,
    /// The banks that are proven to default whatever the ordering, in order.
    pub surely_default: Vec<BankId>,
    /// Whether orderings were found that differ in who defaults.
    pub depends_on_order: bool,
    /// As [`Outcomes::observed`], without `defaults` and `default_sets`. None without swaps, as the
    /// order then changes nothing.
    pub observed: Option<Observed>,
}

impl Summary {
    /// The fewest defaults, if that is known exactly.
    pub fn exact_fewest(&self) -> Option<usize> {
        exact(&self.fewest)
    }

    /// The most defaults, if that is known exactly.
    pub fn exact_most(&self) -> Option<usize> {
        exact(&self.most)
    }

    pub(super) fn new(found: Outcomes) -> Self {
        let [fewest, most] = ranges(&found.fewest, &found.most);
        let surely_default = found.banks_with(Fate::Defaults);
        let depends_on_order = found.depends_on_order();
        let tally = |it| Observed { defaults: Vec::new(), default_sets: Vec::new(), ..it };
        Self {
            stop_reason: found.stop_reason,
            stabilizes: found.stabilizes,
            endstate_count: found.endstate_count,
            settles: found.settles,
            basis: basis(found.stabilizes, found.settles),
            fewest,
            most,
            at_rest: found.at_rest.map(|at_rest| ranges(&at_rest.fewest, &at_rest.most)),
            surely_default,
            depends_on_order,
            observed: found.observed.map(tally),
        }
    }
}

fn exact(range: &RangeInclusive<usize>) -> Option<usize> {
    (range.start() == range.end()).then_some(*range.start())
}

fn basis(stabilizes: Verdict, settles: Option<bool>) -> Basis {
    match stabilizes {
        Verdict::Always => Basis::Endstates,
        Verdict::Never if settles == Some(true) => Basis::Limit,
        _ => Basis::Outcomes,
    }
}

/// Each extreme lies between its bound and its witness, or without one the other bound.
fn ranges(fewest: &OutcomeExtreme, most: &OutcomeExtreme) -> [RangeInclusive<usize>; 2] {
    let count = |it: &OutcomeExtreme, or| it.best.as_ref().map_or(or, |best| best.banks.len());
    [fewest.bound..=count(fewest, most.bound), count(most, fewest.bound)..=most.bound]
}

/// A count of any size through serde.
mod digits {
    use num_bigint::BigUint;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(
        count: &Option<BigUint>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        count.as_ref().map(BigUint::to_u32_digits).serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<BigUint>, D::Error> {
        Ok(Option::deserialize(deserializer)?.map(BigUint::new))
    }
}
