//! What changes when a condition is sought on the way. `docs/internals/conditions.md` has the argument.
//!
//! The banks that it reads are *watched*: they stay in the core, and no class holds rates that the
//! condition tells apart. A persistent set must also keep the condition false while it holds still,
//! so that every way to the condition has one of its steps. The field calls that an *up set*.

use rustc_hash::FxHashMap;
use seqclear_model::{Atom, BankId, Condition, Number};

use super::walk::Walker;
use super::walk_state::WalkState;

pub(crate) struct Watch {
    condition: Condition,
    /// The atoms that name each bank.
    named: FxHashMap<BankId, Vec<Atom>>,
    counts_defaults: bool,
    /// Whether the condition can gain from some bank being updatable, whichever that is.
    sees_every_step: bool,
}

impl Watch {
    /// None if the condition holds in endstates alone, which the reduced graph keeps anyway.
    pub(crate) fn new(condition: &Condition) -> Option<Self> {
        if condition.decide(&|atom| (*atom == Atom::Endstate).then_some(false)) == Some(false) {
            return None;
        }
        let (atoms, mut named) = (condition.atoms(), FxHashMap::<_, Vec<_>>::default());
        for (atom, _) in &atoms {
            atom.bank().inspect(|&bank| named.entry(bank).or_default().push(Atom::clone(atom)));
        }
        Some(Self {
            condition: condition.clone(),
            named,
            counts_defaults: atoms.iter().any(|(atom, _)| matches!(atom, Atom::Defaults(..))),
            sees_every_step: atoms.contains(&(&Atom::Endstate, false)),
        })
    }

    pub(super) fn reads(&self, bank: BankId) -> bool {
        self.counts_defaults || self.sees_every_step || self.named.contains_key(&bank)
    }

    /// Whether the condition can tell two of the bank's rates from `low` to `high` apart.
    pub(super) fn divides(&self, bank: BankId, low: &Number, high: &Number) -> bool {
        let divides = |atom: &Atom| match atom {
            Atom::Rate(_, comparison, rate) => comparison.throughout(low, high, rate).is_none(),
            _ => true,
        };
        self.sees_every_step
            || self.counts_defaults && low.is_one() != high.is_one()
            || self.named.get(&bank).is_some_and(|atoms| atoms.iter().any(divides))
    }
}

/// For a walk with a visible step left, which is therefore no endstate.
fn answer(atom: &Atom, now: &WalkState) -> Option<bool> {
    match atom {
        Atom::Updatable(bank) => Some(now.visible.binary_search(bank).is_ok()),
        Atom::Endstate => (!now.visible.is_empty()).then_some(false),
        _ => atom.between(now.state.rates(), now.state.rates()),
    }
}

impl Walker<'_> {
    /// Whether the walk has come to a state that meets the condition.
    #[inline]
    pub(super) fn has_arrived(&self, now: &WalkState) -> bool {
        let holds = |watch: &Watch| watch.condition.decide(&|atom| answer(atom, now)) == Some(true);
        self.context.watch.as_deref().is_some_and(holds)
    }

    /// Within the held envelope: a visible bank that may bring the condition about.
    pub(super) fn bringer(
        &self,
        now: &WalkState,
        visible: &[BankId],
        held: &[BankId],
    ) -> Option<BankId> {
        let (watch, cause) = (self.context.watch.as_ref()?, |bank| self.held.cause(bank));
        let later = |atom: &Atom| match atom {
            Atom::Updatable(bank) => cause(*bank).is_none().then(|| held.contains(bank)),
            Atom::Endstate => (!held.is_empty()).then_some(false),
            _ => atom.between(&now.bounds.low, &now.bounds.high),
        };
        let may_flip = |bank: &&BankId| {
            now.bounds.low[bank.index()].is_one() != now.bounds.high[bank.index()].is_one()
        };
        let found = match watch.condition.open_atom(&|atom| answer(atom, now), &later)? {
            Atom::Rate(bank, ..) | Atom::Updatable(bank) => cause(*bank),
            Atom::Defaults(..) => self.context.core.iter().find(may_flip).and_then(|&it| cause(it)),
            Atom::Endstate => return visible.first().copied(),
        };
        Some(found.expect("an answer changes only with a bank that can move"))
    }
}
