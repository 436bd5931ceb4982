//! One ordering, followed on intervals that hold its exact rates.
//!
//! Intervals show that two rates differ, but never that they are equal, and soon a correction is
//! smaller than their width. So whether a bank in default is updatable is decided by what happened
//! since it last announced. Under the plain rule the changes to its sheet are added up on their own,
//! which is exactly zero if there were none. Under a clearing rule a change is traced along the debts.
//! Neither tells much of a bank whose senior creditors may take all, as that can stay at 0.

use seqclear_model::{BankId, Run, State};

use crate::algebra::{Interval, Side};
use crate::bounds::fates::{At, Books, Descent, Rates, Swap, enclose, in_range};

/// A rate, and whether it is below 1, which its interval may not show.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rate {
    pub(crate) is_default: bool,
    pub(crate) interval: Interval,
}

impl Rate {
    const FULL: Self = Self { is_default: false, interval: Interval::ONE };
}

/// Whether a bank's tentative rate has moved since it announced.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Moved {
    No,
    Maybe,
    /// Unless it was at 0.
    Down,
}

#[derive(Clone)]
pub(crate) struct EnclosedRun<'a> {
    pub(crate) books: &'a Books,
    pub(super) rates: Vec<Rate>,
    /// For each swap, its reference's rate when it froze.
    pub(super) frozen: Vec<Option<Interval>>,
    /// How many of each bank's defaults count towards freezing.
    times: Vec<u32>,
    /// The rate at which each bank pays, as the others' targets count it.
    pub(super) paid: Vec<Interval>,
    /// Under the plain rule, for a bank in default: what it can pay less what it announced to pay. If
    /// it [may be wiped out](Self::may_be_wiped_out), this shows only whether anything has changed.
    surplus: Vec<Interval>,
    /// Under a clearing rule.
    moved: Vec<Moved>,
    /// Whether a bank is known never to move again. It keeps its rate, even at a tie.
    pub(super) is_still: Vec<bool>,
    /// Whether tentative rates only fall, and do so wherever they may.
    falls: bool,
    has_seniors: bool,
    /// The step at which each bank last announced.
    announced_at: Vec<u64>,
    /// Where rates only fall: the banks that have defaulted since [`Self::refresh`].
    fresh: Vec<usize>,
    steps: u64,
    pub(crate) work: u64,
}

impl Rates for EnclosedRun<'_> {
    #[inline(always)]
    fn paid(&self, debtor: usize) -> Interval {
        let is_stale = !self.fresh.is_empty() && self.rates[debtor].is_default;
        if is_stale { Interval::new(0.0, self.paid[debtor].high) } else { self.paid[debtor] }
    }

    #[inline(always)]
    fn reference(&self, swap: &Swap) -> Interval {
        self.frozen[swap.id].unwrap_or(self.rates[swap.reference].interval)
    }
}

impl<'a> EnclosedRun<'a> {
    /// The run in the initial state. None if the model rounds rates, which intervals cannot follow.
    pub(crate) fn new(books: &'a Books) -> Option<Self> {
        let mut run = Self::blank(books)?;
        run.clear();
        Some(run)
    }

    /// Just the rates and the frozen swaps of a state. It can take no step.
    pub(super) fn at(books: &'a Books, state: &State) -> Option<Self> {
        let (mut run, interval) = (Self::blank(books)?, |rate| in_range(Interval::of(rate)));
        for (bank, rate) in state.defaults() {
            let interval = interval(rate);
            run.rates[bank.index()] = Rate { is_default: true, interval };
            run.paid[bank.index()] = interval;
        }
        for (swap, frozen) in run.frozen.iter_mut().enumerate() {
            *frozen = state.frozen(swap).map(interval);
        }
        Some(run)
    }

    /// A run that goes on from an exact one.
    pub(crate) fn after(books: &'a Books, exact: &Run) -> Option<Self> {
        let (mut run, state) = (Self::at(books, exact.state())?, exact.state());
        for (bank, _) in state.defaults().filter(|&(bank, _)| exact.is_updatable(bank)) {
            run.moved[bank.index()] = Moved::Down;
        }
        if books.system.model().counts_defaults() {
            run.times =
                books.system.network().bank_ids().map(|b| state.times_defaulted(b)).collect();
        }
        run.is_still.fill(true);
        let mut moving = Vec::from_iter(exact.updatable().map(BankId::index));
        while let Some(bank) = moving.pop() {
            if std::mem::take(&mut run.is_still[bank]) {
                moving.extend(&books.sheets[bank].readers);
            }
        }
        run.clear();
        for (bank, rate) in state.defaults().filter(|_| !books.clears()) {
            let target = exact.target(bank);
            let liabilities = run.liabilities(bank.index());
            let is_wiped_out = target.is_zero() && books.sheets[bank.index()].has_seniors();
            run.surplus[bank.index()] = match target != rate && (target.is_one() || is_wiped_out) {
                true => run.payable(bank.index()) - run.paid[bank.index()] * liabilities,
                false => Interval::of(&(target - rate)) * liabilities,
            };
        }
        Some(run)
    }

