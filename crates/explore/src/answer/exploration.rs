//! What a search found.

use std::collections::BTreeMap;

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use seqclear_model::{BankId, Number, State};

use super::{DefaultRates, EnclosedDefaults, Engine, Outlook, StopReason, Verdict};

/// The banks below rate 1, in order, each with its rate.
pub type Defaults = Vec<(BankId, Number)>;

pub(crate) fn defaults_of(state: &State) -> Defaults {
    state.defaults().map(|(bank, rate)| (bank, rate.clone())).collect()
}

/// A reachable state in which no bank is updatable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Endstate {
    /// The banks in default, with their rates.
    pub defaults: DefaultRates,
    /// An ordering that ends here. None if it is longer than
    /// [`Options::max_ordering`](crate::Options::max_ordering).
    pub ordering: Option<Vec<BankId>>,
}

impl Endstate {
    pub(crate) fn exact(defaults: Defaults, ordering: Option<Vec<BankId>>) -> Self {
        Self { defaults: DefaultRates::Exact(defaults), ordering }
    }

    pub(crate) fn enclosed(enclosure: EnclosedDefaults, ordering: Option<Vec<BankId>>) -> Self {
        Self { defaults: DefaultRates::Enclosed(enclosure), ordering }
    }
}

/// A way of never stabilizing: after `prefix`, `cycle` can repeat for ever.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Loop {
    /// The steps that lead to the loop. None if there are more than
    /// [`Options::max_ordering`](crate::Options::max_ordering).
    pub prefix: Option<Vec<BankId>>,
    /// The steps that return to the state where they began. None if there are too many.
    pub cycle: Option<Vec<BankId>>,
    /// Whether no bank stays updatable all the way round without updating.
    pub fair: bool,
}

/// A way of never stabilizing that need not repeat a state: after `prefix`, and as long as only
/// `banks` announce, one of them is always updatable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Endless {
    /// The steps that lead there. None if there are more than
    /// [`Options::max_ordering`](crate::Options::max_ordering).
    pub prefix: Option<Vec<BankId>>,
    /// In order.
    pub banks: Vec<BankId>,
}

/// The outcomes that an answer about endstates leaves out: those of fair orderings that never end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OtherOutcomes {
    /// Whether there are some, and the figures below are attained. Otherwise those are only bounds.
    pub is_exact: bool,
    /// None of them has more defaults.
    pub most: usize,
    /// The banks that may default in one, in order.
    pub banks: Vec<BankId>,
}

/// The first states that a search visited, and the steps between them.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct StateGraph {
    /// The states, the initial one first.
    pub nodes: Vec<StateNode>,
    /// Whether these are all the reachable states.
    pub whole: bool,
}

/// One state of a [`StateGraph`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StateNode {
    /// The banks in default.
    pub defaults: Defaults,
    /// Each updatable bank, and the node that its step leads to unless that was left out. An
    /// endstate has none.
    pub steps: Vec<(BankId, Option<usize>)>,
    /// Whether the state lies on a loop within the graph.
    pub on_loop: bool,
}

/// The answer of [`explore`](crate::explore). Whatever is not proven is `None`.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Exploration {
    /// What ended the search early. None if the verdict is proven and all endstates are counted.
    pub stop_reason: Option<StopReason>,
    /// Whether the process ends.
    pub stabilizes: Verdict,
    /// Whether some fair ordering returns to a state that it has been in.
    pub fair_loop: Option<bool>,
    /// The engine that answered, or that was stopped.
    pub engine: Engine,
    /// Whether a reduction, a shortcut or the symbolic engine left states unvisited.
    pub reduced: bool,
    /// The number of states visited one by one.
    pub states: u64,
    /// The number of reachable states, where a full or a symbolic search has found them all.
    pub reachable_states: Option<BigUint>,
    /// The number of steps out of the states that were expanded.
    pub transitions: u64,
    /// The number of endstates, told apart by their rates.
    pub endstate_count: Option<BigUint>,
    /// The number of endstates that were found, which is all of them in a complete search.
    pub endstates_found: BigUint,
    /// How many of all endstates have each number of defaults, where the search knows that at no
    /// further cost.
    pub distribution: Option<BTreeMap<usize, BigUint>>,
    /// Up to [`Options::list`](crate::Options::list) of those found, fewest defaults first.
    pub endstates: Vec<Endstate>,
    /// An endstate with the fewest defaults of all.
    pub fewest: Option<Endstate>,
    /// An endstate with the most defaults of all.
    pub most: Option<Endstate>,
    /// The fewest steps to an endstate.
    pub shortest: Option<u64>,
    /// The most steps to an endstate, where every ordering is finite.
    pub longest: Option<u64>,
    /// The fewest defaulting steps on the way to an endstate.
    pub shortest_defaulting: Option<u64>,
    /// The most defaulting steps on the way to an endstate, where every ordering is finite.
    pub longest_defaulting: Option<u64>,
    /// The number of complete orderings, where every ordering is finite.
    pub orderings: Option<BigUint>,
    /// The number of ways to loop: largest sets of states that can all reach each other.
    pub loop_count: Option<u64>,
    /// A loop in each such set, up to [`Options::list`](crate::Options::list) but at least one,
    /// fair ones first. A reduced search may miss some sets, and show others twice.
    pub loops: Vec<Loop>,
    /// The rates that every fair ordering converges to without arriving.
    pub limit: Option<Defaults>,
    /// Where there is no `limit` and no endstate was found: intervals narrower than 10⁻⁹ that every
    /// fair ordering comes to stay within, for each bank that may not stay at 1.
    pub enclosure: Option<Vec<(BankId, RangeInclusive<Number>)>>,
    /// An infinite ordering that a proof found, rather than a repeated state.
    pub endless: Option<Endless>,
    /// Bounds on the endstates. None if it is proven that there is none.
    pub outlook: Option<Outlook>,
    /// None if every fair ordering ends, or comes to the `limit` or the `enclosure`.
    pub other_outcomes: Option<OtherOutcomes>,
    /// The unreduced state graph, if [`Options::graph_states`](crate::Options::graph_states) asked
    /// for it.
    pub graph: Option<StateGraph>,
}

impl Exploration {
    /// Whether the verdict is proven and all endstates are counted.
    pub fn is_complete(&self) -> bool {
        self.stop_reason.is_none()
    }
}
