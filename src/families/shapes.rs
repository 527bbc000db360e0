//! The uncolored graphs behind the families.

use std::collections::HashSet;

use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::Random;

pub(super) const DEGREE: usize = 6;
pub(super) const OUT_ARCS: usize = 3;
pub(super) const PERMUTATIONS: usize = 4;

/// Enough that no trace of the starting graph is left.
const SWITCHES_PER_EDGE: usize = 20;

/// A graph on the vertices `0..vertices`. An arc has its tail first.
pub(super) struct Shape {
    pub vertices: usize,
    pub edges: Vec<[usize; 2]>,
}

impl Shape {
    /// For each edge, whether it joins two components of the edges before it.
    pub fn greedy_forest(&self) -> Vec<bool> {
        let mut components = UnionFind::new(self.vertices);
        self.edges.iter().map(|&[a, b]| components.union(a, b)).collect()
    }

    fn is_connected(&self) -> bool {
        self.greedy_forest().into_iter().filter(|&joins| joins).count() + 1 == self.vertices
    }
}

pub(super) fn complete(vertices: usize) -> Shape {
    let edges = (0..vertices).flat_map(|a| (a + 1..vertices).map(move |b| [a, b])).collect();
    Shape { vertices, edges }
}

pub(super) fn grid(side: usize) -> Shape {
    let vertices = side * side;
    let across = (0..vertices).filter(|v| (v + 1) % side != 0).map(|v| [v, v + 1]);
    let down = (side..vertices).map(|v| [v - side, v]);
    Shape { vertices, edges: across.chain(down).collect() }
}

pub(super) fn cube(dimension: usize) -> Shape {
    let vertices = 1 << dimension;
    let flips = (0..vertices).flat_map(|v| (0..dimension).map(move |bit| [v, v ^ (1 << bit)]));
    Shape { vertices, edges: flips.filter(|[a, b]| a < b).collect() }
}

/// Each pair with probability one half, given that the result is connected.
pub(super) fn half_dense(vertices: usize, random: &mut Random) -> Shape {
    loop {
        let mut shape = complete(vertices);
        shape.edges.retain(|_| random.random());
        if shape.is_connected() {
            return shape;
        }
    }
}

/// A connected simple regular graph: a circulant, mixed by switching the ends of pairs of edges.
pub(super) fn regular(vertices: usize, random: &mut Random) -> Shape {
    let sorted = |a: usize, b: usize| [a.min(b), a.max(b)];
    let chords = |v| (1..=DEGREE / 2).map(move |step| sorted(v, (v + step) % vertices));
    let mut shape = Shape { vertices, edges: (0..vertices).flat_map(chords).collect() };
    let mut present: HashSet<_> = shape.edges.iter().copied().collect();
    loop {
        let edges = &mut shape.edges;
        for _ in 0..SWITCHES_PER_EDGE * edges.len() {
            let (i, j) = (random.random_range(0..edges.len()), random.random_range(0..edges.len()));
            let ([a, b], [c, d]) = (edges[i], edges[j]);
            let (c, d) = if random.random() { (c, d) } else { (d, c) };
            let switched = [sorted(a, c), sorted(b, d)];
            if a == c || b == d || switched.iter().any(|edge| present.contains(edge)) {
                continue;
            }
            for (index, edge) in [i, j].into_iter().zip(switched) {
                present.remove(&edges[index]);
                present.insert(edge);
                edges[index] = edge;
            }
        }
        if shape.is_connected() {
            return shape;
        }
    }
}

/// Both directions of each edge of the grid, less the arcs out of vertex 0.
pub(super) fn grid_arcs(side: usize) -> Shape {
    let Shape { vertices, edges } = grid(side);
    let arcs = edges.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]);
    Shape { vertices, edges: arcs.filter(|&[tail, _]| tail != 0).collect() }
}

/// Arcs to distinct random heads. The first leads to a lower vertex, so that all reach vertex 0.
pub(super) fn random_arcs(vertices: usize, random: &mut Random) -> Shape {
    let mut edges = Vec::new();
    for tail in 1..vertices {
        let mut heads = vec![random.random_range(0..tail)];
        while heads.len() < OUT_ARCS {
            let head = random.random_range(0..vertices);
            if head != tail && !heads.contains(&head) {
                heads.push(head);
            }
        }
        edges.extend(heads.into_iter().map(|head| [tail, head]));
    }
    Shape { vertices, edges }
}

/// The union of random perfect matchings between two sides; a repeated edge is kept once.
pub(super) fn permutations(side: usize, random: &mut Random) -> Shape {
    let mut partners: Vec<_> = (side..2 * side).collect();
    let mut edges = Vec::new();
    for _ in 0..PERMUTATIONS {
        partners.shuffle(random);
        edges.extend(partners.iter().enumerate().map(|(left, &right)| [left, right]));
    }
    edges.sort_unstable();
    edges.dedup();
    Shape { vertices: 2 * side, edges }
}
