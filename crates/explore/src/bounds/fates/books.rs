//! The balance sheets in floats, and the one formula that bounds a target over intervals.
//!
//! A target rises with what debtors pay and with the references of the swaps that the bank sold,
//! and falls with the references of those that it bought. So its bounds lie at two *corners*, where
//! each rate is at one end of its interval. No term is negative, so the rounding error of a sum is
//! a known share of it. Where that leaves open whether the bank is solvent, exact numbers decide.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use seqclear_model::{BankId, Number, Payout, Solvency, State, System};

use super::amounts::{LOWEST_RATE, SMALLEST, Unit, float, in_range_at};
use super::clearing::Descent;
pub(crate) use super::sheet::{Sheet, Swap};
use crate::algebra::{Interval, Side, exact};
use crate::support::{components, is_large};
use crate::tuning::Tuning;

/// Intervals for the rates that balance sheets read.
pub(crate) trait Rates {
    /// The rate at which a debtor pays.
    fn paid(&self, debtor: usize) -> Interval;

    /// The rate of its reference at which a swap is valued.
    fn reference(&self, swap: &Swap) -> Interval;
}

/// [`Rates`] from two functions.
pub(crate) struct At<P, R>(pub(crate) P, pub(crate) R);

impl<P: Fn(usize) -> Interval, R: Fn(&Swap) -> Interval> Rates for At<P, R> {
    #[inline(always)]
    fn paid(&self, debtor: usize) -> Interval {
        self.0(debtor)
    }

    #[inline(always)]
    fn reference(&self, swap: &Swap) -> Interval {
        self.1(swap)
    }
}

/// A bank's position where its target is lowest, or highest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Corner {
    /// How its assets compare with what it needs, exactly, in the test that it does best in.
    pub(crate) solvency: Ordering,
    /// This side's bound on its target wherever it is insolvent.
    pub(crate) recovery: f64,
    pub(crate) owes_nothing: bool,
}

impl Corner {
    #[inline]
    pub(crate) fn target(&self) -> f64 {
        if self.solvency.is_lt() { self.recovery } else { 1.0 }
    }
}

/// What a bank receives from others, and what it owes.
pub(crate) struct Sums {
    pub(crate) incoming: Interval,
    pub(crate) liabilities: Interval,
}

pub(crate) struct Books {
    pub(crate) system: System,
    pub(crate) tuning: Arc<Tuning>,
    pub(crate) sheets: Vec<Sheet>,
    /// The banks that may default at some time, in order.
    pub(crate) at_risk: Vec<usize>,
    /// For each bank, a rate that it never falls below, announced or tentative.
    pub(crate) floor: Vec<f64>,
    /// Each swap's weight in its buyer's unit.
    pub(crate) cover: Vec<f64>,
    /// That of sums over all banks: the largest of any bank at risk.
    pub(crate) unit: Unit,
    /// For each bank at risk, its own unit in that one. For the others 0, as they pay in full.
    pub(crate) scales: Vec<Interval>,
    /// The step of [`Model::precision`](seqclear_model::Model::precision), or 0.
    pub(crate) precision: f64,
    initial: State,
    debtors_first: OnceLock<Vec<usize>>,
}

impl Books {
    pub(crate) fn new(system: &System, tuning: &Arc<Tuning>) -> Self {
        Self::like(None, system, tuning)
    }

    /// The same, and sooner with the [unlinked](Self::unlinked) books of a system that differs only
    /// in its external assets.
    pub(crate) fn like(pattern: Option<&Self>, system: &System, tuning: &Arc<Tuning>) -> Self {
        let mut books = Self { tuning: Arc::clone(tuning), ..Self::read(pattern, system) };
        books.link();
        books.floor = books.envelope();
        books.leave_out_the_safe();
        books.link();
        books.choose_the_unit();
        books
    }

