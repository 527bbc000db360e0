//! The logarithm of a sum of `k` squared Gaussians, from which the exact predictions come.

use std::f64::consts::{LN_2, PI};

const EULER: f64 = 0.577_215_664_901_532_9;

/// The arguments at which the gamma function's recurrence steps from 1/2 or 1 up to `k / 2`.
fn steps(k: usize) -> impl Iterator<Item = f64> {
    (2 - k % 2..k).step_by(2).map(|j| j as f64 / 2.0)
}

/// `digamma(k / 2) + ln 2`. For `k = 1` this is the paper's `C0`.
pub fn mean_of_ln(k: usize) -> f64 {
    let start = if k % 2 == 1 { -EULER - LN_2 } else { LN_2 - EULER };
    start + steps(k).map(f64::recip).sum::<f64>()
}

/// `trigamma(k / 2)`.
pub fn variance_of_ln(k: usize) -> f64 {
    let start = PI * PI / if k % 2 == 1 { 2.0 } else { 6.0 };
    start - steps(k).map(|x| x.powi(-2)).sum::<f64>()
}

/// The chance that the logarithm of a product of `n` squared Gaussians is below `ln`, by the normal
/// law with Edgeworth's first correction. Its error falls as `1 / n`.
pub fn product_below(n: usize, ln: f64) -> f64 {
    const ZETA_3: f64 = 1.202_056_903_159_594;
    const STEPS: u32 = 1000;
    let (n, variance) = (n as f64, variance_of_ln(1));
    let z = (ln - n * mean_of_ln(1)) / (n * variance).sqrt();
    let skewness = -14.0 * ZETA_3 / variance.powf(1.5) / n.sqrt();
    let density = |t: f64| (-t * t / 2.0).exp() / (2.0 * PI).sqrt();
    let step = z / f64::from(STEPS);
    let area: f64 = (0..STEPS).map(|i| density((f64::from(i) + 0.5) * step) * step).sum();
    0.5 + area - density(z) * skewness * (z * z - 1.0) / 6.0
}
