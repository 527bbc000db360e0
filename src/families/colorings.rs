//! Ways of coloring a shape.

use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use super::shapes::{self, Shape};
use super::sketch::Sketch;

/// The circle method. With an odd number of players one rests in each round.
pub(super) fn round_robin(players: usize) -> Sketch {
    let rounds = if players.is_multiple_of(2) { players - 1 } else { players };
    Sketch::colored(shapes::complete(players), |_, [a, b]| {
        (a + if b == rounds { a } else { b }) % rounds
    })
}

pub(super) fn graceful(vertices: usize) -> Sketch {
    Sketch::colored(shapes::complete(vertices), |_, [a, b]| b - a - 1)
}

pub(super) fn by_tail(arcs: Shape) -> Sketch {
    Sketch::colored(arcs, |_, [tail, _]| tail - 1)
}

/// Plants a rainbow tree and deals its colors to the other edges as evenly as they go.
pub(super) fn spread(shape: Shape, random: &mut Random) -> Sketch {
    let shape = tree_first(shape, random);
    let mut colors: Vec<_> = (0..shape.vertices - 1).collect();
    colors.shuffle(random);
    let planted = colors.len();
    Sketch::colored(shape, |edge, _| if edge < planted { edge } else { colors[edge % planted] })
}

/// Plants a rainbow tree; every other edge copies a tree edge at most one step away.
pub(super) fn local(shape: Shape, random: &mut Random) -> Sketch {
    let shape = tree_first(shape, random);
    let planted = shape.vertices - 1;
    let mut neighbors = vec![Vec::new(); shape.vertices];
    let mut tree_edges = neighbors.clone();
    for (edge, &[a, b]) in shape.edges.iter().enumerate() {
        for (end, other) in [(a, b), (b, a)] {
            neighbors[end].push(other);
            if edge < planted {
                tree_edges[end].push(edge);
            }
        }
    }
    let mut pick = |from: &[usize]| *from.choose(random).expect("the tree reaches every vertex");
    Sketch::colored(shape, |edge, ends| {
        if edge < planted {
            return edge;
        }
        let end = pick(&ends);
        let neighbor = pick(&neighbors[end]);
        pick(&tree_edges[neighbor])
    })
}

/// Shuffles the edges of a connected shape, with those of a random spanning tree first.
fn tree_first(mut shape: Shape, random: &mut Random) -> Shape {
    shape.edges.shuffle(random);
    let mut marked: Vec<_> = shape.greedy_forest().into_iter().zip(shape.edges).collect();
    marked.sort_by_key(|&(in_tree, _)| !in_tree);
    Shape { vertices: shape.vertices, edges: marked.into_iter().map(|(_, ends)| ends).collect() }
}
