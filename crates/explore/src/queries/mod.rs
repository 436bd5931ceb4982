//! One module for each question that a user can ask. Each sets up a budget, calls on the layers
//! below, and shapes the answer.

pub(crate) mod bank_table;
pub(crate) mod check;
pub(crate) mod due;
pub mod equilibria;
pub(crate) mod explore;
pub(crate) mod losses;
pub(crate) mod optimize;
pub(crate) mod outcomes;
pub(crate) mod playback;
pub(crate) mod race;
pub(crate) mod reach;
pub(crate) mod simulate;
pub(crate) mod strategy;
pub(crate) mod sweep;
