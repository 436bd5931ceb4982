//! The few figures that a sweep keeps of each scenario.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::{BankId, Impact, Network};

use crate::answer::{Basis, Fate, Observed, OutcomeExtreme, Outcomes, Split, StopReason, Verdict};

/// The banks of which something holds in an outcome.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct BankGroup {
    /// Those of which it is proven whatever the ordering, in order.
    pub surely: Vec<BankId>,
    /// Holds their number in every outcome.
    pub count: RangeInclusive<usize>,
}

impl BankGroup {
    /// From whether it holds of each bank, where that is known.
    fn new(marks: impl Iterator<Item = Option<bool>>) -> Self {
        let (mut surely, mut possibly) = (Vec::new(), 0);
        for (at, mark) in marks.enumerate() {
            surely.extend((mark == Some(true)).then_some(BankId::new(at)));
            possibly += usize::from(mark != Some(false));
        }
        Self { count: surely.len()..=possibly, surely }
    }

    /// Narrows the count, given that of the other banks in default and that of all.
    fn narrow(&mut self, others: &RangeInclusive<usize>, all: &RangeInclusive<usize>) {
        let low = all.start().saturating_sub(*others.end()).max(*self.count.start());
        self.count = low..=all.end().saturating_sub(*others.start()).min(*self.count.end());
    }
}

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
    /// The banks in default that [fail from the shock alone](seqclear_model::BankImpact::fails_alone).
    pub from_shock: BankGroup,
    /// The other banks in default.
    pub by_contagion: BankGroup,
    /// The banks that pay in full, and are below their capital floor.
    pub below_floor: BankGroup,
    /// Where the loss comes from, and who bears it. None if a limit left nothing proven of that.
    pub split: Option<Split>,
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

    pub(super) fn new(network: &Network, found: &Outcomes, impact: &Impact) -> Self {
        let [fewest, most] = ranges(&found.fewest, &found.most);
        let [mut from_shock, mut by_contagion] = [true, false].map(|alone| {
            BankGroup::new(found.banks.iter().zip(&impact.banks).map(|(bank, own)| {
                let is_known = matches!(bank.fate, Fate::Defaults | Fate::Survives);
                let defaults = is_known.then_some(bank.fate == Fate::Defaults);
                if own.fails_alone == alone { defaults } else { Some(false) }
            }))
        });
        let all = *fewest.start()..=*most.end();
        from_shock.narrow(&by_contagion.count, &all);
        by_contagion.narrow(&from_shock.count, &all);
        let below_floor = found.banks.iter().zip(network.banks()).map(|(bank, own)| {
            if own.capital_floor.is_zero() || bank.fate == Fate::Defaults {
                return Some(false);
            }
            bank.proven.as_ref()?.is_below_floor
        });
        let tally = |it| Observed { defaults: Vec::new(), default_sets: Vec::new(), ..it };
        Self {
            stop_reason: found.stop_reason,
            stabilizes: found.stabilizes,
            endstate_count: found.endstate_count.clone(),
            settles: found.settles,
            basis: basis(found.stabilizes, found.settles),
            fewest,
            most,
            at_rest: found.at_rest.as_ref().map(|at_rest| ranges(&at_rest.fewest, &at_rest.most)),
            surely_default: found.banks_with(Fate::Defaults),
            from_shock,
            by_contagion,
            below_floor: BankGroup::new(below_floor),
            split: found.accounts.as_ref().map(|accounts| accounts.split(impact)),
            depends_on_order: found.depends_on_order(),
            observed: found.observed.clone().map(tally),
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
