//! The fewest and most defaults as SVG.

use std::ops::RangeInclusive;

use seqclear_explore::{Shock, Summary};

use crate::html::escape;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 380.0;
/// The edges of the plot, around which the axes are labelled.
const X: (f64, f64) = (78.0, WIDTH - 34.0);
const Y: (f64, f64) = (HEIGHT - 62.0, 16.0);
/// With more rows than this, only the lines are drawn.
const MOST_MARKS: usize = 120;

/// The series of the most comes first, as its marks are the larger.
pub(super) const SERIES: [&str; 2] = ["most", "fewest"];

fn counts<'a>(found: &'a Summary, series: &str) -> Option<&'a RangeInclusive<usize>> {
    if series == "most" { found.most.as_ref() } else { found.fewest.as_ref() }
}

/// The greatest count that is drawn, and at least 1.
pub(super) fn top(rows: &[(&Shock, &Summary)]) -> f64 {
    let most = rows.iter().filter_map(|(_, found)| Some(*found.most.as_ref()?.end()));
    most.fold(1, usize::max) as f64
}

/// A ring for the most, and within it a dot for the fewest. Coordinates may be percentages.
pub(super) fn mark(series: &str, x: &str, y: &str, tooltip: &str) -> String {
    let radius = if series == "most" { 6 } else { 2 };
    format!(
        "<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"><title>{}</title></circle>",
        escape(tooltip)
    )
}

/// A count that is known only to lie between two points.
fn bound([x1, y1, x2, y2]: [&str; 4]) -> String {
    format!("<line class=\"bound\" x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\"/>")
}

/// One row's counts, on a track from 0 to `top`.
pub(super) fn dots(found: &Summary, top: f64) -> String {
    let series = SERIES.map(|series| {
        let Some(counts) = counts(found, series) else { return String::new() };
        let [low, high] =
            [counts.start(), counts.end()].map(|&n| format!("{:.1}%", 3.0 + 94.0 * n as f64 / top));
        let shape = match counts.start() == counts.end() {
            true => mark(series, &low, "7", series),
            false => bound([&low, "7", &high, "7"]),
        };
        format!("<g class=\"series {series}\">{shape}</g>")
    });
    format!("<svg class=\"dots\">{}</svg>", series.concat())
}

/// Both counts against the shock. Lines join neighbours whose counts are exact.
pub(super) fn chart(rows: &[(&Shock, &Summary)]) -> String {
    let percent = |shock: &Shock| shock.share.to_f64() * 100.0;
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| a.0.share.cmp(&b.0.share));
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return String::new() };
    let (low, high, top) = (percent(first.0), percent(last.0), top(&rows));
    let (low, high) = if high - low > 1e-9 { (low, high) } else { (0.0, high.max(1.0)) };
    let x = |share: f64| format!("{:.1}", X.0 + (X.1 - X.0) * (share - low) / (high - low));
    let y = |count: f64| format!("{:.1}", Y.0 + (Y.1 - Y.0) * count / top);

    let mut svg = format!(
        "<svg class=\"picture chart\" role=\"img\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" \
         aria-label=\"The fewest and most defaults against the shock\">\n\
         <text x=\"{}\" y=\"{}\">External assets lost</text>\n\
         <text transform=\"translate(18 {}) rotate(-90)\">Banks in default</text>\n",
        (X.0 + X.1) / 2.0,
        HEIGHT - 8.0,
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
    for (share, text) in ticks(low, high, 0.0) {
        svg += &format!("<text x=\"{}\" y=\"{}\">{text}%</text>\n", x(share), Y.0 + 27.0);
    }
    for series in SERIES {
        let (mut line, mut shapes, mut pen) = (String::new(), String::new(), 'M');
        for (shock, found) in &rows {
            let (x, counts) = (x(percent(shock)), counts(found, series));
            match counts.map(|counts| (*counts.start(), *counts.end())) {
                Some((count, same)) if count == same => {
                    line += &format!("{pen}{x} {}", y(count as f64));
                    if rows.len() <= MOST_MARKS {
                        shapes +=
                            &mark(series, &x, &y(count as f64), &format!("{series}: {count}"));
                    }
                    pen = 'L';
                    continue;
                }
                Some((low, high)) => shapes += &bound([&x, &y(low as f64), &x, &y(high as f64)]),
                None => {}
            }
            pen = 'M';
        }
        svg += &format!(
            "<g class=\"series {series}\"><path class=\"join\" d=\"{line}\"/>{shapes}</g>\n"
        );
    }
    svg + "</svg>\n"
}

/// At most seven round numbers in an interval, at least `least` apart, each with its text.
fn ticks(low: f64, high: f64, least: f64) -> impl Iterator<Item = (f64, String)> {
    let wanted = ((high - low) / 6.0).max(least);
    let power = 10_f64.powf(wanted.log10().floor());
    let step = [1.0, 2.0, 5.0].map(|lead| lead * power).into_iter().find(|&step| step >= wanted);
    let step = step.unwrap_or(10.0 * power);
    let places = (-step.log10() - 1e-6).ceil().max(0.0) as usize;
    let multiples = (low / step - 1e-6).ceil() as u64..=(high / step + 1e-6) as u64;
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
