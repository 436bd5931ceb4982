//! `Number` against `BigRational`.

use std::hash::{BuildHasher, RandomState};

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use seqclear_model::{Number, ParseNumberError};

/// Crowds around the sizes at which machine words overflow.
fn integer(rng: &mut Rng) -> BigInt {
    let magnitude = match rng.u8(..5) {
        0 => BigInt::one(),
        1 => rng.u8(..13).into(),
        2 => (rng.u128(..) >> rng.u32(..128)).into(),
        _ => (BigInt::one() << [31, 32, 62, 63, 63, 64, 127][rng.usize(..7)]) + rng.i8(-1..=1),
    };
    if rng.bool() { -magnitude } else { magnitude }
}

fn ratios(seed: u64) -> impl Iterator<Item = BigRational> {
    let mut rng = Rng::with_seed(seed);
    let parts = std::iter::repeat_with(move || (integer(&mut rng), integer(&mut rng)));
    parts.filter(|(_, below)| !below.is_zero()).map(BigRational::from).take(10_000)
}

fn ten_to(exponent: i32) -> BigRational {
    BigRational::from_integer(10.into()).pow(exponent)
}

/// Equal values must also be equal, and hash alike, however they were computed.
#[track_caller]
fn assert_same(found: Number, expected: BigRational) {
    assert_eq!(found.to_string(), expected.to_string());
    assert_eq!(BigRational::from(&found), expected);
    let (direct, hasher) = (Number::from(expected), RandomState::new());
    assert_eq!(found, direct);
    assert_eq!(hasher.hash_one(found), hasher.hash_one(direct));
}

#[test]
fn arithmetic_is_exact_where_words_overflow() {
    for (left, right) in ratios(1).zip(ratios(2)) {
        let (a, b) = (Number::from(&left), Number::from(&right));
        assert_same(&a + &b, &left + &right);
        assert_same(&a - &b, &left - &right);
        assert_same(&a * &b, &left * &right);
        assert_same(-&a, -&left);
        assert_eq!(&(&a + &b) - &b, a);
        assert_eq!(a.cmp(&b), left.cmp(&right), "{a} and {b}");
        if !right.is_zero() {
            assert_same(&a / &b, &left / &right);
        }
    }
}

#[test]
fn fractions_of_extreme_words_are_exact() {
    let words = [i64::MIN, i64::MIN + 1, -2, -1, 0, 1, 2, i64::MAX - 1, i64::MAX];
    for (above, below) in words.into_iter().flat_map(|above| words.map(|below| (above, below))) {
        if below != 0 {
            let expected = BigRational::new(above.into(), below.into());
            assert_same(Number::fraction(above, below), expected);
        }
    }
}

#[test]
#[should_panic]
fn dividing_by_zero_panics() {
    let _ = &Number::ONE / &Number::ZERO;
}

#[test]
fn properties_match() {
    for ratio in ratios(3) {
        let number = Number::from(&ratio);
        assert_eq!(number.is_zero(), ratio.is_zero(), "{ratio}");
        assert_eq!(number.is_one(), ratio.is_one(), "{ratio}");
        assert_eq!(number.is_negative(), ratio.is_negative(), "{ratio}");
        assert_eq!(number.bits() as u64, ratio.denom().bits(), "{ratio}");
        assert_eq!(Some(number.to_f64()), ratio.to_f64(), "{ratio}");
        assert_eq!(number.to_string().parse(), Ok(number));
    }
}

#[test]
fn rounding_goes_outward() {
    for (ratio, step) in ratios(4).zip(ratios(5).filter(Signed::is_positive)) {
        let (number, grid) = (Number::from(&ratio), Number::from(&step));
        assert_same(number.round_down(&grid), (&ratio / &step).floor() * &step);
        assert_same(number.round_up(&grid), (&ratio / &step).ceil() * &step);
    }
}

#[test]
fn decimals_are_read_from_their_digits() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..5_000 {
        let digits: String = (0..rng.usize(1..24)).map(|_| rng.digit(10)).collect();
        let (whole, fraction) = digits.split_at(rng.usize(..=digits.len()));
        let (sign, exponent) = (["", "+", "-"][rng.usize(..3)], rng.i32(-20..=20));
        let mantissa: BigInt = format!("{sign}{digits}").parse().unwrap();
        let expected = ten_to(exponent - fraction.len() as i32) * mantissa;
        assert_same(format!("{sign}{whole}.{fraction}e{exponent}").parse().unwrap(), expected);
    }
    assert_eq!(" 1.5 / -4.5E+1 ".parse(), Ok(Number::fraction(-1, 30)));
    assert_same("1e-1000".parse().unwrap(), ten_to(-1000));
}

#[test]
fn bad_numbers_are_refused_with_their_cause() {
    let malformed = ["", ".", "-", "e5", "1e", "--1", "1.2.3", "1/2/3", "1/", "0x10", "1_0", "1,5"];
    for text in malformed.into_iter().chain(["inf", "NaN", "1 2", "1e1.5", "٣"]) {
        assert_eq!(text.parse::<Number>(), Err(ParseNumberError::Malformed), "{text:?}");
    }
    for text in ["1/0", "0/0.0", "1/-0e5"] {
        assert_eq!(text.parse::<Number>(), Err(ParseNumberError::ZeroDenominator), "{text}");
    }
    for text in ["1e1001", "1e-1001", "1e999999999", "1e99999999999999999999"] {
        assert_eq!(text.parse::<Number>(), Err(ParseNumberError::ExponentOutOfRange), "{text}");
    }
    assert!("7".repeat(10_000).parse::<Number>().is_ok());
    assert_eq!("7".repeat(10_001).parse::<Number>(), Err(ParseNumberError::TooLong));
}

#[test]
fn decimals_are_cut_towards_zero() {
    for (ratio, places) in ratios(7).zip((0..25).cycle()) {
        let text = Number::from(&ratio).to_decimal(places);
        let scale = ten_to(places as i32);
        assert_same(text.parse().unwrap(), (ratio * &scale).trunc() / scale);
        assert_eq!(text.split_once('.').map_or(0, |(_, digits)| digits.len()), places, "{text}");
    }
    assert_eq!(Number::fraction(999_999, 1_000_000).to_decimal(3), "0.999");
}

#[test]
fn decimal_places_are_the_fewest_that_are_exact() {
    for (twos, fives) in (0..70).flat_map(|twos| (0..40).map(move |fives| (twos, fives))) {
        let below = BigInt::from(2).pow(twos) * BigInt::from(5).pow(fives);
        let places = |below| Number::from(BigRational::new(7.into(), below)).decimal_places();
        assert_eq!(places(&below * 3), None);
        assert_eq!(places(below), Some(twos.max(fives) as usize));
    }
    assert_eq!(Number::ZERO.decimal_places(), Some(0));
}
