//! Single orderings, greedy or random, that give witnesses long before a search does.

use seqclear_model::{BankId, Change, Interrupted, Number, Rng, State, System};

use super::chooser::{Caps, Chooser, Engine, follow};
use crate::answer::{Endstate, defaults_of};
use crate::support::{Budget, Stopped};

/// In each sweep, which of the updatable banks go first. Ties are broken by the seed.
///
/// An early default of a reference makes swaps pay before their buyers fail, and a late one does
/// not. So the first two seeds tend to give the two extremes.
fn rank(system: &System, seed: u64, rng: &mut Rng, bank: BankId, rises: bool) -> (bool, bool, u32) {
    let referenced = !system.swaps_on(bank).is_empty();
    match seed % 4 {
        0 => (!rises, !referenced, rng.u32(..)),
        1 => (rises, referenced, rng.u32(..)),
        _ => (false, false, rng.u32(..)),
    }
}

/// The endstate of one ordering, unless that takes more than `sweeps` sweeps.
pub(crate) fn sample(
    system: &System,
    seed: u64,
    sweeps: usize,
    longest: usize,
    budget: &Budget,
) -> Result<Option<Endstate>, Stopped> {
    let mut engine = OnDemand::new(system);
    let mut chooser = Sweeps {
        seed,
        rng: Rng::with_seed(seed),
        left: sweeps,
        turns: Vec::new().into_iter(),
        ordering: Some(Vec::new()),
        longest,
        has_ended: false,
        budget,
    };
    let caps = Caps { bits: budget.limits.max_bits, ..Caps::NONE };
    follow(&mut engine, &mut chooser, caps)?;
    Ok(chooser.has_ended.then(|| Endstate::exact(defaults_of(&engine.state), chooser.ordering)))
}

/// Gives a turn to the banks that are updatable, and then looks again.
struct Sweeps<'a> {
    seed: u64,
    rng: Rng,
    /// How many more sweeps may begin.
    left: usize,
    /// What is left of this one.
    turns: std::vec::IntoIter<BankId>,
    /// None once it has more than `longest` steps.
    ordering: Option<Vec<BankId>>,
    longest: usize,
    has_ended: bool,
    budget: &'a Budget,
}

impl Chooser<OnDemand<'_>> for Sweeps<'_> {
    fn choose(&mut self, engine: &mut OnDemand) -> Result<Option<BankId>, Stopped> {
        if self.turns.len() > 0 || self.left == 0 {
            return Ok(self.turns.next());
        }
        self.left -= 1;
        self.budget.poll()?;
        let OnDemand { system, state, targets } = engine;
        let mut due = system.updatable(state)?;
        self.has_ended = due.is_empty();
        // Corrections that nobody reads would only have to be made again.
        let matters = |(bank, target): &(BankId, Number)| {
            change(state, *bank, target) == Change::Any || !system.swaps_on(*bank).is_empty()
        };
        if system.model().properties().trusts() && due.iter().any(matters) {
            due.retain(matters);
        }
        let Self { seed, rng, .. } = self;
        due.sort_by_cached_key(|(bank, to)| {
            rank(system, *seed, rng, *bank, to > state.rate(*bank))
        });
        if *seed % 4 == 3 {
            due.truncate(due.len().div_ceil(3));
        }
        self.turns = Vec::from_iter(due.iter().map(|&(bank, _)| bank)).into_iter();
        due.into_iter().for_each(|(bank, target)| targets[bank.index()] = Some(target));
        Ok(self.turns.next())
    }

    fn poll(&self) -> Result<(), Stopped> {
        self.budget.poll()
    }

    fn note(&mut self, _: &OnDemand, bank: BankId) -> Result<(), Stopped> {
        self.ordering.take_if(|ordering| ordering.len() == self.longest);
        self.ordering.iter_mut().for_each(|ordering| ordering.push(bank));
        Ok(())
    }
}

/// Works out a target only in its bank's turn. Under a clearing rule, to keep them all up to date
/// would take a clearing for each step.
struct OnDemand<'a> {
    system: &'a System,
    state: State,
    /// Those that are known, and that no step has changed since.
    targets: Vec<Option<Number>>,
}

impl<'a> OnDemand<'a> {
    fn new(system: &'a System) -> Self {
        let targets = vec![None; system.network().banks().len()];
        Self { system, state: system.initial_state(), targets }
    }
}

impl Engine for OnDemand<'_> {
    fn is_poll_due(&mut self, bank: BankId) -> bool {
        self.targets[bank.index()].is_none()
    }

    fn due(&mut self, bank: BankId) -> Result<Option<&Number>, Interrupted> {
        let target = &mut self.targets[bank.index()];
        if target.is_none() {
            *target = self.system.targets(&self.state, &[bank])?.pop();
        }
        Ok(target.as_ref().filter(|&target| target != self.state.rate(bank)))
    }

    fn step(&mut self, bank: BankId) -> Result<(), Interrupted> {
        let Self { system, state, targets } = self;
        let target = targets[bank.index()].take().expect("it was found to be due");
        let change = change(state, bank, &target);
        system.announce(state, bank, target);
        let trusted = system.model().properties().trusts().then_some(state.rates());
        for reader in system.readers(state, bank, change, trusted) {
            targets[reader.index()] = None;
        }
        Ok(())
    }
}

fn change(state: &State, bank: BankId, target: &Number) -> Change {
    if state.rate(bank).is_one() || target.is_one() { Change::Any } else { Change::WithinDefault }
}
