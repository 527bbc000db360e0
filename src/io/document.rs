//! The text of one file, and errors that point into it.

use std::fmt::Display;
use std::io::Read;

use super::limits::Limit;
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
    pub fn load(name: &str, bytes: impl Read, options: &ReadOptions) -> Result<Self> {
        let mut source = Source { file: Some(name.to_owned()), ..Source::default() };
        let text = decode::text(bytes, options.encoding.as_deref(), &mut source)?;
        Ok(Self { text, options: options.clone(), source })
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
}

/// The line and column of a byte offset. This scans the text; use a [`Cursor`] for many offsets.
pub(super) fn position(text: &str, offset: usize) -> Position {
    let mut cursor = Cursor::START;
    cursor.advance(text, offset)
}

/// Turns rising byte offsets into positions in one pass over the text.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    offset: usize,
    position: Position,
}

impl Cursor {
    pub const START: Self = Self { offset: 0, position: Position { line: 1, column: 1 } };

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn advance(&mut self, text: &str, offset: usize) -> Position {
        let offset = offset.clamp(self.offset, text.len());
        for &byte in &text.as_bytes()[self.offset..offset] {
            let continues_character = byte & 0xC0 == 0x80;
            if byte == b'\n' {
                self.position = Position { line: self.position.line + 1, column: 1 };
            } else if !continues_character {
                self.position.column += 1;
            }
        }
        self.offset = offset;
        self.position
    }
}

/// Text from the file as a message shows it: quoted, and cut if long.
pub(super) fn shown(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// Whether `text` is one of `words`, in any letter case.
pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}
