//! Edge lists: two ends in each row, and attributes in further columns.

use std::borrow::Cow;

use super::header::{self, ATTRIBUTE_NAMES, List};
use super::split::Row;
use super::{Table, dictionary, review};
use crate::data::{Graph, Source, StoredEdge};
use crate::error::{Error, Result};
use crate::io::builder::GraphBuilder;
use crate::io::document::{Cursor, is_one_of, shown};

use crate::io::limits::NumberBudget;
use crate::io::lookalikes::Likeness;
use crate::io::numbers::is_spreadsheet_error;

/// What people write between two ends. As a name, it means that the columns are off by one.
const CONNECTORS: [&str; 8] = ["--", "->", "<->", "<-", "-", "|", "=>", "→"];

/// Which column holds what.
struct Layout {
    ends: [usize; 2],
    color: Option<usize>,
    weight: Option<usize>,
    width: usize,
}

pub(super) fn read(table: Table, mut source: Source) -> Result<Graph> {
    let List { header, body } = header::find(table, &mut source.remarks)?;
    let is_dictionary =
        |row: &Row| row.len() == 3 && dictionary::opens(row[2].raw(&table.document.text));
    let has_dictionaries = header.is_none() && body.rows.iter().any(is_dictionary);
    let mut builder = GraphBuilder::new(table.document);
    (builder.graph.source, builder.likeness) = (source, Likeness::Typing);
    let layout = match header {
        Some(header) => Layout::named(body, header, &mut builder)?,
        None if has_dictionaries => Layout { ends: [0, 1], color: None, weight: None, width: 3 },
        None => Layout::numbered(body, &mut builder)?,
    };
    let weights = body.rows.iter().filter_map(|row| row.get(layout.weight?).copied());
    let notation = body.notation(weights, &mut builder.graph.source)?;

    let (mut cursor, mut budget) = (Cursor::START, NumberBudget::default());
    for &row in body.rows {
        if header.is_some_and(|header| repeats(body, header, row)) {
            builder.remarks().note("rows that repeat the header were skipped");
            continue;
        }
        layout.check(body, row, header.is_some())?;
        let [a, b] = layout.ends.map(|column| builder.vertex(&body.field(row, column)));
        let [color, weight] = if has_dictionaries {
            dictionary_values(body, row, &mut builder)?
        } else {
            [layout.color, layout.weight]
                .map(|column| body.field(row, column.unwrap_or(usize::MAX)))
        };
        let weight = (!weight.is_empty()).then(|| notation.parse(&weight, &mut budget)).transpose();
        let weight = weight.map_err(|error| {
            table.document.locate(row[layout.weight.unwrap_or(2)].offset(), error)
        })?;
        let position = Some(cursor.advance(&table.document.text, row[0].offset()));
        let color = builder.color(&color);
        builder.edge(StoredEdge { ends: [a?, b?], color, position }, weight)?;
    }
    review::comments(body, layout.width, &mut builder.graph)?;
    review::missing_values(&mut builder.graph);
    if header.is_none() {
        review::size_line(body, &mut builder.graph);
    }
    builder.finish()
}

/// Files that were joined have their header more than once.
fn repeats(table: Table, header: Row, row: Row) -> bool {
    row.len() == header.len()
        && row.iter().zip(header).all(|(&a, &b)| table.text(a) == table.text(b))
}

impl Layout {
    fn named(body: Table, header: Row, builder: &mut GraphBuilder) -> Result<Self> {
        let options = &body.document.options;
        let names: Vec<_> = header.iter().map(|&cell| body.text(cell)).collect();
        let find = |wanted: &str| {
            column_named(&names, wanted).map_err(|e| body.document.locate(header[0].offset(), e))
        };
        let color = match &options.color_attr {
            Some(wanted) => find(wanted)?,
            None => find("color")?.or(find("colour")?),
        };
        let weight = options.weight_attr.as_deref().map(find).transpose()?.flatten();

        let ends = header::named_ends(body, header)
            .or_else(|| likely_ends(&names, [color, weight], builder))
            .ok_or_else(|| {
                body.invalid(header[0], "this header needs two columns for the ends of the edges")
            })?;
        for (column, name) in names.iter().enumerate() {
            if !ends.contains(&column) && !name.is_empty() {
                builder.saw_attribute(name);
            }
        }
        let direction = names.iter().position(|name| is_one_of(name, &["type"]));
        if direction.is_some_and(|at| {
            body.rows.iter().any(|row| is_one_of(&body.field(row, at), &["directed"]))
        }) {
            builder.note_directed();
        }
        Ok(Self { ends, color, weight, width: names.len() })
    }

