//! One ordering, chosen by a scheduler and followed in memory that does not grow with its length.
//!
//! It starts in whole numbers where the network allows, goes on in exact fractions, and takes to
//! intervals once those are too long. All three take the same steps.

mod agenda;
mod enclosed;
mod engine;
mod ledger;
mod looping;
mod options;
mod repeat;
mod rounded;
mod simulator;

use std::convert::Infallible;
use std::ops::ControlFlow;

use seqclear_model::{BankId, Model, Network, State};

use crate::answer::{DefaultRates, EnclosedDefaults, EnclosedState, Rate, StopReason, Witness};
pub use options::{Scheduler, SimulationOptions};

/// One step of a simulation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Announcement<'a> {
    /// The step's position, counted from 1.
    pub step: u64,
    /// The bank that announced.
    pub bank: BankId,
    /// The rate that it announced.
    pub rate: Rate<'a>,
}

/// Steps that the scheduler would repeat for ever.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Repeat {
    /// The number of steps before them. The ordering may have begun to repeat earlier.
    pub after: u64,
    /// How many they are. They end the simulation, in the state in which they began.
    pub length: u64,
}

/// Where one ordering led: to an endstate, into a repeat, towards a limit, or to a loop.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Simulation {
    /// Whether it was found to reach an endstate.
    pub stabilized: bool,
    /// The proof that it never ends, if one was found. Other orderings may end.
    pub repeat: Option<Repeat>,
    /// With [`SimulationOptions::enclose`]: the rates that every fair ordering is proven to converge
    /// to after the last step. No ordering changes who is in default.
    pub limit: Option<EnclosedDefaults>,
    /// Where it ran on and on without either: turns that the banks can take for ever after the last
    /// step. The scheduler itself might go on otherwise.
    pub looping: Option<Witness>,
    /// What stopped it before any of these was known.
    pub stop_reason: Option<StopReason>,
    /// The number of steps taken.
    pub steps: u64,
    /// How many of them took a rate from 1 to below 1.
    pub defaulting_steps: u64,
    /// The banks in default after the last step, with their rates.
    pub defaults: DefaultRates,
    /// The state after the last exact step, with its frozen swaps.
    pub state: State,
    /// How many of the steps were exact. That is all of them, unless `enclosure` is given.
    pub exact_steps: u64,
    /// The state after the last step, if that was taken on intervals, or a large network was stopped
    /// with long rates.
    pub enclosure: Option<EnclosedState>,
    /// The banks that could take the next step, in order. None if the simulation was stopped
    /// before it knew who could take the first, or if intervals cannot tell.
    pub updatable: Option<Vec<BankId>>,
}

/// Follows the ordering that [`SimulationOptions::scheduler`] chooses, until it ends, is proven to
/// repeat or to converge, has come to a loop, or is stopped.
///
/// ```
/// use seqclear_explore::{Scheduler, SimulationOptions, simulate};
/// use seqclear_model::{Bank, Model, NetworkBuilder, Number};
///
/// // Each bank is rescued by the other's default.
/// let mut builder = NetworkBuilder::new();
/// let source = builder.bank(Bank::new("source").with_infinite_assets())?;
/// let u = builder.bank(Bank::new("u").with_external_liabilities(1))?;
/// let v = builder.bank(Bank::new("v").with_external_liabilities(1))?;
/// builder.swap(source, u, v, 1)?;
/// builder.swap(source, v, u, 1)?;
///
/// let mut options = SimulationOptions::default();
/// options.scheduler = Scheduler::Priority(vec![v]);
/// let run = simulate(&builder.build()?, &Model::reversible(), &options);
/// assert!(run.stabilized);
/// assert_eq!(run.defaults.exact(), Some(&vec![(v, Number::ZERO)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simulate(network: &Network, model: &Model, options: &SimulationOptions) -> Simulation {
    let Ok(run) = simulate_with(network, model, options, |_| Ok::<(), Infallible>(()));
    run
}

/// As [`simulate`], and shows each step to `observe`. Its first error ends the simulation.
pub fn simulate_with<E>(
    network: &Network,
    model: &Model,
    options: &SimulationOptions,
    mut observe: impl FnMut(Announcement) -> Result<(), E>,
) -> Result<Simulation, E> {
    let mut failure = None;
    let run = simulator::run(network, model, options, &mut |step| {
        observe(step).map_or_else(
            |error| {
                failure = Some(error);
                ControlFlow::Break(())
            },
            ControlFlow::Continue,
        )
    });
    failure.map_or(Ok(run), Err)
}
