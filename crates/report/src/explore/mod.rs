//! The report on every ordering of a network.

mod dot;
mod json;
mod outlook;
mod text;
mod verdict;

pub use dot::dot;
pub use json::json;
pub use text::{Detail, text};