    /// Just the sheets, with no floor above 0. That is enough for [`Self::figures`].
    pub(crate) fn unlinked(system: &System) -> Self {
        Self::read(None, system)
    }

    pub(super) fn read(pattern: Option<&Self>, system: &System) -> Self {
        let (network, model) = (system.network(), system.model());
        let banks = network.banks().len();
        let mut books = Self {
            system: system.clone(),
            tuning: Arc::default(),
            sheets: Vec::new(),
            at_risk: (0..banks).filter(|&bank| system.can_default(BankId::new(bank))).collect(),
            floor: vec![1.0; banks],
            cover: vec![0.0; network.swaps().len()],
            unit: Unit::default(),
            scales: Vec::new(),
            precision: model.precision().map_or(0.0, float),
            initial: system.initial_state(),
            debtors_first: OnceLock::new(),
        };
        let copied = |bank| books.copy_sheet(pattern?, bank);
        let sheet = |bank| copied(bank).unwrap_or_else(|| books.read_sheet(bank));
        books.sheets = network.bank_ids().map(sheet).collect();
        for swap in books.sheets.iter().flat_map(|sheet| &sheet.bought) {
            books.cover[swap.id] = swap.weight;
        }
        books.at_risk.iter().for_each(|&bank| books.floor[bank] = 0.0);
        books.choose_the_unit();
        books
    }

    fn choose_the_unit(&mut self) {
        let units = self.at_risk.iter().map(|&bank| (bank, self.sheets[bank].unit));
        self.unit = units.clone().map(|(_, unit)| unit).max().unwrap_or_default();
        self.scales = vec![Interval::ZERO; self.sheets.len()];
        units.for_each(|(bank, unit)| self.scales[bank] = unit.share_of(self.unit));
    }

    /// None where the external assets may change more than the payout: what a floor reserves, the
    /// unit or the slack.
    fn copy_sheet(&self, pattern: &Self, bank: BankId) -> Option<Sheet> {
        let (sheet, payout) = (&pattern.sheets[bank.index()], self.system.payout(bank));
        let is_plain = self.system.network().bank(bank).capital_floor.is_zero()
            && sheet.unit == Unit::default()
            && sheet.slack == 0.0
            && Unit::fitting([payout.external()].into_iter()) == sheet.unit;
        is_plain.then(|| Sheet { payout: payout.convert(float, float), ..sheet.clone() })
    }

    fn read_sheet(&self, bank: BankId) -> Sheet {
        let (terms, payout) = (self.system.terms(&self.initial, bank), self.system.payout(bank));
        let most = terms.liabilities.iter().fold(Number::ZERO, |sum, term| &sum + &term.weight);
        let needed = payout.solvency(&Number::ZERO, &most).needed;
        let reserved = &needed - &most;
        let weights = terms.incoming.iter().chain(&terms.liabilities).map(|term| &term.weight);
        let weights = weights.chain([payout.senior(), &reserved]);
        // External assets past all that it can need only make it safe, however large they are.
        let unit = Unit::fitting(weights.clone().chain([payout.external().min(&needed)]));
        let is_lost = |amount: &&Number| unit.count(amount) == SMALLEST;
        let highest = payout.highest_recovery([&terms.liabilities[0].weight, &most]);
        let mut sheet = Sheet {
            unit,
            payout: payout.convert(|amount| unit.count(amount), float),
            cap: in_range_at(Side::High, Interval::of(&highest).high),
            owed: unit.count(&terms.liabilities[0].weight),
            error: (terms.incoming.len() + terms.liabilities.len() + 16) as f64 * f64::EPSILON,
            slack: 2.0
                * SMALLEST
                * weights.chain([payout.external()]).filter(is_lost).count() as f64,
            ..Sheet::default()
        };
        let is_fixed = |term: &&seqclear_model::Term| term.reference.is_none();
        for term in terms.incoming.iter().filter(is_fixed).filter(|term| !term.weight.is_zero()) {
            let debtor = term.debtor.expect("a claim has one");
            sheet.debtors.push((debtor.index(), unit.count(&term.weight)));
        }
        for id in self.system.swaps_of(bank) {
            let swap = &self.system.network().swaps()[id];
            let [seller, buyer, reference] =
                [swap.debtor, swap.creditor, swap.reference].map(BankId::index);
            let swap = Swap { id, seller, buyer, reference, weight: unit.count(&swap.amount) };
            if seller == bank.index() {
                sheet.sold.push(swap);
            } else if self.values_bought_swaps() {
                sheet.bought.push(swap);
            }
        }
        sheet
    }

