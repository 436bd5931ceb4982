//! Mathematics that knows no contracts: intervals of floats, polynomials and their roots, linear
//! programs, and clause learning. A polynomial's variable is named by the bank whose rate it stands
//! for, and that is all.

mod effort;
mod elimination;
mod interval;
mod irrational;

mod polynomial;
mod polytope;
mod roots;
mod sat;
mod simplex;

pub(crate) use effort::Effort;
pub(crate) use elimination::{eliminate, simplest, solve};
pub(crate) use interval::{Interval, Side, exact, power_of_ten};
pub(crate) use irrational::irrational_roots;

pub(crate) use polynomial::Polynomial;
pub(crate) use polytope::{Condition, Polytope, Sign};
pub(crate) use roots::rational_roots;
pub(crate) use sat::{Cores, Lit, Sat, Solved};
