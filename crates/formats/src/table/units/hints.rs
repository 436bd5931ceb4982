//! What the name of a scenario, or a remark about it, says of its losses.
//!
//! A name is free text. `Shock 5%`, `Scenario B` and `Run 1000` state no unit, and `Weak euro` may not.

use super::mentions::{Mention, in_context, in_remark, is_whole_unit};
use super::words::{as_year, currency, is_among, is_share, is_unit, power, tokens};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    /// The losses are so many parts of the external assets: 100 for percentages.
    Share {
        per: i64,
    },
    /// They are shares of something else.
    OtherShare,
    /// They are multiples of this power of ten.
    Power(i32),
    /// They are in a plain currency, which makes the power 0 unless another is stated.
    Plain,
    /// This may be their power, or a part of the name.
    Maybe(i32),
    /// There may be a multiple or a share, but it cannot be told which.
    Unclear,
    Currency(&'static str),
}

/// What a scenario's name says, or a cell below it.
pub(super) fn in_name(text: &str) -> Vec<Hint> {
    let parts = text.split(['(', ')', '[', ']']).enumerate();
    let parts = parts.flat_map(|(at, part)| part.split(", ").zip(at..));
    parts.flat_map(|(part, at)| in_part(part, at > 0)).collect()
}

/// What the numbers below a header of shares are divided by: 100 if it says `%`.
pub(in crate::table) fn parts_of_one(header: &str) -> i64 {
    match tokens(header).into_iter().find(|word| is_share(word)).map(|word| share(&[word])) {
        Some(Hint::Share { per }) => per,
        _ => 1,
    }
}

/// What a title or a footnote says.
pub(super) fn in_sentence(text: &str) -> Vec<Hint> {
    // A sheet may be called `B` or `1000`.
    if text.chars().count() == 1 && text != "%" || text.parse::<f64>().is_ok() {
        return Vec::new();
    }
    in_remark(text).into_iter().map(|mention| hint(mention, text)).collect()
}

/// The hint of a mention in this text.
pub(super) fn hint(mention: Mention, text: &str) -> Hint {
    match mention {
        Mention::Power(power) => Hint::Power(power),
        Mention::Plain => Hint::Plain,
        Mention::Unclear => Hint::Maybe(0),
        Mention::Currency(currency) => Hint::Currency(currency),
        Mention::Foreign => Hint::Unclear,
        Mention::Share => {
            let tokens = tokens(text);
            share(&tokens[tokens.iter().rposition(|word| is_share(word)).unwrap_or(0)..])
        }
    }
}

/// What a word such as `%` says, with the words after it.
fn share(words: &[String]) -> Hint {
    let words = Vec::from_iter(words.iter().map(|word| word.to_lowercase()));
    let words = Vec::from_iter(words.iter().map(|word| &**word));
    let is_own = |word: &str| is_among(word, "assets asset external ext outside");
    let is_filler = |word: &&&str| is_among(word, "the its their each a bank banks s");
    match words[..] {
        [_, "of", ref base @ ..]
            if !base.iter().find(|it| !is_filler(it)).is_some_and(|it| is_own(it)) =>
        {
            Hint::OtherShare
        }
        [_, base, ..] if is_among(base, "rwa rwas cet1 equity capital gdp") => Hint::OtherShare,
        ["bp" | "bps", ..] => Hint::Share { per: 10_000 },
        ["‰", ..] => Hint::Share { per: 1_000 },
        _ => Hint::Share { per: 100 },
    }
}

