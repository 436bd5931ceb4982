//! Numbers from and to text, digit by digit and never through a float.

use std::fmt;
use std::str::FromStr;

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::Number;

const MAX_LENGTH: usize = 10_000;
const MAX_EXPONENT: u32 = 1_000;

/// Why a text is not a [`Number`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ParseNumberError {
    /// It is not an integer, a decimal or a fraction.
    #[error("expected a number such as 12, 0.25, 1.5e9 or 3/4")]
    Malformed,
    /// It is a fraction over zero.
    #[error("the denominator is zero")]
    ZeroDenominator,
    /// It has more than 10,000 characters.
    #[error("a number may have at most {MAX_LENGTH} characters")]
    TooLong,
    /// Its exponent is beyond ±1000.
    #[error("an exponent must lie between -{MAX_EXPONENT} and {MAX_EXPONENT}")]
    ExponentOutOfRange,
}

impl FromStr for Number {
    type Err = ParseNumberError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.len() > MAX_LENGTH {
            return Err(ParseNumberError::TooLong);
        }
        let Some((numerator, denominator)) = text.split_once('/') else {
            return decimal(text.trim());
        };
        let (numerator, denominator) = (decimal(numerator.trim())?, decimal(denominator.trim())?);
        if denominator.is_zero() {
            return Err(ParseNumberError::ZeroDenominator);
        }
        Ok(&numerator / &denominator)
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn decimal(text: &str) -> Result<Number, ParseNumberError> {
    let (negative, unsigned) = split_sign(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = split_sign(exponent);
    if whole.len() + fraction.len() == 0
        || exponent.is_empty()
        || ![whole, fraction, exponent].into_iter().all(all_digits)
    {
        return Err(ParseNumberError::Malformed);
    }
    let exponent = exponent.parse::<u32>().ok().filter(|exponent| *exponent <= MAX_EXPONENT);
    let exponent = exponent.ok_or(ParseNumberError::ExponentOutOfRange)? as usize;
    let (up, down) = if shrinks { (0, exponent) } else { (exponent, 0) };
    let down = down + fraction.len();

    let magnitude = if whole.len() + fraction.len() + up <= 18 && down <= 18 {
        let digits = whole.bytes().chain(fraction.bytes());
        let digits = digits.fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
        Number::fraction(digits * 10_i64.pow(up as u32), 10_i64.pow(down as u32))
    } else {
        let digits: IBig =
            [whole, fraction].concat().parse().map_err(|_| ParseNumberError::Malformed)?;
        Number::from_parts(digits * power_of_ten(up), power_of_ten(down))
    };
    Ok(if negative { -&magnitude } else { magnitude })
}

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10_u8).pow(exponent)
}

impl Number {
    /// The decimal with exactly `places` digits after the point, cut towards zero, so that a rate
    /// below 1 never reads as 1.
    pub fn to_decimal(&self, places: usize) -> String {
        let digits = match self.small().filter(|_| places <= 19) {
            Some((top, bottom)) => {
                let scaled = u128::from(top.unsigned_abs()) * 10_u128.pow(places as u32);
                (scaled / bottom as u128).to_string()
            }
            None => {
                let big = self.to_big();
                (big.numerator().unsigned_abs() * power_of_ten(places) / big.denominator())
                    .to_string()
            }
        };
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.is_negative() { "-" } else { "" };
        let point = if places == 0 { "" } else { "." };
        format!("{sign}{whole}{point}{fraction}")
    }

    /// The fewest digits after the point that write this number exactly, if its decimal ends.
    pub fn decimal_places(&self) -> Option<usize> {
        if let Some((_, denominator)) = self.small() {
            let twos = denominator.trailing_zeros();
            let fives = (denominator >> twos).ilog(5);
            return (5_i64.pow(fives) << twos == denominator).then_some(twos.max(fives) as usize);
        }
        let mut denominator = self.to_big().denominator().clone();
        let twos = denominator.trailing_zeros().unwrap_or(0);
        denominator >>= twos;
        let fives = denominator.remove(&UBig::from(5_u8)).unwrap_or(0);
        denominator.is_one().then_some(twos.max(fives))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((numerator, denominator)) = self.small() else {
            return formatter.pad(&self.to_big().to_string());
        };
        // A report may have a million, and `format!` would take much of its time.
        let mut digits = itoa::Buffer::new();
        if denominator == 1 {
            return formatter.pad(digits.format(numerator));
        }
        let mut text = String::with_capacity(41);
        text.push_str(digits.format(numerator));
        text.push('/');
        text.push_str(digits.format(denominator));
        formatter.pad(&text)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
