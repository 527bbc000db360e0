//! The programs in `examples/`, at a smaller effort.
//!
//! Each of under 60 rows is held to 4.5 standard errors. Allowing for skewed samples, correct code
//! fails for about one choice of seeds in 300.

#[expect(dead_code, reason = "only the example prints the titles")]
#[path = "../../examples/paper/experiments/mod.rs"]
mod experiments;
#[path = "../../examples/tour.rs"]
mod tour;

use experiments::{EXPERIMENTS, Lab, one_sample};
use rainbow_count::Method;

const HONEST: Lab = Lab { draws: 600, largest_rank: 16, sample: one_sample };

/// The rows in which the measurement contradicts the prediction.
fn contradictions(name: &str, lab: &Lab) -> Vec<String> {
    let experiment = EXPERIMENTS.iter().find(|experiment| experiment.name == name).unwrap();
    let rows = (experiment.run)(lab).unwrap();
    assert!(2 * rows.iter().filter(|row| row.holds().is_some()).count() > rows.len());
    let wrong = rows.iter().filter(|row| row.holds() == Some(false));
    wrong.map(|row| format!("{}: {} is not {}", row.quantity, row.measured, row.claim)).collect()
}

/// The experiment must pass, and must fail once each sample is multiplied by `BIAS`.
fn check<const BIAS: u32>(name: &str) {
    assert_eq!(contradictions(name, &HONEST), [""; 0]);
    let biased = Lab {
        sample: |problem, method, seed| {
            Ok(one_sample(problem, method, seed)? + f64::from(BIAS).ln())
        },
        ..HONEST
    };
    assert_ne!(contradictions(name, &biased), [""; 0]);
}

#[test]
fn the_tour_runs() {
    tour::main().unwrap();
}

#[test]
fn the_constants_are_attained_on_the_identity() {
    check::<3>("constants");
}

#[test]
fn both_tail_bounds_hold() {
    check::<1000>("tails");
}

#[test]
fn the_window_is_hit_as_often_as_predicted() {
    check::<1000>("window");
}

#[test]
fn the_moments_of_the_logarithm_are_as_predicted() {
    check::<2>("moments");
}

#[test]
fn roots_of_block_powers_settle_below_the_permanent() {
    check::<5>("blocks");
}

#[test]
fn signs_often_return_zero_where_gaussians_never_do() {
    check::<2>("counterexample");
    let only_signs =
        Lab { sample: |problem, _, seed| one_sample(problem, Method::Signs, seed), ..HONEST };
    assert_ne!(contradictions("counterexample", &only_signs), [""; 0]);
}

#[test]
fn estimates_match_enumeration_on_the_small_graphs() {
    assert_eq!(contradictions("graphs", &Lab { draws: 2000, largest_rank: 9, ..HONEST }), [""; 0]);
}
