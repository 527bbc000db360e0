//! Nested dissection, which suits meshes.
//!
//! The vertices at one distance from a landmark separate the nearer from the farther, in any part
//! of the graph. So the distances from a few landmarks serve as coordinates, and each part is cut
//! along the best of them without looking at its edges again.

use crate::control::Control;
use crate::sparse::Adjacency;

const LANDMARKS: usize = 11;
/// A graph of smaller diameter is no mesh.
const LEAST_DIAMETER: u32 = 12;
const LARGEST_LEAF: usize = 5;
const LEAST_SHARED: usize = 5000;
/// Each side of a cut holds at least this share, which bounds the depth.
const LEAST_SIDE: f64 = 0.1;

#[derive(Clone, Copy)]
struct Point {
    vertex: u32,
    distances: [u32; LANDMARKS],
}

pub(super) fn nested_dissection(graph: &Adjacency, control: &Control) -> Option<Vec<u32>> {
    let blank = |vertex| Point { vertex, distances: [0; LANDMARKS] };
    let mut points: Vec<_> = (0..graph.len() as u32).map(blank).collect();
    let farthest = |distances: &[u32]| (0..).zip(distances).max_by_key(|x| x.1).map(|x| x.0);
    let (mut nearest, mut landmark) = (vec![u32::MAX; graph.len()], graph.len() as u32 - 1);
    for axis in 0..LANDMARKS {
        let distances = graph.breadth_first(landmark).1;
        for ((point, nearest), &distance) in points.iter_mut().zip(&mut nearest).zip(&distances) {
            (point.distances[axis], *nearest) = (distance, distance.min(*nearest));
        }
        // The corners of a mesh give the straightest cuts, and the farthest vertex is one.
        landmark = farthest(&distances)?;
        if distances[landmark as usize] < LEAST_DIAMETER || control.stopped() {
            return None;
        }
        if nearest[landmark as usize] == 0 {
            landmark = farthest(&nearest)?;
        }
    }
    dissect(&mut points, &mut Vec::new());
    Some(points.iter().map(|point| point.vertex).collect())
}

fn dissect(points: &mut [Point], counts: &mut Vec<u32>) {
    let Some((axis, level)) = best_cut(points, counts) else { return };
    let sides = move_to_front(points, |point| point.distances[axis] != level);
    let near = move_to_front(&mut points[..sides], |point| point.distances[axis] < level);
    let (near, far) = points[..sides].split_at_mut(near);
    if sides > LEAST_SHARED {
        rayon::join(|| dissect(near, counts), || dissect(far, &mut Vec::new()));
    } else {
        dissect(near, counts);
        dissect(far, counts);
    }
}

/// Returns how many there are.
fn move_to_front(points: &mut [Point], is_wanted: impl Fn(&Point) -> bool) -> usize {
    let mut found = 0;
    for i in 0..points.len() {
        if is_wanted(&points[i]) {
            points.swap(found, i);
            found += 1;
        }
    }
    found
}

/// The axis and the level whose vertices are fewest for the pairs that they separate.
fn best_cut(points: &[Point], counts: &mut Vec<u32>) -> Option<(usize, u32)> {
    if points.len() <= LARGEST_LEAF {
        return None;
    }
    let (mut low, mut high) = ([u32::MAX; LANDMARKS], [0; LANDMARKS]);
    for point in points {
        for (axis, &distance) in point.distances.iter().enumerate() {
            (low[axis], high[axis]) = (low[axis].min(distance), high[axis].max(distance));
        }
    }
    // A scattered part may span far more levels than it has vertices. The last count takes the rest.
    let span = (0..LANDMARKS).map(|axis| high[axis] - low[axis]).max()? as usize;
    let levels = span.min(2 * points.len()) + 1;
    counts.clear();
    counts.resize(levels * LANDMARKS, 0);
    for point in points {
        for (axis, &distance) in point.distances.iter().enumerate() {
            counts[axis * levels + ((distance - low[axis]) as usize).min(levels - 1)] += 1;
        }
    }
    let (all, mut least, mut best) = (points.len() as f64, f64::INFINITY, None);
    for (axis, counts) in counts.chunks(levels).enumerate() {
        let mut near = 0.0;
        for (level, &count) in (low[axis]..).zip(counts) {
            let (cut, far) = (f64::from(count), all - near - f64::from(count));
            if cut < least * near * far && near.min(far) > LEAST_SIDE * all {
                (least, best) = (cut / (near * far), Some((axis, level)));
            }
            near += cut;
        }
    }
    best
}
