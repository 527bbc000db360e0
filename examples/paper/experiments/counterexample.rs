//! The identity with a 2x2 block of ones. A sample vanishes when the block's two products agree.

use rainbow_count::Method;

use super::row::{Claim, Measured};
use super::{Lab, Row, Rows, permanent};

pub fn run(lab: &Lab) -> Rows {
    let matrix = permanent(8, |i, j| i == j || i + j == 1)?;
    let mut rows = Vec::new();
    for (method, chance) in
        [(Method::Signs, 0.5), (Method::CubeRoots, 1.0 / 3.0), (Method::Gaussian, 0.0)]
    {
        let logs = lab.ln_samples(&matrix, method)?;
        let zeros = Measured::frequency(&logs, |ln| ln == f64::NEG_INFINITY);
        rows.push(Row::new(format!("{method}: share of zeros"), Claim::Equal(chance), zeros));
        // Gaussians have too heavy a tail here for a mean of so few samples.
        if method != Method::Gaussian {
            let mean = Measured::mean(&logs, f64::exp);
            rows.push(Row::new(format!("{method}: mean"), Claim::Equal(2.0), mean));
        }
    }
    Ok(rows)
}
