//! Matrices that show every entry, with or without a title and labels around them.

use super::split::{Cell, Row};
use super::{HEAD_ROWS, Table};
use crate::data::{Matrix, Remarks, Source};
use crate::error::Result;
use crate::io::document::is_one_of;
use crate::io::entries::{MatrixBuilder, whole_number};

/// What people call a column of row labels.
const CORNER_NAMES: [&str; 8] = ["", "id", "index", "row", "name", "label", "node", "vertex"];

/// Where the numbers are in a table.
pub(super) struct Frame<'a> {
    pub header: Option<Row<'a>>,
    pub body: Table<'a>,
    pub has_row_labels: bool,
    titles: usize,
}

pub(super) fn read(table: Table, mut source: Source) -> Result<Matrix> {
    let frame = Frame::find(table)?;
    table.note_title(frame.titles, &mut source.remarks);
    frame.review(&mut source.remarks)?;
    if let Some(header) = frame.header {
        source
            .remarks
            .note(format!("{} was read as column labels (--header)", table.describe(header)));
    }
    if let Some(comment) =
        table.comments.iter().find(|row| row[1..].iter().all(|&cell| table.is_numeric(cell)))
    {
        source.remarks.warn(format!("{} was skipped as a comment", table.describe(comment)));
    }
    let (height, width) = (frame.body.rows.len(), frame.body.rows[0].len());
    if height > 1 && width == 1 {
        source.remarks.warn(format!(
            "the table was read as a {height}x1 matrix; entries need spaces, commas or --delimiter between them"
        ));
    }
    numbers(frame.body, frame.has_row_labels, source)
}

/// Reads rows that hold nothing but numbers, after a label if `has_row_labels`.
pub(super) fn numbers(body: Table, has_row_labels: bool, mut source: Source) -> Result<Matrix> {
    let (first, width) = (usize::from(has_row_labels), body.rows[0].len());
    if has_row_labels {
        source.remarks.note("the first column was read as row labels");
    }
    let cells = body.rows.iter().flat_map(|row| &row[first..]).copied();
    let mut entries = MatrixBuilder::new(body.document, body.notation(cells, &mut source)?);
    for (i, row) in body.rows.iter().enumerate() {
        if row.len() != width {
            return Err(body.ragged(row, width, "the first row of numbers"));
        }
        for (j, &cell) in row[first..].iter().enumerate() {
            if cell.is_empty() {
                return Err(body.invalid(cell, "this entry is empty; write 0 for a zero"));
            }
            entries.fill(i, j, &body.text(cell), cell.offset())?;
        }
    }
    entries.finish(body.rows.len(), width - first, source)
}

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ...
pub(super) fn counts_up(table: Table, cells: impl Iterator<Item = Cell> + Clone) -> bool {
    let from = |base: usize| {
        cells.clone().zip(base..).all(|(cell, n)| whole_number(&table.text(cell)) == Some(n))
    };
    from(0) || from(1)
}

pub(super) fn first_column<'a>(table: Table<'a>) -> impl Iterator<Item = Cell> + Clone + 'a {
    table.rows.iter().map(|row| row[0])
}

impl<'a> Frame<'a> {
    pub fn find(table: Table<'a>) -> Result<Self> {
        let stated = table.document.options.header;
        // A row with a number after its first field is data: a typing error must not hide it.
        let is_text = |row: &&Row| {
            let is_short = row.len() + 1 < table.rows[table.rows.len() - 1].len();
            let is_narrow_title = is_short && table.is_label(row[0]);
            is_narrow_title || row.iter().all(|&cell| !table.is_numeric(cell))
        };
        let above = table.rows.iter().take(HEAD_ROWS).take_while(is_text).count();
        if above == table.rows.len() {
            return Err(table.invalid(table.rows[0][0], "expected a matrix, but found no numbers"));
        }
        let (first, below) = (table.rows[above], table.starting_at(above + 1));
        // R leaves out the corner above the row labels.
        let header_widths = first.len().saturating_sub(1).max(2).min(first.len())..=first.len();
        let has_text_header = above > 0 && header_widths.contains(&table.rows[above - 1].len());
        let header = match stated {
            Some(false) => None,
            _ if has_text_header => Some(above - 1),
            _ if below.rows.is_empty() => None,
            Some(true) => Some(above),
            None => is_numeric_header(first, below).then_some(above),
        };
        let titles = header.unwrap_or(above);
        let body = table.starting_at(header.map_or(above, |header| header + 1));
        // What is skipped as a title must not be a header or a row with gaps.
        let last_is_labeled = table.is_label(table.rows[table.rows.len() - 1][0]);
        let is_doubtful = |title: &&Row| {
            let is_wider = table.delimiter != ' ' && title.len() > first.len();
            let is_full = title.len() > 1 && (header_widths.contains(&title.len()) || is_wider);
            let has_numbers = title.iter().any(|&cell| table.is_numeric(cell));
            is_full || has_numbers && last_is_labeled && header.is_none() || stated == Some(false)
        };
        if let Some(title) = table.rows[..titles].iter().find(is_doubtful) {
            let message = "this row fits the matrix below it neither as a title, nor as its \
                           header, nor as a row; check for empty entries, and see --header";
            return Err(table.invalid(title[0], message));
        }
        let header = header.map(|header| table.rows[header]);
        let has_row_labels = body.rows[0].len() > 1
            && (first_column(body).all(|cell| body.is_label(cell))
                || header.is_some_and(|header| heads_row_labels(header, body)));
        Ok(Self { header, body, has_row_labels, titles })
    }

