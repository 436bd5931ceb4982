//! The sequences that every published seed depends on. These values must never change.

use std::array;
use std::ops::Bound;

use seqclear_model::Rng;

fn first<T, const N: usize>(mut draw: impl FnMut(&mut Rng) -> T) -> [T; N] {
    let mut rng = Rng::with_seed(7);
    array::from_fn(|_| draw(&mut rng))
}

#[test]
fn whole_words_are_fixed() {
    let words = [14266376187910451857, 4104141878723513376, 13250119348504322419];
    assert_eq!(first(|rng| rng.u64(..)), words);
    assert_eq!(first(|rng| rng.u64(0..=u64::MAX)), words);
    assert_eq!(first(|rng| rng.i64(..)), [-4180367885799099759, 4104141878723513376]);
    assert_eq!(first(|rng| rng.u32(..)), [1887335057, 1159629856, 1730240883]);
    assert_eq!(first(|rng| rng.u8(..)), [145, 32, 115, 145, 44, 9]);
    assert_eq!(Rng::with_seed(u64::MAX).u64(..), 1205299102744794270);
}

#[test]
fn draws_from_ranges_are_fixed() {
    assert_eq!(first(|rng| rng.u64(..1000)), [773, 222, 718, 481, 116, 165]);
    assert_eq!(first(|rng| rng.usize(..1000)), [773, 222, 718, 481, 116, 165]);
    assert_eq!(first(|rng| rng.usize(1..=4)), [4, 1, 3, 2, 1, 1]);
    assert_eq!(first(|rng| rng.u32(..1000)), [439, 269, 402, 658, 975, 222]);
    assert_eq!(first(|rng| rng.u8(1..8)), [4, 2, 3, 5, 7, 2]);
    assert_eq!(first(|rng| rng.u8((Bound::Excluded(0), Bound::Included(7)))), [4, 2, 3, 5, 7, 2]);
    assert_eq!(first(|rng| rng.i64(-50..=50)), [28, -28, 22, -2, -39, -34]);
    assert_eq!(first(|rng| rng.i64(..i64::MAX)), [5043004151055676048, -5119230158131262433]);
}

#[test]
fn ranges_that_refuse_half_of_all_words_are_fixed() {
    let narrow = [943667528, 865120441, 2095439510, 477098628, 26782510, 1183009908];
    assert_eq!(first(|rng| rng.u32(..=1 << 31)), narrow);
    let wide = [4437612444886662856, 1526808058992259716, 1279457331904698834];
    assert_eq!(first(|rng| rng.u64(..=1 << 63)), wide);
}

#[test]
fn a_range_of_one_value_takes_a_word() {
    assert_eq!(first(|rng| (rng.u8(3..=3), rng.u8(..))), [(3, 32), (3, 145)]);
}

#[test]
fn coins_floats_and_shuffles_are_fixed() {
    assert_eq!(first(Rng::bool), [false, true, false, false, true, false, false, true]);
    assert_eq!(first(Rng::f64), [0.773381802821399, 0.22248597705503864, 0.7182904091670301]);
    let mut items = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
    Rng::with_seed(7).shuffle(&mut items);
    assert_eq!(items, [8, 9, 4, 0, 3, 2, 7, 1, 5, 6]);
}

#[test]
#[should_panic(expected = "empty range")]
fn an_empty_range_panics() {
    Rng::with_seed(7).usize(..0);
}
