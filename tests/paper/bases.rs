//! Rainbow bases of unimodular matrices and of cographic matroids, against brute force.

use rainbow_count::ErrorKind::Invalid;
use rainbow_count::ProblemKind::Bases;
use rainbow_count::{
    Columns, Error, Graph, Matrix, Method, Options, Problem, Rules, Unimodularity,
};
use rand::RngExt;

use crate::oracles::{Rows, components, determinant, rainbow_sets};
use crate::support::{
    Random, assert_refused, assert_unbiased, exact, parse, sampling, seeded, square,
};

fn bases(rows: &Rows, colors: &[usize]) -> Result<Problem, Error> {
    let columns = Columns::new(Matrix::from_rows(rows.clone())?, colors.iter().map(Some))?;
    Problem::bases(&columns, &Rules::new())
}

fn minor(rows: &Rows, columns: &[usize]) -> i128 {
    determinant(&square(rows.len(), |i, j| rows[i][columns[j]]))
}

fn brute_force(rows: &Rows, colors: &[usize]) -> i128 {
    rainbow_sets(colors, rows.len()).filter(|set| minor(rows, set) != 0).count() as i128
}

fn with_identity(rows: Rows) -> Rows {
    let identity = square(rows.len(), |i, j| (i == j).into());
    identity.into_iter().zip(rows).map(|(left, right)| [left, right].concat()).collect()
}

/// The regular matroid that is neither graphic nor cographic.
fn r10() -> Rows {
    with_identity(square(5, |i, j| [-1, 1, 0, 0, 1][(5 + j - i) % 5]))
}

fn random_colors(count: usize, palette: usize, random: &mut Random) -> Vec<usize> {
    (0..count).map(|e| if e < palette { e } else { random.random_range(0..palette) }).collect()
}

fn add_row(rows: &Rows, to: usize, from: usize, times: i128) -> Vec<i128> {
    rows[to].iter().zip(&rows[from]).map(|(x, y)| x + times * y).collect()
}

fn unimodularity(problem: &Problem) -> (Option<Unimodularity>, bool) {
    let report = problem.count(&sampling(Method::Gaussian, 1)).unwrap();
    (report.unimodular, report.warnings.iter().any(|warning| warning.contains("sampled")))
}

#[test]
fn every_method_agrees_with_brute_force_on_r10() {
    assert_eq!(exact(&bases(&r10(), &Vec::from_iter(0..10)).unwrap()), 162);
    for seed in 0..20 {
        let colors = random_colors(10, 5 + seed as usize % 3, &mut seeded(seed));
        let (problem, count) = (bases(&r10(), &colors).unwrap(), brute_force(&r10(), &colors));
        for method in [Method::Enumerate, Method::InclusionExclusion] {
            let value = problem.count(&Options::new().method(method)).unwrap().value;
            assert_eq!(value, Some(count.to_string()), "{method} {colors:?}");
        }
    }
}

/// Four calls of `assert_unbiased`: a false alarm for about one choice of seeds in 30,000.
#[test]
fn the_estimators_agree_with_brute_force() {
    let colors = [0, 1, 2, 3, 4, 1, 2, 3, 4, 0];
    let complete: Vec<_> = (0..5).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
    let six_colors = [0, 1, 2, 3, 4, 5, 0, 1, 2, 3];
    for (problem, count) in [
        (bases(&r10(), &colors).unwrap(), brute_force(&r10(), &colors)),
        cotrees(5, &complete, &six_colors),
    ] {
        for (method, samples) in [(Method::Guided, 20_000), (Method::Complex, 300_000)] {
            assert_unbiased(
                &problem.count(&sampling(method, samples)).unwrap(),
                count as f64,
                1.15,
            );
        }
    }
}

#[test]
fn row_operations_and_dependent_rows_change_nothing() {
    for seed in 0..20 {
        let random = &mut seeded(seed);
        let (mut rows, colors) = (r10(), random_colors(10, 5, random));
        for to in 0..5 {
            rows[to] = add_row(
                &rows,
                to,
                (to + random.random_range(1..5)) % 5,
                random.random_range(-3..=3),
            );
        }
        rows.insert(random.random_range(0..5), add_row(&rows, 1, 3, 2));
        rows.insert(0, vec![0; 10]);
        assert_eq!(
            exact(&bases(&rows, &colors).unwrap()),
            brute_force(&r10(), &colors),
            "{rows:?}"
        );
    }
}

