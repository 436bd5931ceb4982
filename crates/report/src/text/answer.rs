//! The sentences that a report opens with: how many banks default, and what that costs.

use std::ops::RangeInclusive;

use seqclear_explore::OtherOutcomes;
use seqclear_model::{Network, Number};

use super::amounts::Money;
use super::numbers::{count, counted};

/// What is known of the number of defaults, over all orderings.
pub(crate) struct Tally {
    pub(crate) banks: usize,
    /// It is proven to hold every count.
    pub(crate) proven: RangeInclusive<usize>,
    /// The fewest and the most that an ordering was found for, if any.
    pub(crate) seen: Option<RangeInclusive<usize>>,
    /// How many banks are proven to default in every case.
    pub(crate) always: usize,
    /// Whether two orderings were found with different banks in default.
    pub(crate) differs: bool,
}

impl Tally {
    /// The same banks default in every case.
    pub(crate) fn fixed(defaults: usize, banks: usize) -> Self {
        let proven = defaults..=defaults;
        Self { banks, seen: Some(proven.clone()), proven, always: defaults, differs: false }
    }

    /// The answer as a sentence, which starts with the `proviso` if that is not empty.
    pub(crate) fn sentence(&self, proviso: &str) -> String {
        let (low, high) = (*self.proven.start(), *self.proven.end());
        let share = match share(&self.proven, self.banks, ["defaults", "default"]) {
            _ if self.seen.is_none() && low == 0 && high > 1 => {
                format!("at most {} of {} default", count(high), counted(self.banks, "bank"))
            }
            share => share,
        };
        let always = match self.always {
            always if always == 0 || always == high => String::new(),
            always => format!(": {} in every case", count(always)),
        };
        let claim = match &self.seen {
            None if proviso.is_empty() => format!("it is proven that {share}{always}."),
            None => format!("{share}{always}."),
            Some(seen) if *seen != self.proven => format!(
                "it is proven that {share}{always}. The orderings found give {}.",
                choice(seen)
            ),
            _ if high == 0 => "no bank defaults, whatever the order.".to_owned(),
            _ if low < high => format!("{share}, depending on the order{always}."),
            _ if self.differs => format!("{share}, and the order decides which{always}."),
            _ if self.always < high => {
                format!("{share}{always}. It is unknown whether the order decides which.")
            }
            _ => format!("{share}, whatever the order."),
        };
        if proviso.is_empty() {
            claim[..1].to_uppercase() + &claim[1..]
        } else {
            format!("{proviso}, {claim}")
        }
    }
}

/// As `2 of 5 banks default`, with the verb for one bank or for any other number.
pub(crate) fn share(defaults: &RangeInclusive<usize>, banks: usize, verb: [&str; 2]) -> String {
    let verb = verb[usize::from(*defaults != (1..=1))];
    format!("{} of {} {verb}", choice(defaults), counted(banks, "bank"))
}

/// How many banks are in default in one state of an ordering.
pub(crate) fn after(steps: impl std::fmt::Display, defaults: usize, banks: usize) -> String {
    let share = match defaults {
        0 => "no bank is".to_owned(),
        _ => share(&(defaults..=defaults), banks, ["is", "are"]),
    };
    format!("After {}, {share} in default.", counted(steps, "step"))
}

/// As `8`, `8 or 9`, or `8 to 12`.
pub(crate) fn choice(counts: &RangeInclusive<usize>) -> String {
    let (low, high) = (count(counts.start()), count(counts.end()));
    match counts.end().saturating_sub(*counts.start()) {
        0 => low,
        1 => format!("{low} or {high}"),
        _ => format!("{low} to {high}"),
    }
}

/// What a report on endstates has to add, unless no other outcome can have more than its `defaults`.
pub(crate) fn other_outcomes(others: Option<&OtherOutcomes>, defaults: usize) -> Option<String> {
    let others = others.filter(|others| others.most > defaults)?;
    let verb = if others.is_exact { "give" } else { "may give" };
    let most = counted(others.most, "default");
    Some(format!("Orderings that never end {verb} up to {most}: see seqclear outcomes."))
}

/// The answer, followed by the total that is proven to be left `unpaid`, if there is any.
pub(crate) fn with_cost(
    answer: String,
    network: &Network,
    unpaid: Option<&RangeInclusive<Number>>,
) -> String {
    let money = Money::of(network);
    match unpaid.filter(|unpaid| !unpaid.end().is_zero()).map(|it| (it, money.ends(it))) {
        None => answer,
        Some((unpaid, None)) => {
            format!("{answer} The defaults leave {} unpaid.", money.range(unpaid))
        }
        Some((_, Some([low, high]))) if low == "0" => {
            format!("{answer} The defaults leave at most {high} unpaid.")
        }
        Some((_, Some([low, high]))) => {
            format!("{answer} The defaults leave between {low} and {high} unpaid.")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_count_does_not_pass_for_fixed_banks() {
        let sentence =
            |always, differs| Tally { always, differs, ..Tally::fixed(2, 5) }.sentence("");
        assert_eq!(sentence(2, false), "2 of 5 banks default, whatever the order.");
        assert_eq!(sentence(0, true), "2 of 5 banks default, and the order decides which.");
        let open =
            "2 of 5 banks default: 1 in every case. It is unknown whether the order decides which.";
        assert_eq!(sentence(1, false), open);
    }
}
