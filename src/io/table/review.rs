//! Second looks at an edge list that has been read, for text that probably meant something else.

use super::Table;
use super::split::Cell;
use crate::data::Graph;
use crate::error::Result;
use crate::io::document::is_one_of;
use crate::io::entries::whole_number;

/// Makes sure that no edge from a vertex such as `#rust` is lost as a comment without a word.
pub(super) fn comments(table: Table, width: usize, graph: &mut Graph) -> Result<()> {
    let is_vertex = |cell: Cell| graph.vertices.find(&table.text(cell)).is_some();
    if let Some(comment) = table.comments.iter().find(|comment| is_vertex(comment[0])) {
        let message = "this line may be a comment or an edge; put its first name in double \
                       quotes, or a space after the mark";
        return Err(table.invalid(comment[0], message));
    }
    let fitting = || table.comments.iter().filter(|comment| comment.len() <= width);
    let skipped = |comment: &[Cell]| {
        format!(
            "{} was skipped as a comment; if it is an edge, put its first name in double quotes",
            table.describe(comment)
        )
    };
    if let Some(comment) = fitting().find(|comment| is_vertex(comment[1])) {
        graph.source.remarks.warn(skipped(comment));
    } else if let Some(comment) = fitting().next() {
        graph.source.remarks.note(skipped(comment));
    }
    Ok(())
}

/// R and pandas write a missing value as a word, which could also be a name.
pub(super) fn missing_values(graph: &mut Graph) {
    let is_missing =
        |name: &&str| is_one_of(name, &["n/a", "#n/a", "nan", "null"]) || *name == "NA";
    for (labels, what) in [(&graph.vertices, "vertex"), (&graph.colors, "color")] {
        if let Some(name) = labels.names().find(is_missing) {
            graph
                .source
                .remarks
                .warn(format!("{name:?} was read as the name of a {what}, not as a missing value"));
        }
    }
}

/// Some lists start with the numbers of vertices and edges, which look like one more edge.
pub(super) fn size_line(table: Table, graph: &mut Graph) {
    let (vertices, edges) = (graph.vertices.len(), graph.edges.len());
    let Some(&first) = table.rows.first().filter(|_| edges > 3) else { return };
    let numbers: Option<Vec<_>> =
        first.iter().map(|&cell| whole_number(&table.text(cell))).collect();
    if let Some([order, size] | [order, _, size]) = numbers.as_deref()
        && *size == edges - 1
        && (vertices.saturating_sub(2)..=vertices).contains(order)
    {
        graph.source.remarks.warn(format!(
            "{} was read as an edge; if it counts the vertices and edges, remove it",
            table.describe(first)
        ));
    }
}
