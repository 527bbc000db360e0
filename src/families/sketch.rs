//! A generated graph while its vertices and colors are still numbers.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Random;
use super::shapes::Shape;
use crate::data::Graph;

/// Easy to tell apart, for graphs small enough to look at. Each has a channel outside
/// `0x20..0xa0`, so none comes again among the later colors.
const FIRST_COLORS: [u32; 12] = [
    0xd62728, 0x1f77b4, 0x2ca02c, 0xff7f0e, 0x9467bd, 0x17becf, 0xe377c2, 0xbcbd22, 0x8c4a12,
    0x000080, 0x006d5b, 0x101010,
];

pub(super) struct Sketch {
    vertices: usize,
    edges: Vec<([usize; 2], Option<usize>)>,
}

impl Sketch {
    pub fn uncolored(shape: Shape) -> Self {
        let edges = shape.edges.into_iter().map(|ends| (ends, None)).collect();
        Self { vertices: shape.vertices, edges }
    }

    /// Asks `color` about each edge's number and ends.
    pub fn colored(shape: Shape, mut color: impl FnMut(usize, [usize; 2]) -> usize) -> Self {
        let numbered = shape.edges.into_iter().enumerate();
        let edges = numbered.map(|(edge, ends)| (ends, Some(color(edge, ends)))).collect();
        Self { vertices: shape.vertices, edges }
    }

    /// Renames the vertices, and reorders the edges and the ends of each.
    pub fn shuffle(&mut self, random: &mut Random) {
        let mut renamed: Vec<_> = (0..self.vertices).collect();
        renamed.shuffle(random);
        for (ends, _) in &mut self.edges {
            *ends = ends.map(|end| renamed[end]);
            if random.random() {
                ends.reverse();
            }
        }
        self.edges.shuffle(random);
    }

    pub fn into_graph(self) -> Graph {
        let names: Vec<_> = (0..self.vertices).map(|vertex| vertex.to_string()).collect();
        let mut graph = Graph::new();
        for name in &names {
            graph.add_vertex(name);
        }
        for ([a, b], color) in self.edges {
            graph.add_edge(&names[a], &names[b], color.map(color_name).as_deref());
        }
        graph
    }
}

/// Distinct for the first 2^21 numbers, and dark enough to see on white.
pub(super) fn color_name(color: usize) -> String {
    let rgb = FIRST_COLORS.get(color).copied().unwrap_or_else(|| {
        // An odd multiplier permutes the 21-bit numbers, which give seven bits to each channel.
        let bits = (color as u32).wrapping_mul(1_296_121);
        (0..3).map(|channel| (0x20 + ((bits >> (7 * channel)) & 0x7f)) << (8 * channel)).sum()
    });
    format!("#{rgb:06x}")
}
