//! The rest of a given ordering, once its rates are too long to replay exactly.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use seqclear_model::{BankId, Number, Replay, ReplayError};

use super::enclosed::EnclosedRun;
use super::enclosure::{EnclosedDefaults, EnclosedSheet, EnclosedState};
use crate::bounds::Books;

/// One announcement that was followed on intervals. Its fields are those of a
/// [`Step`](seqclear_model::Step).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EnclosedStep {
    /// The bank that announced.
    pub bank: BankId,
    /// Holds its rate before.
    pub from: RangeInclusive<Number>,
    /// Holds the rate that it announced.
    pub to: RangeInclusive<Number>,
    /// Its position just before.
    pub sheet: EnclosedSheet,
    /// The banks that were proven able to take this step, in order.
    pub updatable: Vec<BankId>,
    /// The banks of which the intervals could not tell, in order.
    pub undecided: Vec<BankId>,
}

/// What follows a [`Replay`]: more steps on intervals, and where the network goes from there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sequel {
    /// The further steps. They end early at a bank that may or may not be updatable.
    pub steps: Vec<EnclosedStep>,
    /// The state after them. None if there are none, so that the replay's own state is the last.
    pub state: Option<EnclosedState>,
    /// The banks that are proven able to take the next step, in order.
    pub updatable: Vec<BankId>,
    /// The banks of which the intervals cannot tell, in order.
    pub undecided: Vec<BankId>,
    /// Where the last state is not known to be an endstate: the rates that every fair ordering is
    /// proven to converge to from there. No ordering changes who is in default.
    pub limit: Option<EnclosedDefaults>,
}

impl Sequel {
    /// Takes the steps `rest` after those of the replay, and then looks for a limit.
    ///
    /// It takes none if the model has a precision, or the network an amount above 10⁵⁰ or between 0
    /// and 10⁻⁵⁰. A bank that is proven not to be updatable is refused.
    pub fn new(replay: &Replay, rest: &[BankId]) -> Result<Self, ReplayError> {
        let mut sequel = Self::none(replay);
        let is_over = rest.is_empty() && sequel.is_stabilized();
        let books = (!is_over).then(|| Books::new(replay.system())).flatten();
        let run = books.as_ref().and_then(|books| EnclosedRun::after(books, replay.run()));
        let Some(mut run) = run else { return Ok(sequel) };
        // The banks that are not proven to be at rest, and whether they are proven not to be.
        let mut due: BTreeMap<_, _> = replay.updatable().map(|bank| (bank, true)).collect();
        for &bank in rest {
            if !due.contains_key(&bank) {
                let step = replay.steps().len() + sequel.steps.len() + 1;
                let network = replay.system().network();
                return Err(ReplayError::not_updatable(network, step, bank, due.into_keys()));
            }
            if !due[&bank] || run.target(bank.index()).is_none() {
                break;
            }
            let (from, sheet) = (run.enclosed_rate(bank.index()), run.enclosed_sheet(bank.index()));
            due.remove(&bank);
            for &other in run.advance(bank.index()) {
                match run.is_updatable(other) {
                    Some(false) => due.remove(&BankId::new(other)),
                    known => due.insert(BankId::new(other), known.is_some()),
                };
            }
            let with = |wanted| due.iter().filter(|it| *it.1 == wanted).map(|it| *it.0).collect();
            let updatable = std::mem::replace(&mut sequel.updatable, with(true));
            let undecided = std::mem::replace(&mut sequel.undecided, with(false));
            let to = run.enclosed_rate(bank.index());
            sequel.steps.push(EnclosedStep { bank, from, to, sheet, updatable, undecided });
        }
        sequel.state = (!sequel.steps.is_empty()).then(|| run.enclosed_state());
        if !sequel.is_stabilized() && !run.books.always_ends() {
            sequel.limit = run.limit().map(|limit| limit.rates().enclosed_defaults());
        }
        Ok(sequel)
    }

    /// Adds nothing to the replay.
    pub fn none(replay: &Replay) -> Self {
        let updatable = replay.updatable().collect();
        Self { steps: Vec::new(), state: None, updatable, undecided: Vec::new(), limit: None }
    }

    /// Whether the last state is proven to be an endstate.
    pub fn is_stabilized(&self) -> bool {
        self.updatable.is_empty() && self.undecided.is_empty()
    }
}
