//! Collects the entries of a matrix for every reader of matrices.

use super::document::Document;
use super::limits::{self, NumberBudget};
use super::numbers::Notation;
use crate::data::{Matrix, Number, Source};
use crate::error::Result;

struct Entry {
    place: (u32, u32),
    value: Number,
    offset: usize,
}

pub(super) struct MatrixBuilder<'a> {
    document: &'a Document,
    notation: Notation,
    budget: NumberBudget,
    entries: Vec<Entry>,
    stored: usize,
    /// The advice for an entry that is listed twice.
    pub on_repetition: &'static str,
}

impl<'a> MatrixBuilder<'a> {
    pub fn new(document: &'a Document, notation: Notation) -> Self {
        Self {
            document,
            notation,
            budget: NumberBudget::default(),
            entries: Vec::new(),
            stored: 0,
            on_repetition: "add the two up, or remove one",
        }
    }

    /// The value of `text`, which stands at `offset`.
    pub fn number(&mut self, text: &str, offset: usize) -> Result<Number> {
        let number = self.notation.parse(text, &mut self.budget);
        number.map_err(|error| self.document.locate(offset, error))
    }

    /// Stores an entry, even a zero, so that a second one at its place is noticed.
    pub fn list(&mut self, row: usize, column: usize, value: Number, offset: usize) -> Result<()> {
        self.stored += 1;
        self.document.within(&limits::ENTRIES, self.stored, offset)?;
        self.document.within(&limits::SIDE, row.max(column).saturating_add(1), offset)?;
        self.entries.push(Entry { place: (row as u32, column as u32), value, offset });
        Ok(())
    }

    /// Reads an entry of a matrix that shows every place once.
    pub fn fill(&mut self, row: usize, column: usize, text: &str, offset: usize) -> Result<()> {
        let value = self.number(text, offset)?;
        if value.0.is_zero() { Ok(()) } else { self.list(row, column, value, offset) }
    }

    /// As [`Self::finish`], for a list whose largest indices give the size if it states none.
    pub fn finish_sized(&mut self, size: Option<[usize; 2]>, mut source: Source) -> Result<Matrix> {
        let extent =
            |side: fn(&Entry) -> u32| self.entries.iter().map(side).max().map_or(0, |i| i + 1);
        let listed = [extent(|entry| entry.place.0), extent(|entry| entry.place.1)];
        let [rows, columns] = size.unwrap_or(listed.map(|lines| lines as usize));
        if size.is_none() && rows != columns {
            source.remarks.warn(format!(
                "the largest indices make the matrix {rows}x{columns}; if it is square, list a zero in \
                 its last row and column, or use Matrix Market"
            ));
        }
        self.finish(rows, columns, source)
    }

    /// Makes the stored entries a matrix. The limits carry over to the file's next matrix.
    ///
    /// Some programs add up entries at one place and others keep the last, so they are refused.
    pub fn finish(&mut self, rows: usize, columns: usize, source: Source) -> Result<Matrix> {
        let mut entries = std::mem::take(&mut self.entries);
        entries.sort_unstable_by_key(|entry| (entry.place, entry.offset));
        let repeated = entries.windows(2).filter(|pair| pair[0].place == pair[1].place);
        if let Some(pair) = repeated.min_by_key(|pair| pair[1].offset) {
            let line = self.document.line_at(pair[0].offset);
            let message = format!("line {line} already sets this entry; {}", self.on_repetition);
            return Err(self.document.invalid(pair[1].offset, message));
        }
        let triples =
            entries.into_iter().map(|e| (e.place.0 as usize, e.place.1 as usize, e.value));
        let matrix = Matrix::from_entries(rows, columns, triples);
        Ok(Matrix { source, ..matrix.map_err(|error| self.document.place(None, error))? })
    }
}
