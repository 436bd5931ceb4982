//! Numbers for a reader: exact where that is short, and otherwise rounded and marked so.

use std::fmt::Display;
use std::ops::RangeInclusive;

use seqclear_explore::Rate;
use seqclear_model::{Assets, BankId, Model, Network, Number};

use super::names::name;
use crate::Scenario;

/// What a rounded number starts with.
pub(crate) const ROUNDED: char = '~';
/// What a note on enclosed rates ends with.
pub(crate) const ENCLOSED: &str = "enclosed in intervals, which --json gives.";
const PLACES: usize = 6;
const MILLION: i64 = 10_i64.pow(PLACES as u32);
/// Enough to show that an interval is narrower than 10⁻⁹.
const INTERVAL_PLACES: usize = 10;
/// The longest denominator of a fraction that is shown as one.
const FRACTION_BITS: usize = 10;
/// The most digits of a count that is shown in full.
const COUNT_DIGITS: usize = 18;
/// The longest amount that a picture shows as it is.
const BRIEF_LENGTH: usize = 6;

/// A recovery rate. Only 0 shows as 0, and only 1 as 1.
pub(crate) fn rate(model: &Model, rate: &Number) -> String {
    if has_decimals(model) { decimal(rate) } else { fraction(rate) }
}

/// Under a precision of 0.001, 0.992 is not to show as 124/125. Steps of 1/3 stay fractions.
fn has_decimals(model: &Model) -> bool {
    let is_decimal = |step: &Number| step.decimal_places().is_some() || step.bits() > FRACTION_BITS;
    model.precision().is_some_and(is_decimal)
}

/// A fraction where that is short.
pub(crate) fn fraction(rate: &Number) -> String {
    if rate.bits() <= FRACTION_BITS { rate.to_string() } else { decimal(rate) }
}

/// An interval of rates, rounded outward so that it still holds.
pub(crate) fn interval(range: &RangeInclusive<Number>) -> String {
    let (low, high) = (range.start(), range.end());
    if low == high && low.bits() <= FRACTION_BITS {
        return low.to_string();
    }
    let unit = Number::fraction(1, 10_i64.pow(INTERVAL_PLACES as u32));
    let (low, high) = (setting(&low.round_down(&unit)), setting(&high.round_up(&unit)));
    if low == high { low } else { format!("{low} to {high}") }
}

/// A rate or an amount of which only an interval is known. A narrow one shows as a rounded number.
pub(crate) fn enclosed(range: &RangeInclusive<Number>) -> String {
    let (low, high) = (range.start(), range.end());
    let width = (high - low).to_f64();
    if low == high {
        return amount(low);
    } else if width > 1e-7 * high.to_f64().max(1.0) || *high < Number::fraction(1, MILLION) {
        return interval(range);
    }
    let places = (-(2.0 * width).log10()).clamp(0.0, PLACES as f64) as usize;
    let unit = Number::fraction(1, 10_i64.pow(places as u32));
    let mut rounded = (&(&(low + high) + &unit) / &Number::from(2)).round_down(&unit);
    if *high <= Number::ONE {
        rounded = rounded.min(&Number::ONE - &unit);
    }
    format!("{ROUNDED}{}", rounded.to_decimal(places))
}

/// An amount of money, which reads better as a decimal where it has a short one.
pub(crate) fn amount(amount: &Number) -> String {
    let short = |places| places <= PLACES;
    if *amount < Number::from(10) && !amount.decimal_places().is_some_and(short) {
        fraction(amount)
    } else {
        decimal(amount)
    }
}

/// An amount short enough for a picture, as `3/4`, `12.5` or `≈1.23M`. Among lines, a tilde
/// would read as a minus.
pub(crate) fn brief(number: &Number) -> String {
    shortened(number).replace(ROUNDED, "≈")
}

