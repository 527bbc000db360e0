//! Glynn's sum: over signs `d` with the last one fixed, `prod(d) * prod_j (sum_i d_i a_ij)`.
//!
//! The first three rows' signs vary across the lanes, the next five through a table, and the rest
//! in Gray-code order. Entries are such that every column sum is exact in a double.

use std::ops::Range;

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::residues::Field;
use crate::arith::modular::Modulus;

const LANE_ROWS: usize = 3;
const TABLE_ROWS: usize = 5;
/// Independent products in flight, enough to hide the multiplier's latency.
const CHAINS: usize = 4;
const BLOCKS: usize = (1 << TABLE_ROWS) / CHAINS;
const BLOCK_SIGNS: [f64; BLOCKS] = [1.0, -1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0];
/// The least order: smaller matrices are padded.
pub(crate) const MIN_ORDER: usize = LANE_ROWS + TABLE_ROWS + 1;

pub(crate) struct Glynn {
    backend: Backend,
    rows: Vec<Vec<f64>>,
    /// For each block and column, the table rows' contribution to each chain.
    table: Vec<[f64; CHAINS]>,
}

/// Part of the sum in floating point.
pub(crate) struct RoundedSum {
    /// Doubles whose exact sum is the computed value.
    pub pieces: Vec<f64>,
    /// The sum over the terms of `prod(|column sum| + padding)`.
    pub magnitude: f64,
}

fn sign(pattern: u64, bit: usize) -> f64 {
    if pattern >> bit & 1 == 0 { 1.0 } else { -1.0 }
}

fn parity(pattern: u64) -> f64 {
    sign(pattern.count_ones().into(), 0)
}

fn signed_sum(rows: &[Vec<f64>], pattern: u64, column: usize) -> f64 {
    rows.iter().enumerate().map(|(i, row)| sign(pattern, i) * row[column]).sum()
}

impl Glynn {
    pub fn new(backend: Backend, rows: Vec<Vec<f64>>) -> Self {
        let (n, table_rows) = (rows.len(), &rows[LANE_ROWS..LANE_ROWS + TABLE_ROWS]);
        let table = (0..BLOCKS * n)
            .map(|at| {
                std::array::from_fn(|k| {
                    signed_sum(table_rows, (at / n * CHAINS + k) as u64, at % n)
                })
            })
            .collect();
        Self { backend, rows, table }
    }

    /// The number of Gray-code steps in the whole sum.
    pub fn steps(order: usize) -> u64 {
        1 << (order - MIN_ORDER)
    }

    /// Calls `visit` with the column sums without the table rows, and the sign of the step.
    #[inline(always)]
    fn walk<S: Simd>(&self, s: S, steps: Range<u64>, mut visit: impl FnMut(&[Lane], Lane)) {
        let outer = &self.rows[LANE_ROWS + TABLE_ROWS..];
        let gray = steps.start ^ steps.start >> 1;
        let mut sums: Vec<_> = (0..self.rows.len())
            .map(|j| {
                let shared = signed_sum(outer, gray, j);
                Lane::from_fn(|lane| shared + signed_sum(&self.rows[..LANE_ROWS], lane as u64, j))
            })
            .collect();
        let lane_signs = Lane::from_fn(|lane| parity(lane as u64));
        for step in steps {
            visit(&sums, s.mul(lane_signs, s.splat(sign(step, 0))));
            let flipped = (step + 1).trailing_zeros() as usize;
            let change = s.splat(-2.0 * sign(step + 1, flipped + 1));
            for (sum, &entry) in sums.iter_mut().zip(&outer[flipped]) {
                *sum = s.mul_add(change, s.splat(entry), *sum);
            }
        }
    }

    /// The sum in floating point. A `padding` doubles the work.
    pub fn rounded(&self, steps: Range<u64>, padding: Option<f64>) -> RoundedSum {
        with_simd!(self.backend, |s| {
            let (mut total, mut lost, mut magnitude) = (Lane::ZERO, Lane::ZERO, Lane::ZERO);
            self.walk(
                s,
                steps,
                #[inline(always)]
                |sums, signs| {
                    let mut step = Lane::ZERO;
                    for (block, table) in self.table.chunks_exact(sums.len()).enumerate() {
                        let terms = products(s, sums, table);
                        step = s.mul_add(s.splat(BLOCK_SIGNS[block]), alternate(s, terms), step);
                        let [a, b, c, d] = match padding {
                            Some(padding) => padded_products(s, sums, table, s.splat(padding)),
                            None => terms,
                        };
                        let sizes = s.add(s.add(s.abs(a), s.abs(b)), s.add(s.abs(c), s.abs(d)));
                        magnitude = s.add(magnitude, sizes);
                    }
                    let (next, error) = s.two_sum(total, s.mul(step, signs));
                    (total, lost) = (next, s.add(lost, error));
                },
            );
            RoundedSum { pieces: [total.0, lost.0].concat(), magnitude: magnitude.0.iter().sum() }
        })
    }

