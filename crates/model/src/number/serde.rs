//! Numbers through serde, as exact strings.

use std::fmt;

use dashu_int::IBig;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Number;

/// Writes a string in lowest terms, such as `"3/4"` or `"12"`.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Reads a string as [`FromStr`](std::str::FromStr) does, with its limits on the length and the
/// exponent. A human-readable format may also give an integer.
///
/// A float is refused, even a whole one: the format has already rounded its digits.
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // A binary format may not record what type comes next.
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(Exact)
        } else {
            deserializer.deserialize_str(Exact)
        }
    }
}

struct Exact;

fn integer(value: impl Into<IBig>) -> Number {
    Number::from_big(value.into().into())
}

impl Visitor<'_> for Exact {
    type Value = Number;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(r#"an integer, or a number in a string such as "0.25" or "3/4""#)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Number, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Number, E> {
        Ok(value.into())
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Number, E> {
        Ok(integer(value))
    }

    fn visit_i128<E: Error>(self, value: i128) -> Result<Number, E> {
        Ok(integer(value))
    }

    fn visit_u128<E: Error>(self, value: u128) -> Result<Number, E> {
        Ok(integer(value))
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Number, E> {
        Err(E::custom(format_args!(
            "the float {value:?} may have been rounded; put the number in a string, such as \
             \"0.25\" or \"3/4\""
        )))
    }
}
