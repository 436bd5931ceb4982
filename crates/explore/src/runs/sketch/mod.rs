//! Orderings followed in plain floats. A sketch is fast and proves nothing: it only suggests an
//! ordering, which [`prove`](super::prove) then follows with rigour.

mod endless;

use std::sync::Arc;

use seqclear_model::{BankId, Solvency};

use crate::bounds::fates::{Books, Sheet};
use crate::support::{Budget, Stopped};
use endless::Urn;

/// A smaller correction is put off while priorities choose, or they would choose little else.
const SKETCH_COARSE: f64 = 1e-5;
/// Rates that move less have converged.
const SKETCH_FINE: f64 = 1e-8;
/// A shortfall below this share of a bank's contracts is taken for a rounding error.
const SKETCH_NOISE: f64 = 1e-12;
/// In a very large network choosing takes too long, so the turns begin after this much work.
const CHOOSING_WORK: u64 = 100_000_000;
/// The work of a sketch between two polls of the budget.
const POLL_WORK: u64 = 1_000_000;

/// A kind of step of one bank: its default, or an announcement while it is in default.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Move {
    pub(crate) bank: u32,
    pub(crate) is_later: bool,
}

#[derive(Clone, Copy, Default)]
struct Account {
    rate: f64,
    paid: f64,
    liabilities: f64,
    /// Its payout rule, folded for the inner loop: what it has to spare in the first test, and
    /// what is payable, if it is paid nothing. Then the share of a payment that is payable.
    spare: f64,
    kept: f64,
    beta: f64,
    noise: f64,
    times: u32,
    /// The step at which it last defaulted or recovered.
    changed_at: usize,
    /// Whether it has been in default in the part of the ordering that counts.
    was_down: bool,
}

#[derive(Clone)]
pub(crate) struct Sketch<'a> {
    books: &'a Books,
    /// What never changes is shared, as a sketch is cloned for each ordering.
    start: Arc<[Account]>,
    accounts: Vec<Account>,
    /// What each bank is paid, at the start and now. Most steps touch only this, so it stands apart.
    claims: Arc<[f64]>,
    incoming: Vec<f64>,
    /// Each swap's value in the units of its seller and its buyer, and whether it is frozen.
    swaps: Vec<([f64; 2], bool)>,
    /// Under the optimistic rule, the banks that have been in default.
    distrusted: Vec<usize>,
    /// While the ordering is random.
    urn: Option<Urn>,
    pub(crate) ordering: Vec<usize>,
    /// How many steps it took until the default set was final, or a loop began.
    pub(crate) settled: usize,
    pub(crate) work: u64,
    /// The work at the last poll of the budget.
    polled: u64,
}

impl<'a> Sketch<'a> {
    pub(crate) fn new(books: &'a Books) -> Self {
        let debts = |sheet: &Sheet| sheet.debtors.iter().map(|debt| debt.1).sum::<f64>();
        let claims = Vec::from_iter(books.sheets.iter().map(|sheet| sheet.certain + debts(sheet)));
        let start = books.sheets.iter().zip(&claims).map(|(sheet, incoming)| {
            let swaps: f64 = sheet.bought.iter().chain(&sheet.sold).map(|swap| swap.weight).sum();
            let (liabilities, payout) = (sheet.owed, sheet.payout);
            let noise = SKETCH_NOISE * (incoming + swaps + liabilities + payout.senior());
            let Solvency { assets, needed } = payout.solvency(&0.0, &0.0);
            let (spare, beta) = (assets - needed + noise, payout.passed_on(&1.0));
            let kept = payout.estate(&0.0) - payout.senior();
            Account {
                rate: 1.0,
                paid: 1.0,
                liabilities,
                spare,
                kept,
                beta,
                noise,
                ..<_>::default()
            }
        });
        Self {
            books,
            start: start.collect(),
            accounts: Vec::new(),
            claims: claims.as_slice().into(),
            incoming: Vec::new(),
            swaps: vec![([0.0; 2], false); books.system.network().swaps().len()],
            distrusted: Vec::new(),
            urn: None,
            ordering: Vec::new(),
            settled: 0,
            work: 0,
            polled: 0,
        }
    }

