use dashu_base::Abs;
use dashu_int::IBig;
use dashu_ratio::RBig;
use rainbow_count::Method::{self, Enumerate, Exact, Frontier, Glynn, InclusionExclusion};
use rainbow_count::{Family, Graph, Kind, Matrix, Number, Problem, Rules, quick_permanent};
use rand::RngExt;

use crate::oracle::{Instance, permanent, permanent_problem, polarization};
use crate::{count, member, random};

const FOR_GRAPHS: [Method; 4] = [Enumerate, InclusionExclusion, Frontier, Exact];
const FOR_MATRICES: [Method; 5] = [Enumerate, InclusionExclusion, Frontier, Glynn, Exact];

#[track_caller]
fn check(problem: &Problem, methods: &[Method], expected: &IBig, case: &dyn std::fmt::Debug) {
    for &method in methods {
        let report = count(problem, method);
        assert_eq!(report.value, Some(expected.to_string()), "{method} on {case:?}");
        assert_eq!(report.kind, Kind::Exact);
        assert!(!expected.is_zero() || !report.notes.is_empty(), "zero needs a reason: {case:?}");
    }
}

#[test]
fn graceful_colorings_give_oeis_a033472() {
    let sequence = [1, 2, 4, 12, 40, 164, 752, 4020, 23576, 155632, 1112032];
    for (vertices, expected) in (2..).zip(sequence) {
        let problem = member(Family::Graceful, vertices);
        check(&problem, &FOR_GRAPHS, &expected.into(), &vertices);
    }
}

#[test]
fn boards_and_cubes_give_oeis_a004003_and_a005271() {
    check(&member(Family::Board, 6), &FOR_MATRICES, &6728.into(), &"6x6");
    check(&member(Family::Board, 8), &[Enumerate, Frontier], &12988816.into(), &"8x8");
    check(&member(Family::Board, 12), &[Exact], &53060477521960000u64.into(), &"12x12");
    check(&member(Family::Cube, 5), &FOR_MATRICES, &589185.into(), &"5-cube");
}

#[test]
fn enumeration_brute_force_and_polarization_agree() {
    let (mut rng, mut positive) = (random(1), 0);
    for _ in 0..300 {
        let vertices = rng.random_range(2..=7);
        let instance = Instance::rainbow(&mut rng, vertices, vertices - 1);
        let (problem, expected) = (instance.problem(), instance.count());
        check(&problem, &[Enumerate], &expected, &instance);
        let polarized = polarization(&problem.forms().unwrap());
        assert!((polarized - expected.to_f64().value()).abs() < 1e-6, "{instance:?}");
        positive += usize::from(!expected.is_zero());
    }
    assert!((100..290).contains(&positive), "{positive} counts were positive");
}

#[test]
fn every_method_follows_quotas_and_weights_under_any_labels() {
    let (mut rng, mut positive) = (random(2), 0);
    for _ in 0..500 {
        let instance = Instance::any(&mut rng);
        let expected = instance.count();
        check(&instance.problem(), &FOR_GRAPHS, &expected, &instance);
        check(&instance.relabeled(&mut rng).problem(), &FOR_GRAPHS, &expected, &instance);
        if !expected.is_zero() && instance.edges.iter().all(|edge| edge.weight.is_one()) {
            check(&instance.as_bases(), &[Enumerate, InclusionExclusion], &expected, &instance);
        }
        positive += usize::from(!expected.is_zero());
    }
    assert!((200..480).contains(&positive), "{positive} counts were positive");
}

#[test]
fn weights_of_any_size_keep_every_digit() {
    let mut rng = random(3);
    for bits in [8, 20, 46, 53, 64, 128, 300] {
        for _ in 0..15 {
            let instance = Instance::any(&mut rng);
            let instance = instance.weighted(|| (IBig::ONE << bits) + rng.random_range(-2..=2));
            check(&instance.problem(), &FOR_GRAPHS, &instance.count(), &instance);
        }
    }
}

