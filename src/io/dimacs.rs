//! Graphs of the DIMACS and PACE challenges: `p KIND vertices edges`, then one edge on each line.

use super::builder::{Attribute, GraphBuilder};
use super::document::Document;
use super::limits;
use super::words::{is_one_of, shown};
use crate::data::Graph;
use crate::error::Result;

const KINDS: [&str; 11] =
    ["edge", "edges", "col", "sp", "max", "min", "asn", "mat", "tw", "td", "cep"];

/// The lines that are neither empty nor comments.
fn lines(document: &Document) -> impl Iterator<Item = &str> + Clone {
    let is_comment = |line: &str| {
        line.starts_with(['#', '%'])
            || line.split_whitespace().next().is_none_or(|word| word == "c")
    };
    document.text.lines().map(str::trim).filter(move |line| !is_comment(line))
}

fn problem_line(line: &str) -> Option<(&str, [usize; 2])> {
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p", kind, vertices, edges] => Some((kind, [vertices.parse().ok()?, edges.parse().ok()?])),
        _ => None,
    }
}

pub(super) fn opens(document: &Document) -> bool {
    lines(document).next().and_then(problem_line).is_some_and(|(kind, _)| is_one_of(kind, &KINDS))
}

pub(super) fn read(document: &Document) -> Result<Graph> {
    let mut lines = lines(document);
    let first = lines.next().unwrap_or(&document.text);
    let (kind, [vertices, announced]) = problem_line(first).ok_or_else(|| {
        document.invalid_at(first, "expected DIMACS's problem line, such as `p edge 4 5`")
    })?;
    // The lines `n` and `v` describe vertices.
    let lines = lines.filter(|line| !matches!(line.split_whitespace().next(), Some("n" | "v")));
    let (found, start) = (lines.clone().count(), document.offset_of(first));
    let mut builder = GraphBuilder::new(document, document.source_as("DIMACS"));
    // Some files list each edge both ways and count it once, and some do the opposite.
    let mismatch = format!("announces {announced} edges, but {found} follow");
    if announced == 2 * found && found > 0 {
        builder.remarks().warn(format!("the problem line {mismatch}; is the file cut off?"));
    } else if found != announced && found != announced.saturating_mul(2) {
        return Err(document.invalid(start, format!("this line {mismatch}")));
    }
    document.within(&limits::EDGES, found, start)?;
    builder.numbered_vertices(vertices, found, start)?;
    let names: &[&str] = if kind == "min" { &["low", "capacity", "weight"] } else { &["weight"] };
    for line in lines {
        let mut fields = line.split_whitespace().peekable();
        let tag = fields.next_if(|tag| matches!(*tag, "e" | "a"));
        builder.graph.is_directed |= tag == Some("a");
        builder.graph.has_undirected |= tag == Some("e");
        let malformed = || {
            let message = format!("expected `e end end [weight]`, but found {}", shown(line));
            document.invalid_at(line, message)
        };
        let [a, b] = [(); 2].map(|()| {
            let field = fields.next().ok_or_else(malformed)?;
            match field.parse::<usize>().map_err(|_| malformed())? {
                number if (1..=vertices).contains(&number) => Ok(number as u32 - 1),
                _ => Err(document
                    .invalid_at(field, format!("the vertices are numbered from 1 to {vertices}"))),
            }
        });
        let attributes = names.iter().zip(fields.by_ref()).map(|(name, value)| Attribute {
            name,
            value: value.into(),
            offset: document.offset_of(value),
        });
        builder.attributed_edge([a?, b?], document.offset_of(line), attributes)?;
        if fields.next().is_some() {
            return Err(malformed());
        }
    }
    if found > announced && 2 * builder.graph.echoes().len() != found {
        return Err(document.invalid(start, format!("this line {mismatch}")));
    }
    builder.finish()
}
