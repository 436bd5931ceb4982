//! The few figures that a sweep keeps of each search.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::BankId;

use crate::answer::{
    Basis, Covers, Endstate, Exploration, Fate, OutcomeKind, Outcomes, Outlook, StopReason,
    Verdict, Witness,
};

/// What the search of one scenario found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// What ended the search early. None if the verdict is proven and all endstates are counted.
    pub stop_reason: Option<StopReason>,
    /// Whether the process ends.
    pub stabilizes: Verdict,
    /// The number of endstates, if they were all counted.
    pub endstate_count: Option<BigUint>,
    /// Where the defaults below are counted: in the endstates, or for want of one in the long run.
    pub basis: Basis,
    /// It is proven to hold the fewest defaults. None for [`Basis::Nothing`].
    pub fewest: Option<RangeInclusive<usize>>,
    /// The same for the most defaults.
    pub most: Option<RangeInclusive<usize>>,
    /// The banks that are proven to be in default whatever the ordering, in order.
    pub surely_default: Vec<BankId>,
    /// Whether orderings were found that differ in who defaults.
    pub depends_on_order: bool,
}

impl Summary {
    /// The fewest defaults, if that is known exactly.
    pub fn exact_fewest(&self) -> Option<usize> {
        self.exact(self.fewest.as_ref()?)
    }

    /// The most defaults, if that is known exactly.
    pub fn exact_most(&self) -> Option<usize> {
        self.exact(self.most.as_ref()?)
    }

    fn exact(&self, range: &RangeInclusive<usize>) -> Option<usize> {
        (self.basis.exists() && range.start() == range.end()).then_some(*range.start())
    }

    pub(super) fn new(found: Exploration) -> Self {
        let either = |range: RangeInclusive<usize>| Some([range.clone(), range]);
        let (surely_default, counts) = match (&found.limit, &found.enclosure, &found.outlook) {
            (Some(limit), ..) => {
                (limit.iter().map(|&(bank, _)| bank).collect(), either(limit.len()..=limit.len()))
            }
            (_, Some(enclosure), _) => {
                let below_one = enclosure.iter().filter(|(_, range)| !range.end().is_one());
                let banks: Vec<BankId> = below_one.map(|&(bank, _)| bank).collect();
                let counts = either(banks.len()..=enclosure.len());
                (banks, counts)
            }
            (.., Some(outlook)) => {
                let defaults = |&at: &usize| outlook.banks[at].fate() == Fate::Defaults;
                let banks = (0..outlook.banks.len()).filter(defaults).map(BankId::new);
                (banks.collect(), Some(counts(&found, outlook)))
            }
            _ => (Vec::new(), None),
        };
        let (fewest, most) = counts.map(|[fewest, most]| (fewest, most)).unzip();
        let mut banks = found.outlook.iter().flat_map(|outlook| &outlook.banks);
        let depends_on_order = banks.any(|bank| bank.fate() == Fate::DependsOnOrder);
        Self {
            depends_on_order,
            stop_reason: found.stop_reason,
            stabilizes: found.stabilizes,
            basis: Basis::of(&found),
            endstate_count: found.endstate_count,
            fewest,
            most,
            surely_default,
        }
    }

    /// Narrows the counts of the endstates by those of the outcomes, or for want of an endstate
    /// takes those instead.
    pub(super) fn add(&mut self, found: &Outcomes) {
        let Some([fewest, most]) =
            found.fewest.as_ref().zip(found.most.as_ref()).map(<[_; 2]>::from)
        else {
            return;
        };
        let count = |best: &Option<Witness>| best.as_ref().map(|best| best.banks.len());
        let seen = count(&fewest.best).zip(count(&most.best));
        let (low, high) = (fewest.bound, most.bound);
        let (best, worst) = seen.unwrap_or((high, low));
        let defaults = found.banks_with(Fate::Defaults);
        let covers_all = found.covers == Covers::All;
        if seen.is_some() && !self.basis.exists() {
            self.basis = if covers_all { Basis::Outcomes } else { Basis::StableOutcomes };
            (self.fewest, self.most) = (Some(low..=best), Some(worst..=high));
            self.surely_default = defaults;
            self.depends_on_order = found.default_sets_found > 1;
        } else if covers_all && self.basis == Basis::Endstates {
            // A limit is no witness of an endstate.
            let is_end =
                |it: &Option<Witness>| it.iter().any(|it| it.kind == OutcomeKind::Endstate);
            let best = if is_end(&fewest.best) { best } else { high };
            let worst = if is_end(&most.best) { worst } else { low };
            for (own, [low, high]) in
                [(&mut self.fewest, [low, best]), (&mut self.most, [worst, high])]
            {
                *own = own.take().map(|own| low.max(*own.start())..=high.min(*own.end()));
            }
            self.surely_default.extend(defaults);
            self.surely_default.sort_unstable();
            self.surely_default.dedup();
        }
    }
}

/// Each extreme lies between its bound and the best endstate that was seen, or else the other bound.
fn counts(found: &Exploration, outlook: &Outlook) -> [RangeInclusive<usize>; 2] {
    let count = |endstate: &Option<Endstate>| endstate.as_ref().map(|end| end.defaults.len());
    let low = count(&found.fewest).unwrap_or(outlook.fewest.bound);
    let high = count(&found.most).unwrap_or(outlook.most.bound);
    let seen = [&found.fewest, &found.most, &outlook.fewest.best, &outlook.most.best];
    let seen = seen.into_iter().filter_map(count);
    [low..=seen.clone().min().unwrap_or(high), seen.max().unwrap_or(low)..=high]
}
