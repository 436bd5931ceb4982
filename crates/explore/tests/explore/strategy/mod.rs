//! One bank's timing.

mod check;
mod known;
mod random;

pub(crate) use check::Truth;