    /// False where a buyer counts its swaps as debts, whatever their references do.
    pub(crate) fn values_bought_swaps(&self) -> bool {
        self.system.model().expected_swaps().is_none()
    }

    /// Whether debtors pay at their tentative rates.
    pub(crate) fn clears(&self) -> bool {
        self.system.model().properties().clears
    }

    /// Whether debtors that have announced no default are taken to pay in full.
    pub(crate) fn trusts(&self) -> bool {
        self.system.model().properties().trusts()
    }

    /// The bank's exact payout rule.
    pub(crate) fn payout(&self, bank: usize) -> &Payout {
        self.system.payout(BankId::new(bank))
    }

    /// Whether any swap can ever pay.
    pub(crate) fn has_swaps(&self) -> bool {
        self.sheets.iter().any(|sheet| !sheet.swaps_on.is_empty())
    }

    /// Whether some bank at risk has senior liabilities.
    pub(crate) fn has_seniors(&self) -> bool {
        self.at_risk.iter().any(|&bank| self.sheets[bank].has_seniors())
    }

    /// Whether every ordering is finite, by the model or for want of swaps.
    pub(crate) fn always_ends(&self) -> bool {
        self.system.model().is_monotone() || self.clears() && !self.has_swaps()
    }

    /// Whether rates only fall, by the model or for want of swaps.
    pub(crate) fn always_converges(&self) -> bool {
        self.system.model().is_monotone() || !self.has_swaps()
    }

    /// Whether every bank at risk is paid in full or not at all.
    pub(crate) fn is_boolean(&self) -> bool {
        let initial = self.system.initial_state();
        self.at_risk.iter().all(|&bank| {
            let terms = self.system.terms(&initial, BankId::new(bank));
            let most = terms.liabilities.iter().fold(Number::ZERO, |sum, term| &sum + &term.weight);
            let Solvency { assets, needed } = self.payout(bank).solvency(&Number::ZERO, &most);
            let is_decisive = |weight: &Number| weight.is_zero() || *weight >= needed;
            assets.is_zero() && terms.incoming.iter().all(|term| is_decisive(&term.weight))
        })
    }

    /// Whether every rate is 0 or 1, for that reason or because a default leaves nothing.
    pub(crate) fn is_all_or_nothing(&self) -> bool {
        self.at_risk.iter().all(|&bank| self.sheets[bank].cap == 0.0) || self.is_boolean()
    }

    /// What it costs to evaluate every bank at risk once.
    pub(crate) fn work(&self) -> u64 {
        self.at_risk.iter().map(|&bank| self.sheets[bank].work()).sum()
    }

    pub(crate) fn is_at_risk(&self, bank: usize) -> bool {
        self.floor[bank] < 1.0
    }

    /// The banks at risk, each after its debtors as far as cycles allow.
    pub(crate) fn debtors_first(&self) -> &[usize] {
        self.debtors_first.get_or_init(|| {
            let debtors = |bank: BankId| self.sheets[bank.index()].debtors.iter();
            let banks = self.at_risk.iter().copied().map(BankId::new).collect();
            let groups = components(banks, |bank| debtors(bank).map(|debt| BankId::new(debt.0)));
            groups.into_iter().rev().flatten().map(BankId::index).collect()
        })
    }