fn shortened(number: &Number) -> String {
    let (exact, value) = (amount(number), number.to_f64());
    if exact.len() <= BRIEF_LENGTH && value < 1e4 || value < 0.001 {
        return exact;
    }
    if value >= 1e15 {
        let digits = number.to_decimal(0);
        return scientific(&digits, digits.len() as isize - 1);
    }
    let thousands = (value.max(1.0).log10() / 3.0) as usize;
    let scaled = value / 1000_f64.powi(thousands as i32);
    let places = (2.0 - scaled.log10().floor()).max(0.0) as usize;
    format!("{ROUNDED}{scaled:.places$}{}", ["", "k", "M", "G", "T", "P"][thousands])
}

/// A number that the user typed, which is not rounded if it is of any usual length.
pub(crate) fn setting(number: &Number) -> String {
    match number.decimal_places() {
        Some(places) if places <= COUNT_DIGITS => number.to_decimal(places),
        _ => amount(number),
    }
}

/// An amount that may be infinite.
pub(crate) fn assets(assets: &Assets) -> String {
    match assets {
        Assets::Finite(finite) => amount(finite),
        Assets::Infinite => "inf".to_owned(),
    }
}

/// The same by an interval. None stands for infinity.
pub(crate) fn enclosed_assets(assets: &Option<RangeInclusive<Number>>) -> String {
    assets.as_ref().map_or("inf".to_owned(), enclosed)
}

/// A share as a percentage.
pub(crate) fn percent(share: &Number) -> String {
    format!("{}%", amount(&(share * &Number::from(100))))
}

fn decimal(number: &Number) -> String {
    if let Some(places) = number.decimal_places().filter(|&places| places <= PLACES) {
        return number.to_decimal(places);
    }
    let unit = Number::fraction(1, MILLION);
    if *number < unit {
        // A third of the denominator's bits covers the leading zeros.
        let decimal = number.to_decimal(number.bits() / 3 + 5);
        let digits = decimal.trim_start_matches(['0', '.']);
        return scientific(digits, 1 - (decimal.len() - digits.len()) as isize);
    }
    let mut rounded = (number + &Number::fraction(1, 2 * MILLION)).round_down(&unit);
    if *number < Number::ONE {
        rounded = rounded.min(&Number::ONE - &unit);
    }
    format!("{ROUNDED}{}", rounded.to_decimal(PLACES))
}

/// Rounds at least four digits, of which the first stands for 10^`exponent`, to three.
fn scientific(digits: &str, exponent: isize) -> String {
    let lead = digits.bytes().take(4).fold(0, |lead, digit| lead * 10 + u32::from(digit - b'0'));
    let (lead, exponent) = match (lead + 5) / 10 {
        1000 => (100, exponent + 1),
        lead => (lead, exponent),
    };
    format!("{ROUNDED}{}.{:02}e{exponent}", lead / 100, lead % 100)
}

/// A rate, or as much of it as is known.
pub(crate) fn known_rate(model: &Model, known: Rate) -> String {
    match known {
        Rate::Exact(exact) => rate(model, exact),
        Rate::Enclosed(range) => enclosed(range),
    }
}

/// Each bank with its rate, as `u = 1/2`, the lowest first.
pub(crate) fn rates<'a>(
    scenario: &'a Scenario,
    rates: &'a [(BankId, Number)],
) -> impl ExactSizeIterator<Item = String> {
    known_rates(scenario, rates.iter().map(|(bank, rate)| (*bank, Rate::Exact(rate))))
}

/// The same for rates that may be only enclosed.
pub(crate) fn known_rates<'a>(
    Scenario { network, model, .. }: &'a Scenario,
    rates: impl Iterator<Item = (BankId, Rate<'a>)>,
) -> impl ExactSizeIterator<Item = String> {
    let rates = Vec::from_iter(rates);
    let order = lowest_first(rates.iter().map(|(_, rate)| match rate {
        Rate::Exact(rate) => *rate,
        Rate::Enclosed(range) => range.start(),
    }));
    order.into_iter().map(move |at| {
        let (bank, rate) = rates[at];
        format!("{} = {}", name(network, bank), known_rate(model, rate))
    })
}

/// The positions of these rates, from the lowest. Those that no report tells apart keep their order.
pub(crate) fn lowest_first<'a>(rates: impl Iterator<Item = &'a Number>) -> Vec<usize> {
    let mut rates: Vec<_> = rates.map(|rate| rate.to_f64() as f32).enumerate().collect();
    rates.sort_by(|a, b| a.1.total_cmp(&b.1));
    rates.into_iter().map(|(at, _)| at).collect()
}

