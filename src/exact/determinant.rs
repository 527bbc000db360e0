//! The matrix-tree theorem: one determinant of the Laplacian, by dense elimination.

use super::{Feasible, Job, Partial, Plan, Planning, Plans, inclusion_exclusion};
use crate::error::Result;
use crate::matroid::{Determinant, Model};

/// For one entry of one step in machine words, most of it the division.
const SECONDS_PER_UPDATE: f64 = 1e-8;
/// Minors below this fit a word, and the difference of two products of them fits two.
const LARGEST_MINOR: f64 = 4e18;

pub(crate) fn plans<'a>(model: Determinant<'a>, planning: &Planning) -> Plans<'a> {
    match InWords::new(model) {
        Some(plan) => Ok(vec![Box::new(plan)]),
        // With no quota to follow, its sum has one term for each prime.
        None => inclusion_exclusion::plans(Model::Determinant(model), planning),
    }
}

/// Bareiss's elimination, where every minor fits a machine word.
struct InWords {
    order: usize,
    /// By rows; only the upper triangle is used.
    laplacian: Vec<i64>,
}

impl InWords {
    fn new(model: Determinant) -> Option<Self> {
        let order = Some(model.graph.matroid.rank).filter(|&order| order < 64)?;
        let mut laplacian = vec![0i64; order * order];
        for (ends, weight) in model.graph.ends.iter().zip(&model.graph.matroid.weights) {
            let ([a, b], weight) = (
                ends.map(|end| end as usize),
                i64::try_from(weight.numerator()).ok().filter(|_| weight.is_int())?,
            );
            for (i, j, term) in [(a, a, weight), (b, b, weight), (a, b, -weight)] {
                if a != b && j < order {
                    laplacian[i * order + j] = laplacian[i * order + j].checked_add(term)?;
                }
            }
        }
        // Hadamard's inequality bounds every minor of a semidefinite matrix.
        let bound: f64 = laplacian.iter().step_by(order + 1).map(|&x| x.max(1) as f64).product();
        (bound < LARGEST_MINOR).then_some(Self { order, laplacian })
    }
}

impl Plan for InWords {
    fn seconds(&self) -> f64 {
        SECONDS_PER_UPDATE * (self.order as f64).powi(3) / 6.0
    }

    fn run(&self, _: Job) -> Result<Feasible<Partial>> {
        let (n, mut matrix, mut minor) = (self.order, self.laplacian.clone(), 1);
        for k in 0..n {
            let previous = std::mem::replace(&mut minor, i128::from(matrix[k * n + k]));
            // A semidefinite matrix with a singular corner is singular.
            if minor == 0 {
                break;
            }
            for (i, j) in (k + 1..n).flat_map(|i| (i..n).map(move |j| (i, j))) {
                let [entry, a, b] =
                    [i * n + j, k * n + i, k * n + j].map(|at| i128::from(matrix[at]));
                matrix[i * n + j] = ((entry * minor - a * b) / previous) as i64;
            }
        }
        Ok(Ok(Partial::exact(minor.into())))
    }
}
