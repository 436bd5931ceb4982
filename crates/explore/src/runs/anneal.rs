//! Local search among the equilibria of a network whose rates are all 0 or 1.
//!
//! A move forces one bank to the other fate, lets the rest react, and then lets it go. It is kept
//! by the Metropolis rule. An equilibrium need not be reachable, so the best one is only a hint.

use seqclear_model::{BankId, Rng};

use crate::answer::Goal;
use crate::bounds::fates::{Books, Hint, Swap};
use crate::support::components;

/// A move that costs one more is kept with a chance that falls from the first to the second.
const ANNEALING_CHANCES: [f64; 2] = [0.4, 0.04];
/// The factor by which it falls, before it starts again.
const COOLING: f64 = 0.99;
/// A move is taken back after this many reactions for each bank, as they may go round in a loop.
const REACTIONS: usize = 4;

pub(crate) struct Annealer<'a> {
    books: &'a Books,
    goal: Goal,
    rng: Rng,
    /// The banks on a cycle of dependencies. The fates of the others follow from theirs.
    choices: Vec<usize>,
    /// Those others, as far as they are at risk.
    followers: Vec<usize>,
    defaults: Vec<bool>,
    /// The banks that the current move has flipped, in order.
    trail: Vec<usize>,
    /// None until the fates are an equilibrium.
    cost: Option<usize>,
    chance: f64,
    work: u64,
}

impl<'a> Annealer<'a> {
    /// The network must be [Boolean](Books::is_boolean).
    pub(crate) fn new(books: &'a Books, goal: Goal, seed: u64) -> Self {
        let readers = |bank: BankId| books.sheets[bank.index()].readers.iter().copied();
        let banks = books.at_risk.iter().copied().map(BankId::new).collect();
        let cycles = components(banks, |bank| readers(bank).map(BankId::new));
        let cycles = cycles.into_iter().filter(|component| component.len() > 1);
        let mut choices: Vec<usize> = cycles.flatten().map(BankId::index).collect();
        choices.sort_unstable();
        let mut followers = books.at_risk.clone();
        followers.retain(|bank| choices.binary_search(bank).is_err());
        Self {
            books,
            goal,
            rng: Rng::with_seed(seed),
            choices,
            followers,
            defaults: vec![false; books.sheets.len()],
            trail: Vec::new(),
            cost: None,
            chance: ANNEALING_CHANCES[0],
            work: 0,
        }
    }

    /// Moves for about this much work. Returns the best equilibrium that costs less than `cutoff`.
    pub(crate) fn run(&mut self, work: u64, mut cutoff: usize) -> Option<Hint> {
        if !self.books.tuning.has_annealing {
            return None;
        }
        let (until, mut best) = (self.work + work, None);
        while self.work < until && !self.choices.is_empty() {
            for _ in 0..self.choices.len() {
                self.cost = self.cost.map(|cost| self.try_move(cost)).or_else(|| self.start());
                let Some(cost) = self.cost else { break };
                if cost < cutoff {
                    (cutoff, best) = (cost, Some(self.defaults.clone()));
                }
            }
            self.chance = if self.chance < ANNEALING_CHANCES[1] {
                ANNEALING_CHANCES[0]
            } else {
                self.chance * COOLING
            };
        }
        best.map(|defaults| Hint { ranks: vec![0; defaults.len()], defaults })
    }

    /// The cost of the equilibrium that the banks come to in a random order, if they do.
    fn start(&mut self) -> Option<usize> {
        let mut banks = self.books.at_risk.clone();
        banks.sort_by_cached_key(|_| self.rng.u32(..));
        self.trail.clear();
        let costly = self.goal == Goal::Fewest;
        self.react(banks, None).then(|| self.defaults.iter().filter(|&&it| it == costly).count())
    }

    fn below(&mut self, end: usize) -> usize {
        self.rng.u32(..end.max(1) as u32) as usize
    }

    /// A choice that some costly follower depends on. As in WalkSAT, most moves start from one.
    fn cause(&mut self) -> Option<usize> {
        self.work += self.followers.len() as u64;
        let start = self.below(self.followers.len());
        let (before, after) = self.followers.split_at(start);
        let is_costly = |&&bank: &&usize| self.defaults[bank] == (self.goal == Goal::Fewest);
        let mut bank = *after.iter().chain(before).find(is_costly)?;
        while self.choices.binary_search(&bank).is_err() {
            let sheet = &self.books.sheets[bank];
            let references = sheet.bought.iter().chain(&sheet.sold).map(|swap| swap.reference);
            let read: Vec<usize> = references.chain(sheet.debtors.iter().map(|it| it.0)).collect();
            bank = *read.get(self.below(read.len()))?;
        }
        Some(bank)
    }

    /// Returns the cost afterwards.
    fn try_move(&mut self, old: usize) -> usize {
        let cause = (self.below(8) > 0).then(|| self.cause()).flatten();
        let any = self.below(self.choices.len());
        let bank = cause.unwrap_or(self.choices[any]);
        self.trail.clear();
        self.flip(bank);
        let readers = self.books.sheets[bank].readers.clone();
        let is_at_rest = self.react(readers, Some(bank)) && self.react(vec![bank], None);
        let (mut cost, trail) = (old, std::mem::take(&mut self.trail));
        // Taking the flips back tells what each of them did to the cost.
        for &bank in trail.iter().rev() {
            let is_costly = self.defaults[bank] == (self.goal == Goal::Fewest);
            cost = cost.wrapping_add_signed(if is_costly { 1 } else { -1 });
            self.defaults[bank] ^= true;
        }
        let is_kept = is_at_rest && (old..cost).all(|_| self.rng.f64() < self.chance);
        trail.iter().for_each(|&bank| self.defaults[bank] ^= is_kept);
        self.trail = trail;
        if is_kept { cost } else { old }
    }

    fn flip(&mut self, bank: usize) {
        self.defaults[bank] ^= true;
        self.trail.push(bank);
    }

    /// Lets these banks react, and those that read them, but for one that is held. Returns whether
    /// they came to rest.
    fn react(&mut self, mut due: Vec<usize>, held: Option<usize>) -> bool {
        let mut next = 0;
        while let Some(&bank) = due.get(next) {
            next += 1;
            self.work += self.books.sheets[bank].work();
            if Some(bank) != held && self.fails(bank) != self.defaults[bank] {
                if self.trail.len() > REACTIONS * self.books.at_risk.len() {
                    return false;
                }
                self.flip(bank);
                due.extend(&self.books.sheets[bank].readers);
            }
        }
        true
    }

    fn fails(&self, bank: usize) -> bool {
        let (sheet, defaults) = (&self.books.sheets[bank], &self.defaults);
        let pays = |swap: &Swap| defaults[swap.reference] && !defaults[swap.seller];
        (sheet.always_owes() || sheet.sold.iter().any(|swap| defaults[swap.reference]))
            && sheet.debtors.iter().all(|&(debtor, _)| defaults[debtor])
            && !sheet.bought.iter().any(pays)
    }
}