    /// Without a header, the color is the first column after the ends that is not the weight.
    fn numbered(body: Table, builder: &mut GraphBuilder) -> Result<Self> {
        let (options, width) = (&body.document.options, body.width().max(2));
        let column = |name: &str, flag: &str| match name.parse::<usize>() {
            Ok(number @ 1..) if number <= width => Ok(number - 1),
            _ => Err(body.invalid(
                body.rows[0][0],
                format!(
                    "there is no column {name:?}: the file has no header, so {flag} takes a number \
                 from 1 to {width}; if this row is a header, use --header yes"
                ),
            )),
        };
        let weight =
            options.weight_attr.as_deref().map(|name| column(name, "--weight-attr")).transpose()?;
        let color = match options.color_attr.as_deref() {
            None | Some("color") => (2..width).find(|&column| Some(column) != weight),
            Some(name) => Some(column(name, "--color-attr")?),
        };
        if [color, weight].iter().flatten().any(|&column| column < 2) {
            return Err(body.invalid(body.rows[0][0], "columns 1 and 2 hold the ends of the edges"));
        }
        if let Some(color) = color.filter(|_| options.color_attr.is_none()) {
            let numeric = body
                .rows
                .iter()
                .filter_map(|row| row.get(color))
                .all(|&cell| body.is_numeric(cell));
            let remark = format!(
                "column {} was read as the color; --color-attr and --weight-attr take column numbers",
                color + 1
            );
            let is_word = |row: &Row| row.get(color + 1).is_some_and(|&cell| body.is_label(cell));
            if body.delimiter == ' ' && body.rows.iter().any(is_word) {
                builder.remarks().warn(remark + ", and a color with a space in it needs quotes");
            } else if numeric || width > 3 + usize::from(weight.is_some()) {
                builder.remarks().note(remark);
            }
        }
        if body.delimiter == ' '
            && width > 2
            && let Some(short) = body.rows.iter().find(|row| row.len() == 2)
        {
            builder.remarks().warn(format!(
                "{} has fewer fields than other rows; a name with a space in it needs quotes",
                body.describe(short)
            ));
        }
        Ok(Self { ends: [0, 1], color, weight, width })
    }

    /// Refuses a row whose fields may have slipped into the wrong columns.
    fn check(&self, table: Table, row: Row, has_header: bool) -> Result<()> {
        // White space leaves no trace of an empty field, so it is unknown which one is missing.
        let has_gap = table.delimiter == ' ' && (3..self.width).contains(&row.len());
        if row.len() > self.width || has_gap {
            return Err(table.ragged(
                row,
                self.width,
                if has_header { "the header" } else { "other rows" },
            ));
        }
        for column in self.ends {
            let Some(&cell) = row.get(column).filter(|cell| !cell.is_empty()) else {
                let separator = super::separator::name(table.delimiter);
                let message = format!(
                    "an edge needs two ends; fields are split at {separator} (--delimiter)"
                );
                return Err(table.invalid(row[0], message));
            };
            let name = cell.raw(&table.document.text);
            let is_cut = [('(', ')'), ('[', ']'), ('{', '}')]
                .iter()
                .any(|&(a, b)| name.starts_with(a) && name.len() > 1 && !name.contains(b));
            if is_cut || is_spreadsheet_error(name) || row.len() > 2 && CONNECTORS.contains(&name) {
                let message = format!(
                    "{} is hardly the name of a vertex; a row is `end end [color]`, and unusual \
                     names need double quotes or another --delimiter",
                    shown(name)
                );
                return Err(table.invalid(cell, message));
            }
        }
        Ok(())
    }
}

/// Two columns named as a pair, or else the first two that have no other use or known name.
fn likely_ends(
    names: &[Cow<str>],
    taken: [Option<usize>; 2],
    builder: &mut GraphBuilder,
) -> Option<[usize; 2]> {
    let is_free = |&column: &usize| !names[column].is_empty() && !taken.contains(&Some(column));
    let mut free: Vec<_> = (0..names.len()).filter(is_free).collect();
    free.sort_by_key(|&column| is_one_of(&names[column], &ATTRIBUTE_NAMES));
    let paired = header::paired_ends(names).filter(|pair| pair.iter().all(is_free));
    let ends = paired.or(free.first_chunk().copied())?;
    if names.len() > 2 {
        let [a, b] = ends.map(|column| shown(&names[column]));
        builder
            .remarks()
            .note(format!("the ends of the edges were read from the columns {a} and {b}"));
    }
    Some(ends)
}

/// The column of this very name, or else of this name in any letter case, or else of this number.
fn column_named(names: &[Cow<str>], wanted: &str) -> Result<Option<usize>> {
    let folded = wanted.trim().to_lowercase();
    let exact = names.iter().any(|name| name == wanted);
    let matches = |name: &str| if exact { name == wanted } else { name.to_lowercase() == folded };
    let mut columns = (0..names.len()).filter(|&column| matches(&names[column]));
    match (columns.next(), columns.next()) {
        (Some(a), Some(b)) => Err(Error::invalid(format!(
            "columns {} and {} are both named {wanted:?}; --color-attr and --weight-attr also take \
             column numbers",
            a + 1,
            b + 1
        ))),
        (None, _) => Ok(wanted
            .parse::<usize>()
            .ok()
            .filter(|n| (1..=names.len()).contains(n))
            .map(|n| n - 1)),
        (found, _) => Ok(found),
    }
}

/// The color and the weight in a row that networkx wrote.
fn dictionary_values<'a>(
    table: Table<'a>,
    row: Row,
    builder: &mut GraphBuilder,
) -> Result<[Cow<'a, str>; 2]> {
    let Some(&cell) = row.get(2) else { return Ok(Default::default()) };
    let items = dictionary::parse(cell.raw(&table.document.text))
        .ok_or_else(|| table.invalid(cell, "expected a dictionary such as {'color': 'red'}"))?;
    items.iter().for_each(|item| builder.saw_attribute(item.0));
    let options = &table.document.options;
    Ok([Some(options.color_name()), options.weight_attr.as_deref()].map(|wanted| {
        items.iter().rfind(|item| Some(item.0) == wanted).map_or("", |item| item.1).into()
    }))
}
