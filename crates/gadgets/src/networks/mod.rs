//! Whole networks.

mod best_time;
mod core_periphery;
mod counter;
mod dealers;
mod families;
mod figure_table;
mod figures;
mod maxsat;
mod register;
mod swaps;
mod turing;
mod turing_machine;

pub use best_time::best_time;
pub use core_periphery::core_periphery;
pub use counter::{counter, counter_with_reset_weight};
pub use dealers::dealers;
pub use families::{branching, chain, exact_steps, quadratic};
pub use figures::Figure;
pub use maxsat::{Goal, maxsat};
pub use swaps::add_swaps;
pub use turing::turing;
pub use turing_machine::TuringMachine;
