//! Which engine searches the states.

use clap::ValueEnum;
use seqclear_explore::Engine;

use crate::keywords::Field;

#[derive(clap::Args)]
pub(crate) struct EngineArgs {
    /// Whether to search states one by one or as sets
    #[arg(long, value_name = "NAME", default_value = "auto")]
    engine: EngineName,
}

keywords!(EngineArgs: engine);
impl Field for EngineName {}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    /// Choose by the network
    Auto,
    /// One by one, with or without reduction
    Explicit,
    /// As sets, in decision diagrams; for banks that take few distinct rates
    Symbolic,
}

impl EngineArgs {
    pub(crate) fn engine(&self) -> Option<Engine> {
        match self.engine {
            EngineName::Auto => None,
            EngineName::Explicit => Some(Engine::Explicit),
            EngineName::Symbolic => Some(Engine::Symbolic),
        }
    }
}
