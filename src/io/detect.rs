//! Recognizes a format from the start of the text.

use super::document::Document;
use super::{InputFormat, dot, graph6, matrix_market, table};
use crate::error::Result;

/// How many lines may come before the one that gives a format away.
const OPENING_LINES: usize = 30;

/// Whatever is in no other format is a table.
pub(super) fn format(document: &Document) -> Result<InputFormat> {
    let text = document.text.trim_start();
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let opening: Vec<_> = lines.take(OPENING_LINES).collect();
    if dot::opens_graph(document) {
        return Ok(InputFormat::Dot);
    }
    if ["<?xml", "<!", "<graph", "<gexf"].iter().any(|tag| text.starts_with(tag))
        || text.starts_with('<') && text.contains("graphml")
    {
        return Ok(InputFormat::Graphml);
    }
    // Read as a table, a symmetric matrix with a damaged banner would lose its other triangle.
    let is_banner =
        |line: &&str| matrix_market::banner(line).is_some() || line.contains("%MatrixMarket");
    if opening.iter().any(is_banner) {
        return Ok(InputFormat::MatrixMarket);
    }
    // This comes before JSON because the graph6 of 28 or 60 vertices starts with a bracket.
    if graph6::opens_stream(&opening) {
        return Ok(InputFormat::Graph6);
    }
    let first_line = opening.iter().find(|line| !table::is_comment(line));
    if first_line.is_some_and(|line| is_json(&document.text[document.offset_of(line)..])) {
        return Ok(InputFormat::Json);
    }
    if let Some((line, name)) = opening.iter().find_map(|line| Some((line, foreign_format(line)?)))
    {
        return Err(document.invalid(
            document.offset_of(line),
            format!(
                "this looks like {name}, which is not supported; convert it to GraphML, DOT or an \
                 edge list, or name its format with --input-format"
            ),
        ));
    }
    Ok(if opening.iter().any(|line| is_broken_dot(line)) {
        InputFormat::Dot
    } else {
        InputFormat::Csv
    })
}

/// A table may start with a bracket too, in a name such as `[a]` or `{1,2}`.
fn is_json(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    match (marks.next(), marks.next()) {
        (Some('{'), Some('"' | '\'' | '}') | None) | (Some('['), Some('[' | '{' | ']') | None) => {
            true
        }
        (Some('['), _) => text.trim_end().ends_with(']'),
        (Some('{'), _) => text.contains(':') && text.trim_end().ends_with('}'),
        _ => false,
    }
}

/// A line such as `graph my-name {`: the DOT reader explains the fault better than a table would.
fn is_broken_dot(line: &str) -> bool {
    let starts_with =
        |word: &str| line.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    let opens = ["graph ", "graph{", "digraph", "strict "].into_iter().any(starts_with);
    opens && line.contains('{') && (!line.ends_with('}') || line.contains("--"))
}

/// Formats whose lines could be mistaken for the rows of an edge list.
fn foreign_format(line: &str) -> Option<&'static str> {
    let words: Vec<_> = line.split_whitespace().take(5).map(str::to_ascii_lowercase).collect();
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["graph", "["] | ["node", "[", ..] | ["["] => Some("GML"),
        ["*vertices", ..] => Some("a Pajek network"),
        ["p", "edge" | "col" | "sp", n, m] if is_count(n) && is_count(m) => Some("a DIMACS graph"),
        [first, ..] if first.starts_with("nodedef>") => Some("GDF"),
        _ => None,
    }
}
