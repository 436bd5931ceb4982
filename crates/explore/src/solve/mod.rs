//! The one solver behind every question. `docs/internals/driver.md` explains it.
//!
//! A question [wants](Want) some [facts](Fact). The [`driver`] gives the next turn to the method that
//! will have had the least work after it. Each of the [`methods`] adds to one [`Evidence`], which draws
//! the consequences. The driver stops when that has the facts.

mod driver;
mod evidence;
mod job;
mod methods;
mod wants;

pub(crate) use driver::Solver;
pub(crate) use evidence::{Evidence, Finding};
pub(crate) use job::Problem;
pub(crate) use methods::debts::order_is_irrelevant;
pub(crate) use methods::full::full_states;
pub(crate) use wants::{Fact, HELPFUL, LAST_RESORT, Want};
