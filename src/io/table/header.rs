//! Finds the header of a list of edges or entries, and the title above it.

use std::borrow::Cow;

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

/// The one pair of names that differ only as `stop1` and `stop2`, or `from_id` and `to_id`, do.
pub(super) fn paired_ends(names: &[Cow<str>]) -> Option<[usize; 2]> {
    const SEARCHED_COLUMNS: usize = 50;
    let names: Vec<_> =
        names.iter().take(SEARCHED_COLUMNS).map(|name| name.to_lowercase()).collect();
    let pair = |partner: &dyn Fn(&str) -> Option<String>| {
        let position = |name: String| names.iter().position(|other| *other == name);
        let mut pairs = (0..names.len()).filter_map(|a| Some([a, position(partner(&names[a])?)?]));
        pairs.next().filter(|_| pairs.next().is_none())
    };
    let by_prefix =
        |[a, b]: &[&str; 2]| pair(&|name| Some(format!("{b}{}", name.strip_prefix(a)?)));
    let by_suffix = |[a, b]: [&str; 2]| pair(&|name| Some(format!("{}{b}", name.strip_suffix(a)?)));
    let suffixes = [["1", "2"], ["_a", "_b"], [" a", " b"]];
    END_NAMES.iter().find_map(by_prefix).or_else(|| suffixes.into_iter().find_map(by_suffix))
}

/// The first row near the top that is made of known column names.
pub(super) fn recognized(table: Table) -> Option<usize> {
    let options = &table.document.options;
    let asked_for = [&options.color_attr, &options.weight_attr].into_iter().flatten();
    let attributes: Vec<_> = asked_for.map(String::as_str).chain(ATTRIBUTE_NAMES).collect();
    table.rows.iter().take(HEAD_ROWS).position(|row| {
        if row.iter().any(|&cell| table.is_numeric(cell)) {
            return false;
        }
        let has_ends = named_ends(table, row).is_some();
        let has_attribute = row.iter().filter(|cell| !cell.is_empty()).count() > 2
            && row.iter().any(|&cell| is_one_of(&table.text(cell), &attributes));
        // One known word may be a vertex or a color, unless the row touches no other.
        has_ends && has_attribute
            || is_one_of(&table.field(row, 2), &["color", "colour", "weight"])
            || (has_ends || has_attribute) && !has_known_end(table, row)
    })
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
        let fits = title.len() == row.len() && named_ends(table, row).is_none();
        let is_edge = !is_title(&title) && (fits || has_known_end(table, title));
        let may_be_vertex = !is_header && !table.field(title, 0).contains(' ');
        if stated.is_none() && (is_edge || may_be_vertex) {
            let message = "this row may be a title or data; remove it, or say with \
                           --header whether a header follows";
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
