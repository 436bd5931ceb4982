//! The report on every ordering of a network.

mod answer;
mod dot;
mod html;
mod json;
mod outlook;
mod text;
mod verdict;

pub use dot::dot;
pub use html::{html, html_graph_states, html_within};
pub use json::json;
pub use text::{Detail, text};
