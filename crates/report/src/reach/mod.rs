//! The report on whether a condition can come to hold.

mod json;
mod text;

pub use json::json;
pub use text::text;