    /// The moves that can matter. Under a clearing rule only swaps read a correction.
    pub(crate) fn moves(books: &Books) -> Vec<Move> {
        let is_read = |bank: usize| {
            !books.system.model().is_monotone() || !books.sheets[bank].swaps_on.is_empty()
        };
        let of = |&bank: &usize| {
            let kinds = [false, true].into_iter().take(1 + usize::from(is_read(bank)));
            kinds.map(move |is_later| Move { bank: bank as u32, is_later })
        };
        books.at_risk.iter().flat_map(of).collect()
    }

    /// The banks that default in the long run, in order.
    pub(crate) fn defaults(&self) -> Vec<usize> {
        self.books.at_risk.iter().copied().filter(|&bank| self.accounts[bank].was_down).collect()
    }

    /// The sum of the rates of the banks at risk.
    pub(crate) fn recovery(&self) -> f64 {
        self.books.at_risk.iter().map(|&bank| self.accounts[bank].paid).sum()
    }

    /// About the work that [`Self::by_priority`] may spend on choosing its steps.
    pub(crate) fn choosing_work(books: &Books) -> u64 {
        CHOOSING_WORK.min(books.tuning.chosen_steps as u64 * (books.at_risk.len() as u64).pow(2))
    }

    /// Always takes the first of `moves` that is possible. Returns whether the rates converged.
    pub(crate) fn by_priority(&mut self, moves: &[Move], budget: &Budget) -> Result<bool, Stopped> {
        self.begin();
        let until = self.work + CHOOSING_WORK;
        while self.ordering.len() < budget.tuning.chosen_steps * self.books.at_risk.len()
            && self.work < until
        {
            let at = moves.iter().position(|&it| self.is_due(it, SKETCH_COARSE));
            self.work += 2 * at.unwrap_or(moves.len()) as u64;
            let Some(at) = at else { break };
            self.take(moves[at].bank as usize, budget)?;
        }
        for _ in 0..self.books.tuning.sketch_rounds {
            let steps = self.ordering.len();
            for &it in moves {
                if self.is_due(it, SKETCH_FINE) {
                    self.take(it.bank as usize, budget)?;
                }
            }
            self.work += 2 * moves.len() as u64;
            if self.ordering.len() == steps {
                return Ok(self.end(true));
            }
        }
        Ok(false)
    }

    fn begin(&mut self) {
        (*self.start).clone_into(&mut self.accounts);
        (*self.claims).clone_into(&mut self.incoming);
        self.swaps.fill(([0.0; 2], false));
        self.distrusted.clear();
        self.ordering.clear();
        (self.settled, self.urn) = (0, None);
        self.work += (100 + 4 * self.start.len() + self.swaps.len()) as u64;
        if self.books.clears() {
            self.clear(true);
        }
        self.polled = self.work;
    }

    #[inline]
    fn take(&mut self, bank: usize, budget: &Budget) -> Result<(), Stopped> {
        self.step(bank);
        if self.work > self.polled + POLL_WORK {
            self.polled = self.work;
            budget.poll()?;
        }
        Ok(())
    }

    #[inline(always)]
    fn is_due(&self, it: Move, tolerance: f64) -> bool {
        let (bank, rate) = (it.bank as usize, self.accounts[it.bank as usize].rate);
        if it.is_later != (rate < 1.0) {
            return false;
        }
        let is_solvent = self.is_solvent(bank);
        if is_solvent || !it.is_later {
            return is_solvent == it.is_later;
        }
        (self.announcement(bank) - rate).abs() > tolerance
    }

    /// What the bank's estate would leave after its senior creditors, which may be negative.
    #[inline(always)]
    fn payable(&self, bank: usize) -> f64 {
        let Account { kept, beta, .. } = self.accounts[bank];
        kept + beta * self.incoming[bank]
    }

    /// A bank that needs no second test passes it only with the first, so all take both.
    #[inline(always)]
    fn is_solvent(&self, bank: usize) -> bool {
        let Account { liabilities, spare, noise, .. } = self.accounts[bank];
        spare + self.incoming[bank] >= liabilities || self.payable(bank) + noise >= liabilities
    }

    #[inline(always)]
    fn target(&self, bank: usize) -> f64 {
        if self.is_solvent(bank) {
            return 1.0;
        }
        match self.payable(bank) {
            ..=0.0 => 0.0,
            payable => (payable / self.accounts[bank].liabilities).clamp(0.0, 1_f64.next_down()),
        }
    }

    #[inline(always)]
    fn announcement(&self, bank: usize) -> f64 {
        let (target, step) = (self.target(bank), self.books.precision);
        if step == 0.0 || target == 1.0 {
            return target;
        }
        ((target / step + SKETCH_FINE).floor() * step).min(1_f64.next_down())
    }

