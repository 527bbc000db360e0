//! What the numbers in samples and marginals stand for: edges, matrix entries or columns.

use rainbow_count::{Edge, Input};
use serde_json::{Map, Value, json};

use super::Row;

pub enum Elements<'a> {
    Edges(Vec<Edge<'a>>),
    Entries(Vec<(usize, usize)>),
    Columns,
}

impl<'a> Elements<'a> {
    pub fn of(input: &'a Input) -> Self {
        match input {
            Input::Graph(graph) => Self::Edges(graph.edges().collect()),
            Input::Matrix(matrix) => Self::Entries(matrix.nonzeros().collect()),
            _ => Self::Columns,
        }
    }

    pub fn keys(&self) -> &'static [&'static str] {
        match self {
            Self::Edges(_) => &["index", "source", "target", "color"],
            Self::Entries(_) => &["index", "row", "column"],
            Self::Columns => &["index", "column"],
        }
    }

    /// `index` counts from 0, as arrays do; rows and columns count from 1, as files do.
    fn fields(&self, index: usize) -> impl Iterator<Item = (&'static str, Value)> {
        let values = match self {
            Self::Edges(edges) => {
                let Edge { source, target, color, .. } = edges[index];
                vec![json!(source), json!(target), json!(color)]
            }
            Self::Entries(entries) => {
                let (row, column) = entries[index];
                vec![json!(row + 1), json!(column + 1)]
            }
            Self::Columns => vec![json!(index + 1)],
        };
        self.keys().iter().copied().zip([json!(index)].into_iter().chain(values))
    }

    pub fn object(&self, index: usize) -> Map<String, Value> {
        self.fields(index).map(|(key, value)| (key.to_owned(), value)).collect()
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
