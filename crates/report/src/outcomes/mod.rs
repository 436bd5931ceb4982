//! The report on who is in default in the long run.

mod accounts;
mod answer;
pub(crate) mod csv;
mod html;
mod json;
mod picture;
mod text;
mod words;

pub use csv::csv;
pub use html::html;
pub use json::json;
pub use picture::{dot, svg};
pub use text::text;
pub use words::progress;
