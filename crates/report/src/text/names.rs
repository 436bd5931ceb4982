//! Users' text, made safe for a terminal.

use std::borrow::Cow;

use seqclear_model::{BankId, Network};

/// Characters that move the cursor, or reorder the text around them.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{061c}' | '\u{200e}' | '\u{200f}')
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with each unprintable character written as its JSON escape.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            safe.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            safe.push(character);
        }
    }
    safe
}

/// A condition as it was written, on one line, and cut if it would fill the screen.
pub(crate) fn condition(text: &str) -> String {
    const LONGEST: usize = 200;
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty()));
    let line = printable(&lines.join(" "));
    match line.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &line[..end]),
        None => line,
    }
}

/// A bank's name as `--ordering` reads it: bare, or as a JSON string where that would be misread.
pub(crate) fn name(network: &Network, bank: BankId) -> Cow<'_, str> {
    quoted(&network.bank(bank).name)
}

fn quoted(name: &str) -> Cow<'_, str> {
    let special = |character| matches!(character, ',' | '"') || is_unprintable(character);
    if name.contains(special) || name.starts_with('[') || name.trim() != name {
        format!("\"{}\"", printable(&name.replace('\\', "\\\\").replace('"', "\\\""))).into()
    } else {
        name.into()
    }
}

/// The names of these banks, such as an ordering.
pub(crate) fn names(network: &Network, banks: &[BankId]) -> impl ExactSizeIterator<Item = String> {
    banks.iter().map(|&bank| name(network, bank).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_names_stay_bare() {
        for name in ["u", "Crédit Agricole", "a\\b", "x[1]"] {
            assert_eq!(quoted(name), name);
        }
    }

    #[test]
    fn other_names_become_printable_json_strings() {
        for name in ["a, b", " a", "[a", "a\"\\", "\u{1b}[2J", "a\nb", "\u{9b}", "a\u{202e}b"] {
            let shown = quoted(name);
            assert!(!shown.contains(is_unprintable));
            assert_eq!(serde_json::from_str::<String>(&shown).unwrap(), name);
        }
    }
}
