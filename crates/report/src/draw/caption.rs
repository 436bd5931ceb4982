//! What stands below a picture that is a file of its own.

use seqclear_model::Network;
use textwrap::core::display_width;

use super::fates::{Fates, Standing};
use super::figure::Figure;
use crate::html::escape;
use crate::picture::Picture;
use crate::picture::legend::Key;
use crate::text::names::names;
use crate::text::numbers::counted;
use crate::text::pack;

const LINE_HEIGHT: f64 = 20.0;
/// Where text begins beside a sample.
const INDENT: f64 = 40.0;
const COLUMNS: usize = 110;
/// The most lines that name the banks of one fate which are not drawn.
const NAME_LINES: usize = 8;
const BOX: &str = "bank, with what it holds and owes outside the network";
const AFTER: &str = "A box has what its bank holds and owes outside the network, after any shock.";

struct Line {
    sample: String,
    indent: f64,
    text: String,
}

impl From<Key> for Line {
    fn from(key: Key) -> Self {
        Self { sample: key.sample, indent: INDENT, text: key.meaning.to_owned() }
    }
}

impl Figure {
    /// The picture, with its legend and the notes below it.
    pub(super) fn captioned(self, network: &Network, fates: Option<&Fates>) -> Picture {
        let mut lines = match fates {
            Some(fates) => prose(&fates.headline).chain(self.roll(network, fates)).collect(),
            None => vec![Line::from(Key::frame("sound", BOX))],
        };
        lines.extend(self.keys().map(Line::from));
        lines.extend(fates.map(|_| Line {
            sample: String::new(),
            indent: 0.0,
            text: AFTER.into(),
        }));
        lines.extend(prose(&self.notes));
        let Picture { mut width, mut height, mut elements } = self.picture;
        for Line { sample, indent, text } in lines {
            elements += &format!(
                "<g class=\"legend\" transform=\"translate(14 {height:.1})\">{sample}\
                 <text class=\"note\" x=\"{indent}\" y=\"12\">{}</text></g>\n",
                escape(&text)
            );
            height += LINE_HEIGHT;
            // Names and amounts are mostly capitals and digits, which are wide.
            let wide = text.chars().filter(|it| it.is_uppercase() || it.is_numeric()).count();
            width = width.max(indent + 6.4 * display_width(&text) as f64 + wide as f64 + 28.0);
        }
        Picture { width, height: height + 6.0, elements }
    }

    /// Each fate with its count, and the names of its banks that have no box.
    fn roll(&self, network: &Network, fates: &Fates) -> Vec<Line> {
        let mut lines = Vec::new();
        for standing in Standing::ALL {
            let mut banks = fates.banks_with(standing);
            let all = banks.len();
            banks.retain(|bank| self.banks.binary_search(bank).is_err());
            if all == 0 {
                continue;
            }
            let mut line = Line::from(standing.key());
            line.text += &format!(": {}", counted(all, "bank"));
            if banks.len() == all {
                line.sample.clear();
            }
            lines.push(line);
            if !banks.is_empty() {
                let named = pack("Not drawn: ", names(network, &banks), COLUMNS, NAME_LINES);
                let line = |text| Line { sample: String::new(), indent: INDENT, text };
                lines.extend(named.into_iter().map(line));
            }
        }
        lines
    }
}

fn prose(paragraphs: &[String]) -> impl Iterator<Item = Line> {
    let lines = paragraphs.iter().flat_map(|text| textwrap::wrap(text, COLUMNS));
    lines.map(|text| Line { sample: String::new(), indent: 0.0, text: text.into_owned() })
}
