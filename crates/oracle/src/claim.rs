//! Seeded conditions, with a reading of their own on the oracle's graph.

use fastrand::Rng;
use num_rational::BigRational;
use seqclear_model::{BankId, Comparison, Condition, Number};

use crate::{Graph, State};

const COMPARISONS: [Comparison; 6] = [
    Comparison::Less,
    Comparison::AtMost,
    Comparison::Equal,
    Comparison::Unequal,
    Comparison::AtLeast,
    Comparison::Greater,
];

/// A [`Condition`], which the oracle reads in its own way.
#[derive(Debug, Clone)]
#[expect(missing_docs, reason = "they are those of a condition")]
pub enum Claim {
    Rate(BankId, Comparison, BigRational),
    Updatable(BankId),
    Defaults(Comparison, usize),
    Endstate,
    Not(Box<Claim>),
    And(Vec<Claim>),
    Or(Vec<Claim>),
}

fn compares<T: Ord>(left: &T, comparison: Comparison, right: &T) -> bool {
    match comparison {
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Equal => left == right,
        Comparison::Unequal => left != right,
        Comparison::AtLeast => left >= right,
        Comparison::Greater => left > right,
    }
}

impl Claim {
    /// One that is false at the start, if a few tries give one. Every other seed describes a part of
    /// one or two of the graph's states, which leaves few ways to it or none.
    pub fn seeded(seed: u64, graph: &Graph) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut make = || match seed % 2 {
            0 => Self::random(rng, graph, 3),
            _ => {
                let states = [(); 2].map(|()| rng.usize(..graph.states.len()));
                let (parts, strays) = (rng.usize(2..=4), rng.bool());
                let part = |_| {
                    let (at, atom) =
                        (states[usize::from(strays && rng.bool())], Self::atom(rng, graph));
                    if atom.holds_at(graph, at) { atom } else { Self::Not(Box::new(atom)) }
                };
                Self::And((0..parts).map(part).collect())
            }
        };
        (0..5).map(|_| make()).find(|claim| !claim.holds_at(graph, 0)).unwrap_or_else(make)
    }

    fn random(rng: &mut Rng, graph: &Graph, depth: usize) -> Self {
        let kind = if depth == 0 { 0 } else { rng.u8(..7) };
        let mut parts = |n| Vec::from_iter((0..n).map(|_| Self::random(rng, graph, depth - 1)));
        match kind {
            0 | 1 => Self::atom(rng, graph),
            2 => Self::Not(Box::new(parts(1).remove(0))),
            3 => Self::Or(parts(2)),
            more => Self::And(parts(usize::from(more) / 2)),
        }
    }

    fn atom(rng: &mut Rng, graph: &Graph) -> Self {
        let state = &graph.states[rng.usize(..graph.states.len())];
        let steps = &graph.steps[rng.usize(..graph.states.len())];
        let any = BankId::new(rng.usize(..state.rates.len()));
        let bank = rng.choice(steps).map_or(any, |step| step.0);
        let comparison = COMPARISONS[rng.usize(..6)];
        match rng.u8(..12) {
            0..4 => Self::Rate(bank, Comparison::Less, BigRational::from_integer(1.into())),
            4..6 => Self::Rate(bank, comparison, state.rates[bank.index()].clone()),
            6 => Self::Rate(any, comparison, (&Number::fraction(rng.i64(0..=4), 4)).into()),
            7 | 8 => Self::Updatable(bank),
            9 => Self::Defaults(comparison, state.defaults().len() + rng.usize(..2)),
            _ => Self::Endstate,
        }
    }

    /// Whether it holds in this state of the graph.
    pub fn holds_at(&self, graph: &Graph, at: usize) -> bool {
        self.holds(&graph.states[at], &Vec::from_iter(graph.steps[at].iter().map(|step| step.0)))
    }

    /// Whether it holds in a state in which these banks are updatable.
    pub fn holds(&self, state: &State, updatable: &[BankId]) -> bool {
        match self {
            Self::Rate(bank, how, rate) => compares(&state.rates[bank.index()], *how, rate),
            Self::Updatable(bank) => updatable.contains(bank),
            Self::Defaults(how, count) => compares(&state.defaults().len(), *how, count),
            Self::Endstate => updatable.is_empty(),
            Self::Not(inner) => !inner.holds(state, updatable),
            Self::And(parts) => parts.iter().all(|part| part.holds(state, updatable)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(state, updatable)),
        }
    }

    /// The same, for the code under test.
    pub fn condition(&self) -> Condition {
        match self {
            Self::Rate(bank, how, rate) => Condition::rate(*bank, *how, rate.into()),
            Self::Updatable(bank) => Condition::updatable(*bank),
            Self::Defaults(how, count) => Condition::defaults(*how, *count),
            Self::Endstate => Condition::endstate(),
            Self::Not(inner) => !inner.condition(),
            Self::And(parts) => Condition::all(parts.iter().map(Self::condition)),
            Self::Or(parts) => Condition::any(parts.iter().map(Self::condition)),
        }
    }
}