    /// Refuses, or warns of, numbers that may be labels or totals.
    fn review(&self, remarks: &mut Remarks) -> Result<()> {
        let Self { header, body, has_row_labels, .. } = *self;
        let (first, last) = (body.rows[0], body.rows[body.rows.len() - 1]);
        let margins = header.and_then(|header| header.last()).into_iter().chain(last.first());
        let is_total = |cell: &&Cell| {
            is_one_of(&body.text(**cell), &["total", "totals", "sum", "grand total"])
        };
        if let Some(&cell) = margins.into_iter().find(is_total) {
            return Err(
                body.invalid(cell, "totals would count as entries of the matrix; remove them")
            );
        }
        if let Some(header) =
            header.filter(|header| !(header.len()..=header.len() + 1).contains(&first.len()))
        {
            return Err(body.ragged(first, header.len(), "the header"));
        }
        let (height, width) = (body.rows.len(), first.len() - usize::from(has_row_labels));
        let may_be_header = header.is_none() && body.document.options.header.is_none() && width > 1;
        if may_be_header && counts_up(body, first[first.len() - width..].iter().copied()) {
            // pandas numbers the columns from 0 unless it is told not to.
            if body.field(first, 0) == "0" && width > 2 && height != width {
                let message = "this row may be entries or column numbers; say which with \
                               --header no or --header yes";
                return Err(body.invalid(first[0], message));
            } else if height == width + 1 {
                remarks.warn(
                    "the first row was read as entries; if it numbers the columns, use \
                     --header yes",
                );
            }
        }
        if !has_row_labels
            && width == height + 1
            && height > 1
            && counts_up(body, first_column(body))
        {
            remarks.warn("the first column was read as entries; if it numbers the rows, remove it");
        }
        Ok(())
    }
}

/// Whether a first row of numbers labels the columns, as in `,0,1,2`.
fn is_numeric_header(row: Row, below: Table) -> bool {
    let corner = usize::from(row.len() == below.rows[0].len());
    let labels = row[corner..].iter().copied();
    let mirrors_rows = names_the_rows(&row[corner..], below);
    let rows_have_names = first_column(below).all(|cell| below.is_label(cell));
    let rows_are_labeled = rows_have_names || counts_up(below, first_column(below));
    if corner == 0 {
        return row.len() + 1 == below.rows[0].len()
            && row.len() > 1
            && rows_are_labeled
            && counts_up(below, labels);
    }
    if row[0].is_empty() {
        return mirrors_rows || rows_have_names || rows_are_labeled && counts_up(below, labels);
    }
    below.is_label(row[0]) && (mirrors_rows || is_corner(below, row[0]) && rows_are_labeled)
}

/// Whether the columns have the same labels as the rows.
pub(super) fn names_the_rows(labels: Row, body: Table) -> bool {
    labels.iter().map(|&cell| body.text(cell)).eq(first_column(body).map(|cell| body.text(cell)))
}

fn is_corner(table: Table, cell: Cell) -> bool {
    let text = table.text(cell);
    is_one_of(&text, &CORNER_NAMES) || text.contains(['\\', '/']) && table.is_label(cell)
}

/// Whether the header shows that a first column of numbers holds labels.
fn heads_row_labels(header: Row, body: Table) -> bool {
    let mirrors_rows = names_the_rows(&header[1..], body);
    // A title can be one field short by chance, so the numbers must look like labels too.
    let lacks_corner =
        header.len() + 1 == body.rows[0].len() && counts_up(body, first_column(body));
    lacks_corner || is_corner(body, header[0]) || mirrors_rows
}
