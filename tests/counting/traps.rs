//! Weakly tied clusters, where a guide can find one exit, miss the others and look steady.
//! A right estimator fails any of these tests less than once in 10,000.

use dashu_int::IBig;
use rainbow_count::{Graph, Method, Problem, Report};

use crate::oracle::{Instance, ln, number};
use crate::{standard_errors, with};

const CLIQUE: usize = 61;

fn is_wrong(report: &Report, ln_count: f64) -> bool {
    report.converged && standard_errors(report, ln_count) > 5.0
}

/// The arcs of a clique, and a heavy cycle that a light arc leaves at each vertex.
fn arcs_with_cycle(length: usize, heavy: u64) -> Instance {
    let pairs = (0..CLIQUE).flat_map(|a| (0..CLIQUE).map(move |b| (a, b)));
    let mut arcs = Vec::from_iter(pairs.filter(|(a, b)| a != b).map(|(a, b)| (a, b, IBig::ONE)));
    for i in 0..length {
        arcs.push((CLIQUE + i, CLIQUE + (i + 1) % length, heavy.into()));
        arcs.extend([(i, CLIQUE + i, IBig::ONE), (CLIQUE + i, i + 1, IBig::ONE)]);
    }
    Instance::rooted(CLIQUE + length, arcs)
}

/// A clique, and a heavy triangle whose corners have a light edge each. With the count's logarithm.
fn clique_with_triangle(clique: usize, heavy: u64) -> (Problem, f64) {
    let mut graph = Graph::new();
    let mut add = |a: usize, b: usize, weight: u64| {
        let weight = number(&weight.into());
        graph.add_weighted_edge(&a.to_string(), &b.to_string(), None, weight).unwrap();
    };
    (0..clique).for_each(|a| (0..a).for_each(|b| add(a, b, 1)));
    for i in 0..3 {
        add(clique + i, clique + (i + 1) % 3, heavy);
        add(clique + i, i, 1);
    }
    let pairings = |vertices: usize| (1..vertices).step_by(2).map(IBig::from).product::<IBig>();
    let count = 3 * heavy * pairings(clique - 1) + pairings(clique - 3);
    (Problem::matchings(&graph).unwrap(), ln(&count))
}

#[test]
fn a_heavy_cycle_of_arcs_is_never_counted_by_one_of_its_exits() {
    for (length, heavy) in [(2, 1_000), (2, 1_000_000), (20, 100_000)] {
        let instance = arcs_with_cycle(length, heavy);
        let (problem, ln_count) = (instance.problem(), ln(&instance.arborescences()));
        let brief = problem.count(&with(Method::Guided).samples(800)).unwrap();
        assert!(!is_wrong(&brief, ln_count), "{length} {heavy}: {brief:?}");
        let whole = problem.count(&with(Method::Guided).rel_error(0.1)).unwrap();
        assert!(whole.converged && !is_wrong(&whole, ln_count), "{length} {heavy}: {whole:?}");
    }
}

#[test]
fn a_heavy_triangle_is_counted_by_all_its_exits_or_doubted() {
    let (problem, ln_count) = clique_with_triangle(21, 1_000);
    let report = problem.count(&with(Method::Guided)).unwrap();
    assert!(report.converged && !is_wrong(&report, ln_count), "{report:?}");
    assert!(is_wrong(&report, ln_count + 1.5f64.ln()));

    let (problem, ln_count) = clique_with_triangle(21, 100_000_000);
    let report = problem.count(&with(Method::Guided).samples(30_000)).unwrap();
    assert!(standard_errors(&report, ln_count) < 5.0 && !report.converged, "{report:?}");
    assert!(report.warnings.iter().any(|text| text.contains("seldom proposes")), "{report:?}");
}
