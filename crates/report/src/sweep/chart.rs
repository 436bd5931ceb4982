//! The fewest and most defaults as SVG.

use seqclear_model::{Network, Number};

use super::marks::{Marks, Series};
use super::rows::Row;
use crate::html::escape;
use crate::text::amounts::Money;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 380.0;
/// The edges of the plot, around which the axes are labelled.
const X: (f64, f64) = (78.0, WIDTH - 34.0);
const Y: (f64, f64) = (HEIGHT - 62.0, 16.0);
/// With more rows than this, a count on a line gets no point.
const MOST_MARKS: usize = 120;

/// The greatest count that is drawn, and at least 1.
pub(super) fn top(rows: &[Row]) -> f64 {
    rows.iter().map(|row| *row.found.most.end()).fold(1, usize::max) as f64
}

/// One row's counts, on a track from 0 to `top`.
pub(super) fn dots(row: &Row, top: f64, marks: &mut Marks) -> String {
    let shapes = Series::BOTH.map(|series| {
        let counts = series.counts(row.found);
        let [low, high] =
            [counts.start(), counts.end()].map(|&n| format!("{:.1}%", 100.0 * n as f64 / top));
        let y = (7.0 + series.aside()).to_string();
        match counts.start() == counts.end() {
            true => marks.point(series, row, &low, "7"),
            false => marks.bar(series, [&low, &y, &high, &y]),
        }
    });
    let grid = "<line class=\"grid\" x2=\"100%\" y1=\"7\" y2=\"7\"/>";
    format!("<svg class=\"track\">{grid}{}</svg>", shapes.concat())
}

/// The axis of the shock.
pub(super) struct Across {
    title: String,
    /// Where the shocks are amounts, how much a unit of the axis is.
    money: Option<f64>,
}

impl Across {
    pub(super) fn shares() -> Self {
        Self { title: "External assets lost".to_owned(), money: None }
    }

    pub(super) fn money(network: &Network, rows: &[Row]) -> Self {
        let largest = rows.iter().filter_map(Row::split).map(|split| &split.shock).max();
        let column = Money::of(network).column(largest.unwrap_or(&Number::ZERO));
        let unit = column.unit.as_ref().map_or(String::new(), |unit| format!(", in {unit}"));
        Self { title: format!("External assets lost{unit}"), money: Some(column.size()) }
    }

    fn value(&self, row: &Row) -> Option<f64> {
        let Some(unit) = self.money else { return Some(row.shock.share.to_f64() * 100.0) };
        Some(row.split()?.shock.to_f64() / unit).filter(|value| value.is_finite())
    }
}

/// Both counts against the shock. Lines join neighbouring shares whose counts are exact.
pub(super) fn chart(rows: &[Row], axis: &Across, marks: &mut Marks) -> String {
    let top = top(rows);
    let mut rows = Vec::from_iter(rows.iter().filter_map(|row| Some((axis.value(row)?, row))));
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(&(low, _)), Some(&(high, _))) = (rows.first(), rows.last()) else {
        return String::new();
    };
    let (low, high) = if high - low > 1e-9 { (low, high) } else { (low.min(0.0), high.max(1.0)) };
    let top = (top / step(top, 1.0)).ceil() * step(top, 1.0);
    let across = |share: f64| X.0 + (X.1 - X.0) * (share - low) / (high - low);
    let x = |share: f64| format!("{:.1}", across(share));
    let y = |count: f64| format!("{:.1}", Y.0 + (Y.1 - Y.0) * count / top);

    let mut svg = format!(
        "<svg class=\"picture chart\" role=\"img\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         aria-label=\"The fewest and most defaults against the shock\">\n\
         <text x=\"{}\" y=\"{}\">{}</text>\n\
         <text transform=\"translate(18 {}) rotate(-90)\">Banks in default</text>\n",
        (X.0 + X.1) / 2.0,
        HEIGHT - 8.0,
        escape(&axis.title),
        (Y.0 + Y.1) / 2.0
    );
    for (count, text) in ticks(0.0, top, 1.0) {
        svg += &format!(
            "<g transform=\"translate({} {})\"><path class=\"grid\" d=\"M0 0h{}\"/>\
             <text class=\"tick\" x=\"-12\" dy=\"0.35em\">{text}</text></g>\n",
            X.0,
            y(count),
            X.1 - X.0
        );
    }
    let sign = if axis.money.is_some() { "" } else { "%" };
    for (share, text) in ticks(low, high, 0.0) {
        svg += &format!("<text x=\"{}\" y=\"{}\">{text}{sign}</text>\n", x(share), Y.0 + 27.0);
    }
    for series in Series::BOTH {
        let exact = |row: &Row| {
            Some(series.counts(row.found))
                .filter(|it| it.start() == it.end())
                .map(|it| *it.start() as f64)
        };
        let are_joined = |a, b| axis.money.is_none() && exact(a).and(exact(b)).is_some();
        for joined in rows.chunk_by(|a, b| are_joined(a.1, b.1)) {
            if joined.len() > 1 {
                let point =
                    |&(shock, row): &(_, _)| Some(format!("{} {}", x(shock), y(exact(row)?)));
                let points: Vec<_> = joined.iter().filter_map(point).collect();
                svg += &marks.line(series, &format!("M{}", points.join("L")));
                if rows.len() > MOST_MARKS {
                    continue;
                }
            }
            for &(shock, row) in joined {
                let counts = series.counts(row.found);
                let [low, high] = [counts.start(), counts.end()].map(|&count| y(count as f64));
                let aside = format!("{:.1}", across(shock) + series.aside());
                svg += &match exact(row) {
                    Some(_) => marks.point(series, row, &x(shock), &low),
                    None => marks.bar(series, [&aside, &low, &aside, &high]),
                };
            }
        }
    }
    svg + "</svg>\n"
}

/// A round step of at least `least`, six of which cover the length.
fn step(length: f64, least: f64) -> f64 {
    let wanted = (length / 6.0).max(least);
    let power = 10_f64.powf(wanted.log10().floor());
    let step = [1.0, 2.0, 5.0].map(|lead| lead * power).into_iter().find(|&step| step >= wanted);
    step.unwrap_or(10.0 * power)
}

/// At most seven round numbers in an interval, at least `least` apart, each with its text.
fn ticks(low: f64, high: f64, least: f64) -> impl Iterator<Item = (f64, String)> {
    let step = step(high - low, least);
    let places = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
    let multiples = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
    multiples.map(move |n| (n as f64 * step, format!("{:.places$}", n as f64 * step)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let texts = |low, high, least| Vec::from_iter(ticks(low, high, least).map(|tick| tick.1));
        assert_eq!(texts(0.0, 46.0, 1.0), ["0", "10", "20", "30", "40"]);
        assert_eq!(texts(0.0, 2.0, 1.0), ["0", "1", "2"]);
        assert_eq!(texts(0.1, 0.5, 0.0), ["0.1", "0.2", "0.3", "0.4", "0.5"]);
    }
}
