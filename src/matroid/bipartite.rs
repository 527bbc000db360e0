//! Matchings and permanents: a column is the unit vector of one end, and its color the other end.

use super::problem::ColorNames;
use super::rules::list_names;
use super::trees::{weight_of, weighty_edges};
use super::{Body, Geometry, InputSummary, Matroid, Problem, Quota};
use crate::data::{Graph, Matrix, ProblemKind};
use crate::error::{Error, Result};

impl Problem {
    /// The perfect matchings of a bipartite graph, whose sides are found. Colors are ignored.
    ///
    /// # Errors
    /// An odd cycle, which the message prints.
    pub fn matchings(graph: &Graph) -> Result<Self> {
        let sides = Sides::find(graph)?;
        let (mut number, mut names, mut rank) = (Vec::new(), Vec::new(), 0);
        for (name, &is_right) in graph.vertices.names().zip(&sides.is_right) {
            number.push(if is_right { rank } else { names.len() as u32 });
            if is_right { rank += 1 } else { names.push(name.to_owned()) }
        }
        let body = sides.imbalance.map(Body::Zero).unwrap_or_else(|| {
            let mut kept = weighty_edges(graph);
            kept.retain(|&e| graph.edges[e].ends[0] != graph.edges[e].ends[1]);
            let end = |e: usize, right: bool| {
                let [a, b] = graph.edges[e].ends.map(|end| end as usize);
                number[if sides.is_right[a] == right { a } else { b }]
            };
            Body::Matroid(Matroid {
                rank: rank as usize,
                geometry: Geometry::Edges(kept.iter().map(|&e| [end(e, true), rank]).collect()),
                color: kept.iter().map(|&e| end(e, false)).collect(),
                weights: kept.iter().map(|&e| weight_of(graph, e)).collect(),
                origin: kept.iter().map(|&e| e as u32).collect(),
                quotas: vec![Quota::ONE; names.len()],
            })
        });
        let (input, names) = (InputSummary::of_graph(graph), ColorNames::Listed(names));
        Ok(Self::assemble(ProblemKind::Matchings, body, input, &graph.source, names))
    }

    /// The permanent. That of a rectangular matrix sums over the injections of the shorter side.
    ///
    /// # Errors
    /// None at present.
    pub fn permanent(matrix: &Matrix) -> Result<Self> {
        let wide = matrix.rows < matrix.columns;
        let (rank, colors) = (matrix.rows.min(matrix.columns), matrix.rows.max(matrix.columns));
        let places = matrix.entries.iter().map(|&(i, j, _)| if wide { (j, i) } else { (i, j) });
        let matroid = Matroid {
            rank,
            geometry: Geometry::Edges(places.clone().map(|x| [x.1, rank as u32]).collect()),
            color: places.map(|x| x.0).collect(),
            weights: matrix.entries.iter().map(|entry| entry.2.clone()).collect(),
            origin: (0..matrix.entries.len() as u32).collect(),
            quotas: vec![if rank == colors { Quota::ONE } else { Quota::AT_MOST_ONE }; colors],
        };
        Ok(Self::assemble(
            ProblemKind::Permanent,
            Body::Matroid(matroid),
            InputSummary::of_matrix(matrix),
            &matrix.source,
            ColorNames::Numbered(if wide { "columns" } else { "rows" }),
        ))
    }

    /// The matrix entry behind a permanent's column, for messages.
    pub(crate) fn name_entry(&self, e: usize) -> String {
        let Body::Matroid(matroid) = &self.body else { return "an entry".into() };
        let (color, unit) = (matroid.color[e] + 1, matroid.column(e)[0].0 as u32 + 1);
        let (row, column) =
            if self.input.rows < self.input.columns { (unit, color) } else { (color, unit) };
        format!("the entry in row {row}, column {column}")
    }

    pub(super) fn matchings_of_biadjacency(matrix: &Matrix) -> Result<Self> {
        matrix.check_weights()?;
        let mut problem = Self { kind: ProblemKind::Matchings, ..Self::permanent(matrix)? };
        problem.remarks.note(
            "Read as a biadjacency matrix: the rows are one side, the columns the other, \
             and an entry is its edge's weight.",
        );
        if matrix.rows != matrix.columns {
            problem.body = Body::Zero(format!(
                "The sides have {} and {} vertices, so no matching is perfect; \
                 `permanent` counts those that cover the smaller side.",
                matrix.rows, matrix.columns
            ));
        }
        Ok(problem)
    }
}

struct Sides {
    is_right: Vec<bool>,
    /// Why there is no perfect matching, if some component has unequal sides.
    imbalance: Option<String>,
}

impl Sides {
    fn find(graph: &Graph) -> Result<Self> {
        let vertices = graph.vertices.len();
        let mut incident = vec![Vec::new(); vertices];
        for e in weighty_edges(graph) {
            let [a, b] = graph.edges[e].ends;
            if a != b {
                incident[a as usize].push((b, e as u32));
                incident[b as usize].push((a, e as u32));
            }
        }
        let mut parent: Vec<Option<u32>> = vec![None; vertices];
        let mut sides = Self { is_right: vec![false; vertices], imbalance: None };
        for root in 0..vertices as u32 {
            if parent[root as usize].is_some() {
                continue;
            }
            parent[root as usize] = Some(root);
            let (mut component, mut next) = (vec![root], 0);
            while let Some(&a) = component.get(next) {
                next += 1;
                for &(b, e) in &incident[a as usize] {
                    if parent[b as usize].is_none() {
                        parent[b as usize] = Some(a);
                        sides.is_right[b as usize] = !sides.is_right[a as usize];
                        component.push(b);
                    } else if sides.is_right[a as usize] == sides.is_right[b as usize] {
                        return Err(odd_cycle(graph, &parent, e as usize));
                    }
                }
            }
            let right = component.iter().filter(|&&v| sides.is_right[v as usize]).count();
            if 2 * right != component.len() && sides.imbalance.is_none() {
                sides.imbalance = Some(format!(
                    "The component of {} has sides of {} and {right} vertices, \
                     so no matching is perfect.",
                    list_names([graph.vertices.name(root)].into_iter()),
                    component.len() - right
                ));
            }
        }
        Ok(sides)
    }
}

/// The cycle that `edge` closes between two vertices of equal depth in a breadth-first tree.
fn odd_cycle(graph: &Graph, parent: &[Option<u32>], edge: usize) -> Error {
    const SHOWN: usize = 200;
    let edge = graph.edges[edge];
    let [mut a, mut b] = edge.ends;
    let (mut cycle, mut way_back) = (Vec::new(), Vec::new());
    while a != b {
        cycle.push(a);
        way_back.push(b);
        [a, b] = [a, b].map(|v| parent[v as usize].unwrap_or(v));
    }
    cycle.push(a);
    cycle.extend(way_back.iter().rev());
    let length = cycle.len();
    let mut names: Vec<_> = cycle
        .iter()
        .take(SHOWN)
        .map(|&v| graph.vertices.name(v).escape_debug().to_string())
        .collect();
    if length > SHOWN {
        names.push("...".into());
    }
    names.push(names[0].clone());
    let message = format!(
        "the graph is not bipartite: it has the odd cycle {} of length {length}",
        names.join(" -- ")
    );
    Error::invalid(message).at(graph.source.file.as_deref(), edge.position)
}
