//! What users bring: graphs, matrices and colored columns, with exact entries.

mod graph;
mod labels;
mod matrix;
mod number;

pub(crate) use graph::StoredEdge;
pub use graph::{Edge, Graph};
pub(crate) use labels::Labels;
pub(crate) use matrix::MAX_SIDE;
pub use matrix::{Columns, Matrix};
pub use number::Number;

use serde::{Deserialize, Serialize};

use crate::names::named_enum;

named_enum! {
    /// What is counted.
    pub enum ProblemKind ("problem") {
        /// Spanning trees that meet the color quotas.
        Trees = "trees",
        /// Perfect matchings of a bipartite graph.
        Matchings = "matchings",
        /// The permanent of a matrix.
        Permanent = "permanent",
        /// Bases of a unimodular matrix that meet the color quotas.
        Bases = "bases",
        /// The mixed discriminant of `n` matrices of order `n`.
        Discriminant = "discriminant",
    }
}

/// One object read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A graph.
    Graph(Graph),
    /// One matrix.
    Matrix(Matrix),
    /// Colored columns.
    Columns(Columns),
    /// The arguments of a mixed discriminant.
    Matrices(Vec<Matrix>),
}

impl Input {
    pub(crate) fn source(&self) -> Option<&Source> {
        match self {
            Self::Graph(graph) => Some(&graph.source),
            Self::Matrix(matrix) => Some(&matrix.source),
            Self::Columns(columns) => Some(&columns.matrix.source),
            Self::Matrices(matrices) => matrices.first().map(|matrix| &matrix.source),
        }
    }
}

/// What a result should tell its reader besides the number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Remarks {
    /// Every remark, the warnings included.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn note(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        let text = text.into();
        if !self.warnings.contains(&text) {
            self.warnings.push(text.clone());
        }
        self.note(text);
    }
}

/// Where an object came from, and what its reader had to say.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub file: Option<String>,
    pub remarks: Remarks,
}
