//! Generated graphs, for tests, benchmarks and a first try.

mod colorings;
mod shapes;
mod sketch;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::data::Graph;
use crate::error::{Error, Result};
use crate::names::named_enum;
use sketch::Sketch;

type Random = Xoshiro256PlusPlus;

const MAX_EDGES: usize = 2_000_000;

named_enum! {
    /// A family of graphs with one member for each size, or for each size and seed.
    ///
    /// The colored families pose a rainbow tree problem, and the others a matching problem.
    pub enum Family ("family") {
        /// The complete graph on `size` vertices, colored by the rounds of a tournament.
        RoundRobin = "round-robin",
        /// The complete graph on `size` vertices, with edge `ij` colored by `|i - j|`.
        Graceful = "graceful",
        /// The uncolored `size` by `size` grid, whose matchings are domino tilings.
        Board = "board",
        /// The uncolored cube of dimension `size`.
        Cube = "cube",
        /// About half of all pairs of `size` vertices, colored like `Regular`.
        Random = "random",
        /// A random 6-regular graph on `size` vertices. One spanning tree is made rainbow, and its
        /// colors are dealt evenly to the other edges.
        Regular = "regular",
        /// The `size` by `size` grid, colored like `Regular`.
        Grid = "grid",
        /// The `size` by `size` grid, with every color close to its edge of a planted tree.
        Local = "local",
        /// The arcs of the `size` by `size` grid, each colored by its tail; none leaves one corner.
        /// The rainbow trees are the arborescences, which one determinant counts.
        RootedGrid = "rooted-grid",
        /// The same on `size` vertices, with three random arcs out of each but the root.
        RootedRandom = "rooted-random",
        /// The uncolored union of four random perfect matchings, with `size` vertices a side.
        Sparse = "sparse",
    }
}

impl Family {
    /// Whether the seed matters. If so, it also shuffles the names and the order of the edges,
    /// so that neither gives the structure away.
    pub fn is_seeded(self) -> bool {
        !matches!(self, Self::RoundRobin | Self::Graceful | Self::Board | Self::Cube)
    }

    /// The member of this size. Its colors are distinct `#rrggbb` values, ready for Graphviz.
    ///
    /// # Errors
    /// A size at which the family has no member, or one that gives over two million edges.
    ///
    /// # Example
    /// ```
    /// let graph = rainbow_count::Family::RoundRobin.generate(8, 0)?;
    /// assert_eq!(graph.edges().len(), 28);
    /// # Ok::<(), rainbow_count::Error>(())
    /// ```
    pub fn generate(self, size: usize, seed: u64) -> Result<Graph> {
        self.check(size)?;
        let random = &mut Random::seed_from_u64(seed);
        let mut sketch = match self {
            Self::RoundRobin => colorings::round_robin(size),
            Self::Graceful => colorings::graceful(size),
            Self::Board => Sketch::uncolored(shapes::grid(size)),
            Self::Cube => Sketch::uncolored(shapes::cube(size)),
            Self::Random => colorings::spread(shapes::half_dense(size, random), random),
            Self::Regular => colorings::spread(shapes::regular(size, random), random),
            Self::Grid => colorings::spread(shapes::grid(size), random),
            Self::Local => colorings::local(shapes::grid(size), random),
            Self::RootedGrid => colorings::by_tail(shapes::grid_arcs(size)),
            Self::RootedRandom => colorings::by_tail(shapes::random_arcs(size, random)),
            Self::Sparse => Sketch::uncolored(shapes::permutations(size, random)),
        };
        if self.is_seeded() {
            sketch.shuffle(random);
        }
        Ok(sketch.into_graph())
    }

    fn check(self, size: usize) -> Result<()> {
        let least = match self {
            Self::Regular => shapes::DEGREE + 1,
            Self::RootedRandom => shapes::OUT_ARCS + 1,
            _ => 1,
        };
        if size < least {
            return Err(Error::invalid(format!("{self} needs a size of at least {least}")));
        }
        let n = size as f64;
        let most_edges = match self {
            Self::RoundRobin | Self::Graceful | Self::Random => n * (n - 1.0) / 2.0,
            Self::Board | Self::Grid | Self::Local => 2.0 * n * (n - 1.0),
            Self::RootedGrid => 4.0 * n * (n - 1.0),
            Self::Cube => n * (n - 1.0).exp2(),
            Self::Regular => n * (shapes::DEGREE / 2) as f64,
            Self::RootedRandom => n * shapes::OUT_ARCS as f64,
            Self::Sparse => n * shapes::PERMUTATIONS as f64,
        };
        if most_edges > MAX_EDGES as f64 {
            return Err(Error::out_of_reach(format!(
                "{self} {size} is over the limit of {MAX_EDGES} edges for a generated graph"
            )));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests;
