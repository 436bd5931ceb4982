//! One given ordering, with a record of why each bank moved.

use std::collections::BTreeSet;

use crate::{BalanceSheet, BankId, Interrupted, Network, Number, Run, State, System};

/// How many updatable banks an error names.
const NAMED: usize = 10;

/// One announcement.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Step {
    /// The bank that announced.
    pub bank: BankId,
    /// Its rate before.
    pub from: Number,
    /// The rate that it announced.
    pub to: Number,
    /// Its position just before, at the announced rates.
    pub balance_sheet: BalanceSheet,
}

/// Why a step could not be replayed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    /// Turns that are to go on for ever leave out a bank that becomes updatable.
    #[error("bank {bank:?} becomes updatable, but has no turn in the cycle")]
    PassedOver {
        /// Its name.
        bank: String,
    },
    /// The bank has nothing to announce.
    #[error("step {step}: bank {bank:?} is not updatable; {}", alternatives(updatable))]
    NotUpdatable {
        /// The step's position, counted from 1.
        step: usize,
        /// The bank's name.
        bank: String,
        /// The names of the banks that are updatable.
        updatable: Vec<String>,
    },
    /// The system's interrupt fired.
    #[error(transparent)]
    Interrupted(#[from] Interrupted),
    /// The network does not [contain](Network::contains) the bank.
    #[error("step {step}: the bank belongs to another network")]
    ForeignBank {
        /// The step's position, counted from 1.
        step: usize,
    },
}

impl ReplayError {
    /// The refusal of a bank that is not among the updatable ones, or not even in the network.
    #[doc(hidden)]
    pub fn not_updatable(
        network: &Network,
        step: usize,
        bank: BankId,
        updatable: impl Iterator<Item = BankId>,
    ) -> Self {
        if !network.contains(bank) {
            return Self::ForeignBank { step };
        }
        let name = |bank| network.bank(bank).name.clone();
        Self::NotUpdatable { step, bank: name(bank), updatable: updatable.map(name).collect() }
    }
}

fn alternatives(updatable: &[String]) -> String {
    let named: Vec<String> = updatable.iter().take(NAMED).map(|name| format!("{name:?}")).collect();
    let named = named.join(", ");
    match updatable.len() {
        0 => "no bank is, as the network has stabilized".to_owned(),
        1 => format!("only {named} is"),
        2..=NAMED => format!("the updatable banks are {named}"),
        all => format!("the updatable banks are {named} and {} more", all - NAMED),
    }
}

/// A [`Run`] that checks and records its steps.
///
/// ```
/// use seqclear_model::{Bank, Model, NetworkBuilder, Number, Replay, System};
///
/// let mut builder = NetworkBuilder::new();
/// let u = builder.bank(Bank::new("u").with_assets(1))?;
/// let v = builder.bank(Bank::new("v"))?;
/// builder.debt(u, v, 4)?;
/// let system = System::new(&builder.build()?, Model::reversible());
///
/// let mut replay = Replay::new(&system)?;
/// let refusal = replay.step(v).unwrap_err();
/// assert_eq!(refusal.to_string(), r#"step 1: bank "v" is not updatable; only "u" is"#);
/// assert_eq!(replay.step(u)?.to, Number::fraction(1, 4));
/// assert_eq!(replay.updatable().len(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Replay<'a> {
    run: Run<'a>,
    updatable: BTreeSet<BankId>,
    steps: Vec<Step>,
    taken: usize,
}

impl<'a> Replay<'a> {
    /// A replay in the initial state.
    pub fn new(system: &'a System) -> Result<Self, Interrupted> {
        let run = Run::new(system)?;
        Ok(Self { updatable: run.updatable().collect(), run, steps: Vec::new(), taken: 0 })
    }

    /// Lets the bank announce. A bank that is not updatable, or not in the network, is refused, and
    /// nothing changes. After an interruption the replay must not be used further.
    pub fn step(&mut self, bank: BankId) -> Result<&Step, ReplayError> {
        self.check(bank)?;
        let step = self.preview(bank);
        self.advance(bank)?;
        Ok(self.steps.push_mut(step))
    }

    /// The record of this bank's step, if it is updatable.
    #[doc(hidden)]
    pub fn preview(&self, bank: BankId) -> Step {
        Step {
            bank,
            from: self.state().rate(bank).clone(),
            to: self.run.target(bank).clone(),
            balance_sheet: self.system().balance_sheet(self.state(), bank),
        }
    }

    /// As [`Self::step`], without a record. An interruption leaves [`Self::updatable`] as it was.
    #[doc(hidden)]
    pub fn advance(&mut self, bank: BankId) -> Result<(), ReplayError> {
        self.check(bank)?;
        self.run.step(bank)?;
        self.taken += 1;
        for &other in self.run.affected().iter().chain([&bank]) {
            if self.run.is_updatable(other) {
                self.updatable.insert(other);
            } else {
                self.updatable.remove(&other);
            }
        }
        Ok(())
    }

    fn check(&self, bank: BankId) -> Result<(), ReplayError> {
        if !self.updatable.contains(&bank) {
            let (network, step) = (self.system().network(), self.taken + 1);
            return Err(ReplayError::not_updatable(network, step, bank, self.updatable()));
        }
        Ok(())
    }

    /// The system that is replayed.
    pub fn system(&self) -> &'a System {
        self.run.system()
    }

    #[doc(hidden)]
    pub fn run(&self) -> &Run<'a> {
        &self.run
    }

    /// The steps so far.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The state after those steps.
    pub fn state(&self) -> &State {
        self.run.state()
    }

    /// The banks that could take the next step, in order. An endstate has none.
    pub fn updatable(&self) -> impl ExactSizeIterator<Item = BankId> {
        self.updatable.iter().copied()
    }
}
