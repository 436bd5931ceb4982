//! The one loop that follows an ordering in exact numbers, and chooses its steps on the way.
//!
//! A [`Chooser`] says whose turn it is, and an [`Engine`] knows the targets. In its turn a bank
//! announces if it is updatable, and otherwise passes.

use seqclear_model::{BankId, Interrupted, Number, Run};

use crate::support::{Budget, Stopped};

/// A state that takes steps. Engines differ in what they work out ahead, and never in a result.
pub(crate) trait Engine {
    /// Whether to poll the budget before this bank's turn.
    fn is_poll_due(&mut self, bank: BankId) -> bool;

    /// The rate that the bank would announce, if it is updatable.
    fn due(&mut self, bank: BankId) -> Result<Option<&Number>, Interrupted>;

    /// Lets the bank announce that was just found to be due.
    fn step(&mut self, bank: BankId) -> Result<(), Interrupted>;
}

impl Engine for Run<'_> {
    /// With long fractions, any one step can be slow.
    fn is_poll_due(&mut self, _: BankId) -> bool {
        true
    }

    #[inline]
    fn due(&mut self, bank: BankId) -> Result<Option<&Number>, Interrupted> {
        Ok(self.is_updatable(bank).then(|| self.target(bank)))
    }

    fn step(&mut self, bank: BankId) -> Result<(), Interrupted> {
        Run::step(self, bank).map(drop)
    }
}

/// Decides an ordering, one turn at a time.
pub(crate) trait Chooser<E> {
    /// The bank whose turn is next. None ends the ordering.
    fn choose(&mut self, engine: &mut E) -> Result<Option<BankId>, Stopped>;

    /// Fails once the budget has run out.
    fn poll(&self) -> Result<(), Stopped>;

    /// Learns that the chosen bank has announced.
    fn note(&mut self, engine: &E, bank: BankId) -> Result<(), Stopped>;
}

/// Where to give an ordering up.
#[derive(Clone, Copy)]
pub(crate) struct Caps {
    pub(crate) steps: u64,
    /// The longest denominator to announce.
    pub(crate) bits: usize,
}

impl Caps {
    pub(crate) const NONE: Self = Self { steps: u64::MAX, bits: usize::MAX };
}

/// Why [`follow`] returned.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The chooser gave no further turn.
    Done,
    /// The next step would pass [`Caps::steps`].
    TooManySteps,
    /// This bank was chosen, and its target passes [`Caps::bits`].
    LongRate(BankId),
}

/// Gives the turns that the chooser asks for.
#[inline]
pub(crate) fn follow<E: Engine>(
    engine: &mut E,
    chooser: &mut impl Chooser<E>,
    caps: Caps,
) -> Result<Halt, Stopped> {
    let mut steps = 0;
    while let Some(bank) = chooser.choose(engine)? {
        if engine.is_poll_due(bank) {
            chooser.poll()?;
        }
        let Some(target) = engine.due(bank)? else { continue };
        if steps == caps.steps {
            return Ok(Halt::TooManySteps);
        } else if target.bits() > caps.bits {
            return Ok(Halt::LongRate(bank));
        }
        engine.step(bank)?;
        steps += 1;
        chooser.note(engine, bank)?;
    }
    Ok(Halt::Done)
}

/// Turns from a list, and a function that sees the engine after each step.
pub(super) struct Listed<'a, I, F> {
    pub(super) turns: I,
    pub(super) note: F,
    pub(super) budget: &'a Budget,
}

impl<E, I: Iterator<Item = BankId>, F: FnMut(&E, BankId)> Chooser<E> for Listed<'_, I, F> {
    fn choose(&mut self, _: &mut E) -> Result<Option<BankId>, Stopped> {
        Ok(self.turns.next())
    }

    fn poll(&self) -> Result<(), Stopped> {
        self.budget.poll()
    }

    fn note(&mut self, engine: &E, bank: BankId) -> Result<(), Stopped> {
        (self.note)(engine, bank);
        Ok(())
    }
}
