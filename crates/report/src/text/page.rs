//! A report's layout: sentences, and labelled fields whose lists are cut to fit.

use std::io::{self, Write};

use textwrap::core::display_width;

use super::amounts::{GLUE, glued};
use super::money::states_real_terms;
use super::numbers::{ENCLOSED, ROUNDED, count};
use crate::Scenario;

/// The columns of a screen.
pub(crate) const WIDTH: usize = 80;
/// The lines of a screen.
pub(crate) const SCREEN_LINES: usize = 24;
/// A number of lines that no list reaches.
pub(crate) const UNCUT: usize = usize::MAX;
const LABEL_WIDTH: usize = 11;
pub(super) const VALUE_WIDTH: usize = WIDTH - LABEL_WIDTH;

/// How many lines the fields of a report may take. It tries one after another, until it fits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Room {
    /// It leaves out witnesses, or their steps.
    Least,
    /// A line for each list, and only counts of some.
    Tight,
    Ample,
    Unlimited,
}

/// A text report in the making.
#[derive(Default, Clone)]
pub(crate) struct Page {
    lines: Vec<String>,
    notes: Vec<String>,
    cut: bool,
    /// Whether a line that is written already has a rounded number.
    was_rounded: bool,
    /// Whether it may take a second screen.
    is_long: bool,
}

impl Page {
    /// The number of lines so far.
    pub(crate) fn height(&self) -> usize {
        self.lines.len()
    }

    /// The lines that it may take.
    pub(crate) fn room(&self) -> usize {
        SCREEN_LINES * (1 + usize::from(self.is_long))
    }

    /// Gives it the room for the accounts, beside its table.
    pub(crate) fn take_two_screens(&mut self) {
        self.is_long = true;
    }

    /// Whether a list has been cut to fit.
    pub(crate) fn is_cut(&self) -> bool {
        self.cut
    }

    /// Says that something else has been left out to fit.
    pub(crate) fn mark_cut(&mut self) {
        self.cut = true;
    }

    /// Says how to see what is cut, for a command without `--list`.
    pub(crate) fn note_cuts(&mut self) {
        if self.cut {
            self.note("Long lists are cut; --full-orderings shows them whole.");
        }
    }

    /// Adds a line to the foot of the page, once.
    pub(crate) fn note(&mut self, note: &str) {
        if self.notes.iter().all(|old| old != note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Adds lines as they are.
    pub(crate) fn extend(&mut self, lines: impl IntoIterator<Item = String>) {
        self.lines.extend(lines);
    }

    pub(crate) fn blank(&mut self) {
        self.lines.push(String::new());
    }

    /// Adds wrapped text.
    pub(crate) fn paragraph(&mut self, text: &str) {
        self.extend(wrap(text, WIDTH));
    }

    /// The same, but with a line for each sentence if that is no longer.
    pub(crate) fn answer(&mut self, text: &str) {
        let (apart, joined) = (wrap(&text.replace(". ", ".\n"), WIDTH), wrap(text, WIDTH));
        self.extend(if apart.len() <= joined.len() { apart } else { joined });
    }

    /// Adds wrapped text beside a label, which is empty to continue the last field.
    pub(crate) fn field(&mut self, label: &str, text: &str) {
        self.labelled(label, wrap(text, VALUE_WIDTH));
    }

    /// Continues the last field with a point of a list.
    pub(crate) fn point(&mut self, text: &str) {
        let marks = ["- "].into_iter().chain(std::iter::repeat("  "));
        let lines =
            marks.zip(wrap(text, VALUE_WIDTH - 2)).map(|(mark, line)| [mark, &line].concat());
        self.labelled("", lines.collect());
    }

    /// Adds a field whose `end` is never broken: it follows the `gap`, or has a line of its own.
    pub(crate) fn pair(&mut self, label: &str, text: &str, gap: &str, end: &str) {
        self.labelled(label, pair(text, gap, end));
    }

    /// Adds a list beside a label, as [`pack`] lays it out.
    pub(crate) fn list(
        &mut self,
        label: &str,
        lead: &str,
        items: impl ExactSizeIterator<Item = String>,
        max_lines: usize,
    ) {
        let (lines, cut) = fit(lead, items, VALUE_WIDTH, max_lines);
        self.cut |= cut;
        self.labelled(label, lines);
    }

    /// Adds as much of a list as fits one line without a label.
    pub(crate) fn row(&mut self, lead: &str, items: impl ExactSizeIterator<Item = String>) {
        let (lines, cut) = fit(lead, items, WIDTH, 1);
        self.cut |= cut;
        self.extend(lines);
    }

    fn labelled(&mut self, mut label: &str, lines: Vec<String>) {
        for line in lines {
            self.lines.push(format!("{:LABEL_WIDTH$}{line}", std::mem::take(&mut label)));
        }
    }

    /// Adds the fields that say what was analysed. Real balance sheets get a second screen.
    pub(crate) fn scenario(&mut self, scenario: &Scenario) {
        self.is_long = states_real_terms(&scenario.network);
        for (label, lines) in super::scenario::fields(scenario) {
            self.labelled(label, lines);
        }
    }

    /// Adds the field that says what a search visited.
    pub(crate) fn search(&mut self, visited: &str, is_reduced: bool) {
        if is_reduced {
            self.pair("Search", visited, " ", "(reduced: not every state was visited)");
        } else {
            self.field("Search", visited);
        }
    }

    /// Whether [`Self::write`] would fit its [room](Self::room).
    pub(crate) fn fits(&self) -> bool {
        self.height() + self.notes_height() <= self.room()
    }

    /// The lines that the notes so far will take, with the gap above them.
    pub(crate) fn notes_height(&self) -> usize {
        let notes = self.notes.len() + usize::from(self.has_rounded());
        notes + usize::from(notes > 0)
    }

    fn has_rounded(&self) -> bool {
        let is_rounded = |word: &str| {
            let digits = word.strip_prefix(ROUNDED);
            digits.is_some_and(|digits| digits.starts_with(|first: char| first.is_ascii_digit()))
        };
        let has_one = |line: &String| line.contains(ROUNDED) && line.split(' ').any(is_rounded);
        self.was_rounded || self.lines.iter().any(has_one)
    }

    /// Writes the lines so far, and forgets them.
    pub(crate) fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.was_rounded = self.has_rounded();
        self.lines.drain(..).try_for_each(|line| writeln!(out, "{line}"))
    }

    /// Writes the page, with its notes and another if a number on it is rounded.
    pub(crate) fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.has_rounded() {
            let is_exact = self.notes.iter().all(|note| !note.ends_with(ENCLOSED));
            let more = if is_exact { "; --json gives it exactly" } else { "" };
            self.note(&format!("{ROUNDED} marks a rounded number{more}."));
        }
        if !self.notes.is_empty() {
            self.blank();
        }
        self.lines.iter().chain(&self.notes).try_for_each(|line| writeln!(out, "{line}"))
    }
}

