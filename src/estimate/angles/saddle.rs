//! The scales of the classes at which a random spanning tree has the counts of a typical solution.

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::classes::Classes;
use super::counts::Counts;
use crate::arith::Extended;
use crate::arith::scaling::{Effort, scale};
use crate::control::Control;
use crate::sparse::{Laplacian, Pass};

/// Scaling gets near, within about this many edges or standard deviations, and Newton's method goes on.
const SCALING_ROUNDS: usize = 80;
const SCALING_DRIFT: f64 = 0.5;
const NEWTON_STEPS: usize = 12;
const LONGEST_STEP: f64 = 1.5;
/// The squared distance in standard deviations at which to stop, and beyond which to distrust.
const NEAR: f64 = 0.1;
const FAR: f64 = 4.0;
/// The change of a scale from which the covariance is read.
const NUDGE: f64 = 1e-4;
/// Added to each variance: a count that hardly varies still moves in whole steps.
const RIDGE: f64 = 0.1;

/// The law of the counts in a random spanning tree, for all classes but the last, whose scale is 1.
pub(super) struct Moments {
    pub ln_scales: Vec<f64>,
    pub means: Vec<f64>,
    pub covariance: DMatrix<f64>,
    /// Its inverse, with the ridge.
    pub precision: DMatrix<f64>,
}

pub(super) struct Saddle {
    pub moments: Moments,
    pub counts: Counts,
    pub converged: bool,
}

pub(super) struct Search<'a> {
    pub laplacian: &'a Laplacian,
    pub classes: &'a Classes,
    pub weights: &'a [Extended],
    pub control: &'a Control,
}

impl Search<'_> {
    /// The logarithm of the determinant, and each class's mean count.
    pub fn measure(&self, ln_scales: &[f64], pass: Pass) -> Option<(f64, Vec<f64>)> {
        let scales: Vec<_> = ln_scales.iter().copied().map(Extended::exp).collect();
        let weight = &|e: usize| self.weights[e] * scales[self.classes.of_edge[e] as usize];
        let found = self.laplacian.rounded(weight, pass, 0.0, self.control).ok()?.ok()?;
        let mut means = vec![0.0; scales.len()];
        self.classes.of_edge.iter().zip(found.chances).for_each(|(&k, x)| means[k as usize] += x);
        Some((found.determinant.ln(), means))
    }

    fn moments(&self, ln_scales: Vec<f64>, at_once: usize) -> Option<Moments> {
        let n = self.classes.variables();
        let nudged = |k: usize| {
            let mut ln_scales = ln_scales.clone();
            ln_scales[k] += if k < n { NUDGE } else { 0.0 };
            Some(self.measure(&ln_scales, Pass::Chances)?.1)
        };
        let each = (0..n + 1).into_par_iter().with_min_len((n + 1).div_ceil(at_once));
        let mut means: Vec<_> = each.map(nudged).collect::<Option<_>>()?;
        let slope = |i: usize, j: usize| (means[i][j] - means[n][j]) / NUDGE;
        let covariance = DMatrix::from_fn(n, n, |i, j| (slope(i, j) + slope(j, i)) / 2.0);
        let precision = (&covariance + DMatrix::identity(n, n) * RIDGE).cholesky()?.inverse();
        Some(Moments { ln_scales, means: means.pop()?, covariance, precision })
    }

    /// `at_once` eliminations fit in memory. `None` when the run was stopped, or rounding prevailed.
    pub fn run(&self, at_once: usize) -> Option<Saddle> {
        let allowed = &self.classes.allowed;
        let tolerance = SCALING_DRIFT * (self.classes.rank as f64).sqrt().min(allowed.len() as f64);
        let effort = Effort { tolerance, rounds: SCALING_ROUNDS };
        // It is only a start, so it need not have converged.
        let scaled = scale(vec![0.0; allowed.len()], effort, |ln_scales| {
            let sizes =
                self.measure(ln_scales, Pass::Chances)?.1.into_iter().zip(ln_scales).zip(allowed);
            Some(sizes.map(|((size, &ln), quota)| [size, quota.target(size, ln)]).collect())
        });
        let last = scaled.ln_scales[allowed.len() - 1];
        let mut ln_scales: Vec<_> = scaled.ln_scales.iter().map(|ln| ln - last).collect();
        let mut best: Option<(f64, Saddle)> = None;
        for _ in 0..NEWTON_STEPS {
            let moments = self.moments(ln_scales.clone(), at_once)?;
            let counts = Counts::new(self.classes, &moments)?;
            let step = &moments.precision * &counts.shift;
            let distance = step.dot(&counts.shift);
            let length = (LONGEST_STEP / step.amax()).min(1.0);
            ln_scales.iter_mut().zip(&step).for_each(|(ln, step)| *ln += length * step);
            if best.as_ref().is_none_or(|best| distance < best.0) {
                best = Some((distance, Saddle { moments, counts, converged: distance < FAR }));
            }
            if distance < NEAR {
                break;
            }
        }
        best.map(|best| best.1)
    }
}
