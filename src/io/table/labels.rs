//! What the values in a row or a column say about its purpose.

use std::borrow::Cow;
use std::collections::HashSet;

use super::split::{Cell, Row};
use super::view::Table;
use crate::io::words::whole_number;

/// Columns are compared in this many rows.
const SAMPLED_ROWS: usize = 5000;

impl<'a> Table<'a> {
    /// The cells of a column, in the rows that reach it.
    pub fn column(self, column: usize) -> impl Iterator<Item = Cell> + Clone + 'a {
        self.rows.iter().filter_map(move |row| row.get(column).copied())
    }

    /// The first of the cells, if they are whole numbers that rise by one.
    pub fn start_of_count(self, mut cells: impl Iterator<Item = Cell>) -> Option<usize> {
        let first = whole_number(&self.text(cells.next()?))?;
        let follows =
            |(cell, n): (Cell, usize)| whole_number(&self.text(cell)) == first.checked_add(n);
        cells.zip(1..).all(follows).then_some(first)
    }

    /// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
    pub fn counts_up(self, cells: impl Iterator<Item = Cell>) -> bool {
        self.start_of_count(cells).is_some_and(|first| first <= 1)
    }

    pub fn are_distinct(self, mut cells: impl Iterator<Item = Cell>) -> bool {
        let mut seen = HashSet::new();
        cells.all(|cell| !cell.is_empty() && seen.insert(self.text(cell)))
    }

    /// Whether the cells are whole numbers that fill a range in some order, or that all differ and
    /// exceed each of `entries`.
    pub fn resemble_labels(
        self,
        cells: impl Iterator<Item = Cell>,
        mut entries: impl Iterator<Item = Cell>,
    ) -> bool {
        let numbers: Option<Vec<_>> = cells.map(|cell| whole_number(&self.text(cell))).collect();
        let Some(mut numbers) = numbers.filter(|numbers| numbers.len() > 1) else { return false };
        numbers.sort_unstable();
        let (least, most) = (numbers[0], numbers[numbers.len() - 1]);
        let is_less = |cell| self.text(cell).parse().is_ok_and(|entry: f64| entry < least as f64);
        numbers.windows(2).all(|pair| pair[0] < pair[1])
            && (most - least < numbers.len() || entries.all(is_less))
    }

    /// Whether some value of the columns `these` also stands in `those`, as vertices do.
    pub fn share_values(self, these: &[usize], those: impl Iterator<Item = usize> + Clone) -> bool {
        let sample = || self.rows.iter().take(SAMPLED_ROWS);
        let values = sample().flat_map(|row| these.iter().map(|&column| self.field(row, column)));
        let values: HashSet<Cow<str>> = values.filter(|value| !value.is_empty()).collect();
        sample().any(|row| {
            those
                .clone()
                .take_while(|&column| column < row.len())
                .any(|j| values.contains(&self.field(row, j)))
        })
    }

    /// The share of the values in two columns that stand in both.
    pub fn overlap(self, a: usize, b: usize) -> f64 {
        let values = |column| self.column(column).take(SAMPLED_ROWS).map(|cell| self.text(cell));
        let [a, b]: [HashSet<_>; 2] = [a, b].map(|column| values(column).collect());
        a.intersection(&b).count() as f64 / a.union(&b).count().max(1) as f64
    }

    pub fn after_first_column(self) -> impl Iterator<Item = Cell> + 'a {
        self.rows.iter().flat_map(|row| &row[1..]).copied()
    }

    /// Whether the first column holds these very labels.
    pub fn rows_are_named(self, labels: Row) -> bool {
        labels.iter().map(|&cell| self.text(cell)).eq(self.column(0).map(|cell| self.text(cell)))
    }

    /// Whether `row` starts with what pandas writes above an index that has no name.
    pub fn has_corner(self, row: Row) -> bool {
        row[0].is_empty() || self.text(row[0]) == "Unnamed: 0"
    }

    /// Whether `row` is pandas' `0,1,2`, with or without an empty corner before it.
    pub fn numbers_the_columns(self, row: Row) -> bool {
        let numbers = &row[usize::from(self.has_corner(row))..];
        numbers.len() > 1
            && numbers.iter().zip(0..).all(|(&cell, n): (_, u32)| self.text(cell) == n.to_string())
    }

    /// Whether a header that is one field short is written as a program leaves out the corner:
    /// R quotes it and the row labels, and pandas indents it.
    pub fn marks_missing_corner(self, header: Row) -> bool {
        let text = &self.document.text;
        let is_quoted = |cell: Cell| cell.raw(text).starts_with('"');
        let indent = |row: Row| {
            text[..row[0].offset()].bytes().rev().take_while(|b| b" \t".contains(b)).count()
        };
        let is_indented = self.rows.iter().any(|row| indent(row) == 0) && indent(header) > 0;
        is_indented || is_quoted(header[0]) && self.column(0).all(is_quoted)
    }

    pub fn holds_numbers(self, column: usize) -> bool {
        self.column(column).all(|cell| cell.is_empty() || self.is_numeric(cell))
    }

    pub fn holds_names(self, column: usize) -> bool {
        self.column(column).all(|cell| !self.is_numeric(cell))
    }
}
