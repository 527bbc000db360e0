//! On the identity a sample is a product of `n` independent squares, so the bound is attained.

use rainbow_count::Method;

use super::chi_squared::mean_of_ln;
use super::row::{Claim, Measured};
use super::{Lab, Row, Rows, permanent};

pub fn run(lab: &Lab) -> Rows {
    let n = lab.largest_rank;
    let identity = permanent(n, |i, j| i == j)?;
    let row = |(method, parts): (Method, usize)| {
        let measured = Measured::mean(&lab.ln_samples(&identity, method)?, |ln| ln / n as f64);
        let predicted = Claim::Equal(mean_of_ln(parts).exp() / parts as f64);
        Ok(Row::new(format!("{method}, identity of order {n}"), predicted, measured.exp()))
    };
    [(Method::Gaussian, 1), (Method::Complex, 2), (Method::Quaternion, 4)]
        .map(row)
        .into_iter()
        .collect()
}
