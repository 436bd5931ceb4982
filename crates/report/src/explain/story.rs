//! The latest steps of an ordering, of which a screen shows those nearest to what is explained.

use std::collections::{BTreeSet, VecDeque};

use indexmap::IndexSet;
use seqclear_model::Explanation;

use super::{Explained, label};
use crate::Scenario;
use crate::text::{Page, SCREEN_LINES};

/// Earlier steps are forgotten, so that the memory does not grow.
const KEPT: usize = 10_000;
/// The causes that a screen shows of an earlier step.
const FEW_CAUSES: usize = 2;

#[derive(Default)]
pub(crate) struct Story {
    latest: VecDeque<Explained>,
    steps: usize,
}

impl Story {
    pub(crate) fn push(&mut self, step: Explained) {
        if self.latest.len() == KEPT {
            self.latest.pop_front();
        }
        self.latest.push_back(step);
        self.steps += 1;
    }

    pub(crate) fn pop(&mut self) -> Option<Explained> {
        self.latest.pop_back().inspect(|_| self.steps -= 1)
    }

    /// The step of this number, counted from 1.
    fn get(&self, step: usize) -> Option<&Explained> {
        self.latest.get((step + self.latest.len()).checked_sub(self.steps + 1)?)
    }

    /// The steps that caused these, then those that caused those, and so on.
    fn behind(&self, explained: &[&Explanation]) -> IndexSet<usize> {
        let direct = |why: &Explanation| {
            let through = why.causes.iter().flat_map(|cause| cause.through.iter().rev());
            Vec::from_iter(through.map(|&(_, step)| step).chain(why.since))
        };
        let mut steps: IndexSet<usize> = explained.iter().copied().flat_map(direct).collect();
        let mut done = 0;
        while let Some(&step) = steps.get_index(done) {
            steps.extend(self.get(step).into_iter().flat_map(|step| direct(&step.why)));
            done += 1;
        }
        steps
    }

    /// The page with as many of the steps behind these as fit one screen, in their order, and then
    /// with what `finish` adds.
    pub(crate) fn fitted(
        &self,
        page: &Page,
        scenario: &Scenario,
        explained: &[&Explanation],
        finish: impl Fn(&mut Page),
    ) -> Page {
        let behind = self.behind(explained);
        let with = |shown: usize| {
            let mut page = page.clone();
            for &step in BTreeSet::from_iter(behind.iter().take(shown)) {
                let label = &label(step);
                self.get(step).inspect(|step| step.add_to(&mut page, scenario, label, FEW_CAUSES));
            }
            if shown < self.steps {
                page.mark_cut();
            }
            finish(&mut page);
            page
        };
        let most = behind.len().min(SCREEN_LINES);
        (1..=most).rev().map(with).find(Page::fits).unwrap_or_else(|| with(0))
    }
}
