//! The unit of each column of amounts, and the factors that bring them all to one.
//!
//! With `External assets (EUR bn)` in one table and `Amount (EUR m)` in another, the debts are
//! divided by 1,000. A column that states no unit has the one that all the others state.

mod field;
mod hints;
mod measures;
mod mentions;
mod number_format;
mod scale;
mod words;

pub(super) use self::field::Field;
pub(super) use self::hints::parts_of_one;
pub(super) use self::measures::{Measure, Measures};
pub(super) use self::mentions::{Mention, in_header, is_whole_unit};
pub(super) use self::number_format::NumberFormat;
pub(super) use self::scale::{Scale, Stated};
pub(super) use self::words::{as_year, is_among, key};
