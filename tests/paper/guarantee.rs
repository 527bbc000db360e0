//! The interval that the paper's theorems prove from the median.

use rainbow_count::{Family, Matrix, Method, Problem, ProblemKind, Rules};

use crate::support::{discriminant, exact, parse, sampling, seeded, semidefinite, square};

fn square_problems() -> [Problem; 4] {
    let identity = Matrix::from_rows(square(12, |i, j| (i == j).into())).unwrap();
    [
        parse(ProblemKind::Permanent, "5").unwrap(),
        Problem::permanent(&identity).unwrap(),
        Problem::trees(&Family::RoundRobin.generate(6, 0).unwrap(), &Rules::new()).unwrap(),
        discriminant(&semidefinite(&[2, 3, 4, 4], &mut seeded(1))),
    ]
}

#[test]
fn only_real_gaussians_have_it() {
    for problem in square_problems() {
        let suits =
            |method| method != Method::Angles || problem.kind() != ProblemKind::Discriminant;
        for method in Method::ALL.iter().filter(|method| !method.is_exact() && suits(**method)) {
            let report = problem.count(&sampling(*method, 100)).unwrap();
            assert_eq!(report.guarantee.is_some(), *method == Method::Gaussian, "{report:?}");
        }
    }
}

#[test]
fn more_colors_than_the_rank_have_a_median_but_no_guarantee() {
    let triangle = "graph { a--b [color=r]; b--c [color=g]; a--c [color=b] }";
    for (kind, text) in [(ProblemKind::Trees, triangle), (ProblemKind::Permanent, "1 2 3\n4 5 6")] {
        let report = parse(kind, text).unwrap().count(&sampling(Method::Gaussian, 100)).unwrap();
        assert!(report.ln_median.is_some() && report.guarantee.is_none(), "{report:?}");
    }
}

/// At 99% confidence, more than 6 misses in 100 runs have probability below 1 in 10,000, for each
/// of the 12 settings. 101 samples that are 20 times too large in each dimension are caught.
#[test]
fn it_covers_the_count_as_often_as_it_says() {
    for problem in square_problems() {
        let ln_count = (exact(&problem) as f64).ln();
        for samples in [1, 6, 101] {
            let options = sampling(Method::Gaussian, samples).confidence(0.99).threads(1);
            let runs: Vec<_> =
                (0..100).map(|seed| problem.count(&options.clone().seed(seed)).unwrap()).collect();
            let misses = |ln_bias: f64| {
                let ranges = runs.iter().map(|run| run.guarantee.unwrap());
                let ln = ln_count - ln_bias * runs[0].rank as f64;
                ranges
                    .filter(|range| !(range.ln_low.unwrap()..=range.ln_high).contains(&ln))
                    .count()
            };
            assert!(misses(0.0) <= 6, "{:?}", runs[0]);
            assert!(samples < 100 || misses(20f64.ln()) > 6, "{:?}", runs[0]);
        }
    }
}

/// With many samples the median is below `2 D` and above `(eps c0)^n D` for `8 / (n ln^2 eps) = 1/2`.
#[test]
fn with_many_samples_it_tends_to_the_theorem_at_one_half() {
    let report = square_problems()[1].count(&sampling(Method::Gaussian, 200_000)).unwrap();
    let (range, median, n) = (report.guarantee.unwrap(), report.ln_median.unwrap(), 12f64);
    let below = median - range.ln_low.unwrap() - 2f64.ln();
    let above = range.ln_high - median - (4.0 * n.sqrt() - n * 0.280_729_741_9f64.ln());
    assert!((0.0..0.05).contains(&below) && (0.0..0.3).contains(&above), "{below} {above}");
}
