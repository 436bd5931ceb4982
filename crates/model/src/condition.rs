//! Statements about one state, such as "u and v are both in default".

use std::cmp::Ordering;
use std::ops::Not;

use crate::{BankId, Interrupted, Number, State, System};

/// How a rate or a count is compared with a given value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

impl Comparison {
    /// Whether it holds of something that compares so with the value.
    #[doc(hidden)]
    #[inline]
    pub fn admits(self, ordering: Ordering) -> bool {
        match self {
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::AtLeast => ordering.is_ge(),
            Self::Greater => ordering.is_gt(),
        }
    }

    /// The answer for everything from `low` to `high`, if that is one answer.
    #[doc(hidden)]
    #[inline]
    pub fn throughout<T: Ord>(self, low: &T, high: &T, value: &T) -> Option<bool> {
        let (first, last) = (low.cmp(value), high.cmp(value));
        let answer = self.admits(first);
        let is_passed = first.is_lt() && last.is_gt();
        let differs =
            self.admits(last) != answer || is_passed && self.admits(Ordering::Equal) != answer;
        (!differs).then_some(answer)
    }
}

/// A condition without `not`, `and` or `or`.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Atom {
    Rate(BankId, Comparison, Number),
    Updatable(BankId),
    Defaults(Comparison, usize),
    Endstate,
}

/// A statement that holds in some states and not in others.
///
/// ```
/// use seqclear_model::{Bank, Condition, Model, NetworkBuilder, System};
///
/// let mut builder = NetworkBuilder::new();
/// let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
/// let system = System::new(&builder.build()?, Model::reversible());
///
/// let is_about_to_fail = Condition::all([Condition::updatable(u), !Condition::in_default(u)]);
/// assert!(is_about_to_fail.holds(&system, &system.initial_state())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition(Shape);

/// Each `not` is pushed down to an atom.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Shape {
    /// With the answer that is wanted of it.
    Atom(Atom, bool),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Its outermost part.
    #[doc(hidden)]
    pub fn shape(&self) -> &Shape {
        &self.0
    }

    /// The bank's announced rate is below 1.
    pub fn in_default(bank: BankId) -> Self {
        Self::rate(bank, Comparison::Less, Number::ONE)
    }

    /// The bank's announced rate compares so with this one.
    pub fn rate(bank: BankId, comparison: Comparison, rate: Number) -> Self {
        Self(Shape::Atom(Atom::Rate(bank, comparison, rate), true))
    }

    /// The bank can announce.
    pub fn updatable(bank: BankId) -> Self {
        Self(Shape::Atom(Atom::Updatable(bank), true))
    }

    /// The number of banks in default compares so with this one.
    pub fn defaults(comparison: Comparison, count: usize) -> Self {
        Self(Shape::Atom(Atom::Defaults(comparison, count), true))
    }

    /// No bank is updatable.
    pub fn endstate() -> Self {
        Self(Shape::Atom(Atom::Endstate, true))
    }

    /// Each of these holds.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(conditions, Shape::All)
    }

    /// At least one of these holds.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(conditions, Shape::Any)
    }

    fn joined(conditions: impl IntoIterator<Item = Self>, join: fn(Vec<Self>) -> Shape) -> Self {
        match <[Self; 1]>::try_from(Vec::from_iter(conditions)) {
            Ok([only]) => only,
            Err(parts) => Self(join(parts)),
        }
    }

    /// Whether it holds in this state.
    ///
    /// # Panics
    ///
    /// If it names a bank that the network does not [contain](crate::Network::contains).
    pub fn holds(&self, system: &System, state: &State) -> Result<bool, Interrupted> {
        let by_rates = |atom: &Atom| atom.between(state.rates(), state.rates());
        if let Some(answer) = self.decide(&by_rates) {
            return Ok(answer);
        }
        let updatable = system.updatable(state)?;
        let exactly = |atom: &Atom| match atom {
            Atom::Updatable(bank) => Some(updatable.binary_search_by_key(bank, |it| it.0).is_ok()),
            Atom::Endstate => Some(updatable.is_empty()),
            _ => by_rates(atom),
        };
        Ok(self.decide(&exactly) == Some(true))
    }

    /// The answer, if it follows from those of the atoms that are `known` (Kleene's logic).
    #[doc(hidden)]
    pub fn decide(&self, known: &impl Fn(&Atom) -> Option<bool>) -> Option<bool> {
        let (parts, decisive) = match &self.0 {
            Shape::Atom(atom, wanted) => return known(atom).map(|answer| answer == *wanted),
            Shape::All(parts) => (parts, false),
            Shape::Any(parts) => (parts, true),
        };
        let mut answer = Some(!decisive);
        for part in parts {
            match part.decide(known) {
                Some(found) if found == decisive => return Some(decisive),
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }

    /// For a condition that is false `now`: an atom whose change could help to make it true, among
    /// those that are not known to stay as they are `later`. None if it stays false.
    #[doc(hidden)]
    pub fn open_atom(
        &self,
        now: &impl Fn(&Atom) -> Option<bool>,
        later: &impl Fn(&Atom) -> Option<bool>,
    ) -> Option<&Atom> {
        if self.decide(later) == Some(false) || self.decide(now) == Some(true) {
            return None;
        }
        match &self.0 {
            Shape::Atom(atom, _) => Some(atom),
            Shape::All(parts) | Shape::Any(parts) => {
                parts.iter().find_map(|part| part.open_atom(now, later))
            }
        }
    }

    /// Each atom, with the answer that makes the condition more true.
    #[doc(hidden)]
    pub fn atoms(&self) -> Vec<(&Atom, bool)> {
        match &self.0 {
            Shape::Atom(atom, wanted) => vec![(atom, *wanted)],
            Shape::All(parts) | Shape::Any(parts) => parts.iter().flat_map(Self::atoms).collect(),
        }
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        let negated = |parts: Vec<Self>| parts.into_iter().map(Self::not).collect();
        Self(match self.0 {
            Shape::Atom(atom, wanted) => Shape::Atom(atom, !wanted),
            Shape::All(parts) => Shape::Any(negated(parts)),
            Shape::Any(parts) => Shape::All(negated(parts)),
        })
    }
}

impl Atom {
    /// The bank that it names.
    pub fn bank(&self) -> Option<BankId> {
        match self {
            Self::Rate(bank, ..) | Self::Updatable(bank) => Some(*bank),
            Self::Defaults(..) | Self::Endstate => None,
        }
    }

    /// Its answer wherever each bank's rate lies from `low` to `high`, if the rates decide it.
    pub fn between(&self, low: &[Number], high: &[Number]) -> Option<bool> {
        let defaults = |rates: &[Number]| rates.iter().filter(|rate| !rate.is_one()).count();
        match self {
            Self::Rate(bank, comparison, rate) => {
                comparison.throughout(&low[bank.index()], &high[bank.index()], rate)
            }
            Self::Defaults(comparison, count) => {
                comparison.throughout(&defaults(high), &defaults(low), count)
            }
            Self::Updatable(_) | Self::Endstate => None,
        }
    }
}
