//! What can be proven of every ordering without following any, on intervals of floats.

mod books;
mod branch;
mod causes;
mod clauses;
mod clearing;
mod contraction;
mod figures;
mod knife_edge;
mod netting;
mod node;
mod precedence;
mod propagate;
mod rules;
mod slopes;
#[cfg(test)]
mod tests;

pub(crate) use books::{At, Books, Rates, Swap, in_range};
pub(crate) use branch::{Branching, Expanded, expand};
pub(crate) use clauses::Clauses;
pub(crate) use clearing::Descent;
pub(crate) use contraction::{Contraction, inflated};
pub(crate) use figures::Figures;
pub(crate) use node::{Claim, Hint, Node};
pub(crate) use propagate::{Cutoff, Propagator};
pub(crate) use rules::{Rules, Subject};
