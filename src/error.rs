//! The one error type.

use std::fmt;

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the options are wrong.
    Invalid,
    /// The request is sound but over a limit of size, memory or time.
    OutOfReach,
    /// The observer stopped the run before there was anything to report.
    Interrupted,
}

/// A failure, with a message that names the place, the cause and what helps.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A line and a column in a text, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: u32,
    pub column: u32,
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    pub(crate) fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn out_of_reach(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::OutOfReach, message)
    }

    pub(crate) fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    /// Puts `file:line:column: ` before the message, as far as those are known.
    pub(crate) fn at(self, file: Option<&str>, position: Option<Position>) -> Self {
        let place = match (file, position) {
            (Some(file), Some(at)) => format!("{file}:{}:{}", at.line, at.column),
            (None, Some(at)) => format!("line {}, column {}", at.line, at.column),
            (Some(file), None) => file.to_owned(),
            (None, None) => return self,
        };
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}