#[test]
fn csv_takes_its_colors_from_the_header() {
    let csv = "red,green,blue,red,blue\n1,0,0,1,0\n0,1,0,1,1\n0,0,1,1,1\n";
    let rows = vec![vec![1, 0, 0, 1, 0], vec![0, 1, 0, 1, 1], vec![0, 0, 1, 1, 1]];
    assert_eq!(exact(&parse(Bases, csv).unwrap()), brute_force(&rows, &[0, 1, 2, 0, 2]));
}

#[test]
fn a_matrix_is_accepted_just_when_unimodular_and_a_witness_is_a_true_one() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..300 {
        let random = &mut seeded(seed);
        let mut entry = || [0, 0, 0, 1, 1, -1][random.random_range(0..6)];
        let mut rows = with_identity((0..4).map(|_| (0..4).map(|_| entry()).collect()).collect());
        rows.iter_mut().for_each(|row| row.rotate_left(seed as usize % 8));
        let colors = Vec::from_iter(0..8);
        match bases(&rows, &colors) {
            Ok(problem) => {
                assert!(
                    rainbow_sets(&colors, 4).all(|set| minor(&rows, &set).abs() <= 1),
                    "{rows:?}"
                );
                assert_eq!(exact(&problem), brute_force(&rows, &colors), "{rows:?}");
                accepted += 1;
            }
            Err(error) => {
                let message = error.to_string();
                let words = message.split([' ', ',']);
                let numbers: Vec<usize> = words.filter_map(|word| word.parse().ok()).collect();
                let [a, b, c, d, size] = numbers[..] else { panic!("{message}") };
                let actual = minor(&rows, &[a, b, c, d].map(|e| e - 1)).unsigned_abs() as usize;
                let is_multiple =
                    message.contains("multiple") && actual > 0 && actual.is_multiple_of(size);
                assert!(size > 1 && (actual == size || is_multiple), "{rows:?}: {message}");
                refused += 1;
            }
        }
    }
    assert!(accepted > 50 && refused > 50, "{accepted} {refused}");
}

#[test]
fn a_fraction_is_refused_with_its_place() {
    let result = parse(Bases, r#"{"columns": [[1,0],[0.5,1]], "colors": ["a","b"]}"#);
    assert_refused(result, Invalid, &["row 1, column 2"]);
}

#[test]
fn the_report_says_whether_unimodularity_was_proved() {
    let proved = (Some(Unimodularity::Proved), false);
    assert_eq!(unimodularity(&bases(&r10(), &Vec::from_iter(0..10)).unwrap()), proved);

    // Too many bases to visit, in a form that is recognized, and then in one that is not.
    let colors = Vec::from_iter(0..80);
    let intervals = with_identity(square(40, |i, j| (i.abs_diff(j) <= 2).into()));
    assert_eq!(unimodularity(&bases(&intervals, &colors).unwrap()), proved);
    let block = r10();
    let entry = |i: usize, j: usize| if i / 5 == j / 5 { block[i % 5][5 + j % 5] } else { 0 };
    let copies = bases(&with_identity(square(40, entry)), &colors).unwrap();
    assert_eq!(unimodularity(&copies), (Some(Unimodularity::Sampled), true));
}

/// The problem, and the rainbow sets of edges whose removal leaves a spanning forest.
fn cotrees(vertices: usize, edges: &[[usize; 2]], colors: &[usize]) -> (Problem, i128) {
    let graph = Graph::from_edges(edges.iter().zip(colors).map(|([a, b], color)| (a, b, color)));
    let parts = components(vertices, edges.iter().copied());
    let leaves_a_forest = |removed: &Vec<usize>| {
        let kept = (0..edges.len()).filter(|e| !removed.contains(e));
        components(vertices, kept.map(|e| edges[e])) == parts
    };
    let count =
        rainbow_sets(colors, edges.len() + parts - vertices).filter(leaves_a_forest).count();
    (Problem::cotrees(&graph, &Rules::new()).unwrap(), count as i128)
}

#[test]
fn cotrees_agree_with_brute_force_on_multigraphs_with_loops_and_components() {
    let mut positive = 0;
    for seed in 0..100 {
        let random = &mut seeded(seed);
        let (vertices, count) = (random.random_range(4..9), random.random_range(5..12));
        let edges: Vec<_> =
            (0..count).map(|_| [(); 2].map(|()| random.random_range(0..vertices))).collect();
        let colors = random_colors(count, random.random_range(3..8), random);
        let (problem, expected) = cotrees(vertices, &edges, &colors);
        assert_eq!(exact(&problem), expected, "{edges:?} {colors:?}");
        positive += usize::from(expected > 1);
    }
    assert!(positive > 30, "{positive}");
}
