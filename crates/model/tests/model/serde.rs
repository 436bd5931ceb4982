//! Numbers through serde, in a format that describes itself and in one that does not.

use seqclear_model::{Number, ParseNumberError};
use serde::Deserialize;
use serde::de::{IntoDeserializer, value};

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn from_json(json: &str) -> Result<Number, String> {
    serde_json::from_str(json).map_err(|error| error.to_string())
}

#[test]
fn a_number_is_written_as_an_exact_string() {
    let numbers = ["0.75", "12", "-2/6", "1e20/3"].map(number);
    let json = r#"["3/4","12","-1/3","100000000000000000000/3"]"#;
    assert_eq!(serde_json::to_string(&numbers).unwrap(), json);
}

#[test]
fn what_is_written_reads_back() {
    // The last is as long as a rate can be when a search stops by default.
    let power: Number = std::iter::repeat_n(Number::from(1 << 32), 512).product();
    let long = (&power - Number::ONE) / power;
    let numbers = vec![Number::ZERO, number("-3/4"), i64::MIN.into(), number("1e-900"), long];
    let json = serde_json::to_vec(&numbers).unwrap();
    assert_eq!(serde_json::from_reader::<_, Vec<Number>>(&*json).unwrap(), numbers);
    let bytes = postcard::to_allocvec(&numbers).unwrap();
    assert_eq!(postcard::from_bytes::<Vec<Number>>(&bytes).unwrap(), numbers);
}

#[test]
fn integers_and_decimal_strings_are_read_exactly() {
    assert_eq!(from_json(r#""0.1""#), Ok(Number::fraction(1, 10)));
    assert_eq!(from_json(r#""1.5e9""#), Ok(1_500_000_000.into()));
    for integer in ["0", "12", "-9223372036854775808", "18446744073709551615"] {
        assert_eq!(from_json(integer), Ok(number(integer)));
    }
    let lowest: Result<_, value::Error> = Number::deserialize(i128::MIN.into_deserializer());
    assert_eq!(lowest, Ok(number(&i128::MIN.to_string())));
    let highest: Result<_, value::Error> = Number::deserialize(u128::MAX.into_deserializer());
    assert_eq!(highest, Ok(number(&u128::MAX.to_string())));
}

#[test]
fn floats_and_other_types_are_refused() {
    // JSON hands over an integer beyond 64 bits as a float.
    for float in ["0.1", "0.5", "1.00000000000000000001", "1e3", "18446744073709551617"] {
        let error = from_json(float).unwrap_err();
        assert!(error.contains("may have been rounded; put the number in a string"), "{error}");
    }
    for other in ["true", "null", "[3, 4]", "{}"] {
        let error = from_json(other).unwrap_err();
        assert!(error.contains("expected an integer, or a number in a string"), "{error}");
    }
}

#[test]
fn strings_have_the_limits_of_parsing() {
    for (text, why) in [
        ("inf", ParseNumberError::Malformed),
        ("1/0", ParseNumberError::ZeroDenominator),
        ("1e1001", ParseNumberError::ExponentOutOfRange),
        (&"1".repeat(10_001), ParseNumberError::TooLong),
    ] {
        let error = from_json(&format!("{text:?}")).unwrap_err();
        assert!(error.starts_with(&why.to_string()), "{error}");
        assert!(postcard::from_bytes::<Number>(&postcard::to_allocvec(text).unwrap()).is_err());
    }
}
