//! What a workbook's number format, such as `#,##0.0,, "m €"`, says about its cell.

use super::mentions::{Mention, in_header};

/// Formats below this id are built in, and show the currency of whoever opens the workbook.
const FIRST_CUSTOM: u32 = 164;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::table) struct NumberFormat {
    /// Whether it shows a number, although letters such as those of `USD` make it look like a date.
    pub(in crate::table) has_stray_letters: bool,
    /// Whether it shows 0.05 as 5%. A `%` in quotes does not do that.
    pub(in crate::table) is_percent: bool,
    pub(in crate::table) mentions: Vec<Mention>,
    /// It shows the stored number divided by 10 to this power.
    pub(super) shift: i32,
}

impl NumberFormat {
    pub(in crate::table) fn new(format: &calamine::NumberFormat) -> Self {
        let (code, text) = split(&format.format_code.replace("General", "0"));
        let Some(last_digit) = code.rfind(['0', '#', '?']) else { return Self::default() };
        if code.contains(':') || code.contains("s.0") {
            return Self::default();
        }
        let commas = code[last_digit + 1..].chars().take_while(|it| *it == ',').count();
        let is_built_in = format.format_id.is_some_and(|id| id < FIRST_CUSTOM);
        let mut mentions = in_header(&text);
        // `€ 5` in a table of millions is 5 million.
        mentions.retain(|it| match it {
            Mention::Plain | Mention::Unclear => false,
            Mention::Currency("$") => !is_built_in,
            _ => true,
        });
        let has_stray_letters = code.contains(char::is_alphabetic);
        Self {
            has_stray_letters,
            is_percent: code.contains('%'),
            mentions,
            shift: 3 * commas.min(4) as i32,
        }
    }
}

/// The first section of a format without what it quotes, and the text that it shows.
fn split(format: &str) -> (String, String) {
    let (mut code, mut text, mut rest) = (String::new(), String::new(), format.chars());
    while let Some(character) = rest.next() {
        match character {
            ';' => break,
            '"' => text.extend(rest.by_ref().take_while(|it| *it != '"')),
            '\\' => text.extend(rest.next()),
            // The next character only gives a width, or fills one.
            '_' | '*' => _ = rest.next(),
            '[' => {
                let inside: String = rest.by_ref().take_while(|it| *it != ']').collect();
                text.extend(inside.strip_prefix('$').and_then(|it| it.split('-').next()));
            }
            _ => {
                code.push(character);
                text.push(if character.is_ascii_digit() { ' ' } else { character });
            }
        }
    }
    (code, text)
}