#[test]
fn permanents_of_any_sign_shape_and_sparsity_agree() {
    let mut rng = random(4);
    for round in 0..250 {
        let height = rng.random_range(1..=7);
        let width = height + [0, 0, 0, 1, 3][round % 5];
        let (density, bits) = (rng.random_range(0.3..1.0), [0, 0, 7, 23, 45, 70][round % 6]);
        let mut entry = || match rng.random_bool(density) {
            true => (IBig::from(rng.random_range(-2..=3)) << bits) + rng.random_range(0..2),
            false => IBig::ZERO,
        };
        let rows = Vec::from_iter((0..height).map(|_| Vec::from_iter((0..width).map(|_| entry()))));
        let transposed = Vec::from_iter(
            (0..width).map(|j| Vec::from_iter(rows.iter().map(|row| row[j].clone()))),
        );
        check(&permanent_problem(&rows), &FOR_MATRICES, &permanent(&rows), &rows);
        check(&permanent_problem(&transposed), &[Exact], &permanent(&rows), &transposed);
    }
}

#[test]
fn values_either_side_of_each_word_size_are_exact() {
    for (bits, offset, sign) in [46, 53, 63, 64, 92, 127, 128]
        .into_iter()
        .flat_map(|bits| (-1..=1).flat_map(move |offset| [1, -1].map(|sign| (bits, offset, sign))))
    {
        let target = ((IBig::ONE << bits) + offset) * sign;
        let small = [[0, 2, 1], [0, 1, 1], [offset & 1, 1, 1]];
        let mut rows = Vec::from(small.map(|row| Vec::from(row.map(IBig::from))));
        // The corner's minor has permanent 2.
        rows[0][0] = (&target - permanent(&rows)) / 2;
        assert_eq!(permanent(&rows), target);
        check(&permanent_problem(&rows), &FOR_MATRICES, &target, &rows);
    }
}

#[test]
fn dense_permanents_past_one_task_agree() {
    let mut rng = random(5);
    for (order, range) in [(12, -9..=9), (15, 0..=1), (16, 0..=1000)] {
        let mut row = || Vec::from_iter((0..order).map(|_| rng.random_range(range.clone()).into()));
        let rows = Vec::from_iter((0..order).map(|_| row()));
        let methods = [InclusionExclusion, Frontier, Glynn];
        check(&permanent_problem(&rows), &methods, &permanent(&rows), &rows);
    }
}

#[test]
fn sparse_permanents_with_hubs_agree() {
    let mut rng = random(8);
    for round in 0..40 {
        let (height, width) = (12 - round % 3, 12);
        let mut entry = |i: usize, j: usize| {
            let is_there =
                i == j || rng.random_bool(if i < 3 || j < round % 4 { 0.9 } else { 0.15 });
            IBig::from(if is_there { rng.random_range(-2..=5) } else { 0 })
        };
        let rows =
            Vec::from_iter((0..height).map(|i| Vec::from_iter((0..width).map(|j| entry(i, j)))));
        check(&permanent_problem(&rows), &[Frontier], &permanent(&rows), &rows);
    }
}

