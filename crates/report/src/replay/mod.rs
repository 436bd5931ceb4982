//! The report on one given ordering.
//!
//! Both formats take the number of steps that were asked for, and say so if the replay has fewer.

mod json;
mod text;

pub use json::json;
pub use text::text;