    /// These banks at risk, in a good order to pass changes on.
    pub(super) fn in_turn<'b>(&self, banks: &'b [usize]) -> Cow<'b, [usize]> {
        if banks.len() <= self.tuning.unsorted_banks {
            return banks.into();
        }
        let mut is_given = vec![false; self.sheets.len()];
        banks.iter().for_each(|&bank| is_given[bank] = true);
        self.debtors_first().iter().copied().filter(|&bank| is_given[bank]).collect()
    }

    /// Whether the network is large and its budget has run out. Iterations then end early, with
    /// bounds that are wider and still hold. The budget keeps the reason, for the report.
    pub(crate) fn is_stopped(&self) -> bool {
        is_large(&self.system) && self.system.poll().is_err()
    }

    /// Fills in the lists that lead from a bank to those that read it.
    fn link(&mut self) {
        let mut counts = vec![0; self.sheets.len()];
        self.sheets.iter().flat_map(|it| &it.debtors).for_each(|debt| counts[debt.0] += 1);
        let empty = |count| (Vec::with_capacity(count), Vec::new(), Vec::with_capacity(count));
        let mut lists = Vec::from_iter(counts.into_iter().map(empty));
        for (bank, sheet) in self.sheets.iter().enumerate() {
            sheet.debtors.iter().for_each(|&(debtor, owed)| lists[debtor].0.push((bank, owed)));
            sheet.sold.iter().for_each(|swap| lists[swap.reference].1.push(*swap));
        }
        for &bank in &self.at_risk {
            let Sheet { debtors, bought, sold, .. } = &self.sheets[bank];
            let debtors = debtors.iter().map(|&(debtor, _)| debtor);
            let references = bought.iter().chain(sold).map(|swap| swap.reference);
            for read in debtors.chain(bought.iter().map(|swap| swap.seller)).chain(references) {
                if lists[read].2.last() != Some(&bank) {
                    lists[read].2.push(bank);
                }
            }
        }
        for (sheet, lists) in self.sheets.iter_mut().zip(lists) {
            (sheet.creditors, sheet.swaps_on, sheet.readers) = lists;
        }
    }

    /// Rates that no ordering falls below: no target does, even if no bought swap ever pays.
    fn envelope(&self) -> Vec<f64> {
        let mut floor = vec![1.0; self.sheets.len()];
        Descent::new(self, Descent::FINE).run(&mut floor, &self.at_risk, |bank, floor| {
            let from = |other: usize| Interval::new(floor[other], 1.0);
            self.corner(bank, Side::Low, &At(from, |swap: &Swap| from(swap.reference))).target()
        });
        floor
    }

    fn leave_out_the_safe(&mut self) {
        let floor = &self.floor;
        for banks in self.debtors_first.get_mut().into_iter().chain([&mut self.at_risk]) {
            banks.retain(|&bank| floor[bank] < 1.0);
        }
        for Sheet { certain, debtors, bought, sold, .. } in &mut self.sheets {
            let safe = debtors.extract_if(.., |&mut (debtor, _)| floor[debtor] == 1.0);
            *certain = safe.map(|(_, amount)| amount).sum();
            bought.retain(|swap| floor[swap.reference] < 1.0);
            sold.retain(|swap| floor[swap.reference] < 1.0);
        }
    }

    /// The incoming payments and the liabilities at a corner, before outward rounding.
    #[inline(always)]
    fn add_up(&self, bank: usize, side: Side, at: &impl Rates) -> (f64, f64) {
        let sheet = &self.sheets[bank];
        // Four sums, as one would wait for each addition.
        let mut sums = [sheet.certain, 0.0, 0.0, 0.0];
        let (fours, rest) = sheet.debtors.as_chunks::<4>();
        for four in fours {
            for (sum, &(debtor, amount)) in sums.iter_mut().zip(four) {
                *sum += amount * at.paid(debtor).end(side);
            }
        }
        for &(debtor, amount) in rest {
            sums[0] += amount * at.paid(debtor).end(side);
        }
        for swap in &sheet.bought {
            let value = swap.weight * (1.0 - at.reference(swap).end(side.opposite()));
            sums[1] += value * at.paid(swap.seller).end(side);
        }
        let mut liabilities = sheet.owed;
        for swap in &sheet.sold {
            liabilities += swap.weight * (1.0 - at.reference(swap).end(side));
        }
        ((sums[0] + sums[1]) + (sums[2] + sums[3]), liabilities)
    }

    /// Intervals for any bank's sums.
    pub(crate) fn sums(&self, bank: usize, at: &impl Rates) -> Sums {
        let [low, high] = Side::BOTH.map(|side| self.add_up(bank, side, at));
        let Sheet { error, slack, .. } = self.sheets[bank];
        let outward = |low: f64, high: f64| {
            Interval::new((low * (1.0 - error) - slack).max(0.0), high * (1.0 + error))
        };
        Sums { incoming: outward(low.0, high.0), liabilities: outward(high.1, low.1) }
    }

    /// The position of a bank that can default, at the corner where its target is on this side.
    #[inline(always)]
    pub(crate) fn corner(&self, bank: usize, side: Side, at: &impl Rates) -> Corner {
        let (sheet, (incoming, liabilities)) = (&self.sheets[bank], self.add_up(bank, side, at));
        let (up, down) = (1.0 + sheet.error, 1.0 - sheet.error);
        let solvency = sheet.solvency(incoming, liabilities);
        let solvency = solvency.unwrap_or_else(|| self.exact_solvency(bank, side, at));
        let (owes_nothing, payable) = (liabilities == 0.0, sheet.payable(side, incoming));
        let recovery = match side {
            Side::Low if owes_nothing => 0.0,
            Side::Low => self.rounded_down((payable - sheet.slack) / liabilities * down),
            Side::High if owes_nothing && payable >= 0.0 => sheet.cap,
            Side::High if payable <= 0.0 => 0.0,
            Side::High => {
                // The quotient may underflow, or be infinite.
                let least_owed = (liabilities - sheet.slack).max(0.0);
                (payable / least_owed * up).max(LOWEST_RATE).min(sheet.cap)
            }
        };
        Corner { solvency, recovery: in_range_at(side, recovery), owes_nothing }
    }

    /// A rate below 1, and below what the model may round this one to.
    #[inline(always)]
    fn rounded_down(&self, rate: f64) -> f64 {
        let rate = rate.min(1_f64.next_down());
        if self.precision == 0.0 { rate } else { (rate - self.precision.next_up()).next_down() }
    }

    #[cold]
    fn exact_solvency(&self, bank: usize, side: Side, at: &dyn Rates) -> Ordering {
        let (id, network) = (BankId::new(bank), self.system.network());
        let terms = self.system.terms(&self.initial, id);
        let paid = |debtor: usize| exact(at.paid(debtor).end(side));
        let value = |swap: &Swap, side| {
            let shortfall = &Number::ONE - &exact(at.reference(swap).end(side));
            &network.swaps()[swap.id].amount * &shortfall
        };
        let (mut incoming, mut liabilities) = (Number::ZERO, terms.liabilities[0].weight.clone());
        for term in terms.incoming.iter().filter(|term| term.reference.is_none()) {
            incoming += &(&term.weight * &paid(term.debtor.expect("a claim has one").index()));
        }
        for swap in &self.sheets[bank].bought {
            incoming += &(&value(swap, side.opposite()) * &paid(swap.seller));
        }
        self.sheets[bank].sold.iter().for_each(|swap| liabilities += &value(swap, side));
        let tests = self.payout(bank).tests(&incoming, &liabilities);
        tests.map(|test| test.assets.cmp(&test.needed)).max().expect("there is a first test")
    }
}
