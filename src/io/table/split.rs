//! Cuts text into rows and cells.
//!
//! The `csv` crate is not used here because it has neither runs of white space as a separator nor
//! the places of fields, and because it accepts a quote that is never closed.

use std::borrow::Cow;

use super::{dictionary, separator};
use crate::data::Remarks;
use crate::error::Result;
use crate::io::document::Document;
use crate::io::limits;
use crate::io::numbers::is_spreadsheet_error;

/// A field as a range of the text: without the spaces around it, but with its quotes.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    start: u32,
    end: u32,
}

pub(super) type Row<'a> = &'a [Cell];

impl Cell {
    pub fn offset(self) -> usize {
        self.start as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The field as it is written.
    pub fn raw(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub fn text(self, text: &str) -> Cow<'_, str> {
        let raw = self.raw(text);
        match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(str::trim) {
            Some(quoted) if quoted.contains('"') => quoted.replace("\"\"", "\"").into(),
            unquoted => unquoted.unwrap_or(raw).into(),
        }
    }
}

/// The offset and the cause of a fault in the quoting.
type Fault = (usize, &'static str);

pub(super) struct Splitter<'a> {
    pub text: &'a str,
    pub offset: usize,
    /// A space stands for any run of white space.
    pub delimiter: char,
}

impl<'a> Splitter<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn skip_until(&mut self, stop: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.offset += rest.find(|c| c == '\n' || stop(c)).unwrap_or(rest.len());
    }

    fn skip_spaces(&mut self) {
        let delimiter = self.delimiter;
        self.skip_until(|c| !c.is_whitespace() || c == delimiter && c != ' ');
    }

    fn at_line_end(&self) -> bool {
        matches!(self.rest().as_bytes(), [] | [b'\n', ..])
    }

    /// Appends the cells of one row, stopping early past the limit on fields.
    pub fn row(&mut self, cells: &mut Vec<Cell>) -> std::result::Result<(), Fault> {
        let is_spaced = self.delimiter == ' ';
        self.skip_spaces();
        while cells.len() <= limits::FIELDS.most {
            cells.push(self.cell()?);
            let end_of_cell = self.offset;
            self.skip_spaces();
            // `a b # remark` ends with a comment, but `a b #f00` with a color.
            if is_spaced
                && self.rest().strip_prefix('#').is_some_and(|c| c.starts_with([' ', '\t']))
            {
                self.skip_until(|_| false);
            }
            if self.at_line_end() {
                break;
            } else if !is_spaced && self.rest().starts_with(self.delimiter) {
                self.offset += self.delimiter.len_utf8();
                self.skip_spaces();
            } else if !is_spaced || self.offset == end_of_cell {
                return Err((
                    self.offset,
                    "text follows a closing quote; inside quotes, write a quote twice",
                ));
            }
        }
        Ok(())
    }

    fn cell(&mut self) -> std::result::Result<Cell, Fault> {
        let (start, delimiter) = (self.offset, self.delimiter);
        if self.rest().starts_with('"') {
            while self.rest().starts_with('"') {
                let length =
                    self.rest()[1..].find('"').ok_or((start, "this quote is never closed"))?;
                self.offset += length + 2;
            }
        } else if dictionary::opens(self.rest()) {
            self.skip_until(|_| false);
        } else {
            self.skip_until(|c| c == delimiter || delimiter == ' ' && c.is_whitespace());
        }
        let raw = self.text[start..self.offset].trim_end();
        let is_blank = raw.strip_prefix('"').is_some_and(|rest| rest.trim_start() == "\"");
        let length = if is_blank { 0 } else { raw.len() };
        Ok(Cell { start: start as u32, end: (start + length) as u32 })
    }
}

/// All cells of a file.
pub(super) struct Grid {
    pub delimiter: char,
    cells: Vec<Cell>,
    row_ends: Vec<u32>,
    pub comments: Vec<Vec<Cell>>,
}

impl Grid {
    /// The rows, without the columns at the left that are empty throughout.
    pub fn rows(&self) -> Vec<Row<'_>> {
        let starts = std::iter::once(&0).chain(&self.row_ends);
        let rows = starts.zip(&self.row_ends).map(|(&a, &b)| &self.cells[a as usize..b as usize]);
        let indent = |row: Row| row.iter().take_while(|cell| cell.is_empty()).count();
        let margin = rows.clone().map(indent).min().unwrap_or(0);
        rows.map(|row| &row[margin..]).collect()
    }

    /// Ends the row that starts at cell `first`, and drops it if it is empty or a Markdown rule.
    fn end_row(&mut self, first: usize, text: &str) {
        let row = &self.cells[first..];
        let is_dashes = |cell: &Cell| cell.raw(text).chars().all(|c| matches!(c, '-' | ':'));
        let last = row.iter().rposition(|cell| !cell.is_empty());
        let last = last.filter(|_| self.delimiter != '|' || !row.iter().all(is_dashes));
        self.cells.truncate(last.map_or(first, |last| first + last + 1));
        self.row_ends.extend(last.map(|_| self.cells.len() as u32));
    }
}

/// The fences of a Markdown code block count as comments too.
pub(in crate::io) fn is_comment(line: &str) -> bool {
    ["#", "%", "//", "```"].iter().any(|mark| line.starts_with(mark)) && !is_spreadsheet_error(line)
}

pub(super) fn grid(document: &Document, remarks: &mut Remarks) -> Result<Grid> {
    let text = document.text.as_str();
    let (delimiter, offset) = separator::find(document, remarks)?;
    let mut grid =
        Grid { delimiter, cells: Vec::new(), row_ends: Vec::new(), comments: Vec::new() };
    let mut splitter = Splitter { text, offset, delimiter };
    let mut cells_in_comments = 0;
    while splitter.offset < text.len() {
        splitter.skip_spaces();
        let start = splitter.offset;
        if is_comment(splitter.rest()) {
            splitter.skip_until(|_| false);
            let line = Splitter { text: &text[..splitter.offset], offset: start, delimiter };
            if let Some(cells) = comment_as_row(line) {
                cells_in_comments += cells.len();
                grid.comments.push(cells);
            }
        } else {
            let first = grid.cells.len();
            splitter.row(&mut grid.cells).map_err(|(at, cause)| document.invalid(at, cause))?;
            document.within(&limits::FIELDS, grid.cells.len(), start)?;
            grid.end_row(first, text);
        }
        document.within(&limits::FIELDS, cells_in_comments, start)?;
        document.within(&limits::ROWS, grid.row_ends.len() + grid.comments.len(), start)?;
        splitter.offset += 1;
    }
    Ok(grid)
}

/// The cells of a comment whose mark is attached to a word, as in `#f00,#0f0` or `#rust #go`.
fn comment_as_row(mut line: Splitter) -> Option<Vec<Cell>> {
    let mut cells = Vec::new();
    let is_attached = line.rest()[1..].starts_with(char::is_alphanumeric);
    (is_attached && line.row(&mut cells).is_ok() && cells.len() > 1).then_some(cells)
}
