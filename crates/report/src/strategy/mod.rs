//! The report on what one bank gains or loses by its timing.

mod advice;
mod json;
mod text;

pub use json::json;
pub use text::text;