    fn blank(books: &'a Books) -> Option<Self> {
        let (banks, model) = (books.sheets.len(), books.system.model());
        model.precision().is_none().then(|| Self {
            books,
            rates: vec![Rate::FULL; banks],
            frozen: vec![None; books.system.network().swaps().len()],
            times: vec![0; banks],
            paid: vec![Interval::ONE; banks],
            surplus: vec![Interval::ZERO; banks],
            moved: vec![Moved::No; banks],
            is_still: vec![false; banks],
            falls: model.is_monotone() || books.trusts() && !books.has_swaps(),
            has_seniors: books.has_seniors(),
            announced_at: vec![0; banks],
            fresh: Vec::new(),
            steps: 0,
            work: 0,
        })
    }

    pub(crate) fn rate(&self, bank: usize) -> Rate {
        self.rates[bank]
    }

    /// The banks in default, in order.
    pub(crate) fn defaults(&self) -> Vec<usize> {
        self.books.at_risk.iter().copied().filter(|&bank| self.rates[bank].is_default).collect()
    }

    /// Those of them that may still move.
    pub(super) fn moving_defaults(&self) -> Vec<usize> {
        self.defaults().into_iter().filter(|&bank| !self.is_still[bank]).collect()
    }

    /// The banks at risk, with the one that announced last at the end.
    pub(crate) fn by_last_announcement(&self) -> Vec<usize> {
        let mut banks = self.books.at_risk.clone();
        banks.sort_by_key(|&bank| self.announced_at[bank]);
        banks
    }

    fn liabilities(&self, bank: usize) -> Interval {
        self.books.sums(bank, self).liabilities
    }

    /// What the bank's estate would leave after its senior creditors, which may be negative.
    fn payable(&self, bank: usize) -> Interval {
        let payout = self.books.sheets[bank].enclosed_payout();
        payout.estate(&self.books.sums(bank, self).incoming) - *payout.senior()
    }

    /// Whether the bank's senior creditors may take all, where it has this rate.
    #[inline]
    fn may_be_wiped_out(&self, bank: usize, rate: Interval) -> bool {
        rate.low == 0.0 && self.books.sheets[bank].has_seniors()
    }

    /// The rate that the bank would announce. None if it is open whether the bank is solvent.
    pub(crate) fn target(&self, bank: usize) -> Option<Rate> {
        if !self.books.is_at_risk(bank) || self.is_still[bank] {
            return Some(self.rates[bank]);
        }
        let low = self.books.corner(bank, Side::Low, self);
        if low.solvency.is_ge() {
            return Some(Rate::FULL);
        }
        let high = self.books.corner(bank, Side::High, self);
        let interval = Interval::new(low.recovery, high.recovery);
        let stays_insolvent = self.falls && self.rates[bank].is_default;
        (high.solvency.is_lt() || stays_insolvent).then_some(Rate { is_default: true, interval })
    }

    /// Whether the bank is updatable, if that can be told. Where rates only fall, more can be told
    /// after [`Self::refresh`].
    pub(crate) fn is_updatable(&self, bank: usize) -> Option<bool> {
        let rate = self.rates[bank];
        let may_stay_at_zero = self.may_be_wiped_out(bank, rate.interval);
        if self.is_still[bank] {
            return Some(false);
        } else if rate.is_default && self.falls {
            if !self.fresh.is_empty() {
                return None;
            } else if self.moved[bank] == Moved::Down && !may_stay_at_zero {
                return Some(true);
            }
        }
        let is_unchanged = match self.books.clears() {
            true => self.moved[bank] == Moved::No,
            false => self.surplus[bank] == Interval::ZERO,
        };
        if rate.is_default && is_unchanged && self.books.clears() {
            return Some(false);
        }
        let target = self.target(bank)?;
        if !(rate.is_default && target.is_default) {
            return Some(rate.is_default != target.is_default);
        }
        if may_stay_at_zero && rate.interval.hull(target.interval) == Interval::ZERO {
            return Some(false);
        }
        let differs = target.interval.meet(rate.interval).is_empty()
            || self.surplus[bank].mignitude() > 0.0 && !may_stay_at_zero;
        (differs || is_unchanged).then_some(differs)
    }

