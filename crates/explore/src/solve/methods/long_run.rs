//! Closes in on the outcomes of orderings that need not come to rest.
//!
//! Fixed orders of turns are the witnesses. To suppose that a bank defaults narrows nothing here, as
//! it may keep recovering. So clause learning can only raise the fewest defaults. The most fall where
//! boxes show that banks stop changing.

use super::closing::LONGEST_ROUND;
use super::fates::{decide, deciding_work};
use super::{Ended, Method, Turn};
use crate::answer::Goal;
use crate::bounds::fates::{Extreme, Node, Subject, boxes, converges_within};
use crate::runs::{Aim, Climber, Style};
use crate::solve::Evidence;
use crate::solve::job::{Inputs, Job};
use crate::solve::wants::{Fact, Want, Work};
use crate::tuning::Tuning;

const CLIMBERS: [(Style, Aim); 6] = [
    (Style::OneTurn, Aim::Any),
    (Style::OneTurn, Aim::Extreme(Goal::Fewest, None)),
    (Style::OneTurn, Aim::Extreme(Goal::Most, None)),
    (Style::TwoTurns, Aim::Any),
    (Style::TwoTurns, Aim::Extreme(Goal::Fewest, None)),
    (Style::TwoTurns, Aim::Extreme(Goal::Most, None)),
];

#[derive(Default)]
pub(super) struct LongRun<'a> {
    /// Whether it has had its first round, which looks for them.
    has_boxes: bool,
    /// None until the round after that.
    fewest: Option<Extreme<'a>>,
    climbers: Vec<(Climber<'a>, Aim<'a>)>,
    /// The counts of the witnesses, and how many orderings had been tried when they last changed.
    record: (Option<[usize; 2]>, u64),
    work: Work,
}

impl LongRun<'_> {
    fn orderings(&self) -> u64 {
        self.climbers.iter().map(|(climber, _)| climber.orderings).sum()
    }

    /// Once some ordering is known not to come to rest, more of them are likely.
    fn is_stale(&self, tuning: &Tuning, evidence: &Evidence) -> bool {
        let (patience, most) = match evidence.settles {
            Some(false) => (tuning.climbing_patience / 2, tuning.optional_work * 3 / 2),
            _ => (tuning.climbing_patience * 2 / 25, tuning.optional_work / 2),
        };
        self.orderings() > 2 * self.record.1 + patience
            || self.climbers.iter().map(|(climber, _)| climber.work()).sum::<u64>() > most
    }

    fn next_round(&self, job: &Job) -> Work {
        (self.work + job.inputs(Subject::LongRun).first_round()).clamp(1, LONGEST_ROUND)
    }
}

impl<'a> Method<'a> for LongRun<'a> {
    fn name(&self) -> &'static str {
        "orderings that never rest"
    }

    fn due(&self, job: &Job<'a>, want: Want, evidence: &Evidence) -> Option<Work> {
        let tuning = job.tuning();
        let applies = evidence.all.root.is_some() && !evidence.has(Fact::Fates);
        let is_stuck = self.fewest.as_ref().is_some_and(|it| is_stuck(it, tuning));
        let is_spent = is_stuck && self.is_stale(tuning, evidence);
        let serves = matches!(want.fact, Fact::Outcomes | Fact::Fates);
        let decides = self.has_boxes && self.fewest.is_none();
        let deciding = if decides { deciding_work(tuning, Subject::LongRun) } else { 0 };
        (serves && applies && !is_spent).then(|| self.work + self.next_round(job) + deciding)
    }

    fn advance(&mut self, job: &Job<'a>, _: &Turn, evidence: &mut Evidence) -> Ended {
        job.budget.monitor.note("orderings that never rest");
        let (inputs, work) = (job.inputs(Subject::LongRun), self.next_round(job));
        let Inputs { rules, seed, threads, budget, .. } = inputs;
        self.work += work;
        job.check_the_count()?;
        if !std::mem::replace(&mut self.has_boxes, true) {
            return narrow_to_boxes(inputs, evidence);
        }
        let all = &mut evidence.all;
        if self.record.0 != all.witnesses.known.counts {
            self.record = (all.witnesses.known.counts, self.orderings());
        }
        if self.fewest.is_none() {
            let mut learner = inputs.learner(all.root.as_ref().expect("it is due only with one"));
            decide(inputs, &mut learner, all, Subject::LongRun)?;
            self.fewest = Some(Extreme::new(learner, Goal::Fewest));
            let climber = |(at, (style, aim)): (u64, _)| {
                (Climber::new(rules.books, style, !seed.wrapping_mul(8).wrapping_add(at)), aim)
            };
            self.climbers.extend((0..).zip(CLIMBERS).map(climber));
        }
        if !self.is_stale(job.tuning(), evidence) {
            let known = [&evidence.at_rest.witnesses.known, &evidence.all.witnesses.known];
            let results = threads.map(self.climbers.iter_mut().collect(), |(climber, aim)| {
                let (work, mut found) = (work.div_ceil(CLIMBERS.len() as u64), Vec::new());
                (climber.climb(*aim, work, &known, &mut found, budget), found)
            });
            let (ends, climbed): (Vec<_>, Vec<_>) = results.into_iter().unzip();
            climbed.into_iter().flatten().for_each(|proven| evidence.add_witness(proven));
            ends.into_iter().collect::<Ended>()?;
        }
        let fewest = self.fewest.as_mut().expect("an earlier round made it");
        fewest.cut_at(evidence.all.witnesses.known.cost(Goal::Fewest));
        let until = fewest.work() + work / 2;
        while !is_stuck(fewest, job.tuning()) && fewest.work() < until {
            budget.count_states(1)?;
            fewest.advance(until);
            evidence.all.proof.raise(Goal::Fewest, fewest.bound());
        }
        Ok(())
    }
}

fn narrow_to_boxes(inputs: Inputs, evidence: &mut Evidence) -> Ended {
    let (rules, all) = (inputs.rules, &mut evidence.all);
    let boxes = boxes(rules, all.root.as_ref().expect("it is due only with one"), inputs.budget)?;
    let (first, others) = boxes.split_first().expect("some ordering is fair");
    let mut figures = None;
    for node in &boxes {
        inputs.budget.poll()?;
        rules.figures(node).add_to(&mut figures);
    }
    all.proof.narrow(figures);
    for goal in Goal::BOTH {
        all.proof.raise(goal, boxes.iter().map(|node| node.cost(goal)).min().unwrap_or(0));
    }
    all.root = Some(others.iter().fold(first.clone(), Node::span));
    all.proof.add(all.root.as_ref());
    if boxes.iter().all(|node| converges_within(rules, node)) {
        evidence.settles = Some(true);
    }
    Ok(())
}

fn is_stuck(fewest: &Extreme, tuning: &Tuning) -> bool {
    fewest.is_stuck() || fewest.work() > tuning.fixed_work
}
