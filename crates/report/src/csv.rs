//! Tables that a spreadsheet opens without running or reinterpreting any of their text.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use seqclear_model::{BankId, BankImpact, Network, Number};

use crate::text::names::printable;

/// Digits after the point. A spreadsheet keeps 15 in all.
const PLACES: usize = 12;
const WHOLE_DIGITS: usize = 15;
/// The widest column that Excel shows, in characters.
const LONGEST_FRACTION: usize = 255;
/// A spreadsheet leaves alone what follows this.
const TEXT: char = '\'';
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Writes the headings and the rows, in which only banks' names and the unit may be other than ASCII.
pub(crate) fn write<const N: usize>(
    out: &mut dyn Write,
    network: &Network,
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> io::Result<()> {
    write_with(out, network, [], headings, rows)
}

/// The same for rows that also hold these `texts` of the user's.
pub(crate) fn write_with<'a, const N: usize>(
    out: &mut dyn Write,
    network: &'a Network,
    texts: impl IntoIterator<Item = &'a str>,
    headings: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> io::Result<()> {
    // Excel takes a file for UTF-8 only by its byte-order mark, which other programs trip over.
    let names = network.banks().iter().map(|bank| bank.name.as_str());
    if !names.chain(network.unit()).chain(texts).all(str::is_ascii) {
        write!(out, "\u{feff}")?;
    }
    let mut table = writer(out);
    table.write_record(headings).map_err(io_error)?;
    for row in rows {
        table.write_record(row).map_err(io_error)?;
    }
    table.flush()
}

fn writer<W: Write>(out: W) -> csv::Writer<W> {
    // A cell with the comment character is quoted, and some locales split cells at a semicolon.
    csv::WriterBuilder::new().comment(Some(b';')).from_writer(out)
}

/// The crate's own conversion would hide the kind, by which callers tell a closed pipe.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// A bank's name. It belongs in the first column: where semicolons separate cells, only there do
/// quotes keep a name with a semicolon in one piece.
pub(crate) fn name(network: &Network, bank: BankId) -> String {
    text(&network.bank(bank).name)
}

/// The network's unit, for any column.
pub(crate) fn unit(network: &Network) -> String {
    network.unit().map(later_text).unwrap_or_default()
}

/// A user's text, for any column.
pub(crate) fn later_text(given: &str) -> String {
    text(given).replace(';', "\\u003b")
}

/// The cells `equity_before`, `shock`, `fails_alone` and `unit` of a bank.
pub(crate) fn impact(network: &Network, bank: &BankImpact) -> [String; 4] {
    let before = bank.equity_before.as_ref().map_or("inf".to_owned(), decimal);
    [before, decimal(&bank.shock), yes_or_no(Some(bank.fails_alone)), unit(network)]
}

fn text(text: &str) -> String {
    let mut cell = printable(text);
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || cell.starts_with(TEXT) || would_be_converted(&cell) {
        cell.insert(0, TEXT);
    }
    cell
}

/// Whether it looks like a date, or like a number that a spreadsheet would write otherwise.
fn would_be_converted(text: &str) -> bool {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.len() > WHOLE_DIGITS || text.len() > 1 && text.starts_with('0');
    }
    let letters = text.to_lowercase().replace(|letter: char| !letter.is_alphabetic(), "");
    let starts_with_digit = text.starts_with(|first: char| first.is_ascii_digit());
    text.contains(|digit: char| digit.is_ascii_digit())
        && (letters.is_empty()
            || letters == "e" && starts_with_digit
            || MONTHS.iter().any(|month| letters.starts_with(month) && letters.len() <= 4))
}

/// A whole number of any size, as text where a spreadsheet would drop digits.
pub(crate) fn count(count: impl ToString) -> String {
    text(&count.to_string())
}

pub(crate) fn yes_or_no(answer: Option<bool>) -> String {
    answer.map_or("unknown", |yes| if yes { "yes" } else { "no" }).to_owned()
}

/// The nearest decimal, except that only 0 shows as 0 and nothing below 1 as 1.
pub(crate) fn decimal(number: &Number) -> String {
    let unit = step();
    let half = &unit / &Number::from(2);
    // A sum is slow while the fraction is long.
    let mut rounded = (&number.round_down(&half) + &half).round_down(&unit);
    if Number::ZERO < *number && *number < Number::ONE {
        rounded = rounded.clamp(unit.clone(), &Number::ONE - &unit);
    }
    digits(&rounded)
}

/// Bounds, rounded outward so that they still hold.
pub(crate) fn bounds(range: &RangeInclusive<Number>) -> [String; 2] {
    let (high, mut step) = (range.end(), step());
    let low = range.start().round_down(&step);
    while *high < Number::ONE && high.round_up(&step).is_one() {
        step = &step * &step;
    }
    [digits(&low), digits(&high.round_up(&step))]
}

fn step() -> Number {
    Number::fraction(1, 10_i64.pow(PLACES as u32))
}

fn digits(decimal: &Number) -> String {
    decimal.to_decimal(decimal.decimal_places().unwrap_or(PLACES))
}

/// The exact number as text, as 1/2 would become a date, or nothing if it is too long.
pub(crate) fn fraction(number: &Number) -> String {
    let short = (number.bits() <= 4 * LONGEST_FRACTION).then(|| format!("{TEXT}{number}"));
    short.filter(|cell| cell.len() <= LONGEST_FRACTION).unwrap_or_default()
}

/// The first of these cells, and then empty ones.
pub(crate) fn filled<T: Default, const N: usize>(mut cells: impl Iterator<Item = T>) -> [T; N] {
    std::array::from_fn(|_| cells.next().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn names_stay_text() {
        for name in ["u", "Crédit Agricole", "DE017", "22", "0", "e1", "market 1", "a-b", "May"] {
            assert_eq!(text(name), name);
        }
        for name in ["=1+1", "+a", "-a", "@a", "'a", "1/2", "007", "1E5", "MAR1", "1-Sept", "1.00"]
        {
            assert_eq!(text(name), format!("'{name}"));
        }
        for (name, cell) in [
            ("a,b", r#""a,b""#),
            ("a;=b", r#""a;=b""#),
            (r#"a"b"#, r#""a""b""#),
            (" =a", "' =a"),
            ("\t=a\n", r"\u0009=a\u000a"),
        ] {
            let mut table = writer(Vec::new());
            table.write_record([text(name)]).unwrap();
            assert_eq!(table.into_inner().unwrap(), format!("{cell}\n").as_bytes());
        }
        assert_eq!([count(1024), count(1_u64 << 60)], ["1024", "'1152921504606846976"]);
    }

    #[test]
    fn decimals_never_round_to_an_end() {
        for (exact, cell) in [
            ("0", "0"),
            ("1", "1"),
            ("1500", "1500"),
            ("2/3", "0.666666666667"),
            ("0.99999999999999999", "0.999999999999"),
            ("1e-40", "0.000000000001"),
        ] {
            assert_eq!(decimal(&number(exact)), cell);
        }
    }

    #[test]
    fn bounds_still_hold_as_decimals() {
        let cells = |low, high| bounds(&(number(low)..=number(high)));
        assert_eq!(cells("2/3", "4/3"), ["0.666666666666", "1.333333333334"]);
        assert_eq!(cells("1e-40", "0.99999999999999"), ["0", "0.99999999999999"]);
    }

    #[test]
    fn only_short_fractions_are_written() {
        assert_eq!([fraction(&number("0.5")), fraction(&number("1e-300"))], ["'1/2", ""]);
    }
}
