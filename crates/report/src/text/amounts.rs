//! Money in words, in the network's unit.
//!
//! An amount is exact where that takes at most six digits. Any other is rounded to three, and says
//! so: by "about" before a unit, and by ≈ in a table or without a unit.

use std::ops::RangeInclusive;

use seqclear_model::{Network, Number};

use super::names::printable;
use super::numbers::count;

type Range = RangeInclusive<Number>;

/// The most digits of an amount that is given exactly.
const EXACT_DIGITS: usize = 6;
const ROUNDED_DIGITS: usize = 3;
/// The names of the powers of 1,000 in a unit.
const SCALES: [&str; 5] = ["", "k", "m", "bn", "tn"];
/// The same after a bare number.
const PREFIXES: [&str; 5] = ["", "k", "M", "G", "T"];

/// A space at which no line breaks.
pub(super) const GLUE: &str = "\u{2007}";

/// Writes the amounts of one network.
#[derive(Debug, Clone, Default)]
pub(crate) enum Money {
    /// It has no unit.
    #[default]
    Bare,
    /// A currency, which may be empty, and a power of 1,000.
    Scaled { currency: String, scale: i32 },
    /// Any other unit, in which amounts stay as they are.
    Other(String),
}

/// Writes amounts in one unit, which a table or an axis names once.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    /// As `EUR bn`. None if the network has no unit.
    pub(crate) unit: Option<String>,
    /// The power of 1,000 by which amounts are divided.
    shift: i32,
}

impl Money {
    pub(crate) fn of(network: &Network) -> Self {
        network.unit().map_or(Self::Bare, Self::new)
    }

    fn new(unit: &str) -> Self {
        let mut words = Vec::from_iter(unit.split_whitespace());
        let scale = words.last().and_then(|last| SCALES.iter().position(|scale| scale == last));
        words.truncate(words.len() - usize::from(scale.is_some()));
        match (&words[..], scale) {
            ([], None) => Self::Bare,
            ([] | [_], Some(scale)) => {
                Self::Scaled { currency: printable(&words.concat()), scale: scale as i32 }
            }
            (&[word], None) if is_currency(word) => {
                Self::Scaled { currency: printable(word), scale: 0 }
            }
            _ => Self::Other(printable(unit.trim())),
        }
    }

    /// An exact amount, as `EUR 22 m` or `about EUR 273 bn`.
    pub(crate) fn amount(&self, amount: &Number) -> String {
        self.words(Figure::exact(amount))
    }

    /// An amount that is not known exactly.
    pub(crate) fn estimate(&self, amount: &Number) -> String {
        self.words(Figure::rounded(amount))
    }

    /// One amount if the range is narrow, and otherwise its ends.
    pub(crate) fn range(&self, range: &Range) -> String {
        join(range, |figure| self.words(figure))
    }

    /// The ends of a range, unless they read the same. An end at nothing is `0`.
    pub(crate) fn ends(&self, range: &Range) -> Option<[String; 2]> {
        let [low, high] = Figure::ends(range).map(|figure| self.words(figure));
        (low != high).then_some([low, high])
    }

    /// For amounts up to about this size.
    pub(crate) fn column(&self, largest: &Number) -> Column {
        match self {
            Self::Bare => Column { unit: None, shift: 0 },
            Self::Other(unit) => Column { unit: Some(unit.clone()), shift: 0 },
            Self::Scaled { currency, scale } => {
                // Four digits before the point leave the smaller amounts legible.
                let size = (largest.to_f64().abs() / 10.0).max(1.0);
                let shift = thousands(size).min(SCALES.len() as i32 - 1 - scale);
                let unit = format!("{currency} {}", SCALES[(scale + shift) as usize]);
                Column { unit: Some(unit.trim().to_owned()), shift }
            }
        }
    }

    fn words(&self, figure: Figure) -> String {
        let about = if figure.is_exact { "" } else { "about " };
        match self {
            _ if figure.value.is_zero() => "0".to_owned(),
            Self::Bare => figure.bare(),
            Self::Other(unit) => format!("{about}{} {unit}", figure.digits(0)),
            Self::Scaled { currency, scale } => {
                let shift = thousands(figure.value.to_f64().abs());
                let shift = shift.clamp(-scale, SCALES.len() as i32 - 1 - scale);
                let name = SCALES[(scale + shift) as usize];
                format!("{about}{}", format!("{currency} {} {name}", figure.digits(shift)).trim())
            }
        }
    }
}

