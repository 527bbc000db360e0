//! Determinants of eight unsymmetric matrices of residues at once, summed over subsets.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::residues::{Field, Fraction};
use crate::arith::modular::Modulus;

/// For each lane, the sum of `(-1)^|S| det(base + sum of steps[k] over S)` over all subsets `S`;
/// `None` in a lane that met a zero pivot. Matrices are stored by rows.
pub(crate) fn alternating_sum(
    backend: Backend,
    prime: Modulus,
    order: usize,
    mut base: Vec<Lane>,
    steps: &[Vec<f64>],
) -> [Option<u64>; LANES] {
    let mut work = base.clone();
    let sum = with_simd!(backend, |s| {
        let field = Field::new(s, [prime; LANES]);
        let mut sum = Fraction { above: Lane::ZERO, below: Lane::ONE };
        for index in 0..1usize << steps.len() {
            if index > 0 {
                let flipped = index.trailing_zeros() as usize;
                let sign = s.splat(if index >> (flipped + 1) & 1 == 0 { 1.0 } else { -1.0 });
                for (entry, &step) in base.iter_mut().zip(&steps[flipped]) {
                    *entry = field.reduce(s.mul_add(sign, s.splat(step), *entry));
                }
            }
            work.copy_from_slice(&base);
            let mut term = determinant(field, &mut work, order);
            if index % 2 == 1 {
                term.above = s.sub(Lane::ZERO, term.above);
            }
            sum = field.add_fractions(sum, term);
        }
        sum
    });
    sum.divide([prime; LANES])
}

#[inline(always)]
fn determinant<S: Simd>(field: Field<S>, matrix: &mut [Lane], order: usize) -> Fraction {
    let mut result = Fraction { above: Lane::ONE, below: Lane::ONE };
    for k in 0..order {
        let (upper, lower) = matrix.split_at_mut((k + 1) * order);
        let (pivot, pivot_row) = (upper[k * order + k], &upper[k * order + k + 1..]);
        result.below = field.mul(result.below, result.above);
        result.above = field.mul(result.above, pivot);
        for row in lower.chunks_exact_mut(order) {
            let factor = field.simd.sub(Lane::ZERO, row[k]);
            for (entry, &above) in row[k + 1..].iter_mut().zip(pivot_row) {
                *entry =
                    field.narrow(field.plus_product(field.product(*entry, pivot), factor, above));
            }
        }
    }
    result
}
