//! The engine for long runs through few distinct rates, which seldom touches a fraction.
//!
//! A bank's rounded totals either prove it solvent, or are exact and have been seen before, or
//! else the model works out its target. Rounding thus saves work, but never changes an answer.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use seqclear_model::{BankId, Interrupted, Number, State, System};

use super::engine::Tracking;
use super::ledger::{Ledger, Level};
use crate::runs::Engine;
use crate::tuning::Tuning;

/// How many targets a simulation remembers, beyond a few for each bank.
const KNOWN_TARGETS: usize = 1 << 16;

/// A position in [`Rounded::rates`].
type RateId = usize;
const ONE: RateId = 0;
/// How many banks may be revisited between two looks at the clock.
const POLL_INTERVAL: usize = 4096;

#[derive(Clone, Copy)]
struct RateAndTarget {
    rate: RateId,
    target: RateId,
}

pub(super) struct Rounded<'a> {
    system: &'a System,
    state: State,
    ledger: Ledger,
    positions: Vec<RateAndTarget>,
    rates: IndexSet<Number, FxBuildHasher>,
    levels: Vec<Level>,
    /// Targets by bank and exact totals.
    known: FxHashMap<(BankId, (i64, i64)), RateId>,
    /// The bits that more distinct rates may take.
    room: i64,
    /// How far exact arithmetic may still run ahead, and the most of that.
    credit: i64,
    most_credit: i64,
    /// The readers of the last step, in order.
    affected: Vec<BankId>,
    /// How many banks were revisited since the last poll.
    unpolled: usize,
}

impl<'a> Rounded<'a> {
    /// The engine in the initial state, if the system has a [`Ledger`].
    pub(super) fn new(system: &'a System, tuning: &Tuning) -> Result<Option<Self>, Interrupted> {
        if !tuning.has_ledger {
            return Ok(None);
        }
        let Some(ledger) = Ledger::new(system) else { return Ok(None) };
        let banks = system.network().banks().len();
        let mut engine = Self {
            system,
            state: system.initial_state(),
            ledger,
            positions: vec![RateAndTarget { rate: ONE, target: ONE }; banks],
            rates: IndexSet::from_iter([Number::ONE]),
            levels: vec![Level::new(&Number::ONE)],
            known: FxHashMap::default(),
            room: tuning.ledger_bits,
            credit: tuning.ledger_credit,
            most_credit: tuning.ledger_credit,
            affected: Vec::new(),
            unpolled: POLL_INTERVAL,
        };
        for (bank, target) in system.updatable(&engine.state)? {
            engine.positions[bank.index()].target = engine.intern(target);
        }
        Ok(Some(engine))
    }

    #[inline]
    fn evaluate(&mut self, bank: BankId) -> Result<RateId, Interrupted> {
        let totals = self.ledger.totals(bank);
        if totals.is_surely_solvent() {
            return Ok(ONE);
        }
        match totals.exact().and_then(|exact| self.known.get(&(bank, exact))) {
            Some(&target) => Ok(target),
            None => self.evaluate_exactly(bank),
        }
    }

    #[cold]
    fn evaluate_exactly(&mut self, bank: BankId) -> Result<RateId, Interrupted> {
        let target = self.system.targets(&self.state, &[bank])?.swap_remove(0);
        self.credit -= (self.ledger.size(bank) * target.bits().div_ceil(64)) as i64;
        let target = self.intern(target);
        if let Some(exact) = self.ledger.totals(bank).exact() {
            if self.known.len() >= KNOWN_TARGETS + 4 * self.positions.len() {
                self.known.clear();
            }
            self.known.insert((bank, exact), target);
        }
        Ok(target)
    }

    fn intern(&mut self, rate: Number) -> RateId {
        let (id, is_new) = self.rates.insert_full(rate);
        if is_new {
            self.levels.push(Level::new(&self.rates[id]));
            self.room -= 128 + self.rates[id].bits() as i64;
        }
        id
    }
}

impl Engine for Rounded<'_> {
    #[inline]
    fn is_poll_due(&mut self, _: BankId) -> bool {
        self.unpolled += 1 + self.affected.len();
        let is_due = self.unpolled > POLL_INTERVAL;
        if is_due {
            self.unpolled = 0;
        }
        is_due
    }

    #[inline]
    fn due(&mut self, bank: BankId) -> Result<Option<&Number>, Interrupted> {
        let RateAndTarget { rate, target } = self.positions[bank.index()];
        Ok((rate != target).then(|| &self.rates[target]))
    }

    #[inline]
    fn step(&mut self, bank: BankId) -> Result<(), Interrupted> {
        let RateAndTarget { rate, target } = self.positions[bank.index()];
        self.positions[bank.index()].rate = target;
        self.system.announce(&mut self.state, bank, self.rates[target].clone());
        self.affected.clear();
        self.ledger.shift(bank, self.levels[rate], self.levels[target], &mut self.affected);
        self.credit = self.most_credit.min(self.credit + 2 * self.affected.len() as i64);
        for at in 0..self.affected.len() {
            let reader = self.affected[at];
            self.positions[reader.index()].target = self.evaluate(reader)?;
        }
        Ok(())
    }
}

impl Tracking for Rounded<'_> {
    #[inline]
    fn rate(&self, bank: BankId) -> &Number {
        self.state.rate(bank)
    }

    #[inline]
    fn is_updatable(&self, bank: BankId) -> bool {
        let RateAndTarget { rate, target } = self.positions[bank.index()];
        rate != target
    }

    #[inline]
    fn affected<'a>(&'a self, _: &'a mut Vec<BankId>) -> &'a [BankId] {
        &self.affected
    }

    #[inline]
    fn is_spent(&self) -> bool {
        self.credit < 0 || self.room < 0
    }
}
