//! Tables: aligned for a terminal, or tab-separated so that a spreadsheet reads them as they are meant.

fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// The rows have the same length.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    /// A longer cell pushes its own row aside, and not all of them.
    const MAX_WIDTH: usize = 60;
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count().min(MAX_WIDTH)).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(text, width)| format!("{:width$}  ", one_line(text))).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

/// Text that is one cell, and never a formula.
fn cell(text: &str) -> String {
    let text = one_line(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

pub(crate) struct Tsv(csv::Writer<Vec<u8>>);

impl Tsv {
    pub fn new<T: AsRef<str>>(header: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self(csv::WriterBuilder::new().delimiter(b'\t').from_writer(Vec::new()));
        table.add_row(header);
        table
    }

    pub fn add_row<T: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = T>) {
        let written = self.0.write_record(cells.into_iter().map(|text| cell(text.as_ref())));
        debug_assert!(written.is_ok(), "memory takes every write, and each row is as long as the header");
    }

    pub fn finish(self) -> String {
        String::from_utf8_lossy(&self.0.into_inner().unwrap_or_default()).into_owned()
    }
}
