//! Aligned columns.

use textwrap::core::display_width;

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

/// The columns of a table, each as wide as the widest cell that it was fitted to.
pub(crate) struct Columns<'a, const N: usize> {
    columns: [(&'a str, Align); N],
    widths: [usize; N],
}

impl<'a, const N: usize> Columns<'a, N> {
    pub(crate) fn new(columns: [(&'a str, Align); N]) -> Self {
        Self { columns, widths: columns.map(|(heading, _)| display_width(heading)) }
    }

    pub(crate) fn headings(&self) -> [String; N] {
        self.columns.map(|(heading, _)| heading.to_owned())
    }

    pub(crate) fn fit(&mut self, row: &[String; N]) {
        for (width, cell) in self.widths.iter_mut().zip(row) {
            *width = display_width(cell).max(*width);
        }
    }

    pub(crate) fn line(&self, row: &[String; N]) -> String {
        let mut line = String::new();
        for ((cell, width), (_, align)) in row.iter().zip(self.widths).zip(self.columns) {
            let padding = width.saturating_sub(display_width(cell));
            let before = if matches!(align, Align::Right) { padding } else { 0 };
            line.extend(std::iter::repeat_n(' ', before));
            line.push_str(cell);
            line.extend(std::iter::repeat_n(' ', padding - before + 2));
        }
        line.truncate(line.trim_end().len());
        line
    }
}

/// The lines of a table: the headings, then the rows.
pub(crate) fn table<const N: usize>(
    columns: [(&str, Align); N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let mut columns = Columns::new(columns);
    let rows: Vec<_> = [columns.headings()].into_iter().chain(rows).collect();
    rows.iter().for_each(|row| columns.fit(row));
    rows.iter().map(|row| columns.line(row)).collect()
}
