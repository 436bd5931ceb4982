//! Bounds on the outcomes of a large network, on intervals of floats.
//!
//! A bank's *fate* is whether it ends in default. Suppose that u survives: then it pays in full, so its
//! creditors' intervals narrow, which may decide their fates or contradict the supposition. Clause
//! learning over such suppositions limits the fewest and the most defaults. `docs/internals/outcome-bounds.md` has
//! the arguments.

mod amounts;
mod books;
mod boxes;
mod causes;
mod claims;
mod clearing;
mod contraction;
mod enclosed_clearing;
mod exact_figures;
mod figures;
mod learning;
mod ledger;
mod netting;
mod node;
mod precedence;
mod propagate;
mod rules;
mod sheet;
mod slopes;
#[cfg(test)]
mod tests;

pub(crate) use amounts::{Unit, enclose, in_range};
pub(crate) use books::{At, Books, Rates, Sheet, Swap};
pub(crate) use boxes::{boxes, converges_within};
pub(crate) use claims::Claims;
pub(crate) use clearing::Descent;
pub(crate) use contraction::{Contraction, has_weights};
pub(crate) use enclosed_clearing::enclose_clearing;
pub(crate) use figures::Hull;
pub(crate) use learning::{Extreme, Learner, Sought};
pub(crate) use node::{Claim, Hint, Node};
pub(crate) use propagate::{Cutoff, Propagator};
pub(crate) use rules::{Rules, Subject};
