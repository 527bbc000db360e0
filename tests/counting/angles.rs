//! Quotas on a few colors, by sampled angles and by rejection, against exact counts.

use dashu_int::IBig;
use rainbow_count::{Kind, Method, Presence};
use rand::RngExt;

use crate::oracle::Instance;
use crate::{Random, count, covers, random, standard_errors, unobserved, with};

/// A board in `colors` colors, whose quotas are equalities and ranges, near and far from the typical.
fn quoted_board(rng: &mut Random, side: usize, colors: usize) -> Instance {
    let spread = rng.random_range(1..5);
    let mut board =
        Instance::mesh(&[side, side]).weighted(|| IBig::from(3).pow(rng.random_range(0..spread)));
    for (e, edge) in board.edges.iter_mut().enumerate() {
        edge.color =
            Some(if e < colors { e } else { rng.random_range(0..=colors) }).filter(|&k| k < colors);
    }
    let typical = side * side / (colors + 1);
    let quota = |_| {
        let at = rng.random_range(0..=3 * typical / 2);
        [[at, at], [0, at], [at, 999], [at, at + 2], [at / 4, at / 4]][rng.random_range(0..5)]
    };
    Instance { quotas: (0..colors).map(quota).collect(), ..board }
}

/// At 95% coverage, 300 runs have more than 30 misses once in 8,000 times. The mean of their errors
/// is four standard errors off once in 16,000 times.
#[test]
fn intervals_are_calibrated_on_small_and_extreme_quotas() {
    let (mut rng, mut errors, mut missed, mut unconverged) = (random(80), Vec::new(), [0; 2], 0);
    while errors.len() < 300 {
        let problem = quoted_board(&mut rng, 6, 1 + errors.len() % 3).problem();
        let Some(ln) = count(&problem, Method::InclusionExclusion).ln else { continue };
        for seed in 0..3 {
            let report =
                problem.count(&with(Method::Angles).seed(seed + errors.len() as u64)).unwrap();
            if report.kind != Kind::Estimate || !report.converged {
                unconverged += usize::from(!report.converged);
                continue;
            }
            assert!(standard_errors(&report, ln) < 5.5, "{report:?}");
            missed[0] += usize::from(!covers(&report, ln));
            missed[1] += usize::from(!covers(&report, ln + 0.04));
            errors.push((report.ln.unwrap() - ln).exp_m1());
        }
    }
    let n = errors.len() as f64;
    let (mean, error) =
        (errors.iter().sum::<f64>() / n, errors.iter().map(|x| x * x).sum::<f64>().sqrt() / n);
    assert!(missed[0] <= 30 && missed[1] > 30 && unconverged < 6, "{missed:?} {unconverged}");
    assert!(mean.abs() < 4.0 * error && (mean + 0.01).abs() > 4.0 * error, "{mean} {error}");
}

/// Each of some 500 marginals is 5.5 standard errors off once in 25 million runs.
#[test]
fn marginals_agree_with_exact_ones() {
    let (mut rng, mut compared) = (random(81), 0);
    while compared < 500 {
        let problem = quoted_board(&mut rng, 5, 2).problem();
        let [exact, found] = [Method::Exact, Method::Angles]
            .map(|x| problem.marginals(&with(x), &mut unobserved).unwrap());
        assert!(found.converged);
        for (exact, found) in
            exact.edges.iter().zip(&found.edges).filter(|x| x.0.presence == Presence::Sometimes)
        {
            assert!((exact.probability - found.probability).abs() < 5.5 * found.standard_error);
            compared += 1;
        }
    }
}

/// The two means differ by five standard errors once in 1.7 million runs.
#[test]
fn a_large_graph_is_counted_and_drawn_under_quotas_that_no_plain_tree_meets() {
    let (mut board, mut rng) = (Instance::mesh(&[34, 34]), random(82));
    board.edges.iter_mut().for_each(|edge| edge.color = Some(rng.random_range(0..3)));
    board.quotas = vec![[0, 250], [480, 480], [0, 9999]];
    let problem = board.problem();
    let report = count(&problem, Method::Auto);
    assert!(report.method == "angles" && report.converged);

    let samples = problem.sample(60, &with(Method::Auto), &mut unobserved).unwrap();
    assert!(
        samples.kind == Kind::Exact && samples.solutions.iter().all(|tree| board.is_solution(tree))
    );
    let is_first = |e: &usize| board.edges[*e].color == Some(0);
    let counts = Vec::from_iter(
        samples.solutions.iter().map(|x| x.iter().copied().filter(is_first).count() as f64),
    );
    let options = with(Method::Auto).samples(4000);
    let marginals = problem.marginals(&options, &mut unobserved).unwrap().edges;
    let expected: f64 =
        (0..marginals.len()).filter(is_first).map(|e| marginals[e].probability).sum();
    let deviation = counts.iter().map(|x| (x - expected).powi(2)).sum::<f64>().sqrt() / 60.0;
    assert!(
        (counts.iter().sum::<f64>() / 60.0 - expected).abs() < 5.0 * deviation && expected < 249.9
    );

    board.quotas[1] = [1100, 1100];
    assert_eq!(count(&board.problem(), Method::Auto).value.as_deref(), Some("0"));
}

/// Each color is far heavier than the next, so that most ceilings bind and the radii are far from 1.
/// One of 40 estimates is 5.5 standard errors off once in 600,000 runs.
#[test]
fn ceilings_on_colors_of_very_different_weights_are_never_confidently_wrong() {
    let (mut rng, mut converged, mut declined) = (random(83), 0, 0);
    for round in 0..40 {
        let (mut board, colors) = (Instance::mesh(&[2, 14]), 3 + round % 2);
        for (e, edge) in board.edges.iter_mut().enumerate() {
            let color = if e < colors { e } else { rng.random_range(0..colors) };
            (edge.color, edge.weight) = (Some(color), IBig::from(10).pow(color * (1 + round % 4)));
        }
        board.quotas = (0..colors).map(|_| [0, rng.random_range(6..14)]).collect();
        let problem = board.problem();
        let Some(ln) = count(&problem, Method::InclusionExclusion).ln else { continue };
        let report = problem.count(&with(Method::Angles).samples(20_000)).unwrap();
        if report.kind == Kind::Estimate && report.converged {
            assert!(standard_errors(&report, ln) < 5.5, "{ln} {report:?}");
            converged += 1;
        }
        declined += usize::from(report.warnings.iter().any(|x| x.contains("far from Gaussian")));
    }
    assert!(converged > 3 && declined > 3, "{converged} {declined}");
}