/// The note on a report whose rates are only enclosed after this many steps.
pub(crate) fn enclosed_after(steps: impl Display) -> String {
    format!("After step {}, rates are {ENCLOSED}", count(steps))
}

/// Each bank with its interval, as `u = 0 to 0.5`, the lowest first.
pub(crate) fn intervals(
    network: &Network,
    ranges: &[(BankId, RangeInclusive<Number>)],
) -> impl ExactSizeIterator<Item = String> {
    let order = lowest_first(ranges.iter().map(|(_, range)| range.start())).into_iter();
    order.map(|at| format!("{} = {}", name(network, ranges[at].0), interval(&ranges[at].1)))
}

/// A whole number of any size, as `1,024` or `~1.61e60`.
pub(crate) fn count(count: impl Display) -> String {
    let digits = count.to_string();
    if digits.len() > COUNT_DIGITS {
        return scientific(&digits, digits.len() as isize - 1);
    }
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A count with its noun, as `1 bank` or `2 banks`.
pub(crate) fn counted(number: impl Display, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn rates_are_exact_or_marked_and_never_round_to_an_end() {
        for (exact, shown) in [
            ("0", "0"),
            ("1", "1"),
            ("4/9", "4/9"),
            ("0.1237", "0.1237"),
            ("20000/30001", "~0.666644"),
            ("0.1234567", "~0.123457"),
            ("0.9999999999", "~0.999999"),
            ("1e-40", "~1.00e-40"),
            ("2/3e7", "~6.67e-8"),
        ] {
            assert_eq!(rate(&Model::reversible(), &number(exact)), shown);
        }
    }

    #[test]
    fn intervals_are_rounded_outward() {
        for (low, high, shown) in [
            ("1/3", "1/3", "1/3"),
            ("0.1237", "0.1237", "0.1237"),
            ("1/3000", "1/3000", "0.0003333333 to 0.0003333334"),
            ("0.29289321889", "0.29289321891", "0.2928932188 to 0.292893219"),
            ("0", "1e-40", "0 to 0.0000000001"),
            ("0.99999999999", "1", "0.9999999999 to 1"),
        ] {
            assert_eq!(interval(&(number(low)..=number(high))), shown);
        }
    }

    #[test]
    fn an_enclosure_shows_no_more_digits_than_it_has() {
        for (low, high, shown) in [
            ("0", "0", "0"),
            ("0.4999999999999", "0.5000000000001", "~0.500000"),
            ("0.9999999999999", "1", "~0.999999"),
            ("1234567890.12", "1234567890.13", "~1234567890.1"),
            ("0", "1e-13", "0 to 0.0000000001"),
            ("0.25", "0.26", "0.25 to 0.26"),
        ] {
            assert_eq!(enclosed(&(number(low)..=number(high))), shown);
        }
    }

    #[test]
    fn amounts_prefer_decimals() {
        for (exact, shown) in
            [("12", "12"), ("5/2", "2.5"), ("4/3", "4/3"), ("100/3", "~33.333333")]
        {
            assert_eq!(amount(&number(exact)), shown);
        }
    }

    #[test]
    fn brief_amounts_keep_three_digits() {
        for (exact, shown) in [
            ("4/3", "4/3"),
            ("1234.5", "1234.5"),
            ("123456", "≈123k"),
            ("1234567", "≈1.23M"),
            ("100/3", "≈33.3"),
            ("0.0123456", "≈0.0123"),
            ("1e400", "≈1.00e400"),
        ] {
            assert_eq!(brief(&number(exact)), shown);
        }
    }

    #[test]
    fn counts_are_grouped_or_rounded() {
        assert_eq!(counted(1, "bank"), "1 bank");
        assert_eq!(counted(2_985_984, "state"), "2,985,984 states");
        assert_eq!(count(u128::MAX), "~3.40e38");
        assert_eq!(count(10_u128.pow(20) - 1), "~1.00e20");
    }
}
