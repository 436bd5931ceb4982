//! A number held in stable bits.

use crate::{Bit, Circuit};

/// The bits `NAME1`, `NAME2` and so on, lowest first.
pub(super) struct Register(pub(super) Vec<Bit>);

impl Register {
    pub(super) fn new(circuit: &mut Circuit, name: &str, bits: usize) -> Self {
        Self((1..=bits).map(|bit| Bit::new(circuit, &format!("{name}{bit}"))).collect())
    }

    /// A register just wide enough for the numbers below `values`.
    pub(super) fn below(circuit: &mut Circuit, name: &str, values: usize) -> Self {
        Self::new(circuit, name, values.next_power_of_two().ilog2() as usize)
    }

    /// Each bit's value when the register holds `number`.
    pub(super) fn holding(&self, number: usize) -> impl Iterator<Item = (Bit, bool)> {
        self.0.iter().enumerate().map(move |(at, &bit)| (bit, number >> at & 1 == 1))
    }

    /// Bit `at` with `value`, and the lower bits with the opposite. Adding 1 takes some such pattern
    /// from false to true, and subtracting 1 takes it back.
    pub(super) fn carry(&self, at: usize, value: bool) -> impl Iterator<Item = (Bit, bool)> {
        self.0[..at].iter().map(move |&bit| (bit, !value)).chain([(self.0[at], value)])
    }
}
