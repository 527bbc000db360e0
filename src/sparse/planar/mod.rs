//! Kasteleyn's orientation of a planar graph, under which all perfect matchings have one sign.

mod embedding;

use super::{Adjacency, NONE};
use embedding::Embedding;

/// For each edge, whether it points from its first end to its second; `None` if the graph is not
/// planar. Parallel edges point the same way. There must be no loops.
pub(crate) fn pfaffian_orientation(vertices: usize, edges: &[[u32; 2]]) -> Option<Vec<bool>> {
    let sorted = |&[a, b]: &[u32; 2]| [a.min(b), a.max(b)];
    let mut simple: Vec<_> = edges.iter().map(sorted).collect();
    simple.sort_unstable();
    simple.dedup();
    if vertices > 2 && simple.len() > 3 * vertices - 6 {
        return None;
    }
    let embedding = Embedding::new(vertices, &simple)?;
    let is_reversed = reversals(&embedding)?;
    let points_forwards = |ends: &[u32; 2]| {
        let e = simple.partition_point(|other| *other < sorted(ends));
        (embedding.arcs[e] == *ends) != is_reversed[e]
    };
    Some(edges.iter().map(points_forwards).collect())
}

/// The arcs to reverse so that an odd number run along each face, but for one in each component.
///
/// `None` if Euler's formula fails, so that no fault in the embedding can give a wrong count.
fn reversals(Embedding { next, is_in_tree, .. }: &Embedding) -> Option<Vec<bool>> {
    let (mut face_of, mut is_odd) = (vec![NONE; next.len()], Vec::new());
    for start in 0..next.len() {
        let (mut half, mut along) = (start, 0);
        while face_of[half] == NONE {
            (face_of[half], along) = (is_odd.len() as u32, along + 1 - half % 2);
            half = next[half ^ 1] as usize;
        }
        is_odd.extend((face_of[start] as usize == is_odd.len()).then_some(along % 2 == 1));
    }
    // The edges outside a spanning forest join the faces in a forest, just if the surface is a plane.
    let crossings = (0..next.len()).filter(|half| !is_in_tree[half / 2]);
    let borders = Adjacency::new(is_odd.len(), crossings.map(|half| (face_of[half], half as u32)));
    let (mut is_reached, mut entered_by) = (vec![false; is_odd.len()], Vec::new());
    for outer in 0..is_odd.len() as u32 {
        let is_new = !std::mem::replace(&mut is_reached[outer as usize], true);
        let mut pending = if is_new { vec![(outer, NONE)] } else { Vec::new() };
        while let Some((face, entrance)) = pending.pop() {
            for &half in borders.of(face).iter().filter(|&&half| half != entrance) {
                let beyond = face_of[half as usize ^ 1];
                if std::mem::replace(&mut is_reached[beyond as usize], true) {
                    return None;
                }
                entered_by.push(half as usize ^ 1);
                pending.push((beyond, half ^ 1));
            }
        }
    }
    let mut is_reversed = vec![false; is_in_tree.len()];
    for &half in entered_by.iter().rev() {
        if !is_odd[face_of[half] as usize] {
            is_reversed[half / 2] = true;
            is_odd[face_of[half ^ 1] as usize] ^= true;
        }
    }
    Some(is_reversed)
}
