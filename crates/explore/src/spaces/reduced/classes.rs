//! Which of a bank's rates the core cannot tell apart.
//!
//! A stretch of a bank's interval is quiet if each core reader has one target wherever the bank
//! stands in it, and the others in the envelope. The longest quiet stretch from the low end is one
//! class, what is left of the longest from the high end is another, and every other rate is its own.

use seqclear_model::{BankId, Bounds, Change, Number, State, System};

use super::Context;
use crate::algebra::Side;
use crate::support::Stopped;

/// What is known of the stretches from one end.
#[derive(Clone, Default)]
struct Known {
    quiet_to: Option<Number>,
    loud_from: Option<Number>,
}

pub(super) struct Classes<'a> {
    system: &'a System,
    context: &'a Context,
    /// The state of the context.
    state: &'a State,
    /// The envelope, except during a test.
    scratch: Bounds,
    known: Vec<[Known; 2]>,
}

impl<'a> Classes<'a> {
    pub(super) fn new(system: &'a System, context: &'a Context, state: &'a State) -> Self {
        let known = vec![Default::default(); state.rates().len()];
        Self { system, context, state, scratch: context.envelope.clone(), known }
    }

    /// Whether two rates of the bank's interval are in one class.
    #[inline]
    pub(super) fn same(&mut self, bank: BankId, a: &Number, b: &Number) -> Result<bool, Stopped> {
        if a == b {
            return Ok(true);
        }
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        Ok(self.quiet(bank, Side::Low, high)?
            || self.quiet(bank, Side::High, low)? && !self.quiet(bank, Side::Low, low)?)
    }

    /// The end whose quiet stretch is the class of this rate, unless it is a class of its own.
    pub(super) fn end_of(&mut self, bank: BankId, rate: &Number) -> Result<Option<Side>, Stopped> {
        if self.quiet(bank, Side::Low, rate)? {
            return Ok(Some(Side::Low));
        }
        Ok(self.quiet(bank, Side::High, rate)?.then_some(Side::High))
    }

    /// Whether the stretch from this end to `rate` is quiet.
    #[inline]
    fn quiet(&mut self, bank: BankId, end: Side, rate: &Number) -> Result<bool, Stopped> {
        let known = &self.known[bank.index()][end as usize];
        if known.loud_from.as_ref().is_some_and(|loud| !end.beyond(rate, loud)) {
            return Ok(false);
        }
        if known.quiet_to.as_ref().is_some_and(|quiet| !end.beyond(quiet, rate)) {
            return Ok(true);
        }
        let other = if end == Side::Low { Side::High } else { Side::Low };
        other.set(&mut self.scratch, bank, rate.clone());
        let quiet = self.test(bank);
        other.set(&mut self.scratch, bank, other.of(&self.context.envelope, bank).clone());
        let known = &mut self.known[bank.index()][end as usize];
        *if quiet? { &mut known.quiet_to } else { &mut known.loud_from } = Some(rate.clone());
        quiet
    }

    fn test(&self, bank: BankId) -> Result<bool, Stopped> {
        let Self { system, context, state, scratch, .. } = self;
        let (role, in_default) = (context.role(bank), !scratch.high[bank.index()].is_one());
        let (low, high) = (&scratch.low[bank.index()], &scratch.high[bank.index()]);
        if context.is_timed(bank)
            || context.watch.as_ref().is_some_and(|it| it.divides(bank, low, high))
        {
            return Ok(false);
        }
        // A frozen swap remembers the exact rate of its reference, and the moment of a default.
        if !role.freezers.is_empty() || !role.references.is_empty() && !in_default {
            return Ok(false);
        }
        let mut readers = context.core_readers(bank);
        let mut within;
        if in_default && system.model().properties().trusts() {
            within = system.readers(state, bank, Change::WithinDefault, Some(&context.passes));
            within.retain(|&reader| context.role(reader).part.is_some());
            readers = &within;
        }
        // The first reader usually settles it, and all the others can share one clearing.
        let (first, others) = readers.split_at(readers.len().min(1));
        for readers in [first, others] {
            let lowest = system.lowest_targets(state, scratch, readers)?;
            if lowest != system.highest_targets(state, scratch, readers)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
