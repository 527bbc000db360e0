//! JSON: matrices, colored columns, and graphs as networkx writes them.

mod graphs;
mod matrices;
mod values;

use serde_json::value::RawValue;
use values::Json;

use super::document::Document;
use super::limits;
use crate::data::Input;
use crate::error::{Error, Result};

pub(super) fn read(document: &Document) -> Result<Input> {
    let commas = document.text.bytes().filter(|&byte| byte == b',').count();
    document.within(&limits::FIELDS, commas, 0)?;
    let root: &RawValue =
        serde_json::from_str(&document.text).map_err(|cause| syntax_error(document, &cause))?;
    let json = Json { document };
    let mut marks = root.get().chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('['), Some('{')) => graphs::of_records(json, root).map(Input::Graph),
        (Some('['), _) => matrices::of_lists(json, root),
        _ => {
            let members = json.object(root, matrices::SHAPES)?;
            match graphs::is_graph(&members) {
                true => graphs::of_object(json, root, members).map(Input::Graph),
                false => matrices::of_object(json, root, members),
            }
        }
    }
}

/// Whether the text is JSON to the letter, and not just a list as some program prints it.
pub(super) fn is_valid(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

/// Python writes a missing attribute as `NaN`, which JSON lacks. An empty string keeps its place.
pub(super) fn blank_out_nans(text: &mut String) {
    if !text.contains("NaN") || !text.contains("\"nodes\"") {
        return;
    }
    let (mut bytes, mut is_quoted, mut at) = (std::mem::take(text).into_bytes(), false, 0);
    while at < bytes.len() {
        match bytes[at..] {
            [b'\\', ..] => at += 1,
            [b'"', ..] => is_quoted = !is_quoted,
            [b'N', b'a', b'N', ..] if !is_quoted => {
                bytes[at..at + 3].copy_from_slice(b"\"\" ");
                at += 2;
            }
            _ => {}
        }
        at += 1;
    }
    *text = String::from_utf8(bytes).expect("only ASCII was replaced");
}

fn syntax_error(document: &Document, cause: &serde_json::Error) -> Error {
    let lines_before = document.text.split_inclusive('\n').take(cause.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + cause.column().saturating_sub(1);
    let message = cause.to_string();
    let message = message.split(" at line ").next().unwrap_or_default();
    document.invalid(offset, format!("this is not valid JSON: {message}"))
}