    /// Lets a bank announce that [`Self::is_updatable`].
    pub(crate) fn step(&mut self, bank: usize) {
        let (books, old) = (self.books, self.rates[bank]);
        let sheet = &books.sheets[bank];
        // A swap may freeze at this rate, so it has to be known well.
        if !sheet.swaps_on.is_empty() {
            self.refresh();
        }
        let new = self.target(bank).expect("the bank is updatable");
        self.steps += 1;
        self.work += 4 * sheet.work() + 8 * sheet.readers.len() as u64;
        if new.is_default && !old.is_default {
            self.count_default(bank);
        }
        if !books.clears() {
            self.spread_surplus(bank, old, new);
            self.paid[bank] = new.interval;
        }
        (self.rates[bank], self.announced_at[bank]) = (new, self.steps);
        (self.surplus[bank], self.moved[bank]) = (Interval::ZERO, Moved::No);
        let changes_trust = books.trusts() && new.is_default != old.is_default;
        if self.falls && changes_trust {
            self.paid[bank] = new.interval;
            self.fresh.push(bank);
            // A loss stops at a bank that is at 0 when it comes, so each has to be traced by itself.
            if self.has_seniors {
                self.refresh();
            }
        } else if books.clears() && !self.falls {
            self.clear_again(bank, changes_trust);
        }
    }

