//! The units that a text mentions, as in `Amount (EUR m)` or `All figures in $ billions`.

/// Each power of ten, what messages call it, and how tables spell it.
const POWERS: [(i32, &str, &str); 6] = [
    (3, "thousands", "k ths thsd tsd thousand thousands tausend milliers 000 000s 1000 1000s"),
    (5, "lakhs", "lakh lakhs"),
    (6, "millions", "m mm mn mio mil mill mln million millions millionen 1000000"),
    (7, "crores", "crore crores"),
    (9, "billions", "b bn bil bln mrd mld billion billions milliarden milliards 1000000000"),
    (12, "trillions", "tn trn trillion trillions"),
];
/// Each symbol, and the codes of the currencies that it may stand for.
const CURRENCIES: [(&str, &str); 5] = [
    ("€", "EUR"),
    ("£", "GBP"),
    ("¥", "JPY CNY"),
    ("$", "USD CAD AUD NZD HKD SGD TWD MXN BRL CLP"),
    ("", "CHF SEK NOK DKK ISK PLN CZK HUF RON RUB INR KRW ZAR IDR THB ILS AED SAR"),
];
const SHARES: &str = "% ‰ percent percentage percentages pct bp bps";

/// One thing that a text says of the amounts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    /// They are multiples of this power of ten.
    Power(i32),
    /// They are in a plain currency, which makes the power 0 unless another is mentioned.
    Plain,
    /// A code such as `USD`, or a symbol.
    Currency(&'static str),
    /// They are percentages of something.
    Share,
}

/// What a header mentions.
pub(super) fn in_header(text: &str) -> Vec<Mention> {
    mentions(&tokens(text), true)
}

/// What a title or a note mentions. In a sentence, a word such as `m` or `euro` needs company.
pub(super) fn in_remark(text: &str) -> Vec<Mention> {
    mentions(&tokens(text), is_whole_unit(text))
}

/// Whether a text is a unit and nothing else.
pub(super) fn is_whole_unit(text: &str) -> bool {
    tokens(text).iter().all(|token| is_unit(token))
}

/// The lower-case words of a text that are no unit and no year, joined.
pub(super) fn without_units(text: &str) -> String {
    let is_year = |word: &str| word.len() == 4 && word.parse::<u16>().is_ok();
    // `Bank B` and `Tranche B` are no billions.
    let is_kept = |word: &String| !is_year(word) && (!is_unit(word) || word == "b");
    let words = tokens(text).into_iter().map(|token| token.to_lowercase());
    words.filter(is_kept).collect()
}

/// What a message calls amounts in this power of ten.
pub(super) fn power_name(power: i32) -> String {
    match POWERS.iter().find(|(known, ..)| *known == power) {
        Some((_, name, _)) => (*name).to_owned(),
        None => format!("units of {}", 10_u64.pow(power.unsigned_abs())),
    }
}

/// Whether these could be one currency, as `$` and `USD` could.
pub(super) fn agree(one: &str, other: &str) -> bool {
    let stands_for =
        |symbol, code| CURRENCIES.iter().any(|(it, codes)| *it == symbol && is_among(code, codes));
    one == other || stands_for(one, other) || stands_for(other, one)
}

/// The currency with this symbol, code or name.
pub(super) fn currency(word: &str) -> Option<&'static str> {
    let mut known = CURRENCIES.iter().flat_map(|(symbol, codes)| codes.split(' ').chain([*symbol]));
    match &*word.to_lowercase() {
        "" => None,
        "euro" | "euros" => Some("EUR"),
        "dollar" | "dollars" => Some("$"),
        "rmb" | "yuan" => Some("CNY"),
        _ => known.find(|known| known.eq_ignore_ascii_case(word)),
    }
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn power(word: &str) -> Option<i32> {
    let word = word.to_lowercase();
    POWERS.iter().find(|(.., spellings)| is_among(&word, spellings)).map(|(power, ..)| *power)
}

/// Reads `EURm`, `MEUR` and `TEUR`.
fn compound(word: &str) -> Option<(i32, &'static str)> {
    let leading = || {
        let (code, scale) = word.split_at_checked(3)?;
        Some((power(scale)?, currency(code)?))
    };
    let trailing = || {
        let (scale, code) = word.split_at_checked(word.len().checked_sub(3)?)?;
        let thousands = scale.eq_ignore_ascii_case("t").then_some(3);
        Some((thousands.or_else(|| power(scale))?, currency(code)?))
    };
    leading().or_else(trailing)
}

