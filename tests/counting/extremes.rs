//! Estimates and bounds against exact counts, where the weights are as uneven as doubles allow.

use dashu_base::BitTest;
use dashu_int::IBig;
use rainbow_count::{Kind, Matrix, Method, Number, Presence, Problem, Report};
use rand::RngExt;

use crate::oracle::{Instance, permanent, permanent_problem};
use crate::{Random, count, random, standard_errors, unobserved, with};

/// A right estimate is this far off once in a million runs, or in a thousand runs of a test here.
const MOST_STANDARD_ERRORS: f64 = 5.5;

fn ln(value: &IBig) -> f64 {
    let shift = value.bit_len().saturating_sub(60);
    (value >> shift).to_f64().value().ln() + shift as f64 * std::f64::consts::LN_2
}

fn weight(rng: &mut Random, orders: usize) -> IBig {
    IBig::from(10).pow(rng.random_range(0..=orders)) * rng.random_range(1..10)
}

fn is_within_bounds(report: &Report, ln: f64) -> bool {
    report.bounds.is_none_or(|x| x.ln_low <= Some(ln) && ln <= x.ln_high)
}

fn is_confidently_wrong(report: &Report, ln: f64) -> bool {
    report.kind == Kind::Estimate
        && report.converged
        && standard_errors(report, ln) > MOST_STANDARD_ERRORS
}

fn spread_matrix(rng: &mut Random) -> Vec<Vec<IBig>> {
    let (height, density) = (rng.random_range(4..=11), rng.random_range(0.3..1.2));
    let (width, orders) =
        (height + [0, 0, 0, 2][rng.random_range(0..4)], [30, 300, 300][rng.random_range(0..3)]);
    let mut entry = |i, j| match i == j || rng.random::<f64>() < density {
        true => weight(rng, orders),
        false => IBig::ZERO,
    };
    Vec::from_iter((0..height).map(|i| Vec::from_iter((0..width).map(|j| entry(i, j)))))
}

#[test]
fn permanents_across_300_orders_converge_on_their_value() {
    let (mut rng, mut converged, mut caught) = (random(41), 0, 0);
    for seed in 0..200 {
        let rows = spread_matrix(&mut rng);
        let options = with(Method::Estimate).seed(seed).time_limit(10.0);
        let (report, truth) =
            (permanent_problem(&rows).count(&options).unwrap(), ln(&permanent(&rows)));
        assert!(
            is_within_bounds(&report, truth) && !is_confidently_wrong(&report, truth),
            "{rows:?}"
        );
        converged += usize::from(report.converged);
        // What an estimator that is a sixth too high would look like.
        caught += usize::from(is_confidently_wrong(&report, truth - 0.15));
    }
    assert!(converged >= 196 && caught >= 180, "{converged} converged, {caught} caught");
}

#[test]
fn trees_across_300_orders_are_never_confidently_wrong() {
    let (mut rng, mut converged) = (random(42), 0);
    for round in 0..200 {
        let instance = Instance::any(&mut rng);
        let instance = instance.weighted(|| weight(&mut rng, [6, 12, 40, 300][round % 4]));
        let Some(truth) = Some(instance.count()).filter(|x| !x.is_zero()).map(|x| ln(&x)) else {
            continue;
        };
        let report = instance.problem().count(&with(Method::Estimate).samples(4000)).unwrap();
        assert!(
            is_within_bounds(&report, truth) && !is_confidently_wrong(&report, truth),
            "{instance:?}"
        );
        converged += usize::from(report.kind == Kind::Estimate && report.converged);
    }
    assert!(converged >= 15, "{converged} converged");
}