/// The lines of [`Page::pair`].
pub(super) fn pair(text: &str, gap: &str, end: &str) -> Vec<String> {
    let mut lines = wrap(text, VALUE_WIDTH);
    match lines.last_mut() {
        Some(last) if display_width(last) + gap.len() + display_width(end) <= VALUE_WIDTH => {
            last.extend([gap, end]);
        }
        _ => lines.push(end.to_owned()),
    }
    lines
}

pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    // Breaking at hyphens would split the names of flags.
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
    textwrap::wrap(&glued(text), options).iter().map(|line| line.replace(GLUE, " ")).collect()
}

/// Lays out `lead` and then the items, with commas and never breaking one. Those that do not fit
/// in `max_lines` are counted instead, but the first is always shown.
pub(crate) fn pack(
    lead: &str,
    items: impl ExactSizeIterator<Item = String>,
    width: usize,
    max_lines: usize,
) -> Vec<String> {
    fit(lead, items, width, max_lines).0
}

/// The lines of [`pack`], and whether any item was left out.
fn fit(
    lead: &str,
    items: impl ExactSizeIterator<Item = String>,
    width: usize,
    max_lines: usize,
) -> (Vec<String>, bool) {
    let more = |left: usize| format!(" and {} more", count(left));
    let total = items.len();
    let (mut lines, mut line) = (Vec::new(), lead.to_owned());
    for (at, item) in items.enumerate() {
        // Room for what must follow the item if it is to be the last on this line.
        let needs = |full_lines: usize| match total - at - 1 {
            0 => 0,
            left if full_lines + 1 >= max_lines => more(left).len(),
            _ => 1,
        };
        if at > 0 {
            if display_width(&line) + 2 + display_width(&item) + needs(lines.len()) <= width {
                line.push_str(", ");
            } else if lines.len() + 1 < max_lines {
                lines.push(std::mem::take(&mut line) + ",");
            } else {
                lines.push(line + &more(total - at));
                return (lines, true);
            }
        }
        line.push_str(&item);
    }
    lines.push(line);
    (lines, false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_fits_and_accounts_for_every_item() {
        for total in 1..60 {
            let lines = pack("after ", (0..total).map(|at| format!("b{at}")), 30, 3);
            assert!(lines.len() <= 3 && lines.iter().all(|line| line.len() <= 30), "{lines:?}");
            let text = lines.concat();
            let cut = text.split_once(" and ").map_or("0 more", |(_, cut)| cut);
            let cut: usize = cut.strip_suffix(" more").unwrap().parse().unwrap();
            assert_eq!(text.matches('b').count() + cut, total);
        }
    }
}
