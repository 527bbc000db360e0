//! From byte offsets to lines and columns.

use crate::error::Position;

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
