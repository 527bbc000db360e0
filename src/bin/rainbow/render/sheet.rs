//! Layouts for a person: a headline with facts under it, and a grid.

use std::fmt::Display;

use comfy_table::{Table, presets};

use super::{Remarks, escape, number};

/// The cells of one row, each with the name of its column.
pub type Row = Vec<(&'static str, String)>;

/// A cell that is empty where there is no value.
pub fn cell(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The answer on a line of its own, then one labeled fact a line.
pub struct Facts(String);

impl Facts {
    pub fn new(headline: &str) -> Self {
        Self(escape::one_line(headline) + "\n")
    }

    pub fn add(&mut self, label: &str, fact: impl Display) {
        self.0 += &format!("  {label:<10} {}\n", escape::one_line(&fact.to_string()));
    }

    pub fn add_time(&mut self, seconds: f64) {
        self.add("time", number::duration(seconds));
    }

    /// The text, closed by the notes.
    pub fn finish(mut self, remarks: Remarks) -> String {
        remarks.quiet().for_each(|note| self.add("note", note));
        self.0
    }
}

/// A table of rows that have the same keys, without the columns that are empty throughout.
pub fn grid(rows: &[Row]) -> String {
    let Some(first) = rows.first() else { return String::new() };
    let used: Vec<_> =
        (0..first.len()).filter(|&i| rows.iter().any(|row| !row[i].1.is_empty())).collect();
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    table.set_header(used.iter().map(|&i| first[i].0.replace('_', " ")));
    for row in rows {
        table.add_row(used.iter().map(|&i| escape::one_line(&row[i].1)));
    }
    table.column_iter_mut().for_each(|column| _ = column.set_padding((2, 0)));
    format!("\n{}\n", table.trim_fmt())
}
