//! The report on one given ordering.
//!
//! Each format takes the number of steps that were asked for, and says so if fewer were taken.

mod explained;
mod json;
mod text;

use std::ops::ControlFlow;

use seqclear_explore::{Due, Playback, PlayedStep, StopReason};
use seqclear_model::{BankId, Explainer, Explanation, Step};

pub use explained::{cut_text, explained_text};
pub(crate) use json::Figures;
pub use json::{explained_json, stream_json};
pub use text::stream_text;

/// An ordering that was cut down to the steps that led to one bank's last.
#[derive(Debug, Clone)]
pub struct Cut {
    bank: BankId,
    ordering: Vec<BankId>,
    kept: Vec<usize>,
    /// The length before the cut.
    whole: usize,
}

impl Cut {
    /// From what [`Playback::steps_behind`] gives for this bank and ordering. Positions that the
    /// ordering lacks are left out.
    pub fn new(bank: BankId, whole: &[BankId], mut kept: Vec<usize>) -> Self {
        kept.retain(|&at| at < whole.len());
        let ordering = kept.iter().map(|&at| whole[at]).collect();
        Self { bank, ordering, kept, whole: whole.len() }
    }

    /// The steps that are left.
    pub fn ordering(&self) -> &[BankId] {
        &self.ordering
    }

    fn banks(&self) -> impl Iterator<Item = BankId> {
        self.ordering.iter().copied().chain([self.bank])
    }
}

/// Writes each step, up to the first error, and if it `explains` with why it happened. Steps on
/// intervals have no explanation. Returns the limit that cut the steps short.
fn each_step<E>(
    played: &Playback,
    explains: bool,
    mut write: impl FnMut(PlayedStep, &Due, Option<Explanation>) -> Result<(), E>,
) -> Result<Option<StopReason>, E> {
    // It is made at the first step, as only the steps get more time after a stop.
    let mut explainer = None;
    let mut explain = |Step { bank, to, .. }: &Step| match &mut explainer {
        Some(explainer) => Explainer::step(explainer, *bank, to.clone()),
        None => explainer.insert(Explainer::new(played.system())?).step(*bank, to.clone()),
    };
    let mut written = Ok(());
    let cut = played.show(|step, due| {
        let why = match step {
            PlayedStep::Exact(step) if explains => explain(step).map(Some),
            _ => Ok(None),
        };
        let Ok(why) = why else { return ControlFlow::Break(()) };
        written = write(step, due, why);
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written.map(|()| cut)
}
