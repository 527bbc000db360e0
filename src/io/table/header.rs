//! Finds the header of a list of edges or entries, and the title above it.

use super::split::Row;
use super::{HEAD_ROWS, Table};
use crate::data::{ProblemKind, Remarks};
use crate::error::Result;
use crate::io::document::is_one_of;

/// Names of the two end columns that are unlikely to be the names of vertices.
const END_NAMES: [[&str; 2]; 14] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["tail", "head"],
    ["origin", "destination"],
    ["fromnodeid", "tonodeid"],
    ["row", "column"],
    ["row", "col"],
    ["rows", "cols"],
    ["rows", "columns"],
];

/// Names of other columns that are unlikely to be colors.
pub(super) const ATTRIBUTE_NAMES: [&str; 10] =
    ["color", "colour", "weight", "cost", "length", "value", "label", "type", "id", "key"];

/// A list without its title.
pub(super) struct List<'a> {
    pub header: Option<Row<'a>>,
    pub body: Table<'a>,
}

/// The columns that `row` names as the two ends.
pub(super) fn named_ends(table: Table, row: Row) -> Option<[usize; 2]> {
    let find = |name| row.iter().position(|&cell| is_one_of(&table.text(cell), &[name]));
    END_NAMES.iter().find_map(|[a, b]| Some([find(*a)?, find(*b)?]))
}

/// The first row near the top that is made of known column names.
pub(super) fn recognized(table: Table) -> Option<usize> {
    (0..table.rows.len().min(HEAD_ROWS)).find(|&index| {
        let (row, below) = (table.rows[index], table.starting_at(index + 1));
        names_attribute(below, row)
            || named_ends(table, row).is_some() && !has_known_end(below, row)
    })
}

fn names_attribute(below: Table, row: Row) -> bool {
    let options = &below.document.options;
    let asked_for = [&options.color_attr, &options.weight_attr].into_iter().flatten();
    let names: Vec<_> = asked_for.map(String::as_str).chain(ATTRIBUTE_NAMES).collect();
    let filled = row.iter().filter(|cell| !cell.is_empty());
    if filled.count() < 3 || row.iter().any(|&cell| below.is_numeric(cell)) {
        return false;
    }
    let third_is_plain = is_one_of(&below.field(row, 2), &["color", "colour", "weight"]);
    // A rarer word may be a vertex or a color, so it needs more evidence.
    third_is_plain
        || row.iter().any(|&cell| is_one_of(&below.text(cell), &names))
            && (named_ends(below, row).is_some() || !has_known_end(below, row))
}

/// Whether either of the first two fields of `row` is an end in a different row of `table`.
fn has_known_end(table: Table, row: Row) -> bool {
    let ends = [table.field(row, 0), table.field(row, 1)];
    table.rows.iter().any(|other| {
        let others = [table.field(other, 0), table.field(other, 1)];
        others != ends && others.iter().any(|end| !end.is_empty() && ends.contains(end))
    })
}

pub(super) fn find<'a>(table: Table<'a>, remarks: &mut Remarks) -> Result<List<'a>> {
    let stated = table.document.options.header;
    if stated == Some(false) {
        return Ok(List { header: None, body: table });
    }
    let known = recognized(table);
    let is_title = |row: &Row| {
        let mut filled = row.iter().filter(|cell| !cell.is_empty());
        filled.next().is_some_and(|&cell| table.is_label(cell)) && filled.next().is_none()
    };
    let titles =
        table.rows.iter().take(HEAD_ROWS.min(table.rows.len() - 1)).copied().take_while(is_title);
    let first = known.unwrap_or_else(|| titles.count());
    let (row, below) = (table.rows[first], table.starting_at(first + 1));
    let is_header = known.is_some() || stated.unwrap_or_else(|| judge(below, row, remarks));

    let body = if is_header { below } else { table.starting_at(first) };
    for &title in &table.rows[..first] {
        let is_edge = !is_title(&title) && has_known_end(body, title);
        let may_be_vertex = !is_header && !table.field(title, 0).contains(' ');
        if stated.is_none() && (is_edge || may_be_vertex) {
            let message = "this row may be a title or data; remove it, or settle it with --header";
            return Err(table.invalid(title[0], message));
        }
    }
    table.note_title(first, remarks);
    if is_header && stated.is_none() && named_ends(table, row).is_none() {
        let described = table.describe(row);
        remarks.note(format!("{described} was read as a header; if it is data, use --header no"));
    }
    Ok(List { header: is_header.then_some(row), body })
}

/// Whether a first row with no known names is a header. Any doubt leaves a remark.
fn judge(below: Table, row: Row, remarks: &mut Remarks) -> bool {
    if below.rows.is_empty() {
        return false;
    }
    let described = below.describe(row);
    let as_data = format!("{described} was read as data; if it is a header, use --header yes");
    if has_known_end(below, row) {
        if named_ends(below, row).is_some() {
            remarks.warn(as_data);
        }
        return false;
    }
    let heads_numbers = |column: usize| {
        let is_number = |other: &Row| other.get(column).is_some_and(|&cell| below.is_numeric(cell));
        below.is_label(row[column]) && below.rows.iter().all(is_number)
    };
    if !row.iter().any(|&cell| below.is_numeric(cell)) && (0..row.len()).any(heads_numbers) {
        return true;
    }
    // An edge that touches no other is usual in a matching, and rules out every spanning tree.
    match below.document.options.problem {
        Some(ProblemKind::Trees) => remarks.warn(as_data),
        Some(ProblemKind::Permanent) => {}
        _ => remarks.note(as_data),
    }
    false
}
