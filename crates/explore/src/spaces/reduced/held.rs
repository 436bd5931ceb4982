//! Whether the steps of some banks commute with all that the others can do while those hold still.
//!
//! The memo repeats these answers. So whatever they read of a rate or a target has to be noted.

use seqclear_model::{BankId, Number};

use super::walk::Walker;
use super::walk_state::WalkState;
use crate::algebra::Side;
use crate::support::Stopped;

/// An interval whose end is this long goes to the edge of the envelope. It is fixed, as no limit may
/// change an edge.
const HELD_BITS: usize = 16_384;

/// Scratch space, which is clean between calls.
pub(super) struct Held {
    /// For each bank that can move visibly, a visible bank that may set it off.
    cause: Vec<Option<BankId>>,
    growth: Vec<u8>,
    moved: Vec<BankId>,
    /// Banks to be looked at again, each with a cause.
    wave: Vec<(BankId, BankId)>,
    listed: Vec<bool>,
}

impl Held {
    pub(super) fn new(banks: usize) -> Self {
        Self {
            cause: vec![None; banks],
            growth: vec![0; banks],
            moved: vec![],
            wave: vec![],
            listed: vec![false; banks],
        }
    }

    pub(super) fn cause(&self, bank: BankId) -> Option<BankId> {
        self.cause[bank.index()]
    }
}

impl Walker<'_> {
    /// None if `held` is persistent among these visible banks of one part. Otherwise another of
    /// them, whose step may lead to a conflict or to the condition that is sought, or the timed
    /// bank if no larger set can help.
    pub(super) fn culprit(
        &mut self,
        now: &mut WalkState,
        visible: &[BankId],
        held: &[BankId],
    ) -> Result<Option<BankId>, Stopped> {
        // The player's step is a choice: it is never taken for it, nor left out.
        if let Some(&timed) = held.iter().find(|&&bank| self.context.is_timed(bank)) {
            return Ok(Some(timed));
        }
        let culprit = match self.spread(now, visible, held) {
            Ok(None) => {
                let culprit = self.conflict(now, held);
                culprit.map(|culprit| culprit.or_else(|| self.bringer(now, visible, held)))
            }
            other => other,
        };
        self.held.wave.drain(..).for_each(|(bank, _)| self.held.listed[bank.index()] = false);
        for bank in self.held.moved.drain(..) {
            (self.held.cause[bank.index()], self.held.growth[bank.index()]) = (None, 0);
            now.restore(bank);
        }
        culprit
    }

    /// Grows the held envelope. Gives up as soon as a held bank's target can change its class.
    fn spread(
        &mut self,
        now: &mut WalkState,
        visible: &[BankId],
        held: &[BankId],
    ) -> Result<Option<BankId>, Stopped> {
        for &bank in visible.iter().filter(|bank| !held.contains(bank)) {
            let target = now.targets[bank.index()].clone();
            self.grow(now, bank, side_of(now, bank), target, bank);
        }
        let (mut wave, mut causes, mut banks) = (Vec::new(), Vec::new(), Vec::new());
        while !self.held.wave.is_empty() {
            wave.clear();
            wave.append(&mut self.held.wave);
            wave.iter().for_each(|(bank, _)| self.held.listed[bank.index()] = false);
            for side in Side::BOTH {
                causes.clear();
                banks.clear();
                for &(bank, cause) in &wave {
                    if self.waits(bank) && !held.contains(&bank) {
                        continue;
                    }
                    self.note_class(bank);
                    // Most ends are in the outermost class already, and need no arithmetic.
                    let edge = side.of(&self.context.envelope, bank);
                    if !self.classes.same(bank, end(now, held, bank, side), edge)? {
                        banks.push(bank);
                        causes.push(cause);
                    }
                }
                let targets = side.targets(self.system, &now.state, &now.bounds, &banks)?;
                for ((&bank, &cause), target) in banks.iter().zip(&causes).zip(targets) {
                    let end = end(now, held, bank, side);
                    if side.beyond(&target, end) && !self.classes.same(bank, &target, end)? {
                        self.note_target(bank);
                        if held.contains(&bank) {
                            return Ok(Some(cause));
                        }
                        self.grow(now, bank, side, target, cause);
                    } else {
                        self.note_within(now, bank, side, end)?;
                    }
                }
            }
        }
        Ok(None)
    }

    fn grow(&mut self, now: &mut WalkState, bank: BankId, side: Side, to: Number, by: BankId) {
        let Held { cause, growth, moved, wave, listed } = &mut self.held;
        if cause[bank.index()].is_none() {
            cause[bank.index()] = Some(by);
            moved.push(bank);
        }
        growth[bank.index()] += 1;
        let patient =
            growth[bank.index()] <= self.budget.tuning.graph.held_growths && to.bits() <= HELD_BITS;
        let end = if patient { to } else { side.of(&self.context.envelope, bank).clone() };
        side.set(&mut now.bounds, bank, end);
        let readers = self.context.core_readers(bank).iter();
        let new = readers.filter(|reader| !std::mem::replace(&mut listed[reader.index()], true));
        wave.extend(new.map(|&reader| (reader, by)));
    }

    /// Looks for a bank that can move in the held envelope, and to which a held step matters.
    fn conflict(
        &mut self,
        now: &mut WalkState,
        held: &[BankId],
    ) -> Result<Option<BankId>, Stopped> {
        // The others gain by putting off a choice until the player has made its own.
        let player = self.player().filter(|_| held.len() > 1);
        if let Some(culprit) = player.and_then(|player| self.held.cause[player.index()]) {
            return Ok(Some(culprit));
        }
        for &bank in held {
            let (role, cause) = (self.context.role(bank), &self.held.cause);
            let mut racing = role.freezers.iter().chain(&role.references);
            if let Some(culprit) = racing.find_map(|other| cause[other.index()]) {
                return Ok(Some(culprit));
            }
            let readers = self.context.core_readers(bank).iter().copied();
            let readers: Vec<BankId> =
                readers.filter(|&r| cause[r.index()].is_some() || self.reacts(r)).collect();
            let target = now.targets[bank.index()].clone();
            side_of(now, bank).set(&mut now.bounds, bank, target);
            let torn = self.torn(now, &readers);
            now.restore(bank);
            if let Some(reader) = torn? {
                return Ok(self.held.cause[reader.index()].or(Some(reader)));
            }
        }
        Ok(None)
    }

    /// The first of these banks whose targets over the intervals are not all in one class.
    fn torn(&mut self, now: &WalkState, banks: &[BankId]) -> Result<Option<BankId>, Stopped> {
        let lowest = self.system.lowest_targets(&now.state, &now.bounds, banks)?;
        let highest = self.system.highest_targets(&now.state, &now.bounds, banks)?;
        for ((&bank, low), high) in banks.iter().zip(&lowest).zip(&highest) {
            if !self.classes.same(bank, low, high)? {
                self.note_target(bank);
                return Ok(Some(bank));
            }
            self.note_within(now, bank, Side::Low, low)?;
            self.note_within(now, bank, Side::High, high)?;
        }
        Ok(None)
    }
}

/// What a bank's targets are compared with: a held bank's own target, or the end of its interval.
#[inline]
fn end<'a>(now: &'a WalkState, held: &[BankId], bank: BankId, side: Side) -> &'a Number {
    if held.contains(&bank) { &now.targets[bank.index()] } else { side.of(&now.bounds, bank) }
}

/// The side of its rate on which the bank's target lies.
fn side_of(now: &WalkState, bank: BankId) -> Side {
    if now.targets[bank.index()] < *now.state.rate(bank) { Side::Low } else { Side::High }
}
