//! What a choice of the next step has read of the state, as a *guard*: tests on a few banks, such
//! that the same choice is made in every state that passes them.
//!
//! Noting every input of every target would be right, and useless: a bank that waits for twenty
//! others has a million ways to wait. But most targets are worked out only to see that they stay in
//! a class. If one input holds a target there, wherever the others are in the envelope, then that
//! input alone is noted.

use std::cmp::Reverse;

use seqclear_model::{BankId, Bounds, Number};

use super::Context;
use super::walk::Walker;
use super::walk_state::WalkState;
use crate::algebra::Side;
use crate::support::Stopped;

/// The work of noting between two polls of the budget, in inputs of targets.
const NOTING_POLL_WORK: usize = 1 << 14;

/// All that a choice can read of one bank, in the three fields below.
pub(super) type Cell = u16;
/// The place of its rate among those that it has had.
const RATE: Cell = 0xff;
/// The end whose quiet stretch is the class of that rate. Zero if the rate is a class of its own.
const CLASS: Cell = 0x300;
/// Whether it is among [`WalkState::failed`].
pub(super) const FAILED: Cell = 0x400;

pub(super) struct Test {
    bank: BankId,
    mask: Cell,
    value: Cell,
}

pub(super) struct Guard(Box<[Test]>);

impl Guard {
    #[inline]
    pub(super) fn holds(&mut self, cells: &[Cell]) -> bool {
        let fails = |test: &Test| cells[test.bank.index()] & test.mask != test.value;
        // A test that has told two states apart is likely to do so again.
        self.0.iter().position(fails).map(|at| self.0.swap(at, at / 2)).is_none()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// The core's cells under one context, and what has been read of them.
pub(super) struct Reads {
    pub(super) cells: Vec<Cell>,
    /// When each bank last stepped.
    pub(super) stepped_at: Vec<u64>,
    /// The rates that each bank has had, with their cells.
    codes: Vec<Vec<(Number, Cell)>>,
    /// The banks of the core that each one reads.
    inputs: Vec<Vec<BankId>>,
    masks: Vec<Cell>,
    noted: Vec<BankId>,
    /// The envelope, except at the inputs of the banks that have been tested.
    scratch: Bounds,
    /// The inputs of the targets that the choice needed, and of those that noting has added.
    work: [usize; 2],
}

impl Reads {
    pub(super) fn new(context: &Context) -> Self {
        let banks = context.envelope.low.len();
        let mut inputs = vec![Vec::new(); banks];
        for &bank in &context.core {
            context.core_readers(bank).iter().for_each(|reader| inputs[reader.index()].push(bank));
        }
        Self {
            cells: vec![0; banks],
            stepped_at: vec![0; banks],
            codes: vec![Vec::new(); banks],
            inputs,
            masks: vec![0; banks],
            noted: Vec::new(),
            scratch: context.envelope.clone(),
            work: [0; 2],
        }
    }

    /// The bank's cell at this rate, unless the rate is long or the bank has had too many.
    pub(super) fn cell(
        &mut self,
        walker: &mut Walker,
        bank: BankId,
        rate: &Number,
    ) -> Result<Option<Cell>, Stopped> {
        let codes = &mut self.codes[bank.index()];
        if let Some(&(_, cell)) = codes.iter().find(|(known, _)| known == rate) {
            return Ok(Some(cell));
        } else if rate.bits() > walker.budget.tuning.recurring_bits || codes.len() > RATE.into() {
            return Ok(None);
        }
        let class = walker.classes.end_of(bank, rate)?.map_or(0, |end| end as Cell + 1);
        let cell = class << CLASS.trailing_zeros() | codes.len() as Cell;
        codes.push((rate.clone(), cell));
        Ok(Some(cell))
    }

    pub(super) fn note(&mut self, bank: BankId, fields: Cell) {
        if self.masks[bank.index()] == 0 {
            self.noted.push(bank);
        }
        self.masks[bank.index()] |= fields;
    }

    /// What was noted since the last call, and how many times the work of the choice that took.
    pub(super) fn guard(&mut self) -> (Guard, usize) {
        let test = |bank: BankId| {
            let mask = std::mem::take(&mut self.masks[bank.index()]);
            Test { bank, mask, value: self.cells[bank.index()] & mask }
        };
        let [needed, added] = std::mem::take(&mut self.work);
        (Guard(self.noted.drain(..).map(test).collect()), added / needed.max(1))
    }
}

/// These do nothing unless a choice is being noted.
impl Walker<'_> {
    /// The choice depends on the class of the bank's rate.
    #[inline]
    pub(super) fn note_class(&mut self, bank: BankId) {
        if let Some(reads) = &mut self.reads {
            reads.note(bank, if reads.cells[bank.index()] & CLASS == 0 { RATE } else { CLASS });
        }
    }

    /// It depends on the value of the bank's target, or of a bound on that.
    #[inline]
    pub(super) fn note_target(&mut self, bank: BankId) {
        if let Some(reads) = &mut self.reads {
            reads.work[0] += reads.inputs[bank.index()].len();
            for at in 0..reads.inputs[bank.index()].len() {
                reads.note(reads.inputs[bank.index()][at], RATE);
            }
        }
    }

    /// It depends on this side's bound on the bank's target not lying beyond the class of `end`.
    #[inline]
    pub(super) fn note_within(
        &mut self,
        now: &WalkState,
        bank: BankId,
        side: Side,
        end: &Number,
    ) -> Result<(), Stopped> {
        let Some(mut reads) = self.reads.take() else { return Ok(()) };
        let noted = self.note_enough_inputs(&mut reads, now, bank, side, end);
        self.reads = Some(reads);
        noted
    }

    fn note_enough_inputs(
        &mut self,
        reads: &mut Reads,
        now: &WalkState,
        bank: BankId,
        side: Side,
        end: &Number,
    ) -> Result<(), Stopped> {
        let Reads { inputs, masks, scratch, stepped_at, work, .. } = reads;
        let (inputs, envelope) = (&inputs[bank.index()], &self.context.envelope);
        let copy = |to: &mut Bounds, from: &Bounds, input: BankId| {
            Side::BOTH.iter().for_each(|it| it.set(to, input, it.of(from, input).clone()));
        };
        let mut open = Vec::new();
        for &input in inputs {
            let is_noted = masks[input.index()] & RATE != 0;
            copy(scratch, if is_noted { &now.bounds } else { envelope }, input);
            open.extend((!is_noted).then_some(input));
        }
        work[0] += inputs.len();
        let mut is_within = |bounds: &Bounds| -> Result<bool, Stopped> {
            work[1] += inputs.len();
            if work[1] % NOTING_POLL_WORK < inputs.len() {
                self.budget.poll()?;
            }
            let target = &side.targets(self.system, &now.state, bounds, &[bank])?[0];
            Ok(!side.beyond(target, end) || self.classes.same(bank, target, end)?)
        };
        // Those that stepped last come first: they are the likeliest to stand so the next time too.
        open.sort_by_key(|input| Reverse(stepped_at[input.index()]));
        let mut taken = 0;
        while taken < open.len() && !is_within(scratch)? {
            copy(scratch, &now.bounds, open[taken]);
            taken += 1;
        }
        // The last one was needed, but those before it may have been no help.
        open.truncate(taken);
        for at in (0..taken.saturating_sub(1)).rev() {
            copy(scratch, envelope, open[at]);
            if is_within(scratch)? {
                open.swap_remove(at);
            } else {
                copy(scratch, &now.bounds, open[at]);
            }
        }
        open.into_iter().for_each(|input| reads.note(input, RATE));
        Ok(())
    }
}
