//! The marks of a sweep's plots. They are noted as they are drawn, so the legend has just those.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use seqclear_explore::Summary;

use super::rows::Row;
use crate::html::escape;
use crate::picture::legend::{Key, legend};

/// The most comes first, as its marks are the larger and have to lie below.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Series {
    Most,
    Fewest,
}

impl Series {
    pub(super) const BOTH: [Self; 2] = [Self::Most, Self::Fewest];

    pub(super) fn counts(self, found: &Summary) -> &RangeInclusive<usize> {
        [&found.most, &found.fewest][self as usize]
    }

    /// How far its bars stand aside, so that they do not cover the other's.
    pub(super) fn aside(self) -> f64 {
        [3.0, -3.0][self as usize]
    }

    fn name(self) -> &'static str {
        ["most", "fewest"][self as usize]
    }

    fn group(self, shapes: &str) -> String {
        format!("<g class=\"series {}\">{shapes}</g>", self.name())
    }

    fn circle(self, x: &str, y: &str, inside: &str) -> String {
        let radius = [6, 2][self as usize];
        self.group(&format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\">{inside}</circle>"))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Point(Series),
    /// A point of each series in one place.
    Same,
    Line(Series),
    Bar(Series),
}

/// Draws marks, whose coordinates may be percentages.
#[derive(Default)]
pub(super) struct Marks(BTreeSet<Mark>);

impl Marks {
    /// A count that is known.
    pub(super) fn point(&mut self, series: Series, row: &Row, x: &str, y: &str) -> String {
        let found = row.found;
        self.0.insert(Mark::Point(series));
        self.0.extend((found.fewest == found.most).then_some(Mark::Same));
        let count = series.counts(found).start();
        let name = row.name.map_or(String::new(), |name| escape(name) + ", ");
        series.circle(x, y, &format!("<title>{name}{}: {count}</title>", series.name()))
    }

    /// A line through known counts.
    pub(super) fn line(&mut self, series: Series, path: &str) -> String {
        self.0.insert(Mark::Line(series));
        series.group(&format!("<path class=\"join\" d=\"{path}\"/>"))
    }

    /// A count that is known only to lie between two points.
    pub(super) fn bar(&mut self, series: Series, [x1, y1, x2, y2]: [&str; 4]) -> String {
        self.0.insert(Mark::Bar(series));
        series.group(&format!(
            "<line class=\"bound\" x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\"/>"
        ))
    }

    pub(super) fn legend(self) -> String {
        let mut pen = Self::default();
        let key = |mark| match mark {
            Mark::Point(series) => {
                let meaning = ["most defaults", "fewest defaults"][series as usize];
                Key::new(series.circle("16", "8", ""), meaning)
            }
            Mark::Same => {
                let both = Series::BOTH.map(|series| series.circle("16", "8", ""));
                Key::new(both.concat(), "both are the same")
            }
            Mark::Line(series) => {
                let meaning = ["joins the most", "joins the fewest"][series as usize];
                Key::new(pen.line(series, "M1 8H31"), meaning)
            }
            Mark::Bar(series) => {
                let meaning = ["the most lies in this range", "the fewest lies in this range"];
                Key::new(pen.bar(series, ["3", "8", "29", "8"]), meaning[series as usize])
            }
        };
        legend(self.0.into_iter().map(key))
    }
}
