//! The last step of an ordering whose rates are too long for exact numbers.

use std::io;
use std::ops::ControlFlow;

use seqclear_explore::{EnclosedStep, Options, Playback, PlayedStep};
use seqclear_model::{BankId, Cause, Explainer, Explanation, Network, Number};

use super::{Explained, headline, reasons};
use crate::Scenario;
use crate::text::Page;
use crate::text::numbers::{ENCLOSED, enclosed, enclosed_assets};

/// Intervals are much faster than exact numbers, and take over at a rate this long.
const EXACT_BITS: usize = 64;
/// A change below this share of its amount may be one of rounding alone.
const NOISE: i64 = 1_000_000;

/// A step, as far as it is known.
pub(crate) enum LastStep {
    Exact(Explained),
    /// With its causes by rounded rates, which are for a reader alone.
    Enclosed(EnclosedStep, Option<Explanation>),
}

impl LastStep {
    /// None if there is no step, or `replay` could not get there.
    pub(crate) fn of(scenario: &Scenario, ordering: &[BankId]) -> io::Result<Option<Self>> {
        let mut options = Options::default();
        (options.enclose, options.limits.max_memory) = (true, u64::MAX);
        // Exact numbers break the ties that intervals leave open.
        for max_bits in [EXACT_BITS, options.limits.max_bits] {
            options.limits.max_bits = max_bits;
            let played =
                Playback::new(&scenario.network, &scenario.model, ordering.to_vec(), &[], &options);
            let played = played.map_err(io::Error::other)?;
            if played.reached().steps == ordering.len() {
                return Self::shown(&played);
            }
        }
        Ok(None)
    }

    fn shown(played: &Playback) -> io::Result<Option<Self>> {
        let (system, reached) = (played.system(), played.reached());
        // Under a clearing rule each explanation would solve for the tentative rates exactly.
        let explains = reached.exact_steps == reached.steps || !system.model().properties().clears;
        let explainer = explains.then(|| Explainer::new(system)).transpose();
        let (mut explainer, mut last) = (explainer.map_err(io::Error::other)?, None);
        let cut = played.show(|step, _| {
            let mut why = |bank, to: &Number| explainer.as_mut()?.step(bank, to.clone()).ok();
            last = match step {
                PlayedStep::Exact(step) => why(step.bank, &step.to).map(|why| {
                    let (from, to) = (step.from.clone(), step.to.clone());
                    Self::Exact(Explained { bank: step.bank, from, to, why })
                }),
                PlayedStep::Enclosed(step) => {
                    let why = why(step.bank, step.to.start()).and_then(without_noise);
                    Some(Self::Enclosed(step.clone(), why))
                }
            };
            ControlFlow::Continue(())
        });
        Ok(last.filter(|_| cut.is_none()))
    }

    /// Adds the step as a field, with up to this many of its causes.
    pub(crate) fn add_to(&self, page: &mut Page, scenario: &Scenario, label: &str, most: usize) {
        match self {
            Self::Exact(step) => step.add_to(page, scenario, label, most),
            Self::Enclosed(step, why) => {
                page.field(label, &enclosed_headline(&scenario.network, step));
                let Some(why) = why else {
                    return page.note(&format!("Rates that are too long are {ENCLOSED}"));
                };
                reasons(&scenario.network, why, most).iter().for_each(|reason| page.point(reason));
                if why.causes.len() > most {
                    page.mark_cut();
                }
                page.note(&format!("Causes are rough, as the rates are {ENCLOSED}"));
            }
        }
    }
}

/// None if no cause is left, unless the bank is insolvent from the start.
fn without_noise(mut why: Explanation) -> Option<Explanation> {
    if why.since.is_none() && why.causes.is_empty() {
        return Some(why);
    }
    why.causes.retain(|Cause { from, to, .. }| {
        let (low, high) = (from.min(to), from.max(to));
        &(high - low) * &Number::from(NOISE) > *high
    });
    (!why.causes.is_empty()).then_some(why)
}

/// As [`headline`], for a step on intervals.
pub(crate) fn enclosed_headline(network: &Network, step: &EnclosedStep) -> String {
    let EnclosedStep { bank, from, to, sheet, .. } = step;
    let [before, after, owes] = [from, to, &sheet.liabilities].map(enclosed);
    let figures = [before, after, enclosed_assets(&sheet.assets), owes];
    headline(network, *bank, [from.start(), to.start()], figures)
}
