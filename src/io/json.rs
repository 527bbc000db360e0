//! JSON: a matrix as a list of rows, colored columns, or the matrices of a mixed discriminant.
//!
//! Values stay slices of the text until they are used, which keeps every digit and every place.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::document::{Document, is_one_of, shown};
use super::entries::MatrixBuilder;
use super::limits;
use super::numbers::Notation;
use crate::data::{Columns, Input, Matrix, Source};
use crate::error::{Error, Result};

const SHAPES: &str =
    r#"a list of rows, {"columns": [...], "colors": [...]} or {"matrices": [...]}"#;

type Members<'a> = Vec<(String, &'a RawValue)>;

pub(super) fn read(document: &Document) -> Result<Input> {
    let commas = document.text.bytes().filter(|&byte| byte == b',').count();
    document.within(&limits::FIELDS, commas, 0)?;
    let root: &RawValue =
        serde_json::from_str(&document.text).map_err(|cause| syntax_error(document, &cause))?;
    let entries = MatrixBuilder::new(document, Notation::PLAIN);
    let mut reader = Reader { document, entries, source: document.source.clone() };
    let brackets = root.get().chars().filter(|c| !c.is_whitespace()).take_while(|&c| c == '[');
    match brackets.count() {
        0 => reader.object(root),
        1 | 2 => reader.matrix(root, Lists::Rows).map(Input::Matrix),
        _ => reader.matrices(root),
    }
}

fn syntax_error(document: &Document, cause: &serde_json::Error) -> Error {
    let lines_before = document.text.split_inclusive('\n').take(cause.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + cause.column().saturating_sub(1);
    let message = cause.to_string();
    let message = message.split(" at line ").next().unwrap_or_default();
    document.invalid(offset, format!("this is not valid JSON: {message}"))
}

/// What the inner lists of a matrix are.
#[derive(Clone, Copy)]
enum Lists {
    Rows,
    Columns,
}

struct Reader<'a> {
    document: &'a Document,
    entries: MatrixBuilder<'a>,
    source: Source,
}

impl<'a> Reader<'a> {
    fn offset(&self, value: &RawValue) -> usize {
        self.document.offset_of(value.get())
    }

    fn expected(&self, wanted: &str, value: &RawValue) -> Error {
        let message = format!("expected {wanted}, but found {}", shown(value.get()));
        self.document.invalid(self.offset(value), message)
    }

    fn list(&self, value: &'a RawValue, wanted: &str) -> Result<Vec<&'a RawValue>> {
        serde_json::from_str(value.get()).map_err(|_| self.expected(wanted, value))
    }

    /// The text of a string, or the digits of a number.
    fn scalar(&self, value: &'a RawValue, wanted: &str) -> Result<Cow<'a, str>> {
        if value.get().starts_with(|c: char| c.is_ascii_digit() || c == '-') {
            return Ok(value.get().into());
        }
        serde_json::from_str(value.get()).map(Cow::Owned).map_err(|_| self.expected(wanted, value))
    }

    fn object(&mut self, root: &'a RawValue) -> Result<Input> {
        let members = serde_json::Deserializer::from_str(root.get()).deserialize_map(InOrder);
        let mut members = members.map_err(|_| self.expected(SHAPES, root))?;
        let matrices = self.take(&mut members, &["matrices"])?;
        let matrix = self.take(&mut members, &["matrix"])?;
        let columns = self.take(&mut members, &["columns"])?;
        let colors = self.take(&mut members, &["colors", "colours"])?;
        if !members.is_empty() {
            let names: Vec<_> = members.iter().take(5).map(|member| shown(&member.0)).collect();
            self.source.remarks.warn(format!("other keys were ignored: {}", names.join(", ")));
        }
        match (matrices, matrix, columns, colors) {
            (Some(matrices), None, None, None) => self.matrices(matrices),
            (None, Some(matrix), None, None) => self.matrix(matrix, Lists::Rows).map(Input::Matrix),
            (None, None, Some(columns), Some(colors)) => self.columns(columns, colors),
            _ => Err(self.expected(SHAPES, root)),
        }
    }

    /// Removes the one member that has any of these names.
    fn take(&self, members: &mut Members<'a>, names: &[&str]) -> Result<Option<&'a RawValue>> {
        let mut found = members.extract_if(.., |member| is_one_of(member.0.trim(), names));
        match (found.next(), found.next()) {
            (_, Some((name, again))) => {
                Err(self.document.invalid(self.offset(again), format!("{name:?} is given twice")))
            }
            (first, None) => Ok(first.map(|member| member.1)),
        }
    }

    fn matrix(&mut self, value: &'a RawValue, lists: Lists) -> Result<Matrix> {
        let outer = self.list(value, "a list of lists of numbers")?;
        let mut length = None;
        for (i, &list) in outer.iter().enumerate() {
            let inner = self.list(list, "a list of numbers")?;
            let first = *length.get_or_insert(inner.len());
            if inner.len() != first {
                let message =
                    format!("this list has {} entries, but the first has {first}", inner.len());
                return Err(self.document.invalid(self.offset(list), message));
            }
            for (j, entry) in inner.into_iter().enumerate() {
                let (row, column) = lists.orient(i, j);
                let text = self.scalar(entry, "a number")?;
                self.entries.fill(row, column, &text, self.offset(entry))?;
            }
        }
        let (rows, columns) = lists.orient(outer.len(), length.unwrap_or(0));
        self.entries.finish(rows, columns, self.source.clone())
    }

    fn matrices(&mut self, value: &'a RawValue) -> Result<Input> {
        let list = self.list(value, "a list of matrices")?;
        self.document.within(&limits::OBJECTS, list.len(), self.offset(value))?;
        let matrices = list.into_iter().map(|matrix| self.matrix(matrix, Lists::Rows));
        matrices.collect::<Result<_>>().map(Input::Matrices)
    }

    fn columns(&mut self, columns: &'a RawValue, colors: &'a RawValue) -> Result<Input> {
        let matrix = self.matrix(columns, Lists::Columns)?;
        let names =
            self.list(colors, "a list of colors")?.into_iter().map(|color| match color.get() {
                "null" => Ok(None),
                _ => self
                    .scalar(color, "a color or null")
                    .map(|name| Some(name).filter(|n| !n.is_empty())),
            });
        let columns = Columns::new(matrix, names.collect::<Result<Vec<_>>>()?);
        columns
            .map(Input::Columns)
            .map_err(|error| self.document.locate(self.offset(colors), error))
    }
}

impl Lists {
    fn orient(self, outer: usize, inner: usize) -> (usize, usize) {
        match self {
            Self::Rows => (outer, inner),
            Self::Columns => (inner, outer),
        }
    }
}

/// Collects an object's members. A map would hide a repeated key.
struct InOrder;

impl<'a> Visitor<'a> for InOrder {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> std::result::Result<Members<'a>, M::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
