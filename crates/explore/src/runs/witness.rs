//! Turns a suggested ordering into a witness: one that surely replays, and surely leads to its
//! outcome. It is followed on intervals, and again exactly if they leave a tie open.

use seqclear_model::{BankId, Run, State};

use super::enclosed::EnclosedRun;
use super::follower::Follower;
use crate::answer::{Cycle, EnclosedDefaults, OutcomeKind, Witness};
use crate::bounds::fates::{Books, Hull};
use crate::support::{Budget, Stopped};

/// What an exact step costs beside one on intervals.
pub(super) const EXACT_COST: u64 = 200;

/// An outcome with its witness.
#[derive(Clone)]
pub(crate) struct Proven {
    pub(crate) kind: OutcomeKind,
    /// In order.
    pub(crate) defaults: Vec<BankId>,
    /// None if it is too long to keep.
    pub(crate) ordering: Option<Vec<BankId>>,
    /// Given for [`OutcomeKind::Loop`].
    pub(crate) cycle: Option<Cycle>,
    /// None where they are not known.
    pub(crate) figures: Option<Hull>,
}

impl Proven {
    /// An endstate, from its state.
    pub(crate) fn exactly(
        books: Option<&Books>,
        state: &State,
        ordering: Option<Vec<BankId>>,
    ) -> Self {
        Self {
            kind: OutcomeKind::Endstate,
            defaults: state.defaults().map(|(bank, _)| bank).collect(),
            ordering,
            cycle: None,
            figures: books.map(|books| books.figures_of(state)),
        }
    }

    /// Whether its ordering comes to rest, if that is proven either way.
    pub(crate) fn settles(&self) -> Option<bool> {
        self.cycle.as_ref().map_or(Some(true), |cycle| cycle.settles)
    }

    /// The banks in default, by index.
    pub(crate) fn indices(&self) -> Vec<usize> {
        self.defaults.iter().map(|bank| bank.index()).collect()
    }

    /// Intervals for the rates of the banks in default. It must have figures.
    pub(crate) fn rates(&self) -> EnclosedDefaults {
        let figures = &self.figures.as_ref().expect("it was followed with the books").banks;
        self.defaults.iter().map(|&bank| (bank, figures[bank.index()].rate.decimals())).collect()
    }

    /// As it is reported, without an ordering of more than `longest` steps.
    pub(crate) fn witness(&self, longest: usize) -> Witness {
        Witness {
            kind: self.kind,
            banks: self.defaults.clone(),
            ordering: self.ordering.clone().filter(|steps| steps.len() <= longest),
            cycle: self.cycle.clone(),
            unpaid: self.figures.as_ref().map(Hull::total),
            accounts: self.figures.as_ref().map(|hull| Box::new(hull.accounts())),
            below_floor: self.figures.as_ref().map(Hull::below_floor).unwrap_or_default(),
        }
    }

    fn enclosed(run: &EnclosedRun, kind: OutcomeKind, ordering: Vec<BankId>) -> Self {
        let rate = |bank| run.rate(bank).interval.meet(run.paid[bank]);
        let mut figures =
            run.books.figures(rate, |s| run.frozen[s.id].unwrap_or(rate(s.reference)));
        if kind == OutcomeKind::Endstate {
            figures = figures.after(&run.books.system, &ordering);
        }
        Self {
            kind,
            defaults: run.defaults().into_iter().map(BankId::new).collect(),
            ordering: Some(ordering),
            cycle: None,
            figures: Some(figures),
        }
    }
}

/// Follows the steps that can be taken, and then lets the banks take turns until there is an
/// outcome. The default set is not expected to change after `settled` steps.
pub(crate) fn prove(
    books: &Books,
    steps: &[usize],
    settled: usize,
    work: &mut u64,
    budget: &Budget,
) -> Result<Option<Proven>, Stopped> {
    budget.overdue()?;
    let shortened = books.system.model().is_monotone().then(|| without_idle_steps(books, steps));
    let steps = shortened.as_deref().unwrap_or(steps);
    if budget.tuning.has_interval_witnesses
        && let Some(run) = EnclosedRun::new(books)
    {
        let mut attempt = Attempt::new(books, Follower::Enclosed(run), budget);
        let proven = attempt.finish(steps, settled)?;
        *work += attempt.follower.work();
        if proven.is_some() || !attempt.met_a_tie {
            return Ok(proven);
        }
        budget.monitor.note("exact witness after a tie");
    }
    budget.overdue()?;
    let follower = Follower::Exact(books, Run::new(&books.system)?, budget.tuning.tie_bits);
    let mut attempt = Attempt::new(books, follower, budget);
    let proven = attempt.finish(steps, settled)?;
    let readers = attempt.taken.iter().map(|bank| 1 + books.sheets[bank.index()].readers.len());
    *work += EXACT_COST * readers.sum::<usize>() as u64;
    Ok(proven)
}