/// The shown digits of a rounded value, after checking that it is within a unit of the last one.
fn right_digits(shown: &str, truth: &RBig) -> usize {
    let (mantissa, exponent) = shown.split_once('e').unwrap_or((shown, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let power = exponent.parse::<isize>().unwrap() - decimals as isize;
    let ten_to = RBig::from(IBig::from(10).pow(power.unsigned_abs()));
    let unit = if power < 0 { RBig::ONE / ten_to } else { ten_to };
    let digits: IBig = mantissa.replace('.', "").parse().unwrap();
    assert!((&unit * &digits - truth).abs() < unit, "{shown} is not {}", truth.to_f64().value());
    digits.abs().to_string().len()
}

fn hundredths(rows: &[Vec<i64>]) -> Problem {
    let entry = |x: &i64| format!("{x}e-2").parse::<Number>().unwrap();
    Problem::permanent(&Matrix::from_rows(rows.iter().map(|row| row.iter().map(entry))).unwrap())
        .unwrap()
}

#[test]
fn rounded_permanents_show_only_right_digits() {
    let in_units = |value: IBig, order| RBig::from(value) / IBig::from(100).pow(order);
    let order = 26;
    let derangements = (1..=order).fold(IBig::ONE, |d, n| d * n + [1, -1][n % 2]);
    let row = |i| Vec::from_iter((0..order).map(|j| if i == j { 0 } else { 37 }));
    let report = count(&hundredths(&Vec::from_iter((0..order).map(row))), Glynn);
    let truth = in_units(derangements * IBig::from(37).pow(order), order);
    assert_eq!(report.kind, Kind::Rounded);
    assert!(right_digits(&report.value.unwrap(), &truth) >= 9);

    let mut rng = random(6);
    for range in [1..=199, -99..=99] {
        let mut row = || Vec::from_iter((0..25).map(|_| rng.random_range(range.clone())));
        let rows = Vec::from_iter((0..25).map(|_| row()));
        let integers = Problem::permanent(&Matrix::from_rows(rows.clone()).unwrap()).unwrap();
        let truth = in_units(count(&integers, Glynn).value.unwrap().parse().unwrap(), 25);
        assert!(right_digits(&count(&hundredths(&rows), Glynn).value.unwrap(), &truth) >= 7);
    }
}

#[test]
fn no_constraint_gives_cayleys_formula() {
    let pairs = (0..60).flat_map(|i| (0..i).map(move |j| (i, j, "any")));
    let rules = Rules::new().quota("*", "any").unwrap();
    let problem = Problem::trees(&Graph::from_edges(pairs), &rules).unwrap();
    check(&problem, &[Exact, Method::Auto], &IBig::from(60).pow(58), &"K60");
}

#[test]
fn rooted_colorings_give_the_directed_matrix_tree_theorem() {
    let mut rng = random(7);
    let arcs = (0..40).flat_map(|v: usize| [1, 2, 38].map(|step| (v, (v + step) % 40)));
    let arcs = arcs.map(|(tail, head)| (tail, head, rng.random_range(1..9).into()));
    let instance = Instance::rooted(40, arcs);
    check(&instance.problem(), &[Frontier, Exact], &instance.arborescences(), &"circulant");
}

#[test]
fn plain_trees_of_any_weight_are_one_determinant() {
    let mut rng = random(9);
    for bits in [0, 3, 8, 12, 20, 31, 62, 63, 200] {
        for _ in 0..25 {
            let mut instance =
                Instance::any(&mut rng).weighted(|| (IBig::ONE << bits) - rng.random_range(0..2));
            instance.quotas.fill([0, 99]);
            check(
                &instance.problem(),
                &[Method::Determinant, Method::Auto],
                &instance.count(),
                &instance,
            );
        }
    }
    let error = member(Family::RoundRobin, 6).count(&crate::with(Method::Determinant)).unwrap_err();
    assert!(error.to_string().contains("no quota that binds"), "{error}");
}

#[test]
fn quick_permanents_show_only_right_digits() {
    let (mut rng, mut answered) = (random(10), 0);
    for round in 0..300 {
        let (order, least, spread) =
            (1 + round % 12, [0, -1 << 30][round / 12 % 2], [0, 4, 60][round / 24 % 3]);
        let mut entry =
            || IBig::from(rng.random_range(least..1 << 30) | 1) << rng.random_range(0..=spread);
        let rows = Vec::from_iter((0..order).map(|_| Vec::from_iter((0..order).map(|_| entry()))));
        let doubles =
            Vec::from_iter(rows.iter().flatten().map(|x| x.to_f64().value() / 2f64.powi(61)));
        let Some(report) = quick_permanent(&doubles) else { continue };
        let truth = RBig::from(permanent(&rows)) / (IBig::ONE << (61 * order));
        assert!(right_digits(&report.value.unwrap(), &truth) >= 9);
        answered += 1;
    }
    assert!(answered >= 200, "{answered} were answered");
    for needs_more in
        [&[1.0, 2.0, 3.0, 4.0][..], &[0.5, 0.5, 0.5, -0.5], &[f64::NAN], &[0.5, 0.5], &[]]
    {
        assert_eq!(quick_permanent(needs_more), None);
    }
}
