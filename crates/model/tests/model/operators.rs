//! Every form of an operator against big rationals.

use num_rational::BigRational;
use seqclear_model::Number;

/// Within machine words, at their edge, and beyond.
fn numbers() -> [Number; 5] {
    ["3/4", "-7", "9223372036854775807", "-9223372036854775808", "1e30/7"]
        .map(|text| text.parse().unwrap())
}

#[test]
fn owned_and_mixed_operands_give_the_exact_result() {
    macro_rules! check {
        ($a:ident, $b:ident, $operator:tt, $assign:tt) => {
            let expected = Number::from(BigRational::from($a) $operator BigRational::from($b));
            assert_eq!($a.clone() $operator $b.clone(), expected);
            assert_eq!($a.clone() $operator $b, expected);
            assert_eq!($a $operator $b.clone(), expected);
            let [mut with_owned, mut with_borrowed] = [$a.clone(), $a.clone()];
            with_owned $assign $b.clone();
            with_borrowed $assign $b;
            assert_eq!([&with_owned, &with_borrowed], [&expected; 2]);
        };
    }
    for a in &numbers() {
        assert_eq!(-a.clone(), Number::from(-BigRational::from(a)));
        for b in &numbers() {
            check!(a, b, +, +=);
            check!(a, b, -, -=);
            check!(a, b, *, *=);
            check!(a, b, /, /=);
        }
    }
}

#[test]
fn sums_and_products_of_any_length_are_exact() {
    for length in 0..=numbers().len() {
        let some = &numbers()[..length];
        let big = || some.iter().map(BigRational::from);
        let sum = Number::from(big().sum::<BigRational>());
        let product = Number::from(big().product::<BigRational>());
        assert_eq!(some.iter().sum::<Number>(), sum);
        assert_eq!(numbers().into_iter().take(length).sum::<Number>(), sum);
        assert_eq!(some.iter().product::<Number>(), product);
        assert_eq!(numbers().into_iter().take(length).product::<Number>(), product);
    }
}