/// Under the monotone model a correction matters only to the parties of a swap on that bank, when
/// they default. This leaves out those that another correction overtakes before that.
fn without_idle_steps(books: &Books, steps: &[usize]) -> Vec<usize> {
    let mut first = vec![usize::MAX; books.sheets.len()];
    steps.iter().enumerate().rev().for_each(|(at, &bank)| first[bank] = at);
    let (mut is_read, mut kept) = (vec![false; first.len()], Vec::new());
    for (at, &bank) in steps.iter().enumerate().rev() {
        if std::mem::take(&mut is_read[bank]) || at == first[bank] {
            kept.push(bank);
        }
        if at == first[bank] {
            let sheet = &books.sheets[bank];
            let swaps = sheet.bought.iter().chain(&sheet.sold);
            let live = swaps.filter(|swap| first[swap.seller].min(first[swap.buyer]) == at);
            live.for_each(|swap| is_read[swap.reference] = true);
        }
    }
    kept.reverse();
    kept
}

#[derive(Clone)]
pub(super) struct Attempt<'a> {
    books: &'a Books,
    follower: Follower<'a>,
    budget: &'a Budget,
    taken: Vec<BankId>,
    pub(super) met_a_tie: bool,
}

/// What a round of turns did.
#[derive(PartialEq, Eq)]
enum Round {
    ChangedFates,
    Corrected,
    /// No bank could be shown to be updatable, and not all to be at rest.
    Stuck,
    Stabilized,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(books: &'a Books, follower: Follower<'a>, budget: &'a Budget) -> Self {
        Self { books, follower, budget, taken: Vec::new(), met_a_tie: false }
    }

    pub(super) fn finish(
        &mut self,
        steps: &[usize],
        settled: usize,
    ) -> Result<Option<Proven>, Stopped> {
        let mut next_proof = settled;
        for (at, &bank) in steps.iter().enumerate() {
            if at == next_proof {
                if let Some(proven) = self.converge()? {
                    return Ok(Some(proven));
                }
                next_proof += 1 + (at - settled) + settled / 4;
            }
            if self.follower.is_updatable(bank).is_none() {
                self.follower.refresh();
            }
            let is_updatable = self.follower.is_updatable(bank);
            self.met_a_tie |= is_updatable.is_none();
            if is_updatable == Some(true) {
                self.step(bank)?;
            }
        }
        let (turns, mut quiet_rounds) = (self.books.debtors_first(), 0_usize);
        for _ in 0..self.budget.tuning.witness_rounds + self.books.at_risk.len() {
            let round = self.round(turns)?;
            quiet_rounds += usize::from(round != Round::ChangedFates);
            match round {
                Round::Stabilized => return Ok(Some(self.endstate())),
                Round::Stuck => return self.converge(),
                Round::Corrected if quiet_rounds.is_power_of_two() => {
                    if let Some(proven) = self.converge()? {
                        return Ok(Some(proven));
                    }
                }
                _ if quiet_rounds > self.budget.tuning.witness_rounds => break,
                _ => {}
            }
        }
        Ok(None)
    }

    fn step(&mut self, bank: usize) -> Result<(), Stopped> {
        self.budget.poll()?;
        self.taken.push(BankId::new(bank));
        self.follower.step(bank)
    }

    /// Gives each bank a turn. Under a clearing rule corrections wait for a round without defaults,
    /// as they would only have to be made again.
    fn round(&mut self, banks: &[usize]) -> Result<Round, Stopped> {
        let (steps, mut changes_fates, mut is_open) = (self.taken.len(), false, false);
        for with_corrections in [!self.books.clears(), true] {
            self.follower.refresh();
            is_open = false;
            for &bank in banks {
                let was_default = self.follower.is_default(bank);
                match (with_corrections || !was_default).then(|| self.follower.is_updatable(bank)) {
                    Some(Some(true)) => self.step(bank)?,
                    Some(None) => is_open = true,
                    _ => {}
                }
                changes_fates |= was_default != self.follower.is_default(bank);
            }
            if self.taken.len() > steps {
                return Ok(if changes_fates { Round::ChangedFates } else { Round::Corrected });
            }
        }
        self.met_a_tie |= is_open;
        Ok(if is_open { Round::Stuck } else { Round::Stabilized })
    }

    /// The outcome, if the default set is proven to be final. An endstate is preferred to a limit.
    fn converge(&mut self) -> Result<Option<Proven>, Stopped> {
        if self.books.always_ends() {
            return Ok(None);
        }
        let Some(limit) = self.follower.limit() else { return Ok(None) };
        let mut ending = self.clone();
        for _ in 0..if limit.contraction.feeds_back { 1 } else { 3 } {
            if ending.round(&limit.contraction.order)? == Round::Stabilized {
                return Ok(Some(ending.endstate()));
            }
        }
        Ok(Some(Proven::enclosed(&limit.rates(), OutcomeKind::Limit, self.taken.clone())))
    }

    fn endstate(&self) -> Proven {
        match &self.follower {
            Follower::Enclosed(run) => {
                Proven::enclosed(run, OutcomeKind::Endstate, self.taken.clone())
            }
            Follower::Exact(_, run, _) => {
                Proven::exactly(Some(self.books), run.state(), Some(self.taken.clone()))
            }
        }
    }
}