fn is_unit(word: &str) -> bool {
    word.eq_ignore_ascii_case("in")
        || is_among(&word.to_lowercase(), SHARES)
        || power(word).is_some()
        || currency(word).is_some()
        || compound(word).is_some()
}

/// Words, symbols and numbers. `1,000` and `per cent` are one each.
fn tokens(text: &str) -> Vec<String> {
    let is_symbol = |character| "€£¥$%‰".contains(character);
    let spaced = text.chars().flat_map(|character| match character {
        _ if is_symbol(character) => [Some(' '), Some(character), Some(' ')],
        _ => [Some(if character.is_alphanumeric() { character } else { ' ' }), None, None],
    });
    let mut tokens: Vec<String> = Vec::new();
    for word in spaced.flatten().collect::<String>().split_whitespace() {
        let continues = |last: &&mut String| {
            word.starts_with("000") && last.trim_end_matches("000") == "1"
                || last.eq_ignore_ascii_case("per") && word.eq_ignore_ascii_case("cent")
        };
        match tokens.last_mut().filter(continues) {
            Some(last) => last.push_str(word),
            None => tokens.push(word.to_owned()),
        }
    }
    tokens
}

fn mentions(tokens: &[String], is_header: bool) -> Vec<Mention> {
    // `Above EUR 30 billion` and `a 5% shock` give no unit, but `2024, millions` does.
    let is_figure =
        |word: &str| word.len() != 4 && word.parse::<u64>().is_ok() && power(word).is_none();
    let mut found = Vec::new();
    for (at, word) in tokens.iter().enumerate() {
        let before = at.checked_sub(1).map_or("", |at| &tokens[at]);
        let after = tokens.get(at + 1).map_or("", |word| word);
        let beside = |test: fn(&str) -> bool| test(before) || test(after);
        if is_figure(before) && !is_header {
            continue;
        } else if let Some((power, currency)) = compound(word) {
            found.extend([Mention::Power(power), Mention::Currency(currency)]);
        } else if let Some(power) = power(word) {
            let is_clear = word.len() > 2 && !word.starts_with('1') || is_among(word, "bn mn");
            let ends_header = is_header && after.is_empty() && !is_figure(before);
            let is_meant = is_clear
                || beside(|word| currency(word).is_some())
                || ends_header && (tokens.len() == 1 || !word.eq_ignore_ascii_case("b"));
            found.extend(is_meant.then_some(Mention::Power(power)));
        } else if let Some(currency) = currency(word).filter(|_| is_header || !is_figure(after)) {
            let is_plain = is_header || before.eq_ignore_ascii_case("in") && after != "area";
            if is_plain || word == currency || beside(|word| power(word).is_some()) {
                found.push(Mention::Currency(currency));
                found.extend(is_plain.then_some(Mention::Plain));
            }
        } else if is_among(&word.to_lowercase(), SHARES) && (is_header || word != "BP") {
            found.push(Mention::Share);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Mention::{Currency, Plain, Power, Share};
    use super::*;

    #[test]
    fn headers_spell_a_unit_in_many_ways() {
        for header in ["A (EUR k)", "A_TEUR", "A, EUR '000", "A (1,000 EUR)", "A EURk", "Tsd. Euro"]
        {
            let found = in_header(header);
            assert!(found.contains(&Power(3)) && found.contains(&Currency("EUR")), "{header}");
        }
        assert_eq!(in_header("amount_m"), [Power(6)]);
        assert_eq!(in_header("Amount ($B)"), [Currency("$"), Plain, Power(9)]);
        assert_eq!(in_header("Exposure, per cent"), [Share]);
        assert_eq!(in_header("Tranche B"), []);
        assert_eq!(in_header("Due in 12 m"), []);
    }

    #[test]
    fn a_sentence_is_not_searched_for_stray_letters() {
        assert_eq!(in_remark("Exposures in 2024, USD millions"), [Currency("USD"), Power(6)]);
        assert_eq!(in_remark("In % of capital"), [Share]);
        for title in [
            "Table M: banks in euro area countries",
            "The 1000 banks above EUR 30 billion",
            "After a 5% shock",
        ] {
            assert_eq!(in_remark(title), [], "{title}");
        }
    }
}