impl Column {
    /// Its unit, in that of the network.
    pub(crate) fn size(&self) -> f64 {
        power_of_ten(3 * self.shift).to_f64()
    }

    /// An exact amount, as `22` or `≈273`.
    pub(crate) fn amount(&self, amount: &Number) -> String {
        self.cell(Figure::exact(amount))
    }

    /// One amount if the range is narrow, and otherwise its ends.
    pub(crate) fn range(&self, range: &Range) -> String {
        join(range, |figure| self.cell(figure))
    }

    fn cell(&self, figure: Figure) -> String {
        if self.unit.is_none() {
            figure.bare()
        } else {
            figure.mark().to_owned() + &figure.digits(self.shift)
        }
    }
}

/// The text with [`GLUE`] within each amount such as `EUR 273 bn`.
pub(super) fn glued(text: &str) -> String {
    let is_number = |word: &str| word.ends_with(|last: char| last.is_ascii_digit());
    let (mut glued, mut before) = (String::new(), None);
    for word in text.split(' ') {
        if let Some(before) = before.replace(word) {
            let (bare, scales) = (word.trim_end_matches(['.', ',', ';']), &SCALES[1..]);
            let is_within = is_currency(before) && is_number(bare)
                || is_number(before) && scales.contains(&bare);
            glued += if is_within { GLUE } else { " " };
        }
        glued += word;
    }
    glued
}

/// As `EUR`, `€` or `US$`.
fn is_currency(word: &str) -> bool {
    word.len() == 3 && word.bytes().all(|it| it.is_ascii_uppercase())
        || word.len() <= 4 && word.ends_with(['$', '€', '£', '¥'])
}

fn join(range: &Range, show: impl Fn(Figure) -> String) -> String {
    let [low, high] = Figure::ends(range).map(show);
    if low == high { low } else { format!("{low} to {high}") }
}

/// An amount as it is shown.
#[derive(Clone)]
struct Figure {
    value: Number,
    is_exact: bool,
    /// Whether digits were cut that are more than errors of rounding. Three are then shown.
    is_cut: bool,
    /// A short fraction for which `value` is rounded. Without a unit it reads better.
    fraction: Option<Number>,
}

impl Figure {
    fn exact(amount: &Number) -> Self {
        if to_digits(amount, EXACT_DIGITS) == *amount {
            return Self { value: amount.clone(), is_exact: true, is_cut: false, fraction: None };
        }
        let is_short = amount.bits() <= 7 && amount.to_f64().abs() < 10.0;
        Self { fraction: is_short.then(|| amount.clone()), ..Self::rounded(amount) }
    }

    fn rounded(amount: &Number) -> Self {
        // An end that was rounded outward must not fall on the other side of a half.
        let near = to_digits(amount, 9);
        let value = to_digits(&near, ROUNDED_DIGITS);
        Self { is_cut: value != near, value, is_exact: amount.is_zero(), fraction: None }
    }

    fn ends(range: &Range) -> [Self; 2] {
        let (low, high) = (range.start(), range.end());
        let size = high.clone().max(-low);
        let is_negligible =
            |part: &Number| &part.clone().max(-part) * &Number::from(1_000_000_000) < size;
        if low != high && is_negligible(&(high - low)) {
            return [Self::rounded(high), Self::rounded(high)];
        }
        [low, high].map(|end| Self::exact(if is_negligible(end) { &Number::ZERO } else { end }))
    }

    fn mark(&self) -> &'static str {
        if self.is_exact { "" } else { "≈" }
    }

    /// As `4/3`, `12.5`, `123,456` or `≈1.23M`.
    fn bare(&self) -> String {
        if let Some(fraction) = &self.fraction {
            return fraction.to_string();
        }
        let shift = match thousands(self.value.to_f64().abs()) {
            1 if self.is_exact => 0,
            shift @ 1..=4 => shift,
            _ => 0,
        };
        format!("{}{}{}", self.mark(), self.digits(shift), PREFIXES[shift as usize])
    }

    /// The number, divided by this power of 1,000.
    fn digits(&self, shift: i32) -> String {
        let sign = if self.value.is_negative() { "-" } else { "" };
        let size = &self.value.clone().max(-&self.value) * &power_of_ten(-3 * shift);
        if size.is_zero() {
            return "0".to_owned();
        }
        let exponent = exponent(&size);
        if !(-6..15).contains(&exponent) {
            let value = &size * &power_of_ten(-exponent);
            return format!("{sign}{}e{exponent}", Self { value, ..self.clone() }.digits(0));
        }
        let places = match self.is_cut {
            true => (ROUNDED_DIGITS as i32 - 1 - exponent).max(0) as usize,
            false => size.decimal_places().unwrap_or_default(),
        };
        let decimal = size.to_decimal(places);
        let (whole, part) = decimal.split_at(decimal.find('.').unwrap_or(decimal.len()));
        format!("{sign}{}{part}", count(whole))
    }
}

