//! Slot values as they are written to a checkpoint or sent to another process.

use num_bigint::BigInt;
use num_rational::BigRational;
use seqclear_model::Number;
use serde::{Deserialize, Serialize};

/// The numerator and the denominator are in two's complement, least significant byte first.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SlotValue {
    slot: usize,
    numerator: Vec<u8>,
    denominator: Vec<u8>,
}

impl SlotValue {
    pub(crate) fn new(slot: usize, value: &Number) -> Self {
        let (numerator, denominator) = BigRational::from(value).into_raw();
        Self {
            slot,
            numerator: numerator.to_signed_bytes_le(),
            denominator: denominator.to_signed_bytes_le(),
        }
    }

    /// None unless it is a number for one of this many slots.
    pub(crate) fn read(&self, slots: usize) -> Option<(usize, Number)> {
        let [numerator, denominator] =
            [&self.numerator, &self.denominator].map(|b| BigInt::from_signed_bytes_le(b));
        let valid = self.slot < slots && denominator > BigInt::ZERO;
        valid.then(|| (self.slot, BigRational::new_raw(numerator, denominator).into()))
    }
}