    fn step(&mut self, bank: usize) {
        let (books, old) = (self.books, self.accounts[bank].rate);
        let (sheet, model) = (&books.sheets[bank], books.system.model());
        let new = self.announcement(bank);
        self.accounts[bank].rate = new;
        self.ordering.push(bank);
        let changes_fate = (old < 1.0) != (new < 1.0);
        if changes_fate {
            self.settled = self.ordering.len();
            (self.accounts[bank].changed_at, self.accounts[bank].was_down) = (self.settled, true);
        }
        if changes_fate && new < 1.0 {
            self.accounts[bank].times += 1;
            if model.freeze_after().is_some_and(|last| last.get() == self.accounts[bank].times) {
                books.system.swaps_of(BankId::new(bank)).for_each(|swap| self.swaps[swap].1 = true);
            }
            if self.accounts[bank].times == 1 {
                self.distrusted.push(bank);
            }
        }
        let mut revalues = false;
        for swap in &sheet.swaps_on {
            let ([value, claim], false) = &mut self.swaps[swap.id] else { continue };
            let rise = swap.weight * (1.0 - new) - *value;
            *value += rise;
            self.accounts[swap.seller].liabilities += rise;
            if books.values_bought_swaps() {
                let rise = books.cover[swap.id] * (1.0 - new) - *claim;
                *claim += rise;
                self.incoming[swap.buyer] += rise * self.accounts[swap.seller].paid;
            }
            revalues = true;
        }
        self.work += 30 + 3 * sheet.swaps_on.len() as u64;
        if !books.clears() {
            self.pay(bank, new);
        } else if changes_fate && books.trusts() || revalues && !model.is_monotone() {
            self.clear(!model.is_monotone());
            self.wake(&books.at_risk);
        }
        self.wake(&sheet.readers);
    }

    fn pay(&mut self, bank: usize, rate: f64) {
        let sheet = &self.books.sheets[bank];
        let rise = rate - std::mem::replace(&mut self.accounts[bank].paid, rate);
        for &(creditor, amount) in &sheet.creditors {
            self.incoming[creditor] += amount * rise;
        }
        for swap in sheet.sold.iter().filter(|_| self.books.values_bought_swaps()) {
            self.incoming[swap.buyer] += self.swaps[swap.id].0[1] * rise;
        }
        self.work += (10 + sheet.creditors.len() + 2 * sheet.sold.len()) as u64;
    }

    #[inline]
    fn wake(&mut self, banks: &[usize]) {
        if let Some(urn) = &mut self.urn {
            urn.add(banks);
            self.work += banks.len() as u64;
        }
    }

    /// Iterates down to the tentative rates: from 1 if they may have risen.
    fn clear(&mut self, afresh: bool) {
        let (books, distrusted) = (self.books, std::mem::take(&mut self.distrusted));
        let members = if books.trusts() { &distrusted } else { &books.at_risk };
        for &bank in members {
            if afresh && self.accounts[bank].paid < 1.0 {
                self.pay(bank, 1.0);
            }
        }
        for _ in 0..self.books.tuning.sketch_rounds {
            let mut has_moved = false;
            for &bank in members.iter().rev() {
                let account = &self.accounts[bank];
                let target = self.target(bank);
                if account.paid - target > SKETCH_FINE && (account.rate < 1.0 || !books.trusts()) {
                    self.pay(bank, target);
                    has_moved = true;
                }
            }
            self.work += 4 * members.len() as u64;
            if !has_moved || books.is_stopped() {
                break;
            }
        }
        self.distrusted = distrusted;
    }
}

#[cfg(test)]
mod tests {
    use seqclear_model::{Model, System};

    use super::*;
    use crate::answer::{Limits, Monitor};

    #[test]
    fn a_long_sketch_can_be_stopped() {
        let network = seqclear_gadgets::branching(2000).unwrap();
        let books = Books::new(&System::new(&network, Model::reversible()), &Default::default());
        let (monitor, moves) = (Monitor::default(), Sketch::moves(&books));
        let budget = Budget::new(&Limits::default(), &monitor, &Default::default());
        assert!(Sketch::new(&books).by_priority(&moves, &budget).is_ok_and(|converges| converges));
        monitor.cancel();
        assert!(Sketch::new(&books).by_priority(&moves, &budget).is_err());
    }
}
