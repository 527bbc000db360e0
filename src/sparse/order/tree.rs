//! The elimination tree of an order and the lengths of the factor's columns, in near-linear time.

use crate::sparse::{Adjacency, NONE, inverse};

/// In postorder, with each vertex's longest child just before it.
pub(in crate::sparse) struct EliminationTree {
    /// The vertex of each step.
    pub order: Vec<u32>,
    pub parent: Vec<u32>,
    /// The entries below the diagonal in each column of the factor.
    pub below: Vec<u32>,
}

impl EliminationTree {
    pub fn new(graph: &Adjacency, order: Vec<u32>) -> Self {
        let parent = parents(graph, &order);
        let mut tree = Self { below: vec![0; order.len()], order, parent }.in_postorder();
        tree.below = column_lengths(graph, &tree.order, &tree.parent);
        tree.in_postorder()
    }

    /// The multiply-adds of a symmetric elimination.
    pub fn work(&self) -> f64 {
        self.below.iter().map(|&length| f64::from(length).powi(2) / 2.0).sum()
    }

    /// The tree in which each vertex stands for two, one after the other.
    pub fn doubled(self) -> Self {
        let steps = (0..).zip(&self.parent);
        Self {
            order: self.order.iter().flat_map(|vertex| [2 * vertex, 2 * vertex + 1]).collect(),
            parent: steps.flat_map(|(step, up)| [2 * step + 1, up.saturating_mul(2)]).collect(),
            below: self.below.iter().flat_map(|length| [2 * length + 1, 2 * length]).collect(),
        }
    }

    fn in_postorder(self) -> Self {
        let n = self.order.len();
        let above = |step: usize| (self.parent[step] as usize).min(n);
        let (mut size, mut longest) = (vec![1; n + 1], vec![NONE; n + 1]);
        for step in 0..n {
            size[above(step)] += size[step];
            let rival = &mut longest[above(step)];
            if *rival == NONE || self.below[*rival as usize] <= self.below[step] {
                *rival = step as u32;
            }
        }
        // Each subtree fills the places before its root, from the back.
        let (mut place, mut free) = (vec![n as u32; n + 1], vec![0; n + 1]);
        let after_longest = |step: usize, place: u32| {
            place - size.get(longest[step] as usize).copied().unwrap_or(0)
        };
        free[n] = after_longest(n, n as u32);
        for step in (0..n).rev() {
            place[step] = if longest[above(step)] == step as u32 {
                place[above(step)] - 1
            } else {
                free[above(step)] -= size[step];
                free[above(step)] + size[step] - 1
            };
            free[step] = after_longest(step, place[step]);
        }
        place.pop();
        let old = inverse(&place);
        let moved = |values: &[u32]| old.iter().map(|&step| values[step as usize]).collect();
        let mut parent: Vec<_> = moved(&self.parent);
        parent.iter_mut().filter(|up| **up != NONE).for_each(|up| *up = place[*up as usize]);
        Self { order: moved(&self.order), parent, below: moved(&self.below) }
    }
}

/// Liu's algorithm, with compressed paths.
fn parents(graph: &Adjacency, order: &[u32]) -> Vec<u32> {
    let place = inverse(order);
    let (mut parent, mut ancestor) = (vec![NONE; order.len()], vec![NONE; order.len()]);
    for (step, &vertex) in (0..).zip(order) {
        for &other in graph.of(vertex) {
            let mut at = place[other as usize];
            while at < step {
                let next = std::mem::replace(&mut ancestor[at as usize], step);
                if next == NONE {
                    parent[at as usize] = step;
                }
                at = next;
            }
        }
    }
    parent
}

/// A row of the factor is the union of the paths up from its entries. So each entry adds one at
/// its column, and takes one off where its path meets the one before (Gilbert, Ng and Peyton).
fn column_lengths(graph: &Adjacency, order: &[u32], parent: &[u32]) -> Vec<u32> {
    let (n, place) = (order.len(), inverse(order));
    let (mut change, mut latest) = (vec![0i64; n], vec![NONE; n]);
    let mut finished_into: Vec<u32> = (0..n as u32).collect();
    for (step, &vertex) in (0..).zip(order) {
        for row in graph.of(vertex).iter().map(|&v| place[v as usize]).filter(|&row| row > step) {
            let mut meeting = match std::mem::replace(&mut latest[row as usize], step) {
                NONE => row,
                before => before,
            } as usize;
            while finished_into[meeting] as usize != meeting {
                finished_into[meeting] = finished_into[finished_into[meeting] as usize];
                meeting = finished_into[meeting] as usize;
            }
            change[step as usize] += 1;
            change[meeting] -= 1;
        }
        if let Some(up) = Some(parent[step as usize]).filter(|&up| up != NONE) {
            finished_into[step as usize] = up;
            change[up as usize] += change[step as usize];
        }
    }
    change.into_iter().map(|length| length as u32).collect()
}
