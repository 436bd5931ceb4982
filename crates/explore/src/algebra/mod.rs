//! Mathematics that knows no banks.

mod interval;
mod maxsat;

pub(crate) use interval::{Interval, Side, exact};
pub(crate) use maxsat::{MaxSat, Step};
