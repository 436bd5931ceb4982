//! The ways in which spreadsheets write a number.

use std::borrow::Cow;

use super::{Cell, DecimalMark, Kind};

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

/// A cell's text without its sign and currency symbol.
#[derive(Clone, Copy)]
pub(super) struct Numeral<'a> {
    pub(super) is_negative: bool,
    pub(super) currency: Option<char>,
    body: &'a str,
}

impl<'a> Numeral<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut numeral = Self { is_negative: false, currency: None, body: text };
        // The symbol may stand inside the sign or outside it.
        numeral.take_currency();
        let body = numeral.body;
        let bracketed = || body.strip_prefix('(')?.strip_suffix(')');
        match body.strip_prefix(['-', '−']).or_else(bracketed).filter(|rest| !rest.is_empty()) {
            Some(rest) => (numeral.is_negative, numeral.body) = (true, rest),
            None => numeral.body = body.strip_prefix('+').unwrap_or(body),
        }
        numeral.take_currency();
        numeral
    }

    fn take_currency(&mut self) {
        let body = self.body;
        let rest = body.strip_prefix(CURRENCIES).or_else(|| body.strip_suffix(CURRENCIES));
        if let (Some(rest), None) = (rest, self.currency) {
            self.currency = body.chars().find(|character| CURRENCIES.contains(character));
            self.body = rest.trim();
        }
    }

    /// Whether this is the dash that accounting formats show for 0.
    pub(super) fn is_dash(self) -> bool {
        matches!(self.body, "-" | "–" | "—" | "−")
    }

    /// The number before a percent sign, if there is one.
    pub(super) fn percent(self) -> Option<Self> {
        let body = self.body.strip_suffix('%')?.trim_end();
        self.currency.is_none().then_some(Self { body, ..self })
    }

    pub(super) fn has_mark(self) -> bool {
        self.body.contains(['.', ','])
    }

    /// The number without its sign, as a network file has it, if it is well formed with this mark.
    pub(super) fn plain(self, mark: DecimalMark) -> Option<Cow<'a, str>> {
        let (decimal, grouping) = match mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let body = self.body;
        if is_digits(body)
            || body.split_once('/').is_some_and(|(a, b)| is_digits(a) && is_digits(b))
        {
            return Some(body.into());
        }
        let (mantissa, exponent) = body.split_at(body.find(['e', 'E']).unwrap_or(body.len()));
        let (whole, decimals) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
        let power = exponent.get(1..).map(|power| power.strip_prefix(['+', '-']).unwrap_or(power));
        let is_grouped = !whole.is_empty() && !is_digits(whole);
        let is_valid = whole.len() + decimals.len() > 0
            && (decimals.is_empty() || is_digits(decimals))
            && power.is_none_or(is_digits)
            && (!is_grouped || exponent.is_empty() && has_groups(whole, grouping));
        is_valid.then(|| {
            if mark == DecimalMark::Point && !is_grouped {
                return body.into();
            }
            let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
            format!("{whole}.{decimals}{exponent}").into()
        })
    }

    /// The decimal mark, if only one makes this a number.
    pub(super) fn shows_mark(self) -> Option<DecimalMark> {
        match (self.plain(DecimalMark::Point), self.plain(DecimalMark::Comma)) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// Whether a cell is a number with either decimal mark.
pub(super) fn is_numeric(cell: Cell<'_>) -> bool {
    is_valid(cell, Numeral::new(cell.text))
}

/// Whether it is that, or a percentage.
pub(super) fn is_number(cell: Cell<'_>) -> bool {
    let numeral = Numeral::new(cell.text);
    is_valid(cell, numeral.percent().unwrap_or(numeral))
}

fn is_valid(cell: Cell<'_>, numeral: Numeral<'_>) -> bool {
    let fits = |mark| numeral.plain(mark).is_some();
    !matches!(cell.kind, Kind::Uncomputed | Kind::Date | Kind::Boolean | Kind::Error)
        && (fits(DecimalMark::Point) || fits(DecimalMark::Comma))
}

/// Whether a cell is empty, or says that its value is missing.
pub(super) fn is_gap(cell: Cell<'_>) -> bool {
    let marks = ["", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "-", ".."];
    marks.iter().any(|mark| mark.eq_ignore_ascii_case(cell.text))
}

/// The short decimal that a program meant, if this is the float next to it as programs print one:
/// `0.3` for `0.30000000000000004`. Any other number is meant to its last digit.
pub fn without_noise(plain: &str) -> Option<String> {
    let digits = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace('.', "").trim_matches('0').to_owned()
    };
    // Only these 14th and 15th digits can round to zeros, and printing a float is slow.
    let mut last = plain.bytes().filter(u8::is_ascii_digit).skip_while(|it| *it == b'0').skip(13);
    let mut may_round = || {
        matches!([last.next(), last.next()], [Some(b'0'), Some(b'0')] | [Some(b'9'), Some(b'9')])
    };
    let float: f64 = (plain.len() > 16 && may_round()).then(|| plain.parse().ok())??;
    let (written, meant) = (digits(plain), format!("{float:.14e}"));
    // Above this, the last digits of a float are cents.
    let is_printed = float < 1e12
        && (16..=19).contains(&written.len())
        && digits(&format!("{float:.*e}", written.len() - 1)) == written;
    (is_printed && digits(&meant).len() <= 13).then_some(meant)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the digits are in threes, or in India's twos before a last three, with one separator.
fn has_groups(whole: &str, grouping: char) -> bool {
    let separator = whole.chars().find(|character| !character.is_ascii_digit());
    let Some(separator) = separator.filter(|s| [grouping, ' ', '\'', '’'].contains(s)) else {
        return false;
    };
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let size = middle.first().map_or(3, |group| group.len());
    groups.iter().all(|group| is_digits(group))
        && !first.starts_with('0')
        && (2..=3).contains(&size)
        && first.len() <= size
        && middle.iter().all(|group| group.len() == size)
        && last.len() == 3
}
