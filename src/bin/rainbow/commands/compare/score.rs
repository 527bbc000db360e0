//! How a method's runs stand against the exact count.

use rainbow_count::{Kind, Report};
use serde::Serialize;

use super::{Comparison, Trial};

/// An estimator with no variance has an interval of no width, which rounding alone would miss.
const LN_SLACK: f64 = 1e-9;

/// Each figure is `None` where it has no meaning, as when the exact count is out of reach.
#[derive(Default, Serialize)]
pub struct Score {
    pub ratio: Option<f64>,
    pub ln_ratio: Option<f64>,
    pub covers: Option<bool>,
    pub per_dimension_factor: Option<f64>,
    pub runs: usize,
    pub converged_runs: usize,
    pub median_error: Option<f64>,
    pub coverage: Option<f64>,
}

impl Score {
    pub fn new(comparison: &Comparison, trial: &Trial) -> Self {
        let Ok(runs) = &trial.runs else { return Self::default() };
        let tally = Self {
            runs: runs.len(),
            converged_runs: runs.iter().filter(|run| run.converged).count(),
            ..Self::default()
        };
        let Ok(exact) = &comparison.exact else { return tally };
        let first = &runs[0];
        let errors: Option<Vec<_>> =
            runs.iter().map(|run| Some(ln_ratio(run, exact)?.exp_m1().abs())).collect();
        let covered = runs.iter().filter(|run| covers(run, exact) == Some(true)).count();
        Self {
            ratio: ln_ratio(first, exact).map(f64::exp),
            ln_ratio: ln_ratio(first, exact),
            covers: covers(first, exact),
            per_dimension_factor: per_dimension_factor(first, exact),
            median_error: errors.map(median),
            coverage: covers(first, exact).map(|_| covered as f64 / runs.len() as f64),
            ..tally
        }
    }
}

fn ln_ratio(run: &Report, exact: &Report) -> Option<f64> {
    match exact.ln {
        // A run of nothing but dead ends has the mean zero.
        Some(ln_exact) => Some(run.ln.unwrap_or(f64::NEG_INFINITY) - ln_exact),
        None => (run.value == exact.value).then_some(0.0),
    }
}

/// An estimate that gives no interval counts as a miss.
fn covers(run: &Report, exact: &Report) -> Option<bool> {
    let ln_exact = exact.ln.unwrap_or(f64::NEG_INFINITY);
    (run.kind == Kind::Estimate).then(|| {
        run.interval.is_some_and(|interval| {
            interval.ln_low.is_none_or(|ln_low| ln_low - LN_SLACK <= ln_exact)
                && ln_exact <= interval.ln_high + LN_SLACK
        })
    })
}

/// `(median / exact)^(1 / rank)`, which Barvinok bounds below by 0.28 for real Gaussians.
fn per_dimension_factor(run: &Report, exact: &Report) -> Option<f64> {
    let ln_shortfall = run.ln_median? - exact.ln?;
    (run.rank > 0).then(|| (ln_shortfall / run.rank as f64).exp())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
