//! The report on whether files do what they expect.

mod json;
mod text;

use seqclear_explore::Checked;
use seqclear_model::Expectation;

use crate::Scenario;
pub use json::json;
pub use text::{summary, text};

/// One file, and what became of its expectations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CheckedFile {
    /// What the report calls it.
    pub name: String,
    /// What was checked.
    pub scenario: Scenario,
    /// Each expectation with its result.
    pub results: Vec<(Expectation, Checked)>,
}

impl CheckedFile {
    /// From what [`check`](seqclear_explore::check) gives for these expectations.
    pub fn new(
        name: String,
        scenario: Scenario,
        expectations: Vec<Expectation>,
        results: Vec<Checked>,
    ) -> Self {
        Self { name, scenario, results: expectations.into_iter().zip(results).collect() }
    }
}

/// How many expectations hold, fail and are unproven.
fn tally(files: &[CheckedFile]) -> [usize; 3] {
    let results = || files.iter().flat_map(|file| &file.results);
    [Some(true), Some(false), None].map(|holds| results().filter(|it| it.1.holds == holds).count())
}
