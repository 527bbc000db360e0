use std::ops::ControlFlow;

use rainbow_count::{
    ErrorKind, Family, Graph, Kind, Matrix, Method, Problem, Progress, Rules, Uncolored,
};

use crate::{count, member, with};

#[test]
fn a_hopeless_exact_count_is_refused_with_its_predicted_time() {
    let error = member(Family::RoundRobin, 60).count(&with(Method::Exact)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfReach);
    assert!(
        ["years", "--method estimate"].iter().all(|x| error.to_string().contains(x)),
        "{error}"
    );
}

#[test]
fn a_graph_too_large_for_memory_is_refused_with_the_limit() {
    let error = member(Family::RootedRandom, 20_000).count(&with(Method::Gaussian)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfReach);
    assert!(error.to_string().contains("memory limit of 800 MB"), "{error}");
}

#[test]
fn an_estimate_ends_at_the_time_limit_and_says_so() {
    let options = with(Method::Guided).rel_error(1e-9).time_limit(1.0);
    let report = member(Family::Regular, 30).count(&options).unwrap();
    assert!(!report.converged && report.warnings[0].contains("time limit"), "{report:?}");
    assert!(report.warnings[0].contains("would probably take"), "{report:?}");
}

#[test]
fn a_limit_that_ends_the_preparation_still_gives_an_upper_bound() {
    // Each color or row has about three or four choices, and may be left out.
    for family in [Family::Regular, Family::Sparse] {
        let report = member(family, 60_000).count(&with(Method::Guided).time_limit(1e-3)).unwrap();
        assert!(
            !report.converged && report.ln.is_none() && report.warnings[0].contains("time limit")
        );
        let ln_high = report.bounds.unwrap().ln_high;
        assert!(0.5 * 60_000.0 < ln_high && ln_high < 5f64.ln() * 60_000.0, "{ln_high}");
    }
}

#[test]
fn an_observer_stops_an_estimate_with_a_report_and_a_count_without() {
    let mut looks = 0;
    let mut while_sampling = |progress: Progress| {
        looks += usize::from(progress.stage == "sampling");
        if looks > 5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = with(Method::Guided).rel_error(1e-9);
    let report = member(Family::Regular, 30).count_with(&options, &mut while_sampling).unwrap();
    assert!(report.kind == Kind::Estimate && report.warnings[0].contains("interrupted"));

    let mut at_once = |_| ControlFlow::Break(());
    let stopped = member(Family::Graceful, 34).count_with(&with(Method::Exact), &mut at_once);
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn a_method_that_does_not_suit_is_refused_and_never_swapped() {
    let free = Rules::new().quota("*", "any").unwrap().uncolored(Uncolored::Free);
    let unconstrained = Problem::trees(&Family::Graceful.generate(6, 0).unwrap(), &free).unwrap();
    let signed = Problem::permanent(&Matrix::from_rows([[1, 2], [-3, 4]]).unwrap()).unwrap();
    for (problem, method, cause) in [
        (&unconstrained, Method::Glynn, "permanents and matchings"),
        (&unconstrained, Method::Gaussian, "quotas"),
        (&signed, Method::Guided, "negative"),
    ] {
        let error = problem.count(&with(method)).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn zero_is_proved_by_every_method_and_names_the_colors_at_fault() {
    let edges = [
        (0, 1, "red"),
        (1, 2, "blue"),
        (0, 2, "green"),
        (0, 2, "gold"),
        (2, 3, "pink"),
        (3, 4, "pink"),
    ];
    let problem = Problem::trees(&Graph::from_edges(edges), &Rules::new()).unwrap();
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Glynn) {
        let report = count(&problem, method);
        assert_eq!((report.kind, report.value.as_deref()), (Kind::Exact, Some("0")));
        assert!(report.notes[0].contains("\"pink\""), "{report:?}");
    }
}
