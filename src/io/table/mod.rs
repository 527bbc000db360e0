//! Tables: CSV, TSV and spaced text that hold edges, a matrix, its entries or colored columns.

mod columns;
mod contents;
mod dense;
mod dictionary;
mod edge_list;
mod entry_list;
mod header;
mod review;
mod separator;
mod split;

use std::borrow::Cow;
use std::fmt::Display;

use contents::Contents;
pub(super) use split::is_comment;
use split::{Cell, Row};

use super::document::{Document, shown};
use super::numbers::{Notation, looks_numeric};
use crate::data::{Input, Remarks, Source};
use crate::error::{Error, Result};

/// A title and a header are looked for in this many rows.
const HEAD_ROWS: usize = 20;

pub(super) fn read(document: &Document) -> Result<Input> {
    let mut source = document.source.clone();
    let grid = split::grid(document, &mut source.remarks)?;
    let rows = grid.rows();
    let table =
        Table { document, delimiter: grid.delimiter, rows: &rows, comments: &grid.comments };
    if rows.is_empty() {
        return Err(
            document.place(None, Error::invalid("the file has only comments and empty rows"))
        );
    }
    match contents::decide(table, &mut source.remarks)? {
        Contents::Edges => edge_list::read(table, source).map(Input::Graph),
        Contents::Dense => dense::read(table, source).map(Input::Matrix),
        Contents::Entries => entry_list::read(table, source).map(Input::Matrix),
        Contents::Columns => columns::read(table, source).map(Input::Columns),
    }
}

/// The rows of a file that are neither empty nor comments. Each ends with a cell that is filled.
#[derive(Clone, Copy)]
struct Table<'a> {
    document: &'a Document,
    /// A space stands for any run of white space.
    delimiter: char,
    rows: &'a [Row<'a>],
    /// Comment lines that would be rows if their first name started with the comment's mark.
    comments: &'a [Vec<Cell>],
}

impl<'a> Table<'a> {
    fn text(self, cell: Cell) -> Cow<'a, str> {
        cell.text(&self.document.text)
    }

    /// The text in a column, which is empty past the end of the row.
    fn field(self, row: Row, column: usize) -> Cow<'a, str> {
        row.get(column).map_or(Cow::Borrowed(""), |&cell| self.text(cell))
    }

    fn is_numeric(self, cell: Cell) -> bool {
        looks_numeric(&self.text(cell))
    }

    fn is_label(self, cell: Cell) -> bool {
        !cell.is_empty() && !self.is_numeric(cell)
    }

    /// The same table from row `first` on.
    fn starting_at(self, first: usize) -> Self {
        Self { rows: &self.rows[first..], ..self }
    }

    fn width(self) -> usize {
        self.rows.iter().map(|row| row.len()).max().unwrap_or(0)
    }

    fn invalid(self, cell: Cell, message: impl Display) -> Error {
        self.document.invalid(cell.offset(), message)
    }

    /// A row as a message refers to it.
    fn describe(self, row: Row) -> String {
        let fields: Vec<_> = row.iter().take(20).map(|&cell| self.text(cell)).collect();
        let line = fields.join(if self.delimiter.is_whitespace() { " " } else { ", " });
        format!("line {} ({})", self.document.line_at(row[0].offset()), shown(&line))
    }

    /// The error for a row that has too many fields or too few.
    fn ragged(self, row: Row, width: usize, standard: &str) -> Error {
        let separator = separator::name(self.delimiter);
        let message = format!(
            "the number of fields is {} here, but {width} in {standard}; fields are split at \
             {separator} (--delimiter), except within double quotes",
            row.len()
        );
        self.invalid(*row.get(width).unwrap_or(&row[0]), message)
    }

    /// Says that the rows before row `first` are not used.
    fn note_title(self, first: usize, remarks: &mut Remarks) {
        for row in &self.rows[..first] {
            remarks.note(format!("{} was skipped as a title", self.describe(row)));
        }
    }

    /// The notation of the numbers in `cells`.
    fn notation(self, cells: impl Iterator<Item = Cell>, source: &mut Source) -> Result<Notation> {
        if self.document.options.decimal.is_some() {
            return Ok(Notation::stated(&self.document.options));
        }
        let numbers =
            cells.map(|cell| (cell, self.text(cell))).filter(|pair| looks_numeric(&pair.1));
        // Spreadsheets separate by semicolons where the comma is the decimal mark.
        Notation::infer(numbers, self.delimiter == ';', &mut source.remarks)
            .map_err(|(cell, error)| self.document.locate(cell.offset(), error))
    }
}
