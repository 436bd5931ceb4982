//! How settings are declared, and drawn at random.

use std::ops::RangeInclusive;

use seqclear_model::Rng;

use super::GraphTuning;

/// Declares a struct of settings. A number has a default and the range that tests draw from, which
/// need not hold the default. A switch has only its default. `Debug` shows those that are changed.
macro_rules! settings {
    (
        $(#[$title:meta])+ pub struct $struct:ident;
        $($(#[$doc:meta])+ $name:ident: $type:ty = $default:expr $(, $range:expr)?;)*
    ) => {
        $(#[$title])+
        #[derive(Clone, PartialEq, Eq)]
        pub struct $struct {
            $($(#[$doc])+ pub $name: $type,)*
        }

        impl Default for $struct {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl $struct {
            /// A tuning for tests, in which about half of the numbers and a quarter of the switches
            /// are changed. If all were, no method would get far enough to meet the next.
            #[inline] // Only a caller then compiles it.
            pub fn random(seed: u64) -> Self {
                use $crate::tuning::draw::{Setting, generator};
                Self {
                    $($name: <$type>::draw(
                        &mut generator(seed, stringify!($name)),
                        $default,
                        ($($range)?),
                    ),)*
                }
            }
        }

        impl std::fmt::Debug for $struct {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let default = Self::default();
                let mut changed = formatter.debug_struct(stringify!($struct));
                $(if self.$name != default.$name {
                    changed.field(stringify!($name), &self.$name);
                })*
                changed.finish_non_exhaustive()
            }
        }
    };
}
pub(super) use settings;

/// Each setting has a generator of its own, so that adding one leaves the others' draws alone.
pub(super) fn generator(seed: u64, name: &str) -> Rng {
    let mix = |seed, byte| Rng::with_seed(seed).u64(..) ^ u64::from(byte);
    Rng::with_seed(name.bytes().fold(seed, mix))
}

pub(super) trait Setting {
    type Range;

    fn draw(rng: &mut Rng, default: Self, range: Self::Range) -> Self;
}

impl Setting for bool {
    type Range = ();

    fn draw(rng: &mut Rng, default: Self, (): ()) -> Self {
        if rng.u8(..4) == 0 { !default } else { default }
    }
}

impl Setting for GraphTuning {
    type Range = ();

    fn draw(rng: &mut Rng, _: Self, (): ()) -> Self {
        Self::random(rng.u64(..))
    }
}

/// Every order of magnitude above the start has the same chance, so small values are common.
fn log_uniform(rng: &mut Rng, start: u64, end: u64) -> u64 {
    let span = end - start;
    let offset = (span as f64 + 2.0).powf(rng.f64()) as u64 - 1;
    start + offset.min(span)
}

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl Setting for $type {
            type Range = RangeInclusive<Self>;

            fn draw(rng: &mut Rng, default: Self, range: Self::Range) -> Self {
                if rng.bool() {
                    return default;
                }
                log_uniform(rng, *range.start() as u64, *range.end() as u64) as Self
            }
        }
    )*};
}
numbers!(u8, u32, u64, i64, usize);

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn a_draw_is_the_default_or_any_value_of_the_range() {
        let draw = |seed| u8::draw(&mut generator(seed, "name"), 32, 2..=5);
        assert_eq!((0..200).map(draw).collect::<BTreeSet<_>>(), [2, 3, 4, 5, 32].into());
    }
}