/// `is_apart` says that brackets or a comma set this part of a name apart from the first.
fn in_part(text: &str, is_apart: bool) -> Vec<Hint> {
    let (tokens, mut found) = (tokens(text), Vec::new());
    // `Loss rate` does not say whether 3% is 3 or 0.03.
    if let [.., before, last] = &tokens[..]
        && (is_among(&last.to_lowercase(), "share shares fraction ratio")
            || before.eq_ignore_ascii_case("loss") && last.eq_ignore_ascii_case("rate"))
    {
        found.push(Hint::Unclear);
    }
    if !tokens.iter().any(|word| is_unit(word)) {
        return found;
    }
    let is_own = is_apart && is_whole_unit(text);
    let is_digit = |word: &str| word.starts_with(|it: char| it.is_ascii_digit());
    let is_code = |word: &str| word.len() == 3 && word.bytes().all(|it| it.is_ascii_uppercase());
    for (at, [before, word, after]) in in_context(&tokens).enumerate() {
        let follows_figure = is_digit(before) && as_year(before).is_none();
        if is_share(word) {
            if follows_figure {
                // `Scenario 1 %` is in percent, and `Shock 5 %` is not.
                let is_open = text.trim_end().ends_with(" %") && !text.contains(['+', '-', '−']);
                found.extend(is_open.then_some(Hint::Unclear));
            } else if word.len() == 2 && !is_apart && before != "in" {
                found.extend(after.is_empty().then_some(Hint::Unclear));
            } else {
                found.push(share(&tokens[at..]));
            }
        } else if let Some(power) = power(word) {
            let is_clear = if is_digit(word) {
                word.ends_with('s') || text.contains(['\'', '’'])
            } else {
                let is_long = word.len() > 2 || is_among(word, "bn mn");
                !follows_figure && (is_own || is_long && (after.is_empty() || before == "in"))
            };
            let has_currency = currency(before).or(currency(after)).is_some();
            if has_currency && !follows_figure {
                found.push(Hint::Power(power));
            } else if word.eq_ignore_ascii_case("b") {
                // Scenarios are lettered.
            } else if is_apart && !has_currency && (is_code(before) || is_code(after)) {
                found.push(Hint::Unclear);
            } else if is_clear {
                found.push(Hint::Power(power));
            } else if is_apart || has_currency || after.is_empty() && !is_digit(word) {
                found.push(Hint::Maybe(power));
            }
        } else if let Some(currency) = currency(word) {
            let doubt = if power(before).or(power(after)).is_some() {
                None
            } else if is_own {
                Some(Hint::Plain)
            } else if is_digit(after) && as_year(after).is_none() {
                continue;
            } else if is_apart {
                Some(Hint::Unclear)
            } else if after.is_empty() {
                Some(Hint::Maybe(0))
            } else {
                continue;
            };
            found.extend([Hint::Currency(currency)].into_iter().chain(doubt));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Hint::{Currency, Maybe, OtherShare, Plain, Power, Share, Unclear};
    use super::*;

    #[test]
    fn a_name_states_a_unit_in_many_ways() {
        for name in ["A (EUR m)", "A, EUR m", "loss_eur_m", "Scenario 1 EUR m", "A (EUR '000 000)"]
        {
            let found = in_name(name);
            assert!(found.len() == 2 && found.contains(&Power(6)), "{name}: {found:?}");
        }
        for name in ["A (%)", "Scenario 1 (%)", "adverse_pct", "Adverse 2025 %", "A (% of assets)"]
        {
            assert_eq!(in_name(name), [Share { per: 100 }], "{name}");
        }
        assert_eq!(in_name("A (bps)"), [Share { per: 10_000 }]);
        assert_eq!(in_name("A (m)"), [Power(6)]);
        assert_eq!(in_name("A (EUR)"), [Currency("EUR"), Plain]);
        assert_eq!(in_name("A (% of RWA)"), [OtherShare]);
        assert_eq!(in_name("A (% of total assets)"), [OtherShare]);
    }

    #[test]
    fn a_passing_word_is_no_unit() {
        for name in [
            "Shock 5%",
            "3%",
            "GDP -3 %",
            "Rates +200 bp",
            "B",
            "Scenario (b)",
            "1000",
            "run_000",
            "Euro break-up",
            "EUR 5 bn write-off",
            "Mill closure",
        ] {
            assert_eq!(in_name(name), [], "{name}");
        }
        assert_eq!(in_name("Weak euro"), [Currency("EUR"), Maybe(0)]);
        assert_eq!(in_name("Scenario K"), [Maybe(3)]);
        assert_eq!(in_name("Loss of 5 bn EUR"), [Maybe(9), Currency("EUR")]);
        for name in ["Shock 5 %", "Loss rate", "A (XOF bn)"] {
            assert_eq!(in_name(name), [Unclear], "{name}");
        }
    }
}
