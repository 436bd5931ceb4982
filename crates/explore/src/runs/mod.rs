//! Following one ordering at a time.
//!
//! Exact rates are right but can double in length at each step. So a large network is first
//! followed in floats, to find a good ordering by local search, and that ordering is then followed on
//! intervals, to prove where it leads. `docs/internals/witnesses.md` has the argument.

mod anneal;
mod arrival;
mod chooser;
mod climb;
mod enclosed;
mod enclosure;
pub(crate) mod fairness;
mod finds;
mod follower;
mod growth;
mod known;
mod limit;
mod looping;
mod position;
mod replay;
mod rounds;
mod sample;
mod searchable;
mod seek;
mod sketch;
mod turns;
mod until;
mod witness;

pub(crate) use anneal::Annealer;
pub(crate) use arrival::{rates_after, rates_along};
pub(crate) use chooser::{Caps, Chooser, Engine, Halt, follow};
pub(crate) use climb::{Aim, Climber, Style};
pub(crate) use enclosed::EnclosedRun;
pub(crate) use enclosure::enclosed_in_haste;
pub(crate) use finds::Candidate;
pub(crate) use known::Known;
pub(crate) use looping::sampled_loop;
pub(crate) use position::Position;
pub(crate) use replay::{settle_layer, state_after, step};
pub(crate) use sample::sample;
pub(crate) use searchable::{is_a_market, suits_a_search};
pub(crate) use seek::seek;
pub(crate) use sketch::Sketch;
pub(crate) use turns::{Repetition, prove_loop};
pub(crate) use until::steps_until;
pub(crate) use witness::{Proven, prove};
