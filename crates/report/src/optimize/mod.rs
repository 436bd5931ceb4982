//! The report on the endstate with the fewest or the most defaults.

mod json;
mod text;

pub use json::json;
pub use text::text;
