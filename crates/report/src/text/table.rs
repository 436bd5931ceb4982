//! Aligned columns.

use textwrap::core::display_width;

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

/// The lines of a table: the headings, then the rows.
pub(crate) fn table<const N: usize>(
    columns: [(&str, Align); N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let headings = columns.map(|(heading, _)| heading.to_owned());
    let rows: Vec<_> = [headings].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|at| rows.iter().map(|row| display_width(&row[at])).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let cells: [String; N] = std::array::from_fn(|at| {
            let padding = " ".repeat(widths[at] - display_width(&row[at]));
            match columns[at].1 {
                Align::Left => format!("{}{padding}", row[at]),
                Align::Right => format!("{padding}{}", row[at]),
            }
        });
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
