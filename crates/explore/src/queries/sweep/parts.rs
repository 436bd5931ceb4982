//! A sweep in parts, which other processes can solve.
//!
//! A part has every n-th job, as neighbours in a range of shocks are about equally hard.

use seqclear_model::{Model, Network};
use serde::{Deserialize, Serialize};

use super::plan::{Plan, Solved};
use super::{Sweep, SweepError, SweepOptions};
use crate::answer::StopReason;

#[derive(Serialize, Deserialize)]
struct Part {
    label: Label,
    solved: Solved,
}

/// Which part it is of what. Machines may have different versions installed.
#[derive(PartialEq, Serialize, Deserialize)]
struct Label {
    version: String,
    jobs: usize,
    at: usize,
    parts: usize,
}

impl Label {
    fn new(plan: &Plan, at: usize, parts: usize) -> Self {
        Self { version: env!("CARGO_PKG_VERSION").to_owned(), jobs: plan.job_count(), at, parts }
    }
}

/// Solves one of so many `parts`, counted from 0, and returns a text for [`sweep_from_parts`].
#[doc(hidden)]
pub fn sweep_part(
    network: &Network,
    model: &Model,
    options: &SweepOptions,
    at: usize,
    parts: usize,
) -> Result<String, SweepError> {
    let plan = Plan::new(network, options)?;
    let solved = plan.solve(model, |job| job.checked_rem(parts) == Some(at));
    let part = Part { label: Label::new(&plan, at, parts), solved };
    Ok(serde_json::to_string(&part).expect("it is plain data"))
}

/// What [`sweep`](super::sweep) gives, from all its parts in order. An empty one was never run.
#[doc(hidden)]
pub fn sweep_from_parts(
    network: &Network,
    options: &SweepOptions,
    parts: &[String],
) -> Result<Sweep, SweepError> {
    let plan = Plan::new(network, options)?;
    let mut whole = Solved { answers: vec![None; plan.job_count()], unstarted: None };
    for (at, text) in parts.iter().enumerate().filter(|(_, text)| !text.is_empty()) {
        let part = serde_json::from_str::<Part>(text).ok();
        let part = part.filter(|part| part.label == Label::new(&plan, at, parts.len()));
        let Solved { answers, unstarted } = part.ok_or(SweepError::ForeignPart(at + 1))?.solved;
        let places = whole.answers.iter_mut().skip(at).step_by(parts.len());
        places.zip(answers).for_each(|(place, answer)| *place = answer);
        whole.unstarted = whole.unstarted.or(unstarted);
    }
    if whole.answers.iter().any(Option::is_none) {
        whole.unstarted.get_or_insert(StopReason::Interrupted);
    }
    Ok(plan.rows(whole))
}
