//! The gadgets, each built from those before it: circuit, branching, bit, condition, state, machine.

mod bit;
mod branching;
mod circuit;
mod condition;
mod machine;
mod state;

pub use bit::Bit;
pub use branching::Branching;
pub use circuit::Circuit;
pub use condition::{Condition, ConditionGadget};
pub use machine::MachineState;
pub use state::StateGadget;
