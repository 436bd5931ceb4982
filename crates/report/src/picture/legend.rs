//! Small samples of a picture's marks, and what they mean.

use super::place::Point;
use super::{Picture, arrow, corners};

/// A sample is drawn within this, from the origin.
const SIZE: (u32, u32) = (32, 16);

/// One line of a legend.
pub(crate) struct Key {
    /// SVG, with the classes of the mark that it stands for.
    pub(crate) sample: String,
    pub(crate) meaning: &'static str,
    /// The mark's class, if a script puts it on and takes it off.
    passing: Option<&'static str>,
}

impl Key {
    pub(crate) fn new(sample: String, meaning: &'static str) -> Self {
        Self { sample, meaning, passing: None }
    }

    pub(crate) fn arrow(class: &str, meaning: &'static str) -> Self {
        let curve = [1.0, 11.0, 21.0, 31.0].map(|x| Point::new(x, 8.0)).into();
        Self::new(format!("<g class=\"edge {class}\">{}</g>", arrow(&curve)), meaning)
    }

    pub(crate) fn frame(class: &str, meaning: &'static str) -> Self {
        let corners = corners(class, 12.0);
        let frame = format!(
            "<rect class=\"frame\" x=\"2\" y=\"2\" width=\"28\" height=\"12\" rx=\"{corners}\"/>"
        );
        Self::new(format!("<g class=\"{class}\">{frame}</g>"), meaning)
    }

    /// A page shows the key only while its picture has something of this class.
    pub(crate) fn during(self, class: &'static str) -> Self {
        Self { passing: Some(class), ..self }
    }
}

/// The content of a page's figure: the picture, and below it the keys and a note.
pub(crate) fn with_legend(
    picture: &Picture,
    label: &str,
    keys: impl IntoIterator<Item = Key>,
    note: &str,
) -> String {
    let (picture, legend) = (picture.inline(label), legend(keys));
    format!("<div class=\"viewport\">{picture}</div><figcaption>{legend}<p>{note}</p></figcaption>")
}

/// The keys as an element of a page.
pub(crate) fn legend(keys: impl IntoIterator<Item = Key>) -> String {
    let item = |Key { sample, meaning, passing }| {
        let mark = passing.map_or(String::new(), |class| format!(" data-mark=\"{class}\""));
        let (width, height) = SIZE;
        format!(
            "<li{mark}><svg class=\"picture\" width=\"{width}\" height=\"{height}\" \
             aria-hidden=\"true\">{sample}</svg>{meaning}</li>"
        )
    };
    format!("<ul class=\"legend\">{}</ul>\n", keys.into_iter().map(item).collect::<String>())
}
