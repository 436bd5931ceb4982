//! Labelled rows of marks on one axis. Their text is the page's, so it keeps its size on a phone.

use crate::html::escape;

/// The heights of a row's track, and of one with columns.
const TRACK: f64 = 14.0;
const TALL_TRACK: f64 = 44.0;

pub(super) enum Mark {
    /// A bar of this class between two values.
    Bar(&'static str, f64, f64),
    /// A dot of this class at one value.
    Dot(&'static str, f64),
    /// A value with its frequency, as a share of the highest.
    Column(f64, f64),
}

impl Mark {
    fn values(&self) -> [f64; 2] {
        match *self {
            Self::Bar(_, low, high) => [low, high],
            Self::Dot(_, at) | Self::Column(at, _) => [at, at],
        }
    }
}

pub(super) struct Row {
    pub(super) label: &'static str,
    /// What kind of claim it is.
    pub(super) remark: String,
    pub(super) figure: String,
    pub(super) marks: Vec<Mark>,
}

/// The least and the greatest value of a plot.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Axis {
    /// The shortest that holds these rows.
    pub(super) fn around<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let values = rows.into_iter().flat_map(|row| &row.marks).flat_map(Mark::values);
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values.fold(empty, |it, value| Self { low: it.low.min(value), high: it.high.max(value) })
    }

    fn at(self, value: f64) -> String {
        let share = (value - self.low) / (self.high - self.low);
        format!("{:.1}%", if share.is_finite() { 100.0 * share } else { 0.0 })
    }

    /// The rows below their title, and the ticks, each a value with its text, below them.
    pub(super) fn plot(self, title: &str, rows: &[Row], ticks: &[(f64, String)]) -> String {
        let mut plot = format!("<div class=\"plotted\"><h3>{}</h3>\n", escape(title));
        for Row { label, remark, figure, marks } in rows {
            let (remark, figure, track) = (escape(remark), escape(figure), self.track(marks));
            plot += &format!(
                "<div><span>{label}<small>{remark}</small></span><strong>{figure}</strong>{track}</div>\n"
            );
        }
        if !ticks.is_empty() {
            let tick = |(value, text): &(f64, String)| {
                format!("<span style=\"left: {}\">{}</span>", self.at(*value), escape(text))
            };
            let ticks: String = ticks.iter().map(tick).collect();
            plot += &format!("<div><div class=\"axis\" aria-hidden=\"true\">{ticks}</div></div>");
        }
        plot + "</div>\n"
    }

    fn track(self, marks: &[Mark]) -> String {
        let is_tall = marks.iter().any(|mark| matches!(mark, Mark::Column(..)));
        let (height, y) = if is_tall { (TALL_TRACK, TALL_TRACK) } else { (TRACK, TRACK / 2.0) };
        let line = |class: &str, [low, high]: [f64; 2], top: f64| {
            let (x1, x2) = (self.at(low), self.at(high));
            format!("<line class=\"{class}\" x1=\"{x1}\" x2=\"{x2}\" y1=\"{y}\" y2=\"{top:.1}\"/>")
        };
        let shape = |mark: &Mark| match *mark {
            Mark::Bar(class, ..) => line(class, mark.values(), y),
            Mark::Dot(class, at) => {
                format!("<circle class=\"{class}\" cx=\"{}\" cy=\"{y}\" r=\"6\"/>", self.at(at))
            }
            // The rarest has to show too.
            Mark::Column(_, share) => line("column", mark.values(), y - (share * y).max(3.0)),
        };
        format!(
            "<svg class=\"track\" style=\"height: {height}px\" aria-hidden=\"true\">\
             <line class=\"grid\" x2=\"100%\" y1=\"{y}\" y2=\"{y}\"/>{}</svg>",
            marks.iter().map(shape).collect::<String>()
        )
    }
}
