//! A state, with the core's targets and the banks whose next step would change their class.

use seqclear_model::{BankId, Bounds, Number, State};

use super::walk::Walker;
use crate::algebra::Side;
use crate::engine::packed::hash;
use crate::runs::settle_layer;
use crate::support::Stopped;

#[derive(Clone)]
pub(crate) struct WalkState {
    pub(crate) state: State,
    /// The steps taken since the state of the context.
    pub(crate) steps: Vec<BankId>,
    /// Whether any of them raised a rate in the core.
    pub(super) rose: bool,
    /// Whether any of them passed the limit on numbers. No more are then taken, so that the search
    /// meets that rate and stops.
    pub(super) oversized: bool,
    /// Right for the core only.
    pub(super) targets: Vec<Number>,
    /// In order.
    pub(super) visible: Vec<BankId>,
    /// The core's rates as intervals, except while a held envelope is worked out in them.
    pub(super) bounds: Bounds,
    /// Banks that were not persistent alone when they were last tried, and so are tried last.
    pub(super) failed: Vec<BankId>,
    /// A hash of which banks of the core are in default.
    pub(super) signature: u64,
}

impl WalkState {
    /// Makes the bank's interval its rate.
    pub(super) fn restore(&mut self, bank: BankId) {
        for side in Side::BOTH {
            side.set(&mut self.bounds, bank, self.state.rate(bank).clone());
        }
    }
}

fn mark(bank: BankId) -> u64 {
    hash(&[bank.index() as u64])
}

impl Walker<'_> {
    /// The walk at the state of the context.
    pub(crate) fn start(&mut self) -> Result<WalkState, Stopped> {
        let (state, core) = (self.origin, &self.context.core);
        let defaulted = core.iter().filter(|&&bank| !state.rate(bank).is_one());
        let mut now = WalkState {
            state: state.clone(),
            steps: Vec::new(),
            rose: false,
            oversized: false,
            targets: state.rates().to_vec(),
            visible: Vec::new(),
            failed: Vec::new(),
            bounds: Bounds::point(state),
            signature: defaulted.fold(0, |signature, &bank| signature ^ mark(bank)),
        };
        self.retarget(&mut now, core)?;
        Ok(now)
    }

    /// Takes the step of a visible bank.
    pub(super) fn step(&mut self, now: &mut WalkState, bank: BankId) -> Result<(), Stopped> {
        self.move_to(now, bank, now.targets[bank.index()].clone());
        now.restore(bank);
        now.visible.retain(|&other| other != bank);
        self.retarget(now, self.context.core_readers(bank))
    }

    /// The same, but it leaves the intervals, the targets and the visible banks as they were.
    #[inline]
    pub(super) fn move_to(&self, now: &mut WalkState, bank: BankId, target: Number) {
        let rate = now.state.rate(bank);
        if rate.is_one() != target.is_one() {
            now.signature ^= mark(bank);
        }
        now.rose = now.rose || target > *rate;
        self.announce(now, bank, target);
    }

    /// Takes every step that the core cannot see, and then those of the tail. After this only
    /// its state and steps are right.
    pub(crate) fn settle(&self, now: &mut WalkState) -> Result<(), Stopped> {
        for &bank in &self.context.core {
            let (rate, target) = (now.state.rate(bank), &now.targets[bank.index()]);
            if rate != target && !now.oversized && now.visible.binary_search(&bank).is_err() {
                now.rose |= target > rate;
                self.announce(now, bank, target.clone());
            }
        }
        for layer in &self.context.tail {
            if now.oversized {
                break;
            }
            let longest = settle_layer(self.system, &mut now.state, layer, &mut now.steps)?;
            now.oversized = longest > self.budget.limits.max_bits;
        }
        Ok(())
    }

    fn announce(&self, now: &mut WalkState, bank: BankId, rate: Number) {
        now.oversized |= rate.bits() > self.budget.limits.max_bits;
        self.system.announce(&mut now.state, bank, rate);
        now.steps.push(bank);
    }

    pub(super) fn retarget(
        &mut self,
        now: &mut WalkState,
        banks: &[BankId],
    ) -> Result<(), Stopped> {
        for (&bank, target) in banks.iter().zip(self.system.targets(&now.state, banks)?) {
            let visible = !self.classes.same(bank, now.state.rate(bank), &target)?;
            now.targets[bank.index()] = target;
            match now.visible.binary_search(&bank) {
                Ok(at) if !visible => _ = now.visible.remove(at),
                Err(at) if visible => now.visible.insert(at, bank),
                _ => {}
            }
        }
        Ok(())
    }
}
