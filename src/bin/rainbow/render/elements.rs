//! What the numbers in samples and marginals stand for: edges, matrix entries or columns.

use rainbow_count::{Edge, Graph, Input, Matrix};
use serde_json::{Map, Value, json};

use super::Row;

pub enum Elements<'a> {
    Edges(Vec<Edge<'a>>, &'a Graph),
    Entries(Vec<(usize, usize)>, &'a Matrix),
    Columns,
}

impl<'a> Elements<'a> {
    pub fn of(input: &'a Input) -> Self {
        match input {
            Input::Graph(graph) => Self::Edges(graph.edges().collect(), graph),
            Input::Matrix(matrix) => Self::Entries(matrix.nonzeros().collect(), matrix),
            _ => Self::Columns,
        }
    }

    pub fn keys(&self) -> &'static [&'static str] {
        match self {
            Self::Edges(..) => &["index", "source", "target", "color"],
            Self::Entries(..) => &["index", "row", "column"],
            Self::Columns => &["index", "column"],
        }
    }

    /// `index` counts from 0, as arrays do; rows and columns count from 1, as files do.
    fn fields(&self, index: usize) -> impl Iterator<Item = (&'static str, Value)> {
        let values = match self {
            Self::Edges(edges, graph) => {
                let Edge { source, target, color, .. } = edges[index];
                vec![json!(graph.listed_index(index)), json!(source), json!(target), json!(color)]
            }
            Self::Entries(entries, _) => {
                let (row, column) = entries[index];
                vec![json!(index), json!(row + 1), json!(column + 1)]
            }
            Self::Columns => vec![json!(index), json!(index + 1)],
        };
        self.keys().iter().copied().zip(values)
    }

    /// The sides of a matrix that have labels, each with its key and its place in an entry.
    fn labeled_sides(&self) -> impl Iterator<Item = (&'static str, &[String], usize)> {
        let sides = match self {
            Self::Entries(_, matrix) => [matrix.row_labels(), matrix.column_labels()],
            Self::Edges(..) | Self::Columns => [None; 2],
        };
        (0..2)
            .filter_map(move |side| Some((["row_label", "column_label"][side], sides[side]?, side)))
    }

    pub fn label_keys(&self) -> Vec<&'static str> {
        self.labeled_sides().map(|side| side.0).collect()
    }

    /// The labels of an entry's row and column. CSV has them last, so no other column moves.
    pub fn labels(&self, index: usize) -> Row {
        let Self::Entries(entries, _) = self else { return Row::new() };
        let place: [usize; 2] = entries[index].into();
        self.labeled_sides().map(|(key, labels, side)| (key, labels[place[side]].clone())).collect()
    }

    pub fn object(&self, index: usize) -> Map<String, Value> {
        let labels = self.labels(index).into_iter().map(|(key, label)| (key, json!(label)));
        self.fields(index).chain(labels).map(|(key, value)| (key.to_owned(), value)).collect()
    }

    pub fn row(&self, index: usize) -> Row {
        let text = |value| match value {
            Value::Null => String::new(),
            Value::String(name) => name,
            number => number.to_string(),
        };
        self.fields(index).map(|(key, value)| (key, text(value))).collect()
    }
}
