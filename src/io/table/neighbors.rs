//! Adjacency lists: a vertex and its neighbors on each line.

use std::borrow::Cow;

use super::grid::Grid;
use super::layout::CONNECTORS;
use super::preamble::Preamble;
use super::split::{Row, is_comment};
use super::view::Table;
use crate::data::Graph;
use crate::error::Result;
use crate::io::builder::{Attribute, GraphBuilder};
use crate::io::document::Document;
use crate::io::lookalikes::Likeness;
use crate::io::numbers::looks_numeric;
use crate::io::words::whole_number;
use crate::io::{Arcs, dictionary};

/// Whether networkx's comments come first, or each line starts as `a: b c` does.
pub(in crate::io) fn opens(opening: &[&str], wants_graph: bool) -> bool {
    let mut comments = opening.iter().take_while(|line| is_comment(line));
    let rows = opening.iter().filter(|line| !is_comment(line));
    let split = |line: &&'_ str| {
        let (name, rest) = line.split_once(':')?;
        let is_word =
            !name.is_empty() && !name.contains([' ', '\t', ',', ';', '|', '"', '\'', '{']);
        let neighbors = rest.split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let numbers = neighbors.clone().filter(|word| looks_numeric(word)).count();
        let is_spaced = rest.is_empty() || rest.starts_with([' ', '\t']);
        (is_word && is_spaced).then(|| (looks_numeric(name), numbers, neighbors.count()))
    };
    // The labels of a matrix may end in a colon too.
    let is_list = |lines: Vec<(bool, usize, usize)>| {
        let has_entries = |&(is_number, numbers, all): &(bool, usize, usize)| {
            numbers == all && all == lines[0].2 && (!is_number || all >= lines.len())
        };
        lines.len() > 1 && !lines.iter().all(has_entries)
    };
    comments.any(|line| line.starts_with("# GMT "))
        || wants_graph && rows.map(split).collect::<Option<_>>().is_some_and(is_list)
}

pub(in crate::io) fn read(document: &Document) -> Result<Graph> {
    let options = &document.options;
    let grid = Grid::split(document, options.delimiter.unwrap_or_else(|| delimiter(document)), 0)?;
    let (rows, preamble) = (grid.rows(), Preamble::default());
    let table = Table { document, grid: &grid, preamble: &preamble, rows: &rows };
    let table = table.starting_at(usize::from(options.header == Some(true)).min(rows.len()));
    let mut builder = GraphBuilder::new(document, document.source_as("adjacency list"));
    builder.likeness = Likeness::Typing;
    if table.column(1).any(|cell| dictionary::opens(cell.raw(&document.text))) {
        multiline(table, &mut builder)?;
    } else {
        table.rows.iter().try_for_each(|row| line(table, row, &mut builder))?;
    }
    let is_vertex =
        |comment: &&Vec<_>| builder.graph.vertices.find(&table.field(comment, 0)).is_some();
    if let Some(comment) = grid.comments.iter().find(is_vertex) {
        let message = "this line may be a comment or a vertex; put its first name in double quotes";
        return Err(table.invalid(comment[0], message));
    }
    // Textbooks list an edge at both ends, and networkx at one.
    if options.arcs != Some(Arcs::Separate) {
        let graph = &mut builder.graph;
        let mentions = graph.edges.iter().filter(|edge| edge.ends[0] != edge.ends[1]).count();
        let pairs = graph.join_mentions();
        if pairs > 0 && 2 * pairs < mentions && options.arcs.is_none() {
            graph.source.remarks.warn(
                "some edges are listed at both ends and others at one; each was read once (--arcs \
                 merge), and --arcs separate makes an edge of every mention",
            );
        }
    }
    builder.finish()
}

/// The last lines of such a list hold one name each, so a single delimiter anywhere decides.
fn delimiter(document: &Document) -> char {
    let lines = document.text.lines().map(str::trim).filter(|line| !is_comment(line));
    let is_outside = |line: &str, delimiter: char| {
        let mut depth = 0_i32;
        let before_data = line.split('{').next().unwrap_or_default();
        before_data.split('"').step_by(2).flat_map(str::chars).any(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == delimiter && depth == 0
        })
    };
    // In `0,0 0,1 1,0` the commas belong to the names.
    let is_in_names = |line: &str| {
        line.contains(' ') && line.split(' ').all(|word| word.trim_matches(',').contains(','))
    };
    let separates = |&delimiter: &char| {
        lines
            .clone()
            .any(|line| is_outside(line, delimiter) && !(delimiter == ',' && is_in_names(line)))
    };
    ['\t', ';', '|', ','].into_iter().find(separates).unwrap_or(' ')
}

fn line(table: Table, row: Row, builder: &mut GraphBuilder) -> Result<()> {
    let first = table.text(row[0]);
    let is_quoted = row[0].raw(&table.document.text).starts_with('"');
    // Between commas, the first neighbor shares a field with the vertex: `a: b, c`.
    let marks = [": ", " -> "].into_iter().filter_map(|mark| first.split_once(mark));
    let split =
        marks.chain(first.strip_suffix(':').map(|name| (name, ""))).next().filter(|_| !is_quoted);
    let (name, attached) = split.unwrap_or((&first, ""));
    let vertex = builder.vertex(name.trim())?;
    let later = row[1..].iter().map(|&cell| (table.text(cell), cell));
    for (place, (text, cell)) in
        [(Cow::from(attached), row[0])].into_iter().chain(later).enumerate()
    {
        let neighbor = if split.is_some() { text.trim_matches(['[', ']', ' ']) } else { &text };
        if neighbor.is_empty() || place == 1 && (neighbor == ":" || CONNECTORS.contains(&neighbor))
        {
            continue;
        }
        if neighbor.starts_with('(') != neighbor.ends_with(')') && table.grid.delimiter != '\t' {
            let message =
                "this name was cut in two; it needs double quotes, or another --delimiter";
            return Err(table.invalid(cell, message));
        }
        let ends = [vertex, builder.vertex(neighbor)?];
        builder.attributed_edge(ends, cell.offset(), [])?;
    }
    Ok(())
}

/// networkx's other form: `vertex degree`, and then `neighbor {attributes}` for each edge.
fn multiline(table: Table, builder: &mut GraphBuilder) -> Result<()> {
    let mut rows = table.rows.iter();
    while let Some(head) = rows.next() {
        let degree = whole_number(&table.field(head, 1)).filter(|_| head.len() == 2);
        let degree =
            degree.ok_or_else(|| table.invalid(head[0], "expected a vertex and its degree"))?;
        let vertex = builder.vertex(&table.text(head[0]))?;
        for _ in 0..degree {
            let row =
                rows.next().ok_or_else(|| table.invalid(head[1], "fewer neighbors follow"))?;
            let data =
                row.get(1).filter(|_| row.len() == 2).map(|cell| cell.raw(&table.document.text));
            let items = data
                .and_then(dictionary::parse)
                .ok_or_else(|| table.invalid(row[0], "expected a neighbor and its dictionary"))?;
            let (ends, offset) = ([vertex, builder.vertex(&table.text(row[0]))?], row[0].offset());
            let attributes = items.into_iter().map(|(name, value)| Attribute {
                name,
                value: value.into(),
                offset,
            });
            builder.attributed_edge(ends, offset, attributes)?;
        }
    }
    Ok(())
}