    /// The sum modulo each prime. The product of the column sums in each of `groups`, which partition
    /// the columns, must be at most 28 * 2^46. It is exact, so all primes share it.
    pub fn residues(
        &self,
        steps: Range<u64>,
        primes: &[Modulus],
        groups: &[Range<usize>],
    ) -> Vec<u64> {
        let mut totals = vec![Lane::ZERO; primes.len()];
        let mut factors = vec![[Lane::ZERO; CHAINS]; BLOCKS * groups.len()];
        with_simd!(self.backend, |s| {
            let fields: Vec<_> = primes.iter().map(|&p| Field::new(s, [p; LANES])).collect();
            self.walk(
                s,
                steps,
                #[inline(always)]
                |sums, signs| {
                    let tables = self.table.chunks_exact(sums.len());
                    for (table, factors) in tables.zip(factors.chunks_exact_mut(groups.len())) {
                        for (group, factor) in groups.iter().zip(factors) {
                            *factor = products(s, &sums[group.clone()], &table[group.clone()]);
                        }
                    }
                    for (field, total) in fields.iter().zip(&mut totals) {
                        let mut step = Lane::ZERO;
                        for (block, factors) in factors.chunks_exact(groups.len()).enumerate() {
                            let mut terms = factors[0];
                            for term in &mut terms {
                                *term = field.reduce(*term);
                            }
                            for factor in &factors[1..] {
                                for k in 0..CHAINS {
                                    terms[k] = field.mul(terms[k], factor[k]);
                                }
                            }
                            step =
                                s.mul_add(s.splat(BLOCK_SIGNS[block]), alternate(s, terms), step);
                        }
                        *total = field.reduce(s.mul_add(step, signs, *total));
                    }
                },
            );
        });
        totals
            .iter()
            .zip(primes)
            .map(|(total, p)| p.of(total.0.iter().sum::<f64>() as i64))
            .collect()
    }
}

#[inline(always)]
fn alternate<S: Simd>(s: S, [a, b, c, d]: [Lane; CHAINS]) -> Lane {
    s.sub(s.add(a, d), s.add(b, c))
}

#[inline(always)]
fn products<S: Simd>(s: S, sums: &[Lane], table: &[[f64; CHAINS]]) -> [Lane; CHAINS] {
    let mut products = [Lane::ONE; CHAINS];
    for (&sum, offsets) in sums.iter().zip(table) {
        for k in 0..CHAINS {
            products[k] = s.mul(products[k], s.add(sum, s.splat(offsets[k])));
        }
    }
    products
}

#[inline(always)]
fn padded_products<S: Simd>(
    s: S,
    sums: &[Lane],
    table: &[[f64; CHAINS]],
    padding: Lane,
) -> [Lane; CHAINS] {
    let mut products = [Lane::ONE; CHAINS];
    for (&sum, offsets) in sums.iter().zip(table) {
        for (product, &offset) in products.iter_mut().zip(offsets) {
            *product = s.mul(*product, s.add(s.abs(s.add(sum, s.splat(offset))), padding));
        }
    }
    products
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn every_backend_matches_the_plain_sum_on_any_split_of_the_steps() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
        let n = 12;
        let rows: Vec<Vec<f64>> =
            (0..n).map(|_| (0..n).map(|_| rng.random_range(-2..=2).into()).collect()).collect();
        let terms = (0..1 << (n - 1))
            .map(|d| parity(d) * (0..n).map(|j| signed_sum(&rows, d, j)).product::<f64>());
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), x| (sum + x, size + x.abs()));
        let primes = [1_000_003, 1009].map(Modulus);
        for backend in Backend::available() {
            let (glynn, parts) = (Glynn::new(backend, rows.clone()), [0..3, 3..Glynn::steps(n)]);
            let rounded = parts.clone().map(|steps| glynn.rounded(steps, None));
            assert_eq!(rounded.iter().flat_map(|part| &part.pieces).sum::<f64>(), sum);
            assert_eq!(rounded[0].magnitude + rounded[1].magnitude, size);
            assert!(glynn.rounded(0..Glynn::steps(n), Some(0.5)).magnitude > size);
            let [a, b] = parts.map(|steps| glynn.residues(steps, &primes, &[0..5, 5..6, 6..n]));
            (0..2).for_each(|i| assert_eq!(primes[i].add(a[i], b[i]), primes[i].of(sum as i64)));
        }
    }
}
