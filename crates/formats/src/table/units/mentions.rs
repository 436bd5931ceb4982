//! What a header or a sentence says of the amounts, as `All figures in $ billions` does.

use super::words::{as_year, currency, is_among, is_share, is_unit, power, tokens};

/// After these, `above EUR 30 billion` and `to the nearest million` give no unit.
const THRESHOLDS: &str = "above over below under than least exceeding nearest";
/// A sentence that ends in a currency speaks of the table only with one of these.
const SUBJECTS: &str = "amounts figures values numbers data unit units currency exposures loans \
    debts liabilities assets claims notionals sheets losses";

/// One thing that a text says of the amounts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::table) enum Mention {
    /// They are multiples of this power of ten.
    Power(i32),
    /// They are in a plain currency, which makes the power 0 unless another is mentioned.
    Plain,
    /// There may be a multiple, but it cannot be told which.
    Unclear,
    /// A code such as `USD`, or a symbol.
    Currency(&'static str),
    /// A currency that is known only by the text of its cell.
    Foreign,
    /// They are percentages of something.
    Share,
}

/// Whether a text is a unit and nothing else.
pub(in crate::table) fn is_whole_unit(text: &str) -> bool {
    tokens(text).iter().all(|token| is_unit(token))
}

fn is_figure(word: &str) -> bool {
    word.starts_with(|it: char| it.is_ascii_digit())
        && as_year(word).is_none()
        && power(word).is_none()
}

/// Each token with the ones before and after it, which are empty at the ends.
pub(super) fn in_context(tokens: &[String]) -> impl Iterator<Item = [&str; 3]> {
    let get = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map_or("", |word| word);
    (0..tokens.len()).map(move |at| [get(at.checked_sub(1)), get(Some(at)), get(Some(at + 1))])
}

/// The power that a word gives. A short one such as `m` needs a currency beside it.
fn clear_power([before, word, after]: [&str; 3]) -> Option<i32> {
    let is_long = word.len() > 2 && !word.starts_with("100") || is_among(word, "bn mn");
    power(word).filter(|_| is_long || currency(before).or(currency(after)).is_some())
}

/// What a header mentions.
pub(in crate::table) fn in_header(text: &str) -> Vec<Mention> {
    let (tokens, mut found) = (tokens(text), Vec::new());
    let bracket =
        text.rsplit_once(['(', '[']).map(|(_, rest)| self::tokens(rest)).unwrap_or_default();
    let is_odd = |word: &str| !is_unit(word) && as_year(word).is_none();
    let mut is_clear = !bracket.iter().any(|word| is_figure(word));
    for context @ [before, word, after] in in_context(&tokens) {
        // `Due in 12 m` and `Tranche B` end in no unit.
        let ends =
            after.is_empty() && !is_figure(before) && (before.is_empty() || !is_among(word, "b B"));
        if let Some(power) = clear_power(context).or(power(word).filter(|_| ends)) {
            found.push(Mention::Power(power));
        } else if let Some(currency) = currency(word) {
            found.push(Mention::Currency(currency));
            // A word beside it may be a multiple that is not known here.
            is_clear &= match bracket.iter().any(|it| it == word) {
                true => !bracket.iter().any(|it| is_odd(it)),
                false => {
                    (after.is_empty() || !is_odd(after))
                        && !((1..4).contains(&before.len()) && is_odd(before))
                }
            };
        } else if is_share(word) {
            found.push(Mention::Share);
        }
    }
    if !found.iter().any(|it| matches!(it, Mention::Power(_))) {
        let has_currency = found.iter().any(|it| matches!(it, Mention::Currency(_)));
        found.extend(if is_clear {
            has_currency.then_some(Mention::Plain)
        } else {
            Some(Mention::Unclear)
        });
    }
    found
}

/// The power of ten and the currency of a unit.
pub(super) fn in_unit(unit: &str) -> (Option<i32>, Option<&'static str>) {
    let (mut power, mut currency) = (None, None);
    for mention in in_header(unit) {
        match mention {
            Mention::Power(stated) => power = Some(stated),
            Mention::Plain => power = Some(0),
            Mention::Currency(stated) => currency = Some(stated),
            _ => {}
        }
    }
    (power, currency)
}

