//! The constructions of Papp and Wattenhofer's *Sequential Defaulting in Financial Networks*, and
//! the gadgets that they are made of.
//!
//! Each function returns a whole network, such as [`counter`] or [`maxsat`]. For a network of your
//! own, add gadgets to a [`Circuit`]. A bank in default stands for 1, or true. This machine turns a
//! lamp on and stops:
//!
//! ```
//! use seqclear_gadgets::{Bit, Circuit, Condition, MachineState};
//! use seqclear_model::{Model, Run, System};
//!
//! let mut circuit = Circuit::new("a lamp");
//! let lamp = Bit::new(&mut circuit, "lamp");
//! let init = MachineState::initial(&mut circuit);
//! let switch = MachineState::new(&mut circuit, "switch", Condition::new().bit(lamp, false));
//! init.leads_to(&mut circuit, switch);
//! switch.write(&mut circuit, lamp, true);
//!
//! let system = System::new(&circuit.build()?, Model::reversible());
//! let mut run = Run::new(&system)?;
//! while let Some(bank) = { run.updatable().next() } {
//!     run.step(bank)?;
//! }
//! assert!(run.state().rate(lamp.v2).is_zero());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod error;
mod networks;

pub use builder::{Bit, Branching, Circuit, Condition, ConditionGadget, MachineState, StateGadget};
pub use error::GadgetError;
pub use networks::{
    Figure, Goal, TuringMachine, add_swaps, best_time, branching, chain, core_periphery, counter,
    counter_with_reset_weight, dealers, exact_steps, maxsat, quadratic, turing,
};
