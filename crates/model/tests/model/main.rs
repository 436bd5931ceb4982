//! The model against big rationals and the naive oracle, on seeded random input.

mod bounds;
mod builder;
mod foreign;
mod number;
mod operators;
mod random;
mod serde;
mod targets;
mod walk;
