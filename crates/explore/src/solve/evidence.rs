//! What the methods have established, and the one place where that becomes a verdict.
//!
//! Say that a sampled ordering has ended, and a search that was stopped has found a loop. Neither
//! method knows that the verdict is "sometimes". So each only adds what it found, and the verdict is
//! read off all of it at the end.

use seqclear_model::System;

use crate::answer::{Endless, Endstate, Exploration, Options, Outlook, Verdict};
use crate::support::at_risk;

pub(crate) struct Evidence {
    /// The figures and witnesses of the report. It has no verdict yet, and always an outlook.
    pub(crate) found: Exploration,
    /// Whether it is proven that no ordering is infinite.
    pub(super) is_finite: bool,
}

impl Evidence {
    /// Starts from these figures, and from what the model says by itself.
    pub(super) fn new(system: &System, found: Exploration) -> Self {
        let found = Exploration { outlook: Some(Outlook::new(system)), ..found };
        Self { found, is_finite: system.model().is_monotone() }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.found.is_complete()
    }

    pub(super) fn outlook(&mut self) -> &mut Outlook {
        self.found.outlook.as_mut().expect("only a report may lack it")
    }

    pub(super) fn prove_no_endstate(&mut self) {
        debug_assert_eq!(self.found.endstates_found.bits(), 0);
        self.found.endstate_count = Some(0_u32.into());
    }

    /// A stop can come between a find and the writing of its witness. Then the find does not count.
    pub(super) fn verdict(&self) -> Verdict {
        let found = &self.found;
        let none_ends = found.endstate_count.as_ref().is_some_and(|count| count.bits() == 0);
        let has_endstate = found.outlook.iter().flat_map(Outlook::best).next().is_some();
        let known = |yes: bool, no: bool| {
            debug_assert!(!(yes && no), "two methods contradict each other");
            (yes || no).then_some(yes)
        };
        Verdict::of(known(has_endstate, none_ends), known(self.goes_on(), self.is_finite))
    }

    pub(super) fn has_the_main_answers(&self) -> bool {
        self.verdict() != Verdict::Unknown && self.found.endstate_count.is_some()
    }

    fn goes_on(&self) -> bool {
        self.found.endless.is_some() || !self.found.loops.is_empty()
    }

    /// Adds what another search of the same network found before it was given up.
    pub(super) fn add_partial(&mut self, mut other: Self, options: &Options) {
        if self.verdict() == Verdict::Never {
            return;
        }
        self.outlook().add(other.outlook());
        self.is_finite |= other.is_finite;
        let (own, other) = (&mut self.found, other.found);
        own.reachable_states = own.reachable_states.take().or(other.reachable_states);
        if own.endstate_count.is_none() && other.endstate_count.is_some() {
            (own.endstate_count, own.distribution) = (other.endstate_count, other.distribution);
        }
        if own.loops.is_empty() && !other.loops.is_empty() {
            (own.loops, own.fair_loop) = (other.loops, other.fair_loop);
        }
        own.endstates_found = other.endstates_found.max(own.endstates_found.clone());
        // To merge two long lists, every pair would have to be compared.
        let mut shorter = other.endstates;
        if shorter.len() > own.endstates.len() {
            std::mem::swap(&mut shorter, &mut own.endstates);
        }
        shorter.truncate(Options::default().list);
        self.add_endstates(shorter, options);
    }

    /// Lists endstates that the outlook has seen and the search may not have.
    pub(super) fn add_endstates(&mut self, endstates: Vec<Endstate>, options: &Options) {
        let found = &mut self.found;
        if let Some(outlook) = &found.outlook {
            found.fewest = found.fewest.take().or_else(|| outlook.fewest.proven().cloned());
            found.most = found.most.take().or_else(|| outlook.most.proven().cloned());
        }
        if endstates.is_empty() {
            return;
        }
        for new in endstates {
            if found.endstates.iter().all(|old| old.defaults.differs_from(&new.defaults)) {
                found.endstates.push(new);
            }
        }
        found.endstates.sort_by_key(|endstate| endstate.defaults.len());
        found.endstates_found = found.endstates_found.clone().max(found.endstates.len().into());
        found.endstates.truncate(options.list);
    }

    /// Gives the verdict, and the figures that follow from it.
    pub(crate) fn into_report(self, system: &System) -> Exploration {
        let (stabilizes, goes_on) = (self.verdict(), self.goes_on());
        let mut report = Exploration { stabilizes, ..self.found };
        match stabilizes {
            Verdict::Always => (report.fair_loop, report.loop_count) = (Some(false), Some(0)),
            Verdict::Never => {
                report.outlook = None;
                // Where no endstate can be reached, any ordering is a witness.
                if !report.is_complete() && !goes_on && report.limit.is_none() {
                    let banks = at_risk(system);
                    report.endless = Some(Endless { prefix: Some(Vec::new()), banks });
                }
            }
            Verdict::Sometimes => {}
            Verdict::Unknown => debug_assert!(!report.is_complete(), "a stop has a reason"),
        }
        report.enclosure.take_if(|_| report.endstates_found.bits() > 0);
        report
    }
}
