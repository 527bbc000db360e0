//! The estimators on general semidefinite matrices, against the definition.
//!
//! There are under 30 calls of `assert_unbiased` here, so a correct estimator fails for about one
//! choice of seeds in 5,000.

use rainbow_count::nalgebra::DMatrix;
use rainbow_count::{Kind, Matrix, Method, Options, Problem, ProblemKind};
use rand::RngExt;

use crate::oracles::mixed_discriminant;
use crate::support::{
    assert_unbiased, discriminant, gram, parse, sampling, seeded, semidefinite, square,
};

fn check(problem: &Problem, count: f64) {
    assert_unbiased(&problem.count(&sampling(Method::Guided, 20_000)).unwrap(), count, 1.1);
    assert_unbiased(&problem.count(&sampling(Method::Gaussian, 1_000_000)).unwrap(), count, 1.1);
}

fn check_ranks(all_ranks: &[&[usize]]) {
    for (seed, ranks) in (0..).zip(all_ranks) {
        let matrices = semidefinite(ranks, &mut seeded(seed));
        check(&discriminant(&matrices), mixed_discriminant(&matrices) as f64);
    }
}

#[test]
fn definite_matrices_are_estimated_without_bias() {
    check_ranks(&[&[3], &[4, 4], &[5, 5, 5], &[7, 7, 7, 7, 7]]);
}

#[test]
fn singular_matrices_are_estimated_without_bias() {
    check_ranks(&[&[1, 1], &[1, 2, 2], &[2, 2, 2, 2], &[1, 3, 2, 5, 4]]);
}

#[test]
fn coordinates_on_very_different_scales_keep_their_digits() {
    let (matrices, scales) = (semidefinite(&[2, 3, 3], &mut seeded(1)), [1, 1 << 25, 1 << 50]);
    let scaled = matrices.iter().map(|q| square(3, |i, j| q[i][j] * scales[i] * scales[j]));
    let count = mixed_discriminant(&matrices) as f64 * 2f64.powi(150);
    check(&discriminant(&Vec::from_iter(scaled)), count);
}

#[test]
fn a_singular_matrix_may_be_slightly_indefinite_from_rounding() {
    let text = r#"{"matrices": [[[0.333333333333, 0.666666666667], [0.666666666667, 1.333333333333]],
                               [[1, 0], [0, 2]]]}"#;
    check(&parse(ProblemKind::Discriminant, text).unwrap(), 2.0);
}

#[test]
fn matrices_that_share_too_few_dimensions_give_a_proved_zero() {
    let line = |scale: i128| gram(&[vec![scale, 2 * scale, -scale]]);
    let problem = discriminant(&[line(1), square(3, |i, j| (i == j).into()), line(3)]);
    for method in [Method::Exact, Method::Guided, Method::Gaussian] {
        let report = problem.count(&Options::new().method(method)).unwrap();
        assert_eq!((report.kind, report.value.as_deref()), (Kind::Exact, Some("0")));
        assert!(report.notes.iter().any(|note| note.contains("{1, 3}")), "{report:?}");
    }
}

/// The count lives in the small eigenvalues, which doubles lose as the entries grow.
#[test]
fn nearly_singular_matrices_are_right_or_doubted() {
    let mut trusted = 0;
    for large in (1..=24).map(|power| 10i128.pow(power)) {
        let q = vec![vec![large, large], vec![large, large + 1]];
        let problem = discriminant(&[q, vec![vec![1, 1], vec![1, 1]]]);
        for (method, samples) in [(Method::Guided, 2_000), (Method::Gaussian, 200_000)] {
            let report = problem.count(&sampling(method, samples)).ok();
            if let Some(report) = report.filter(|report| report.converged) {
                // Seven standard errors of the Gaussian samples.
                assert!(report.ln.unwrap().abs() < 0.045, "{large}: {report:?}");
                trusted += 1;
            }
        }
    }
    assert!(trusted >= 10, "{trusted}");
}

/// `[[1, 1], [1, 1 + d]]` and the square of `(1, 1 + e)` have the discriminant `d + e^2`, so a `d`
/// that passes for rounding may be most of it. A third matrix hides that from their plain sum.
#[test]
fn what_is_taken_for_rounding_never_makes_the_estimate() {
    let mut trusted = 0;
    for d in [-1e-9, -1e-11, -1e-13, 2.5e-14, 1e-12] {
        for e in [1e-1, 1e-3, 1e-4, 1e-5, 1e-6, 3e-7] {
            let (corner, v) = (1.0 + d, 1.0 + e);
            let text = format!(
                r#"{{"matrices": [[[1,1,0], [1,{corner},0], [0,0,0]], [[1,{v},0], [{v},{},0], [0,0,0]],
                                  [[1,0,0], [0,1,0], [0,0,1]]]}}"#,
                v * v
            );
            let problem = parse(ProblemKind::Discriminant, &text).unwrap();
            let report = problem.count(&sampling(Method::Gaussian, 200_000).rel_error(0.5)).ok();
            if let Some(report) = report.filter(|report| report.converged) {
                // Five standard errors.
                let ratio = report.ln.unwrap().exp() / (d + e * e);
                assert!((ratio - 1.0).abs() < 0.06, "{d} {e}: {report:?}");
                trusted += 1;
            }
        }
    }
    assert!(trusted >= 8, "{trusted}");
}

#[test]
fn singular_matrices_computed_in_doubles_are_accepted() {
    let (n, random) = (24, &mut seeded(1));
    let form = |_| {
        let factor = DMatrix::from_fn(n, 2, |_, _| random.random::<f64>());
        Matrix::from_nalgebra(&(&factor * factor.transpose())).unwrap()
    };
    let problem = Problem::discriminant(&Vec::from_iter((0..n).map(form))).unwrap();
    assert!(problem.count(&sampling(Method::Guided, 2000).rel_error(0.5)).unwrap().converged);
}

#[test]
fn a_direction_that_rounding_would_swamp_is_refused() {
    let text = r#"{"matrices": [[[1e40,0,0], [0,1e38,0], [0,0,1]], [[1,0,0], [0,1e22,0], [0,0,0]],
                               [[1e31,0,0], [0,0,0], [0,0,1e40]]]}"#;
    let problem = parse(ProblemKind::Discriminant, text).unwrap();
    let error = problem.count(&sampling(Method::Guided, 1000)).unwrap_err();
    assert!(error.to_string().contains("too small for doubles"), "{error}");
}
