//! The Matrix Market exchange format.

use super::document::Document;
use super::entries::MatrixBuilder;
use super::limits;
use super::numbers::Notation;
use super::words::shown;
use crate::data::{Matrix, Number};
use crate::error::Result;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Every value, column after column.
    Array,
    /// `row column value`.
    Coordinate,
    /// `row column`, with the value 1.
    Pattern,
}

/// What follows `%%MatrixMarket`, if `line` is the banner. One percent sign is enough.
pub(super) fn banner(line: &str) -> Option<&str> {
    const NAME: &str = "MatrixMarket";
    let (name, rest) =
        line.strip_prefix('%')?.trim_start_matches(['%', ' ']).split_at_checked(NAME.len())?;
    let object = rest.split_whitespace().next().unwrap_or_default();
    let is_prose = !line.starts_with("%%") && !object.eq_ignore_ascii_case("matrix");
    (name.eq_ignore_ascii_case(NAME) && !is_prose).then_some(rest)
}

pub(super) fn read(document: &Document) -> Result<Matrix> {
    let mut lines = document.text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_comment = |line: &&str| line.starts_with(['%', '#']);
    let Some(words) = lines.by_ref().take_while(is_comment).find_map(banner) else {
        let message = "expected a first line such as `%%MatrixMarket matrix coordinate real \
                       general`; a bare list of entries is --input-format entries";
        return Err(document.invalid(0, message));
    };
    let (layout, symmetry) = qualifiers(document, words)?;
    let mut lines = lines.filter(|line| !is_comment(line));
    let size_line = lines.next().unwrap_or(&document.text[document.text.len()..]);
    let mut entries = MatrixBuilder::new(document, Notation::stated(&document.options));
    if symmetry != Symmetry::General {
        entries.on_repetition = "list each entry once and in one triangle, or declare `general`";
    }
    let mut reader = Reader { document, layout, symmetry, rows: 0, columns: 0, entries };
    let announced = reader.size(size_line)?;

    let found = lines.clone().count();
    if found != announced {
        let message = format!("this line announces {announced} entries, but {found} follow");
        return Err(document.invalid_at(size_line, message));
    }
    if layout == Layout::Array {
        reader.array(lines)?;
    } else {
        lines.try_for_each(|line| reader.coordinate(line))?;
    }
    let source = document.source_as(match symmetry {
        Symmetry::General => "Matrix Market",
        Symmetry::Symmetric => "Matrix Market, symmetric",
        Symmetry::Skew => "Matrix Market, skew-symmetric",
    });
    reader.entries.finish(reader.rows, reader.columns, source)
}

fn qualifiers(document: &Document, words: &str) -> Result<(Layout, Symmetry)> {
    let refuse = |message: &str| Err(document.invalid(document.offset_of(words), message));
    let lower: Vec<_> = words.split_whitespace().take(5).map(str::to_ascii_lowercase).collect();
    let ["matrix", layout, field, symmetry] =
        lower.iter().map(String::as_str).collect::<Vec<_>>()[..]
    else {
        return refuse("expected four words here, such as `matrix coordinate real general`");
    };
    let symmetry = match symmetry {
        "general" => Symmetry::General,
        "symmetric" | "hermitian" => Symmetry::Symmetric,
        "skew-symmetric" => Symmetry::Skew,
        _ => return refuse("the symmetry must be general, symmetric or skew-symmetric"),
    };
    let has_values = match field {
        "real" | "double" | "integer" | "unsigned-integer" => true,
        "pattern" => false,
        "complex" => return refuse("complex matrices are not supported"),
        _ => return refuse("the field must be real, integer or pattern"),
    };
    match (layout, has_values) {
        ("array", true) => Ok((Layout::Array, symmetry)),
        ("coordinate", true) => Ok((Layout::Coordinate, symmetry)),
        ("coordinate", false) if symmetry != Symmetry::Skew => Ok((Layout::Pattern, symmetry)),
        ("array" | "coordinate", _) => {
            refuse("a pattern can be neither an array nor skew-symmetric")
        }
        _ => refuse("the layout must be coordinate or array"),
    }
}

