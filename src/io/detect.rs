//! Recognizes a format from the start of the text.

use super::InputFormat;
use super::document::Document;
use crate::error::Result;

pub(super) fn format(_document: &Document) -> Result<InputFormat> {
    Ok(InputFormat::Dot)
}
