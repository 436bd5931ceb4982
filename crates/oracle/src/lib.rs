//! The naive explorer that seqclear's fast paths are tested against, and networks to test on.
//!
//! It is written to be obviously right, not fast. It reads a `Network` and a `Model` and shares no
//! logic with the crates that it checks.
//!
//! ```
//! use seqclear_oracle::{Cap, Oracle, Verdict, cases, model};
//!
//! let oracle = Oracle::new(&cases::figure("fig02"), &model("reversible"));
//! let graph = oracle.explore(Cap::default()).expect("a small space");
//! assert_eq!(graph.states.len(), 4);
//! assert_eq!(graph.verdict(), Verdict::Never);
//! ```

pub mod cases;
mod claim;
pub mod floats;
mod graph;
mod json;
mod linear;
pub mod mutations;
pub mod random;
mod replay;
mod rules;
mod scale;
mod strategy;
mod variants;

use seqclear_model::{Model, Number, Rule};

pub use claim::Claim;
pub use graph::{Cap, Graph, Lengths, Verdict};
pub use json::{from_json, to_json};
pub use replay::ReplayError;
pub use rules::{Defaults, Oracle, State};
pub use scale::{Compared, networks, scaled, seeds};
pub use strategy::{Outcome, Timing};

/// The six models, each with its name.
pub fn models() -> [(&'static str, Model); 6] {
    [
        ("reversible", Model::new(Rule::Plain)),
        ("smart", Model::new(Rule::Smart)),
        ("optimistic", Model::new(Rule::Optimistic)),
        ("plain-freeze", Model::new(Rule::Plain).with_freezing()),
        ("smart-freeze", Model::new(Rule::Smart).with_freezing()),
        ("monotone", Model::new(Rule::Optimistic).with_freezing()),
    ]
}

/// The model of this name. Panics if there is none.
pub fn model(name: &str) -> Model {
    let found = models().into_iter().find(|(known, _)| *known == name);
    found.unwrap_or_else(|| panic!("no model is called {name:?}")).1
}

/// One of the six models, by the seed, with a precision, later freezing or expected swaps.
pub fn variant(seed: u64) -> Model {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut model = models()[rng.usize(..6)].1.clone();
    let settings = [1, 2, 4, rng.u8(1..8)][rng.usize(..4)];
    if settings & 1 != 0 {
        let step = Number::fraction(rng.i64(1..=2), [3, 4, 10][rng.usize(..3)]);
        model = model.with_precision(step).unwrap();
    }
    if settings & 2 != 0 {
        model = model.with_freezing_after(rng.u32(2..=3).try_into().unwrap());
    }
    if settings & 4 != 0 {
        model = model.with_expected_swaps(Number::fraction(rng.i64(0..=2), 2)).unwrap();
    }
    model
}
