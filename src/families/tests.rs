use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use super::*;
use crate::ErrorKind;

/// How many distinct items occur once, twice and so on.
fn multiplicities<T: Hash + Eq>(items: impl Iterator<Item = T>) -> Vec<(usize, usize)> {
    let mut counts = HashMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    let mut histogram = BTreeMap::new();
    counts.into_values().for_each(|count| *histogram.entry(count).or_insert(0) += 1);
    histogram.into_iter().collect()
}

fn degrees(graph: &Graph) -> Vec<(usize, usize)> {
    multiplicities(graph.edges.iter().flat_map(|edge| edge.ends))
}

fn class_sizes(graph: &Graph) -> Vec<(usize, usize)> {
    multiplicities(graph.edges.iter().filter_map(|edge| edge.color))
}

/// Tries every choice of one edge for each color from `color` on.
fn rainbow_trees(graph: &Graph, color: u32, component: &[u32]) -> u64 {
    if color as usize == graph.colors.len() {
        return u64::from(component.iter().all(|&c| c == component[0]));
    }
    let class = graph.edges.iter().filter(|edge| edge.color == Some(color));
    class
        .map(|edge| edge.ends.map(|end| component[end as usize]))
        .filter(|[a, b]| a != b)
        .map(|[a, b]| {
            let joined: Vec<_> = component.iter().map(|&c| if c == a { b } else { c }).collect();
            rainbow_trees(graph, color + 1, &joined)
        })
        .sum()
}

fn count(family: Family, size: usize, seed: u64) -> u64 {
    let graph = family.generate(size, seed).unwrap();
    rainbow_trees(&graph, 0, &Vec::from_iter(0..graph.vertices.len() as u32))
}

#[test]
fn members_have_the_stated_sizes() {
    for (family, size, sizes) in [
        (Family::RoundRobin, 8, [8, 28, 7]),
        (Family::RoundRobin, 7, [7, 21, 7]),
        (Family::Graceful, 12, [12, 66, 11]),
        (Family::Board, 8, [64, 112, 0]),
        (Family::Cube, 4, [16, 32, 0]),
        (Family::Regular, 16, [16, 48, 15]),
        (Family::Grid, 6, [36, 60, 35]),
        (Family::Local, 10, [100, 180, 99]),
        (Family::RootedGrid, 10, [100, 358, 99]),
        (Family::RootedRandom, 400, [400, 1197, 399]),
    ] {
        let graph = family.generate(size, 1).unwrap();
        assert_eq!(
            [graph.vertices.len(), graph.edges.len(), graph.colors.len()],
            sizes,
            "{family}"
        );
    }
}

#[test]
fn known_counts_come_out() {
    assert_eq!(count(Family::RoundRobin, 8, 0), 2318);
    // OEIS A033472.
    assert_eq!(count(Family::Graceful, 8, 0), 752);
    // The arborescences of a symmetric digraph are the spanning trees of its graph.
    assert_eq!(count(Family::RootedGrid, 3, 5), 192);
}

#[test]
fn planted_families_have_a_rainbow_tree() {
    use Family::*;
    for (family, size) in [(Random, 6), (Regular, 8), (Grid, 3), (Local, 3), (RootedRandom, 7)] {
        assert!((0..30).all(|seed| count(family, size, seed) > 0), "{family}");
    }
}

#[test]
fn colors_are_dealt_evenly() {
    let classes = |family: Family, size| class_sizes(&family.generate(size, 2).unwrap());
    assert_eq!(classes(Family::Regular, 16), [(3, 12), (4, 3)]);
    assert_eq!(classes(Family::Grid, 6), [(1, 10), (2, 25)]);
    assert_eq!(classes(Family::RootedRandom, 50), [(3, 49)]);
}

#[test]
fn regular_graphs_are_simple_and_regular() {
    for size in [7, 8, 9, 100] {
        let graph = Family::Regular.generate(size, 3).unwrap();
        let pairs = graph.edges.iter().map(|edge| edge.ends).filter(|[a, b]| a != b);
        assert_eq!(multiplicities(pairs.map(|[a, b]| (a.min(b), a.max(b)))), [(1, 3 * size)]);
        assert_eq!(degrees(&graph), [(6, size)]);
    }
}

#[test]
fn sparse_graphs_are_almost_four_regular() {
    let degrees = degrees(&Family::Sparse.generate(200, 4).unwrap());
    assert!(matches!(degrees.last(), Some((4, 360..=400))), "{degrees:?}");
}

#[test]
fn the_seed_decides_exactly_the_seeded_families() {
    for &family in Family::ALL {
        let [first, again, other] = [1, 1, 2].map(|seed| family.generate(9, seed).unwrap());
        assert!(first.edges().eq(again.edges()), "{family}");
        assert_eq!(first.edges().ne(other.edges()), family.is_seeded(), "{family}");
    }
}

#[test]
fn extreme_sizes_work_or_are_refused() {
    for &family in Family::ALL {
        let refusal = |size| family.generate(size, 0).err().map(|error| error.kind());
        assert_eq!(refusal(0), Some(ErrorKind::Invalid));
        assert_eq!(refusal(usize::MAX), Some(ErrorKind::OutOfReach));
        let starts_later = matches!(family, Family::Regular | Family::RootedRandom);
        assert!((1..4).all(|size| refusal(size).is_some() == starts_later), "{family}");
    }
}

#[test]
fn no_two_colors_share_a_name() {
    // The grid has the most colors within the limit: one for every two edges.
    let names: HashSet<_> = (0..MAX_EDGES / 2).map(sketch::color_name).collect();
    assert_eq!(names.len(), MAX_EDGES / 2);
}
