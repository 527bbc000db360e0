//! Upper bounds that need no linear algebra. They size the primes of the exact methods.

use super::{Geometry, Matroid};
use crate::arith::{ln_factorial, ln_sum_exp};

/// The logarithm of a proved upper bound on the count with weights `exp(ln_weights)`.
pub(crate) fn ln_ceiling(matroid: &Matroid, ln_weights: &[f64]) -> f64 {
    let mut rows = vec![Vec::new(); matroid.rank];
    let mut classes = vec![Vec::new(); matroid.quotas.len()];
    for (e, &ln_weight) in ln_weights.iter().enumerate() {
        let column = matroid.column(e);
        column.iter().for_each(|&(i, x)| rows[i].push(ln_weight + 2.0 * x.abs().ln()));
        let ln_norm = match matroid.geometry {
            Geometry::Real(_) => column.iter().map(|x| x.1 * x.1).sum::<f64>().ln(),
            _ => 0.0,
        };
        classes[matroid.color[e] as usize].push(ln_weight + ln_norm);
    }
    let total = |logs: &Vec<f64>| ln_sum_exp(logs.iter().copied());
    // Hadamard's inequality on the sum of all forms, which counts every basis.
    let by_rows: f64 = rows.iter().map(total).sum();
    // The sets of j columns of one color weigh at most (their total)^j / j! together.
    let by_colors: f64 = (classes.iter().zip(&matroid.quotas))
        .map(|(class, quota)| {
            let (sizes, ln_total) = (quota.min..=quota.max.min(class.len()), total(class));
            ln_sum_exp(
                sizes.map(|j| if j == 0 { 0.0 } else { j as f64 * ln_total - ln_factorial(j) }),
            )
        })
        .sum();
    let bound =
        by_rows.min(by_colors).min(ln_bregman(matroid, ln_weights).unwrap_or(f64::INFINITY));
    bound + 1e-9 * (1.0 + bound.abs() + matroid.rank as f64)
}

/// Bregman's bound on a square permanent, by rows or by columns.
fn ln_bregman(matroid: &Matroid, ln_weights: &[f64]) -> Option<f64> {
    let units = matroid.units().filter(|_| matroid.is_rainbow() && matroid.is_tight())?;
    let mut entries: Vec<_> =
        (0..matroid.len()).map(|e| ([matroid.color[e], units[e][0]], ln_weights[e])).collect();
    let by_side = [0, 1].map(|side| {
        entries.sort_by_key(|entry| (entry.0[side], entry.0[1 - side]));
        let lines = entries.chunk_by(|a, b| a.0[side] == b.0[side]).map(|line| {
            let largest = line.iter().map(|entry| entry.1).fold(f64::NEG_INFINITY, f64::max);
            let parallel = line.chunk_by(|a, b| a.0 == b.0);
            let merged = parallel.map(|same| same.iter().map(|x| (x.1 - largest).exp()).sum());
            largest + bregman_factor(merged.collect()).ln()
        });
        lines.sum::<f64>()
    });
    Some(by_side[0].min(by_side[1]))
}

/// One row's factor in Bregman's bound, `(k!)^(1/k)` for `k` ones. A nonnegative row is a positive
/// combination of nested 0/1 rows, and the permanent is linear in it (Soules, 2003).
pub(crate) fn bregman_factor(mut row: Vec<f64>) -> f64 {
    row.sort_by(|a, b| b.total_cmp(a));
    let of_ones = |k: usize| if k == 0 { 0.0 } else { (ln_factorial(k) / k as f64).exp() };
    row.iter().enumerate().map(|(k, entry)| entry * (of_ones(k + 1) - of_ones(k))).sum()
}