/// The greatest power of 1,000 that a positive size reaches, by its exponent.
fn thousands(size: f64) -> i32 {
    (-5..=5).rev().find(|&power| size >= 1000_f64.powi(power) * (1.0 - 1e-12)).unwrap_or(-5)
}

/// The same for ten, and for a size that may be beyond floats.
fn exponent(size: &Number) -> i32 {
    let places = size.bits() / 3 + 1;
    let decimal = size.to_decimal(if *size < Number::ONE { places } else { 0 });
    let digits = decimal.trim_start_matches(['0', '.']).len() as i32;
    digits - 1 - if *size < Number::ONE { places as i32 } else { 0 }
}

fn power_of_ten(exponent: i32) -> Number {
    let factor = if exponent < 0 { Number::fraction(1, 10) } else { Number::from(10) };
    (0..exponent.unsigned_abs()).fold(Number::ONE, |power, _| &power * &factor)
}

/// A half is rounded away from 0.
fn to_digits(amount: &Number, digits: usize) -> Number {
    if amount.is_zero() {
        return Number::ZERO;
    } else if amount.is_negative() {
        return -&to_digits(&-amount, digits);
    }
    let step = power_of_ten(exponent(amount) + 1 - digits as i32);
    let half = &step / &Number::from(2);
    // A sum is slow while the fraction is long.
    (&amount.round_down(&half) + &half).round_down(&step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn amounts_are_exact_or_say_that_they_are_not() {
        for (unit, exact, shown) in [
            ("EUR m", "272812.3456", "about EUR 273 bn"),
            ("EUR m", "22", "EUR 22 m"),
            ("EUR m", "0.5", "EUR 500 k"),
            ("EUR m", "-1250", "EUR -1.25 bn"),
            ("EUR m", "999999.9", "about EUR 1.00 tn"),
            ("EUR m", "4/3", "about EUR 1.33 m"),
            ("EUR bn", "1234567", "about EUR 1,230 tn"),
            ("USD", "950", "USD 950"),
            ("USD", "0.25", "USD 0.25"),
            ("bn", "1500", "1.5 tn"),
            ("Mio. Euro", "272812.3456", "about 273,000 Mio. Euro"),
            ("millions", "1500", "1,500 millions"),
            ("", "22", "22"),
            ("", "4/3", "4/3"),
            ("", "123456", "123,456"),
            ("", "22000000", "22M"),
            ("", "272812.3456", "≈273k"),
            ("", "100/3", "≈33.3"),
            ("", "1e400", "1e400"),
            ("", "-2/3e400", "≈-6.67e-401"),
        ] {
            assert_eq!(Money::new(unit).amount(&number(exact)), shown);
        }
    }

    #[test]
    fn a_narrow_range_is_one_rounded_amount() {
        for (low, high, shown) in [
            ("22", "22", "EUR 22 m"),
            ("21.99999999999", "22", "about EUR 22 m"),
            ("12.34999999999", "12.35000000001", "about EUR 12.4 m"),
            ("1e-13", "30", "0 to EUR 30 m"),
            ("-5", "1234.5678", "EUR -5 m to about EUR 1.23 bn"),
        ] {
            assert_eq!(Money::new("EUR m").range(&(number(low)..=number(high))), shown);
        }
    }

    #[test]
    fn a_column_names_its_unit_once() {
        let column = Money::new("EUR m").column(&number("272812"));
        assert_eq!(column.unit.as_deref(), Some("EUR bn"));
        let cells = ["272812.5", "22", "0", "-1/3"].map(|it| column.amount(&number(it)));
        assert_eq!(cells, ["≈273", "0.022", "0", "≈-0.000333"]);
    }
}
