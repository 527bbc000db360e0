//! Matrices as lists of `row column [value]`.

use super::Table;
use super::header::{self, List};
use super::split::{Cell, Row};
use crate::data::{Matrix, Number, Source};
use crate::error::Result;
use crate::io::document::{is_one_of, shown};
use crate::io::entries::{MatrixBuilder, whole_number};

pub(super) fn read(table: Table, mut source: Source) -> Result<Matrix> {
    let List { header, mut body } = header::find(table, &mut source.remarks)?;
    let mut size = header.and_then(|header| size_line(body, header));
    if header.is_none() && table.document.options.header.is_none() {
        let (first, rest) = (body.rows[0], body.starting_at(1));
        size = size_line(rest, first);
        if size.is_some() && rest.width() == first.len() {
            let message = "this row may be an entry or the size of the matrix; \
                           --header yes reads it as the size, and --header no as an entry";
            return Err(table.invalid(first[0], message));
        }
        body = if size.is_some() { rest } else { body };
    }
    let names = header.filter(|_| size.is_none());
    let width = names.or(body.rows.first().copied()).map_or(2, |row| row.len());
    let named_ends = names.and_then(|names| header::named_ends(table, names));
    let ends = named_ends.unwrap_or([0, 1]);
    let is_value =
        |&cell: &Cell| is_one_of(&table.text(cell), &["value", "val", "entry", "weight"]);
    let named_value = names.and_then(|names| names.iter().position(is_value));
    let has_names = named_value.is_some() && named_ends.is_some();
    if width < 2 || width > 3 && !has_names {
        let message = "expected the columns `row column` or `row column value`";
        return Err(table.invalid(names.unwrap_or(table.rows[0])[0], message));
    }
    let is_unnamed = |column: usize| names.is_some_and(|names| names[column].is_empty());
    let other_column = (0..width).find(|&column| !ends.contains(&column) && !is_unnamed(column));
    let value_column = if has_names { named_value } else { other_column };
    let places =
        body.rows.iter().map(|row| place(body, row, width, ends)).collect::<Result<Vec<_>>>()?;

    let base = usize::from(places.iter().all(|place| !place.contains(&0)));
    let extent =
        |side: usize| places.iter().map(|place| (place[side] - base).saturating_add(1)).max();
    let listed = [extent(0).unwrap_or(0), extent(1).unwrap_or(0)];
    let [rows, columns] = size.unwrap_or(listed);
    let values = body.rows.iter().filter_map(|row| Some(row[value_column?]));
    let mut entries = MatrixBuilder::new(table.document, body.notation(values, &mut source)?);
    entries.on_repetition =
        "add the two up, remove one, or use --input-format dense for a full matrix";
    for (row, [i, j]) in body.rows.iter().zip(places) {
        let value = match value_column.map(|column| row[column]) {
            Some(cell) => entries.number(&body.text(cell), cell.offset())?,
            None => Number::from(1),
        };
        entries.list(i - base, j - base, value, row[0].offset())?;
    }
    source.remarks.note(format!(
        "the rows were read as `row column{}` entries of a {rows}x{columns} matrix, counted from \
         {base} and not mirrored; --input-format dense reads them as the matrix itself",
        if value_column.is_some() { " value" } else { "" }
    ));
    if size.is_none() && rows != columns {
        source.remarks.warn(format!(
            "the largest indices make the matrix {rows}x{columns}; if it is square, list a zero in \
             its last row and column, or use Matrix Market"
        ));
    }
    entries.finish(rows, columns, source)
}

fn place(table: Table, row: Row, width: usize, ends: [usize; 2]) -> Result<[usize; 2]> {
    if row.len() != width {
        return Err(table.ragged(row, width, "the first row"));
    }
    let [i, j] = ends.map(|column| {
        let text = table.text(row[column]);
        whole_number(&text).ok_or_else(|| {
            table.invalid(
                row[column],
                format!("{} is not the number of a row or column", shown(&text)),
            )
        })
    });
    Ok([i?, j?])
}

/// The size, if `row` is `rows columns entries` and fits the entries in `body`.
pub(super) fn size_line(body: Table, row: Row) -> Option<[usize; 2]> {
    let number = |row: Row, column| whole_number(&body.field(row, column));
    let size = [number(row, 0)?, number(row, 1)?];
    let fits =
        |entry: &Row| (0..2).all(|side| number(entry, side).is_some_and(|i| i <= size[side]));
    let counts_rows = row.len() == 3 && number(row, 2)? == body.rows.len();
    (counts_rows && body.rows.iter().all(fits)).then_some(size)
}
