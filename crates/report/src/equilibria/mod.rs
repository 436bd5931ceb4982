//! The reports on a network's static equilibria, and on one set of rates.

mod check;
mod constraint;
mod json;
mod summary;
mod text;

pub use check::check_text;
pub use json::{check_json, json};
pub use text::text;
