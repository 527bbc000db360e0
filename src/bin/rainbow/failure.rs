//! Why the command stops early, and the exit code that says so.

use std::fmt::Display;
use std::io;

use rainbow_count::{Error, ErrorKind};

use crate::signals;

const UNWRITTEN: u8 = 1;
const INVALID: u8 = 2;
const OUT_OF_REACH: u8 = 3;
const INTERRUPTED: u8 = 130;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub struct Failure {
    pub code: u8,
    pub message: Option<String>,
}

impl Failure {
    fn new(code: u8, message: impl Display) -> Self {
        Self { code, message: Some(message.to_string()) }
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::new(INVALID, message)
    }

    pub fn out_of_reach(message: impl Display) -> Self {
        Self::new(OUT_OF_REACH, message)
    }

    pub fn interrupted() -> Self {
        Self::new(signals::received().unwrap_or(INTERRUPTED), "interrupted")
    }

    pub fn unwritten(what: impl Display, cause: impl Display) -> Self {
        Self::new(UNWRITTEN, format!("cannot write {what}: {cause}"))
    }

    /// Standard output failed. A reader that has had enough, such as `head`, is no fault.
    pub fn of_output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self { code: 0, message: None },
            _ => Self::unwritten("the result", cause),
        }
    }

    pub fn prefixed(self, prefix: &str) -> Self {
        Self { message: self.message.map(|message| format!("{prefix}{message}")), ..self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::OutOfReach => Self::out_of_reach(error),
            ErrorKind::Interrupted => Self::interrupted(),
            _ => Self::invalid(error),
        }
    }
}
