//! Whether a search may leave states out.

use clap::ValueEnum;
use seqclear_explore::Reduce;

use crate::keywords::Field;

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum ReduceName {
    /// Give the full figures where the space is small, and reduce otherwise
    Auto,
    /// Use every reduction and shortcut
    On,
    /// Visit every state
    Off,
}

impl Field for ReduceName {}

impl From<ReduceName> for Reduce {
    fn from(name: ReduceName) -> Self {
        match name {
            ReduceName::Auto => Self::Auto,
            ReduceName::On => Self::On,
            ReduceName::Off => Self::Off,
        }
    }
}