struct Reader<'a> {
    document: &'a Document,
    layout: Layout,
    symmetry: Symmetry,
    rows: usize,
    columns: usize,
    entries: MatrixBuilder<'a>,
}

impl<'a> Reader<'a> {
    /// Splits a line that must have one field for each of `names`.
    fn fields(&self, line: &'a str, names: &[&str]) -> Result<Vec<&'a str>> {
        let fields: Vec<_> = line.split_whitespace().take(names.len() + 1).collect();
        if fields.len() != names.len() {
            let message = format!("expected `{}`, but found {}", names.join(" "), shown(line));
            return Err(self.document.invalid_at(line, message));
        }
        Ok(fields)
    }

    /// Reads the size line, and returns how many lines of entries must follow.
    fn size(&mut self, line: &'a str) -> Result<usize> {
        let names =
            &["rows", "columns", "entries"][..if self.layout == Layout::Array { 2 } else { 3 }];
        let fields = self.fields(line, names)?;
        let (rows, columns) =
            (self.document.whole_number(fields[0])?, self.document.whole_number(fields[1])?);
        self.document.within(&limits::SIDE, rows.max(columns), self.document.offset_of(line))?;
        if self.symmetry != Symmetry::General && rows != columns {
            return Err(self
                .document
                .invalid_at(line, "a symmetric or skew-symmetric matrix must be square"));
        }
        (self.rows, self.columns) = (rows, columns);
        Ok(match (fields.get(2), self.symmetry) {
            (Some(entries), _) => self.document.whole_number(entries)?,
            (None, Symmetry::General) => rows.saturating_mul(columns),
            (None, Symmetry::Symmetric) => rows.saturating_mul(rows + 1) / 2,
            (None, Symmetry::Skew) => rows.saturating_mul(rows.saturating_sub(1)) / 2,
        })
    }

    fn array(&mut self, lines: impl Iterator<Item = &'a str>) -> Result<()> {
        let (rows, symmetry) = (self.rows, self.symmetry);
        let places = (0..self.columns).flat_map(|column| {
            let first_row = match symmetry {
                Symmetry::General => 0,
                Symmetry::Symmetric => column,
                Symmetry::Skew => column + 1,
            };
            (first_row..rows).map(move |row| (row, column))
        });
        for (line, (row, column)) in lines.zip(places) {
            let value = self.entries.number(line, self.document.offset_of(line))?;
            if !value.0.is_zero() {
                self.store(row, column, value, line)?;
            }
        }
        Ok(())
    }

    fn coordinate(&mut self, line: &'a str) -> Result<()> {
        let names =
            &["row", "column", "value"][..if self.layout == Layout::Pattern { 2 } else { 3 }];
        let fields = self.fields(line, names)?;
        let (row, column) =
            (self.document.whole_number(fields[0])?, self.document.whole_number(fields[1])?);
        let (rows, columns) = (self.rows, self.columns);
        if !(1..=rows).contains(&row) || !(1..=columns).contains(&column) {
            let message = format!(
                "the entry ({row}, {column}) lies outside the {rows}x{columns} matrix, whose rows \
                 and columns count from 1"
            );
            return Err(self.document.invalid_at(line, message));
        }
        let value = match fields.get(2) {
            Some(value) => self.entries.number(value, self.document.offset_of(value))?,
            None => Number::from(1),
        };
        self.store(row - 1, column - 1, value, line)
    }

    /// Either triangle may be listed. A pair that is in both counts as a repeated entry.
    fn store(&mut self, row: usize, column: usize, value: Number, line: &str) -> Result<()> {
        let offset = self.document.offset_of(line);
        match self.symmetry {
            Symmetry::Skew if row == column && !value.0.is_zero() => {
                return Err(self
                    .document
                    .invalid_at(line, "a skew-symmetric matrix has a zero diagonal"));
            }
            Symmetry::Skew if row != column => {
                self.entries.list(column, row, Number(-&value.0), offset)?
            }
            Symmetry::Symmetric if row != column => {
                self.entries.list(column, row, value.clone(), offset)?
            }
            _ => {}
        }
        self.entries.list(row, column, value, offset)
    }
}