    /// As [`Self::step`], and puts nothing off. Returns the banks whose targets may have changed.
    pub(crate) fn advance(&mut self, bank: usize) -> &'a [usize] {
        let (books, was_default) = (self.books, self.rates[bank].is_default);
        self.step(bank);
        self.refresh();
        let is_local = !books.clears() || self.falls && was_default;
        if is_local { &books.sheets[bank].readers } else { &books.at_risk }
    }

    /// Lets a bank announce its target, updatable or not. [`Self::is_updatable`] is of no use after it.
    pub(super) fn announce(&mut self, bank: usize, target: Rate) {
        let changes_fate = target.is_default != self.rates[bank].is_default;
        if changes_fate && target.is_default {
            self.count_default(bank);
        }
        self.rates[bank].is_default = target.is_default;
        self.set(bank, target.interval);
        if !self.books.sheets[bank].swaps_on.is_empty() || changes_fate && self.books.trusts() {
            self.clear();
        }
    }

    pub(super) fn has_swaps_to_freeze(&self, bank: usize) -> bool {
        let system = &self.books.system;
        let mut swaps = system.swaps_of(BankId::new(bank));
        system.model().freezes() && swaps.any(|swap| self.frozen[swap].is_none())
    }

    /// Every bank's interval.
    pub(super) fn intervals(&self) -> Vec<Interval> {
        self.rates.iter().map(|rate| rate.interval).collect()
    }

    /// Makes the run stand for a box of states. Under a clearing rule, [`Self::clear`] must follow.
    pub(super) fn set(&mut self, bank: usize, rate: Interval) {
        self.rates[bank].interval = rate;
        if !self.books.clears() {
            self.paid[bank] = rate;
        }
    }

    pub(super) fn set_all(&mut self, rates: &[Interval]) {
        rates.iter().enumerate().for_each(|(bank, &rate)| self.set(bank, rate));
        self.clear();
    }

    fn count_default(&mut self, bank: usize) {
        let Some(last) = self.books.system.model().freeze_after() else { return };
        self.times[bank] = self.times[bank].saturating_add(1);
        if self.times[bank] >= last.get() {
            let swaps = self.books.system.network().swaps();
            for swap in self.books.system.swaps_of(BankId::new(bank)) {
                self.frozen[swap].get_or_insert(self.rates[swaps[swap].reference.index()].interval);
            }
        }
    }

    /// Books an announcement under the plain rule with those that read it.
    fn spread_surplus(&mut self, bank: usize, old: Rate, new: Rate) {
        let (books, mut rise) = (self.books, new.interval - old.interval);
        let (sheet, liabilities) = (&books.sheets[bank], self.liabilities(bank));
        let is_linear = !self.may_be_wiped_out(bank, old.interval.hull(new.interval));
        if old.is_default && new.is_default && liabilities.low > 0.0 && is_linear {
            rise = rise.meet(self.surplus[bank] / liabilities);
        }
        let income = |payee: usize| books.sheets[payee].enclosed_payout().passed_on(&rise);
        for &(creditor, amount) in &sheet.creditors {
            self.surplus[creditor] += income(creditor) * enclose(amount);
        }
        for swap in sheet.sold.iter().filter(|_| books.values_bought_swaps()) {
            let claim = enclose(books.cover[swap.id]) * self.reference(swap).shortfall();
            self.surplus[swap.buyer] += income(swap.buyer) * claim;
        }
        for swap in sheet.swaps_on.iter().filter(|swap| self.frozen[swap.id].is_none()) {
            let paid = self.paid[swap.seller];
            self.surplus[swap.seller] += rise * (enclose(swap.weight) * paid);
            if books.values_bought_swaps() {
                let cover = enclose(books.cover[swap.id]) * paid;
                self.surplus[swap.buyer] += -(income(swap.buyer) * cover);
            }
        }
    }

    /// Where rates only fall, works out what the latest defaults have done to the tentative rates.
    pub(crate) fn refresh(&mut self) {
        if self.fresh.is_empty() {
            return;
        }
        let fresh = std::mem::take(&mut self.fresh);
        let before = self.paid.clone();
        self.clear();
        self.trace(&fresh, Moved::Down, |run, bank| !run.may_be_wiped_out(bank, before[bank]));
        if self.has_seniors {
            self.trace(&fresh, Moved::Maybe, |_, bank| before[bank].high > 0.0);
        }
    }

    /// Marks the banks that a loss from these defaults reaches, through those in default that `fall`.
    fn trace(&mut self, defaults: &[usize], mark: Moved, fall: impl Fn(&Self, usize) -> bool) {
        // The latest default comes first, so that no bank has to be reached twice.
        let mut reached = vec![false; self.rates.len()];
        for &source in defaults.iter().rev() {
            let passes_on = |bank: usize| self.rates[bank].is_default && fall(self, bank);
            for bank in self.downstream(self.payees(source).collect(), &mut reached, passes_on) {
                if self.announced_at[bank] <= self.announced_at[source] {
                    self.moved[bank] = self.moved[bank].max(mark);
                }
            }
        }
    }

    /// Works out what an announcement has done to the tentative rates, where they may also rise.
    fn clear_again(&mut self, bank: usize, changes_trust: bool) {
        let swaps = self.books.sheets[bank].swaps_on.iter();
        let live = swaps.filter(|swap| self.frozen[swap.id].is_none());
        let mut sources: Vec<usize> = live.flat_map(|swap| [swap.seller, swap.buyer]).collect();
        if changes_trust {
            sources.push(bank);
        }
        if sources.is_empty() {
            return;
        }
        let before = self.paid.clone();
        self.clear();
        let mut reached = vec![false; before.len()];
        let moves = |bank: usize| {
            let both = before[bank].hull(self.paid[bank]);
            both.low < 1.0 && (both.high > 0.0 || !self.may_be_wiped_out(bank, both))
        };
        if changes_trust {
            // Its own sheet is the same, unless the change comes back to it.
            sources.pop();
            sources.extend(self.payees(bank));
        }
        for bank in self.downstream(sources, &mut reached, moves) {
            self.moved[bank] = Moved::Maybe;
        }
    }

    /// The banks whose recovery changes with what this one pays.
    fn payees(&self, bank: usize) -> impl Iterator<Item = usize> {
        let sheet = &self.books.sheets[bank];
        let pays =
            |swap: &&Swap| self.books.values_bought_swaps() && self.reference(swap).low < 1.0;
        let creditors = sheet.creditors.iter().map(|&(creditor, _)| creditor);
        let payees = creditors.chain(sheet.sold.iter().filter(pays).map(|swap| swap.buyer));
        // Otherwise a payment decides only whether its payee is solvent.
        payees.filter(|&payee| !self.falls || self.books.payout(payee).passes_losses_on())
    }

    /// The sources, and all that they reach through banks that pass a change on.
    fn downstream(
        &self,
        mut banks: Vec<usize>,
        reached: &mut [bool],
        passes_on: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        banks.retain(|&bank| !std::mem::replace(&mut reached[bank], true));
        let mut next = 0;
        while let Some(&bank) = banks.get(next) {
            next += 1;
            if passes_on(bank) {
                banks.extend(
                    self.payees(bank).filter(|&b| !std::mem::replace(&mut reached[b], true)),
                );
            }
        }
        banks
    }

    /// Under a clearing rule, encloses the tentative rates of the banks that are not trusted.
    pub(super) fn clear(&mut self) {
        let books = self.books;
        if !books.clears() {
            return;
        }
        let members = if books.trusts() { self.defaults() } else { books.at_risk.clone() };
        let target = |side| {
            let run = &*self;
            move |bank, paid: &[f64]| {
                let at =
                    At(|debtor: usize| Interval::point(paid[debtor]), |s: &Swap| run.reference(s));
                books.corner(bank, side, &at).target()
            }
        };
        let start = |paid: &Interval| if self.falls && self.steps > 0 { paid.high } else { 1.0 };
        let mut highs: Vec<f64> = self.paid.iter().map(start).collect();
        let descent = Descent::new(books, Descent::FINE);
        let mut work = descent.approach(&mut highs, &members, target(Side::High));
        let mut lows = highs.clone();
        work += descent.run(&mut lows, &members, target(Side::Low));
        self.paid =
            lows.into_iter().zip(highs).map(|(low, high)| Interval::new(low, high)).collect();
        self.work += work;
    }
}
