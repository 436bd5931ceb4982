//! Explaining the steps of a witness, which is known to replay.

use std::io;

use seqclear_model::{BankId, Explainer, State, System};

use super::Explained;

#[derive(Clone)]
pub(crate) struct Follower<'a> {
    system: &'a System,
    state: State,
    explainer: Explainer<'a>,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(system: &'a System) -> io::Result<Self> {
        let explainer = Explainer::new(system).map_err(io::Error::other)?;
        Ok(Self { system, state: system.initial_state(), explainer })
    }

    pub(crate) fn step(&mut self, bank: BankId) -> io::Result<Explained> {
        let to = self.system.targets(&self.state, &[bank]).map_err(io::Error::other)?.remove(0);
        let why = self.explainer.step(bank, to.clone()).map_err(io::Error::other)?;
        let from = self.state.rate(bank).clone();
        self.system.announce(&mut self.state, bank, to.clone());
        Ok(Explained { bank, from, to, why })
    }
}