#[test]
fn marginals_across_300_orders_follow_the_minors() {
    let mut rng = random(43);
    for _ in 0..25 {
        let rows = spread_matrix(&mut rng);
        let found =
            permanent_problem(&rows).marginals(&with(Method::Estimate), &mut unobserved).unwrap();
        let places = (0..rows.len()).flat_map(|i| (0..rows[0].len()).map(move |j| (i, j)));
        for ((i, j), edge) in places.filter(|&(i, j)| !rows[i][j].is_zero()).zip(&found.edges) {
            let mut forced = rows.clone();
            forced[i].fill(IBig::ZERO);
            forced[i][j] = rows[i][j].clone();
            let truth = (ln(&permanent(&forced)) - ln(&permanent(&rows))).exp();
            assert!(
                (edge.probability - truth).abs()
                    <= MOST_STANDARD_ERRORS * edge.standard_error + 1e-9
            );
            assert!(edge.presence != Presence::Never || truth == 0.0);
        }
        assert!(found.converged);
    }
}

#[test]
fn scaling_rows_and_columns_does_not_make_a_band_harder() {
    const ORDER: usize = 150;
    let fibonacci = (0..ORDER).fold((IBig::ONE, IBig::ONE), |(a, b), _| (b.clone(), a + b)).0;
    for skew in [0, 1, 7, 250] {
        let entry = |i: usize, j: usize| {
            format!("1e{}", skew * (i as i64 - j as i64)).parse::<Number>().unwrap()
        };
        let band = (0..ORDER)
            .flat_map(|i| (i.max(1) - 1..ORDER.min(i + 2)).map(move |j| (i, j, entry(i, j))));
        let problem =
            Problem::permanent(&Matrix::from_entries(ORDER, ORDER, band).unwrap()).unwrap();
        let report = count(&problem, Method::Estimate);
        assert!(report.converged && report.relative_variance < Some(5.0), "{report:?}");
        assert!(
            is_within_bounds(&report, ln(&fibonacci))
                && !is_confidently_wrong(&report, ln(&fibonacci))
        );
    }
}

/// `n` copies of one matrix have `n!` times its determinant, which is here a product of pivots.
#[test]
fn bounds_hold_for_nearly_singular_discriminants() {
    let (mut rng, mut answered) = (random(44), 0);
    for round in 0..120 {
        let (n, big) = (2 + round % 3, IBig::from(10).pow(rng.random_range(2..=17)));
        let pivots = Vec::from_iter(
            (0..n).map(|k| if k == 0 { big.clone() } else { IBig::ONE } * rng.random_range(1..9)),
        );
        let lower = Vec::from_iter((0..n).map(|i| {
            Vec::from_iter(
                (0..n).map(|k| if k < i { rng.random_range(1..5) } else { i32::from(k == i) }),
            )
        }));
        let entry = |i: usize, j: usize| {
            (0..n).map(|k| &pivots[k] * lower[i][k] * lower[j][k]).sum::<IBig>()
        };
        let rows =
            (0..n).map(|i| Vec::from_iter((0..n).map(|j| crate::oracle::number(&entry(i, j)))));
        let problem = Problem::discriminant(&vec![Matrix::from_rows(rows).unwrap(); n]).unwrap();
        let truth = ln(&(pivots.iter().product::<IBig>() * (1..=n).product::<usize>()));
        if let Ok(report) = problem.count(&with(Method::Estimate).samples(3000)) {
            assert!(
                is_within_bounds(&report, truth) && !is_confidently_wrong(&report, truth),
                "{report:?}"
            );
            answered += 1;
        }
    }
    assert!(answered >= 40, "{answered} were answered");
}

/// Forms of rank one, from vectors that are nearly parallel: the discriminant is their determinant
/// squared.
#[test]
fn exactly_singular_forms_in_decimals_are_estimated() {
    let vectors = [[1_000_000_i64, 999_999], [1_000_000, 1_000_000 - 9]];
    let forms = vectors.map(|u| {
        let entry = |i: usize, j: usize| format!("{}e-12", u[i] * u[j]).parse::<Number>().unwrap();
        Matrix::from_rows([[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]]).unwrap()
    });
    let report = Problem::discriminant(&forms).unwrap().count(&with(Method::Estimate)).unwrap();
    assert!((report.ln.unwrap() - 64e-12_f64.ln()).abs() < 0.05, "{report:?}");
}
