//! The text of one file, and errors that point into it.

use std::fmt::Display;

use super::limits::Limit;
use super::position::position;
use super::words::{shown, whole_number};
use super::{ReadOptions, decode};
use crate::data::Source;
use crate::error::{Error, Position, Result};

/// Everything that a reader works from.
pub(super) struct Document {
    /// Decoded, with `\n` as the only line end.
    pub text: String,
    pub options: ReadOptions,
    /// The file's name and the remarks on its encoding, which every result starts from.
    pub source: Source,
}

impl Document {
    pub fn decode(bytes: Vec<u8>, mut source: Source, options: &ReadOptions) -> Result<Self> {
        let text = decode::text(bytes, options.encoding.as_deref(), &mut source)?;
        Ok(Self { text, options: options.clone(), source })
    }

    /// The source of an object that is being read in `format`.
    pub fn source_as(&self, format: impl Into<String>) -> Source {
        let mut source = self.source.clone();
        source.read_as(format);
        source
    }

    /// Places `error` at a position, or in the file as a whole.
    pub fn place(&self, position: Option<Position>, error: Error) -> Error {
        error.at(self.source.file.as_deref(), position)
    }

    /// Places `error` at a byte offset.
    pub fn locate(&self, offset: usize, error: Error) -> Error {
        self.place(Some(position(&self.text, offset)), error)
    }

    /// The offset of `part`, which is a slice of the text.
    pub fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// The line of a byte offset, for a message that refers to a second place.
    pub fn line_at(&self, offset: usize) -> u32 {
        position(&self.text, offset).line
    }

    /// Checks a count that was reached at `offset`.
    pub fn within(&self, limit: &Limit, count: usize, offset: usize) -> Result<()> {
        limit.check(count).map_err(|error| self.locate(offset, error))
    }

    pub fn invalid(&self, offset: usize, message: impl Display) -> Error {
        self.locate(offset, Error::invalid(message))
    }

    /// An error at `part`, which is a slice of the text.
    pub fn invalid_at(&self, part: &str, message: impl Display) -> Error {
        self.invalid(self.offset_of(part), message)
    }

    /// The count or index that `field`, a slice of the text, spells.
    pub fn whole_number(&self, field: &str) -> Result<usize> {
        whole_number(field).ok_or_else(|| {
            self.invalid_at(field, format!("{} is not a whole number", shown(field)))
        })
    }
}
