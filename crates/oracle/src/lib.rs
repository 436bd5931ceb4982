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
mod graph;
mod json;
mod linear;
pub mod random;
mod replay;
mod rules;

use seqclear_model::{Model, Rule};

pub use graph::{Cap, Graph, Lengths, Verdict};
pub use json::{from_json, to_json};
pub use replay::ReplayError;
pub use rules::{Defaults, Oracle, State};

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
