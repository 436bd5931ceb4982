//! The words for multiples, currencies and shares.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use seqclear_model::Number;

use crate::table::numeral::is_digits;

/// Each power of ten, what messages call it, and how tables spell it.
const POWERS: [(i32, &str, &str); 6] = [
    (3, "thousands", "k th ths thous thsd tsd thousand thousands tausend milliers"),
    (5, "lakhs", "lakh lakhs"),
    (6, "millions", "m mm mn mns mio mil mill mln million millions millionen"),
    (7, "tens of millions", "crore crores"),
    (9, "billions", "b bn bns bil bln md mds mrd mld billion billions milliarden milliards"),
    (12, "trillions", "tn trn trillion trillions"),
];
const MOST_POWER: usize = 15;
/// Each symbol, and the codes of the currencies that it may stand for.
const CURRENCIES: [(&str, &str); 7] = [
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY CNY"),
    ("₹", "INR"),
    ("kr", "SEK NOK DKK ISK"),
    ("$", "USD CAD AUD NZD HKD SGD TWD MXN BRL CLP ARS"),
    ("", "CHF PLN CZK HUF RON BGN RUB UAH KRW ZAR IDR THB MYR ILS AED SAR EGP KES NGN"),
];
/// Currencies by name. A dollar with its country before it is one word here.
const NAMES: [(&str, &str); 16] = [
    ("EUR", "euro euros"),
    ("HUF", "forint"),
    ("PLN", "zloty złoty"),
    ("RUB", "rouble ruble"),
    ("GBP", "pounds sterling"),
    ("CHF", "franc francs swissfranc swissfrancs"),
    ("JPY", "yen"),
    ("CNY", "rmb yuan renminbi"),
    ("INR", "rupees"),
    ("$", "dollar dollars"),
    ("USD", "us$"),
    ("CAD", "c$ ca$ canadian$"),
    ("AUD", "a$ au$ australian$"),
    ("NZD", "nz$"),
    ("HKD", "hk$ kong$"),
    ("SGD", "s$ singapore$"),
];
const SHARES: &str = "% ‰ percent percentage percentages pc pct bp bps";

pub(in crate::table) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A header without case, punctuation, units or date: `Ext. Assets (EUR m)` gives `extassets`.
pub(in crate::table) fn key(text: &str) -> String {
    let words = Vec::from_iter(tokens(text).iter().map(|token| token.to_lowercase()));
    let is_month = |word: &str| is_among(word, "mar march jun june sep september dec december");
    let is_dated = words.iter().any(|word| as_year(word).is_some() || is_month(word));
    let is_date = |word: &str| match word.trim_start_matches("fy").replace(['q', 'h'], "") {
        digits if is_digits(&digits) => is_dated || digits != word,
        _ => is_month(word),
    };
    // `Bank B` and `Tranche B` are no billions.
    words.iter().filter(|it| !is_date(it) && (!is_unit(it) || *it == "b")).map(|it| &**it).collect()
}

/// The year that a word is.
pub(in crate::table) fn as_year(word: &str) -> Option<u16> {
    word.parse().ok().filter(|year| (1900..2100).contains(year))
}

/// What a message calls amounts in this power of ten.
pub(super) fn power_name(power: i32) -> String {
    match POWERS.iter().find(|(known, ..)| *known == power) {
        Some((_, name, _)) => (*name).to_owned(),
        None => format!("units of {}", 10_u64.pow(power.unsigned_abs())),
    }
}

/// The usual form of a unit, such as `EUR m`. Empty for single units of no currency.
pub(super) fn usual(currency: Option<&str>, power: i32) -> String {
    // A symbol that stands for one currency only gives way to its code.
    let is_only = |(symbol, codes): &&(&str, &str)| Some(*symbol) == currency && codes.len() == 3;
    let currency = CURRENCIES.iter().find(is_only).map(|(_, code)| *code).or(currency);
    let multiple = match power {
        0 => "",
        3 => "k",
        5 => "lakh",
        6 => "m",
        7 => "crore",
        9 => "bn",
        12 => "tn",
        _ => &format!("10^{power}"),
    };
    format!("{} {multiple}", currency.unwrap_or_default()).trim().to_owned()
}

/// Ten to a power within the range of the units.
pub(super) fn power_of_ten(power: i32) -> Number {
    let whole = 10_i64.pow(power.unsigned_abs());
    if power < 0 { Number::fraction(1, whole) } else { Number::from(whole) }
}

/// Whether these could be one currency, as `$` and `USD` could.
pub(super) fn agree(one: &str, other: &str) -> bool {
    let stands_for =
        |symbol, code| CURRENCIES.iter().any(|(it, codes)| *it == symbol && is_among(code, codes));
    one == other || stands_for(one, other) || stands_for(other, one)
}

