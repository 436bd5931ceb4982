//! Closes in on the outcomes of orderings that need not come to rest.
//!
//! Fixed orders of turns are the witnesses. To suppose that a bank defaults narrows nothing here, as
//! it may keep recovering. So branching can raise the fewest defaults, but not lower the most.

use super::rounds::Inputs;
use crate::answer::Goal;
use crate::bounds::fates::{Branching, Claim, Cutoff, Node, Propagator};
use crate::runs::{Aim, Climber, Known, Proven, Style};
use crate::support::Stopped;
use crate::tuning::{FATES_WORK, LONG_RUN_BRANCHING, TURNS_PATIENCE, TURNS_WORK};

const CLIMBERS: [(Style, Aim); 6] = [
    (Style::OneTurn, Aim::Any),
    (Style::OneTurn, Aim::Extreme(Goal::Fewest, None)),
    (Style::OneTurn, Aim::Extreme(Goal::Most, None)),
    (Style::TwoTurns, Aim::Any),
    (Style::TwoTurns, Aim::Extreme(Goal::Fewest, None)),
    (Style::TwoTurns, Aim::Extreme(Goal::Most, None)),
];

pub(crate) struct LongRun<'a> {
    inputs: Inputs<'a>,
    /// Holds every outcome.
    pub(crate) root: Node,
    /// None until the first round.
    branching: Option<Branching>,
    climbers: Vec<(Climber<'a>, Aim<'a>)>,
    /// The counts of the witnesses, and how many orderings had been tried when they last changed.
    record: (Option<[usize; 2]>, u64),
    /// Whether some ordering is known not to come to rest, which makes more of them likely.
    pub(crate) has_loops: bool,
}

impl<'a> LongRun<'a> {
    pub(crate) fn new(inputs: Inputs<'a>, root: Node) -> Self {
        Self {
            inputs,
            root,
            branching: None,
            climbers: Vec::new(),
            record: (None, 0),
            has_loops: false,
        }
    }

    /// No outcome has fewer defaults, other than a witness.
    pub(crate) fn fewest(&self) -> usize {
        self.branching.as_ref().map_or(0, Branching::bound)
    }

    /// Whether more rounds are unlikely to achieve anything.
    pub(crate) fn is_spent(&self) -> bool {
        self.branching.as_ref().is_some_and(is_stuck) && self.is_stale()
    }

    fn orderings(&self) -> u64 {
        self.climbers.iter().map(|(climber, _)| climber.orderings).sum()
    }

    fn is_stale(&self) -> bool {
        let [patience, most] =
            [TURNS_PATIENCE, TURNS_WORK].map(|it| it[usize::from(self.has_loops)]);
        self.orderings() > 2 * self.record.1 + patience
            || self.climbers.iter().map(|(climber, _)| climber.work()).sum::<u64>() > most
    }

    /// A round of about this much work. `known` has the witnesses that come to rest, and then all.
    pub(crate) fn round(
        &mut self,
        work: u64,
        known: [&Known; 2],
        found: &mut Vec<Proven>,
    ) -> Result<(), Stopped> {
        let Inputs { rules, seed, threads, budget } = self.inputs;
        budget.overdue()?;
        if self.record.0 != known[1].counts {
            self.record = (known[1].counts, self.orderings());
        }
        if self.branching.is_none() {
            self.decide_fates(known[1])?;
            self.branching = Some(Branching::new(Goal::Fewest, Some(self.root.clone())));
            let climber = |(at, (style, aim)): (u64, _)| {
                (Climber::new(rules.books, style, !seed.wrapping_mul(8).wrapping_add(at)), aim)
            };
            self.climbers.extend((0..).zip(CLIMBERS).map(climber));
        }
        if !self.is_stale() {
            let results = threads.map(self.climbers.iter_mut().collect(), |(climber, aim)| {
                let (work, mut found) = (work.div_ceil(CLIMBERS.len() as u64), Vec::new());
                (climber.climb(*aim, work, &known, &mut found, budget), found)
            });
            let (ends, climbed): (Vec<_>, Vec<_>) = results.into_iter().unzip();
            found.extend(climbed.into_iter().flatten());
            ends.into_iter().collect::<Result<(), _>>()?;
        }
        let branching = self.branching.as_mut().expect("the first round made it");
        branching.cut_at(known[1].cost(Goal::Fewest));
        if !is_stuck(branching) {
            branching.advance(rules, work / 2, threads, budget)?;
            branching.leaves.clear();
        }
        Ok(())
    }

    /// A bank defaults in every outcome if it cannot be taken to survive.
    fn decide_fates(&mut self, known: &Known) -> Result<(), Stopped> {
        let mut propagator = Propagator::new(self.inputs.rules, Cutoff::NONE);
        for &bank in &self.inputs.rules.books.at_risk {
            let survives = Claim::Fate { bank, defaults: false };
            if known.fates[bank][0] || self.root.decides(survives) || propagator.work > FATES_WORK {
                continue;
            }
            self.inputs.budget.poll()?;
            if propagator.assume(&self.root, survives).is_err()
                && let Ok(root) = propagator.assume(&self.root, survives.negated())
            {
                self.root = root;
            }
        }
        Ok(())
    }
}

fn is_stuck(branching: &Branching) -> bool {
    branching.is_stuck() || branching.work > LONG_RUN_BRANCHING
}