/// What a title or a footnote mentions. It never makes a currency plain: `in EUR` may be loose
/// talk about millions.
pub(super) fn in_remark(text: &str) -> Vec<Mention> {
    let tokens = tokens(text);
    let has = |list: &str| tokens.iter().any(|word| is_among(&word.to_lowercase(), list));
    if is_whole_unit(text) {
        let unclear = |it| if it == Mention::Plain { Mention::Unclear } else { it };
        return in_header(text).into_iter().map(unclear).collect();
    }
    let mut found = Vec::new();
    for (at, context @ [before, word, after]) in in_context(&tokens).enumerate() {
        let lead = &tokens[at.saturating_sub(2)..at];
        if is_figure(before) || lead.iter().any(|it| is_among(&it.to_lowercase(), THRESHOLDS)) {
            continue;
        }
        if let Some(power) = clear_power(context) {
            // `100 million` may be the unit, or the size of something.
            found.push(if word.starts_with("10^") {
                Mention::Unclear
            } else {
                Mention::Power(power)
            });
        } else if let Some(currency) = currency(word).filter(|_| !is_figure(after)) {
            let is_coded = word == currency || before == "in";
            if power(before).or(power(after)).is_some() {
                found.push(Mention::Currency(currency));
            } else if is_coded && after.is_empty() && has(SUBJECTS) && !has("and or to") {
                found.push(Mention::Currency(currency));
                found.extend((!has("currency denominated")).then_some(Mention::Unclear));
            }
        } else if is_share(word)
            && word != "BP"
            && (before.eq_ignore_ascii_case("in") || after == "of" || after.is_empty())
        {
            found.push(Mention::Share);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::Mention::{Currency, Plain, Power, Share, Unclear};
    use super::*;

    #[test]
    fn headers_spell_a_unit_in_many_ways() {
        for (power, headers) in [
            (
                3,
                &["A (EUR k)", "A_TEUR", "A, EUR '000", "A (1,000 EUR)", "Tsd. Euro", "A (T€)"][..],
            ),
            (
                6,
                &[
                    "AmountEURm",
                    "A (10^6 EUR)",
                    "A (EUR '000 000)",
                    "A (millions of euros)",
                    "MEUR",
                ],
            ),
            (8, &["A (100 million euros)"]),
            (9, &["A (€b)", "A (Md€)", "A (EUR x1,000,000,000)"]),
        ] {
            for header in headers {
                let mut found = in_header(header);
                found.retain(|it| *it != Currency("EUR") && *it != Currency("€"));
                assert_eq!(found, [Power(power)], "{header}");
            }
        }
        assert_eq!(in_header("amount_m"), [Power(6)]);
        assert_eq!(in_header("Amount 2024 (HK$)"), [Currency("HKD"), Plain]);
        assert_eq!(in_header("Amount (EUR bill.)"), [Currency("EUR"), Unclear]);
        assert_eq!(in_header("Exposure, per cent"), [Share]);
        assert_eq!(in_header("Tranche B"), []);
        assert_eq!(in_header("Due in 12 m"), []);
    }

    #[test]
    fn a_passing_mention_is_no_unit() {
        assert_eq!(in_remark("Exposures in 2024, USD millions"), [Currency("USD"), Power(6)]);
        assert_eq!(in_remark("In millions of Canadian dollars"), [Power(6), Currency("CAD")]);
        assert_eq!(in_remark("Exposures in EUR"), [Currency("EUR"), Unclear]);
        assert_eq!(in_remark("Loans denominated in euro"), [Currency("EUR")]);
        assert_eq!(in_remark("In % of capital"), [Share]);
        for title in [
            "Table M: banks in euro area countries",
            "The 1000 banks above EUR 30 billion",
            "Banks above EUR 100 million",
            "After a 5% shock",
            "Includes loans in USD and GBP",
            "Note: Cedar reports in USD",
            "Note: rounded to the nearest million",
            "Note: percentages may not sum to 100",
        ] {
            assert_eq!(in_remark(title), [], "{title}");
        }
    }
}
