//! The shapes that a problem can have. This is the only place that tests for one.
//!
//! A method takes the model that it is made for, and a model converts to any more general one.

use super::{Geometry, Matroid};
use crate::arith::UnionFind;

#[derive(Clone, Copy)]
pub(crate) enum Model<'a> {
    Determinant(Determinant<'a>),
    Bipartite(Bipartite<'a>),
    ColoredGraph(ColoredGraph<'a>),
    /// Any colored columns.
    Columns(&'a Matroid),
}

/// A graph on which no quota can bind, so that the count is the determinant of its Laplacian.
#[derive(Clone, Copy)]
pub(crate) struct Determinant<'a> {
    pub graph: ColoredGraph<'a>,
}

/// A sparse matrix, for its permanent. A row is a color, and may be optional.
#[derive(Clone, Copy)]
pub(crate) struct Bipartite<'a> {
    pub matroid: &'a Matroid,
    ends: &'a [[u32; 2]],
}

/// Edges with colors and quotas, on `rank + 1` vertices.
#[derive(Clone, Copy)]
pub(crate) struct ColoredGraph<'a> {
    pub matroid: &'a Matroid,
    pub ends: &'a [[u32; 2]],
}

/// Which model a matroid has. It is found once, and kept beside it.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Determinant,
    Bipartite,
    General,
}

impl Shape {
    /// Takes near-linear time.
    pub fn of(matroid: &Matroid) -> Self {
        let Geometry::Edges(ends) = &matroid.geometry else { return Self::General };
        if matroid.is_rainbow() && ends.iter().all(|ends| ends[1] as usize == matroid.rank) {
            Self::Bipartite
        } else if matroid.is_unconstrained() {
            Self::Determinant
        } else {
            Self::General
        }
    }

    /// `matroid` is the one that has this shape.
    pub fn model<'a>(&'a self, matroid: &'a Matroid) -> Model<'a> {
        let ends = match &matroid.geometry {
            Geometry::Edges(ends) => ends,
            Geometry::Unimodular(_) | Geometry::Real(_) => return Model::Columns(matroid),
        };
        let graph = ColoredGraph { matroid, ends };
        match self {
            Self::Determinant => Model::Determinant(Determinant { graph }),
            Self::Bipartite => Model::Bipartite(Bipartite { matroid, ends }),
            Self::General => Model::ColoredGraph(graph),
        }
    }
}

impl<'a> Model<'a> {
    pub fn determinant(self) -> Option<Determinant<'a>> {
        match self {
            Self::Determinant(determinant) => Some(determinant),
            Self::Bipartite(_) | Self::ColoredGraph(_) | Self::Columns(_) => None,
        }
    }

    pub fn bipartite(self) -> Option<Bipartite<'a>> {
        match self {
            Self::Bipartite(matrix) => Some(matrix),
            Self::Determinant(_) | Self::ColoredGraph(_) | Self::Columns(_) => None,
        }
    }

    /// A matrix is a graph too, but every method has a better way for it.
    pub fn graph(self) -> Option<ColoredGraph<'a>> {
        match self {
            Self::Determinant(Determinant { graph }) | Self::ColoredGraph(graph) => Some(graph),
            Self::Bipartite(_) | Self::Columns(_) => None,
        }
    }

    pub fn columns(self) -> &'a Matroid {
        match self {
            Self::Determinant(Determinant { graph }) | Self::ColoredGraph(graph) => graph.matroid,
            Self::Bipartite(matrix) => matrix.matroid,
            Self::Columns(matroid) => matroid,
        }
    }
}

impl Determinant<'_> {
    /// Why there is no solution, if there is none.
    pub fn reason_for_zero(self) -> Option<String> {
        let vertices = self.graph.matroid.rank + 1;
        let mut forest = UnionFind::new(vertices);
        let components =
            vertices - self.graph.ends.iter().filter(|&&ends| forest.join(ends)).count();
        (components > 1).then(|| super::zero::not_connected(components))
    }
}

impl Bipartite<'_> {
    pub fn rows(self) -> usize {
        self.matroid.quotas.len()
    }

    pub fn row_of(self, entry: usize) -> u32 {
        self.matroid.color[entry]
    }

    pub fn column_of(self, entry: usize) -> u32 {
        self.ends[entry][0]
    }
}

impl ColoredGraph<'_> {
    /// The graph, if it takes each color at most once.
    pub fn rainbow(self) -> Option<Self> {
        self.matroid.is_rainbow().then_some(self)
    }
}
