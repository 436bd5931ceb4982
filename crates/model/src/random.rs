//! Seeded random numbers that are the same in every release and on every platform.
//!
//! Libraries promise neither, and users publish seeds. So every detail here is fixed, down to which
//! bits of a word a draw takes: the tests hold the sequences.

use std::ops::{Bound, RangeBounds};

/// The two constants of Wang Yi's wyrand, as of wyhash 4.2.
const STRIDE: u64 = 0x2d35_8dcc_aa6c_78a5;
const MASK: u64 = 0x8bb8_4b93_962e_acc9;

/// The wyrand generator. It is not for secrets. A draw from an empty range panics.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rng {
    counter: u64,
}

/// A method that draws an integer of one type, from this many bits of each word.
macro_rules! draw {
    ($type:ident, $bits:literal) => {
        /// Any value of the range, with equal chances.
        #[inline]
        pub fn $type(&mut self, range: impl RangeBounds<$type>) -> $type {
            let first = match range.start_bound() {
                Bound::Included(&start) => start as i128,
                Bound::Excluded(&start) => start as i128 + 1,
                Bound::Unbounded => $type::MIN as i128,
            };
            let last = match range.end_bound() {
                Bound::Included(&end) => end as i128,
                Bound::Excluded(&end) => end as i128 - 1,
                Bound::Unbounded => $type::MAX as i128,
            };
            assert!(first <= last, "cannot draw from an empty range");
            if (first, last) == ($type::MIN as i128, $type::MAX as i128) {
                return self.word() as $type;
            }
            (first + i128::from(self.below::<$bits>((last - first + 1) as u64))) as $type
        }
    };
}

impl Rng {
    /// The generator at the start of this seed's sequence.
    #[inline]
    pub fn with_seed(seed: u64) -> Self {
        Self { counter: seed }
    }

    draw!(u8, 32);
    draw!(u32, 32);
    draw!(u64, 64);
    draw!(i64, 64);
    // 64 bits at any pointer width. Only a range without an end differs between platforms.
    draw!(usize, 64);

    /// True or false, with equal chances.
    #[inline]
    pub fn bool(&mut self) -> bool {
        self.word() & 1 == 0
    }

    /// At least 0, and below 1.
    #[inline]
    pub fn f64(&mut self) -> f64 {
        const WHOLE: f64 = (1_u64 << 63) as f64;
        loop {
            // The highest values round up to the whole.
            let part = (self.word() >> 1) as f64;
            if part < WHOLE {
                return part / WHOLE;
            }
        }
    }

    /// Puts the items in any order, with equal chances: Fisher and Yates's shuffle, from the front.
    #[inline]
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for shuffled in 1..items.len() {
            let place = self.below::<64>(shuffled as u64 + 1);
            items.swap(place as usize, shuffled);
        }
    }

    #[inline]
    fn word(&mut self) -> u64 {
        self.counter = self.counter.wrapping_add(STRIDE);
        let (low, high) = self.counter.carrying_mul(self.counter ^ MASK, 0);
        low ^ high
    }

    /// Lemire's method: the whole part of `count` times a fraction of `BITS` bits. Refusing the
    /// 2^`BITS` mod `count` lowest remainders leaves equally many fractions for each result.
    #[inline]
    fn below<const BITS: u32>(&mut self, count: u64) -> u64 {
        let ones = u64::MAX >> (64 - BITS);
        loop {
            let product = u128::from(self.word() & ones) * u128::from(count);
            let remainder = product as u64 & ones;
            // The first test nearly always saves the division.
            if remainder >= count || remainder >= (ones - count + 1) % count {
                return (product >> BITS) as u64;
            }
        }
    }
}
