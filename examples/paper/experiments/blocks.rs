//! Copies along the diagonal raise the permanent to a power. The root of a sample then settles
//! down, but at the typical sample of one copy and not at its permanent: a factor `c^n` stays.

use rainbow_count::Method;

use super::chi_squared::{mean_of_ln, variance_of_ln};
use super::row::{Claim, Measured};
use super::{Lab, Row, Rows, ln_count, permanent};

const ORDER: usize = 4;

pub fn run(lab: &Lab) -> Rows {
    // A squared Gaussian determinant is a product of sums of 1, 2, ..., n squares.
    let mean: f64 = (1..=ORDER).map(mean_of_ln).sum();
    let variance: f64 = (1..=ORDER).map(variance_of_ln).sum();
    let factorial = (1..=ORDER).product::<usize>() as f64;
    let mut rows = Vec::new();
    for copies in [1, 4, 8].into_iter().filter(|copies| copies * ORDER <= lab.largest_rank) {
        let matrix = permanent(copies * ORDER, |i, j| i / ORDER == j / ORDER)?;
        let (logs, k) = (lab.ln_samples(&matrix, Method::Gaussian)?, copies as f64);
        let typical = Measured::mean(&logs, |ln| ln / k);
        let spread = Measured::mean(&logs, |ln| (ln / k - typical.value).powi(2));
        let figures = [
            ("root of the permanent", factorial, Measured::exact((ln_count(&matrix)? / k).exp())),
            ("geometric mean of a sample's root", mean.exp(), typical.exp()),
            ("variance of its logarithm", variance / k, spread),
        ];
        rows.extend(figures.map(|(quantity, predicted, measured)| {
            Row::new(format!("k = {k}: {quantity}"), Claim::Equal(predicted), measured)
        }));
    }
    Ok(rows)
}