/// The currency with this symbol, code or name.
pub(super) fn currency(word: &str) -> Option<&'static str> {
    static KNOWN: LazyLock<FxHashMap<String, &str>> = LazyLock::new(|| {
        let mut known = FxHashMap::default();
        for (symbol, codes) in CURRENCIES {
            for code in codes.split(' ').chain([symbol]).filter(|code| !code.is_empty()) {
                known.insert(code.to_lowercase(), code);
            }
        }
        for (code, names) in NAMES {
            known.extend(names.split(' ').map(|name| (name.to_owned(), code)));
        }
        known
    });
    KNOWN.get(&word.to_lowercase()).copied()
}

/// The power of ten in `m`, `000s`, `1000000`, `1e6` or `10^6`.
pub(super) fn power(word: &str) -> Option<i32> {
    static NAMED: LazyLock<FxHashMap<&str, i32>> = LazyLock::new(|| {
        let mut named = FxHashMap::default();
        for (power, _, spellings) in POWERS {
            named.extend(spellings.split(' ').map(|spelling| (spelling, power)));
        }
        named
    });
    let word = word.to_lowercase();
    let zeros = word.trim_end_matches('s').strip_prefix('1').unwrap_or(word.trim_end_matches('s'));
    let exponent = word.strip_prefix("10^").or_else(|| word.strip_prefix("1e"));
    let written = match exponent {
        Some(exponent) => exponent.parse().ok(),
        None => (zeros.len().is_multiple_of(3) && zeros.bytes().all(|it| it == b'0'))
            .then_some(zeros.len()),
    };
    let written = written.filter(|power| (1..=MOST_POWER).contains(power));
    NAMED.get(&*word).copied().or(written.map(|power| power as i32))
}

pub(super) fn is_share(word: &str) -> bool {
    is_among(&word.to_lowercase(), SHARES)
}

pub(super) fn is_unit(word: &str) -> bool {
    word.eq_ignore_ascii_case("in")
        || is_share(word)
        || power(word).is_some()
        || currency(word).is_some()
}

/// Words, symbols and numbers, so that each multiple and each currency is one of them.
pub(super) fn tokens(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (at, character) in text.char_indices() {
        let starts_code = spaced.ends_with(char::is_lowercase)
            && text.get(at..at + 3).is_some_and(|it| it.bytes().all(|it| it.is_ascii_uppercase()));
        match character {
            '€' | '£' | '¥' | '₹' | '$' | '%' | '‰' => spaced.extend([' ', character, ' ']),
            _ if starts_code => spaced.extend([' ', character]),
            _ if character.is_alphanumeric() || character == '^' => spaced.push(character),
            _ => spaced.push(' '),
        }
    }
    let mut tokens: Vec<String> = Vec::new();
    for word in spaced.split_whitespace().flat_map(parts).filter(|word| !word.is_empty()) {
        match tokens.last().and_then(|last| joined(last, word)) {
            Some(both) => {
                tokens.pop();
                tokens.extend(both);
            }
            None => tokens.push(word.to_owned()),
        }
    }
    tokens
}

/// Splits `EURm`, `MEUR` and `TEUR` into the multiple and the currency, and `x1000` from its `x`.
fn parts(word: &str) -> [&str; 2] {
    let is_pair = |scale: &str, code: &str| {
        currency(code).is_some() && (power(scale).is_some() || scale == "T")
    };
    let leading = word.split_at_checked(3).filter(|(code, scale)| is_pair(scale, code));
    let trailing = word.split_at_checked(word.len().saturating_sub(3));
    let factor = word.strip_prefix('x').filter(|rest| *rest == "1" || rest.starts_with("1000"));
    match leading.or(trailing.filter(|(scale, code)| is_pair(scale, code))) {
        Some((first, second)) => [first, second],
        None => [factor.unwrap_or(word), ""],
    }
}

/// What two words in a row stand for, if they mean something else together.
fn joined(last: &str, word: &str) -> Option<Vec<String>> {
    let (lower, both) = (last.to_lowercase(), format!("{last}{word}"));
    let is_dollar = currency(word) == Some("$");
    Some(match (&*lower, power(word)) {
        (_, Some(_)) if word.starts_with("000") && power(&both).is_some() => vec![both],
        ("10" | "100", Some(power)) if word.len() > 2 => {
            vec![format!("10^{}", power as usize + last.len() - 1)]
        }
        ("per", _) if word.eq_ignore_ascii_case("cent") => vec![both],
        (_, _) if word == "of" && power(last).is_some() => vec![last.to_owned()],
        (_, Some(9)) if word.len() == 1 && currency(last).is_some() => {
            vec![last.to_owned(), "bn".into()]
        }
        ("t", _) if currency(word).is_some() => vec!["k".into(), word.to_owned()],
        _ if is_dollar => vec![currency(&format!("{lower}$"))?.to_owned()],
        ("swiss", _) => vec![currency(&both)?.to_owned()],
        _ => return None,
    })
}
