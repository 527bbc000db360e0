//! Glynn's sum over rows that each have several options: with a row repeated `m` times, its signs add
//! up in `m + 1` ways. A term is the product of its options' coefficients and of its column sums.
//!
//! The options of the first rows lie in a table across the lanes, and the others are counted through.

use std::ops::Range;

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::residues::Field;
use crate::arith::modular::Modulus;

/// Independent products in flight, enough to hide the multiplier's latency.
const CHAINS: usize = 4;
/// The table holds whole groups of this many terms, and stays within the first-level cache if it can.
const GROUP: usize = CHAINS * LANES;
const LARGEST_TABLE: usize = 8 * GROUP;
const MOST_PADDING: f64 = 1.2;
/// The doubles that make one complex entry: the leading and the trailing bits of each part.
pub(crate) const PARTS: usize = 4;

/// A coefficient, and what is added to the column sums. All such sums must be exact in doubles.
pub(crate) type RowOption = (f64, Vec<f64>);

pub(crate) struct Repeated<'a> {
    backend: Backend,
    /// By groups, then by entries, then by chains.
    table: Vec<[Lane; CHAINS]>,
    coefficients: Vec<[Lane; CHAINS]>,
    outer: &'a [Vec<RowOption>],
    width: usize,
    times: &'a dyn Fn(f64, f64) -> f64,
}

/// The real and imaginary parts as doubles that add up to them, and the sum of the terms' sizes.
pub(crate) struct ComplexSum {
    pub pieces: [Vec<f64>; 2],
    pub magnitude: f64,
}

/// For rows with these numbers of options: how many go into the table, and its terms with padding.
pub(crate) fn table_size(options: impl Iterator<Item = usize>) -> (usize, usize) {
    let (mut rows, mut terms) = (0, 1usize);
    for count in options {
        let is_full = terms.next_multiple_of(GROUP) as f64 <= MOST_PADDING * terms as f64;
        if is_full || terms * count > LARGEST_TABLE && terms >= GROUP / 2 {
            break;
        }
        (rows, terms) = (rows + 1, terms * count);
    }
    (rows, terms.next_multiple_of(GROUP))
}

fn take_digit(number: &mut u64, radix: usize) -> usize {
    (std::mem::replace(number, *number / radix as u64) % radix as u64) as usize
}

impl<'a> Repeated<'a> {
    /// `times` multiplies coefficients.
    pub fn new(
        backend: Backend,
        rows: &'a [Vec<RowOption>],
        times: &'a dyn Fn(f64, f64) -> f64,
    ) -> Self {
        let ((inner, terms), width) = (table_size(rows.iter().map(Vec::len)), rows[0][0].1.len());
        let mut table = vec![[Lane::ZERO; CHAINS]; terms / GROUP * width];
        let mut coefficients = vec![[Lane::ZERO; CHAINS]; terms / GROUP];
        for term in 0..rows[..inner].iter().map(Vec::len).product() {
            let (group, chain, lane) = (term / GROUP, term / LANES % CHAINS, term % LANES);
            let (mut digits, mut coefficient) = (term as u64, 1.0);
            for row in &rows[..inner] {
                let (own, entries) = &row[take_digit(&mut digits, row.len())];
                coefficient = times(coefficient, *own);
                table[group * width..]
                    .iter_mut()
                    .zip(entries)
                    .for_each(|(sum, x)| sum[chain].0[lane] += x);
            }
            coefficients[group][chain].0[lane] = coefficient;
        }
        Self { backend, table, coefficients, outer: &rows[inner..], width, times }
    }

    /// Calls `visit` with the column sums and the coefficient of the rows outside the table.
    #[inline(always)]
    fn walk(&self, steps: Range<u64>, mut visit: impl FnMut(&[f64], f64)) {
        let (rows, mut rest) = (self.outer, steps.start);
        let mut digits: Vec<_> = rows.iter().map(|row| take_digit(&mut rest, row.len())).collect();
        // Entry `i` covers the rows from `i` on.
        let (mut sums, mut products) =
            (vec![0.0; (rows.len() + 1) * self.width], vec![1.0; rows.len() + 1]);
        let mut stale = rows.len();
        for _ in steps {
            for i in (0..stale).rev() {
                let (coefficient, entries) = &rows[i][digits[i]];
                let (own, later) = sums[i * self.width..].split_at_mut(self.width);
                own.iter_mut().zip(&*later).zip(entries).for_each(|((sum, a), b)| *sum = a + b);
                products[i] = (self.times)(products[i + 1], *coefficient);
            }
            visit(&sums[..self.width], products[0]);
            stale = 0;
            for (digit, row) in digits.iter_mut().zip(rows) {
                (stale, *digit) = (stale + 1, if *digit + 1 == row.len() { 0 } else { *digit + 1 });
                if *digit > 0 {
                    break;
                }
            }
        }
    }

    /// The roundings of a term's way into the sum, besides those of its own product.
    pub fn additions(&self) -> usize {
        CHAINS * self.coefficients.len() + 4
    }

    pub fn complex(&self, steps: Range<u64>) -> ComplexSum {
        with_simd!(self.backend, |s| self.complex_with(s, steps))
    }

    #[inline(always)]
    fn complex_with<S: Simd>(&self, s: S, steps: Range<u64>) -> ComplexSum {
        let (mut total, mut lost, mut magnitude) = ([Lane::ZERO; 2], [Lane::ZERO; 2], Lane::ZERO);
        self.walk(
            steps,
            #[inline(always)]
            |sums, outer| {
                let (mut step, mut size) = ([Lane::ZERO; 2], Lane::ZERO);
                for (table, coefficients) in
                    self.table.chunks_exact(self.width).zip(&self.coefficients)
                {
                    let (sums, table) = (sums.as_chunks().0, table.as_chunks().0);
                    let terms = if S::HAS_MANY_REGISTERS {
                        products::<S, CHAINS>(s, sums, table, 0)
                    } else {
                        let ([a, b], [c, d]) =
                            (products(s, sums, table, 0), products(s, sums, table, 2));
                        [a, b, c, d]
                    };
                    for ([real, imaginary], &coefficient) in terms.into_iter().zip(coefficients) {
                        step = [
                            s.mul_add(real, coefficient, step[0]),
                            s.mul_add(imaginary, coefficient, step[1]),
                        ];
                        size = s.mul_add(
                            s.add(s.abs(real), s.abs(imaginary)),
                            s.abs(coefficient),
                            size,
                        );
                    }
                }
                magnitude = s.mul_add(size, s.splat(outer.abs()), magnitude);
                for part in 0..2 {
                    let error;
                    (total[part], error) =
                        s.two_sum(total[part], s.mul(step[part], s.splat(outer)));
                    lost[part] = s.add(lost[part], error);
                }
            },
        );
        let pieces = [0, 1].map(|part| [total[part].0, lost[part].0].concat());
        ComplexSum { pieces, magnitude: magnitude.0.iter().sum() }
    }

    /// The sum modulo a prime. The column sums must be at most 28 * 2^46.
    pub fn residue(&self, steps: Range<u64>, prime: Modulus) -> u64 {
        let mut total = Lane::ZERO;
        with_simd!(self.backend, |s| {
            let field = Field::new(s, [prime; LANES]);
            self.walk(
                steps,
                #[inline(always)]
                |sums, outer| {
                    for (table, coefficients) in
                        self.table.chunks_exact(self.width).zip(&self.coefficients)
                    {
                        let mut terms = *coefficients;
                        for (&sum, offsets) in sums.iter().zip(table) {
                            for k in 0..CHAINS {
                                terms[k] = field.mul(terms[k], s.add(s.splat(sum), offsets[k]));
                            }
                        }
                        let sum = s.add(s.add(terms[0], terms[1]), s.add(terms[2], terms[3]));
                        total = field.reduce(s.add(total, field.mul(s.splat(outer), sum)));
                    }
                },
            );
        });
        prime.of(total.0.iter().sum::<f64>() as i64)
    }
}

/// The products of `N` chains from the `first`. Each column sum is rounded once.
#[inline(always)]
fn products<S: Simd, const N: usize>(
    s: S,
    sums: &[[f64; PARTS]],
    table: &[[[Lane; CHAINS]; PARTS]],
    first: usize,
) -> [[Lane; 2]; N] {
    let mut products = [[Lane::ONE, Lane::ZERO]; N];
    for (sums, offsets) in sums.iter().zip(table) {
        for (k, [a, b]) in products.iter_mut().enumerate() {
            let real = s.add(
                s.add(s.splat(sums[0]), offsets[0][first + k]),
                s.add(s.splat(sums[1]), offsets[1][first + k]),
            );
            let imaginary = s.add(
                s.add(s.splat(sums[2]), offsets[2][first + k]),
                s.add(s.splat(sums[3]), offsets[3][first + k]),
            );
            (*a, *b) = (
                s.neg_mul_add(*b, imaginary, s.mul(*a, real)),
                s.mul_add(*a, imaginary, s.mul(*b, real)),
            );
        }
    }
    products
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_backend_matches_the_plain_sum_on_any_split_of_the_steps() {
        let (options, columns, prime) = ([3, 2, 5, 4, 3, 2], 3, Modulus(1_000_003));
        let value = |seed: usize| (seed * seed % 7) as f64 - 3.0;
        let option = |i: usize, k: usize| {
            (value(i + 5 * k), (0..PARTS * columns).map(|j| value(i * j + 3 * k + j)).collect())
        };
        let rows: Vec<Vec<RowOption>> =
            (0..6).map(|i| (0..options[i]).map(|k| option(i, k)).collect()).collect();
        let (mut complex, mut residue) = ([0.0; 2], 0);
        for mut term in 0..options.iter().product::<usize>() as u64 {
            let chosen =
                Vec::from_iter(rows.iter().map(|row| &row[take_digit(&mut term, row.len())]));
            let (sum, coefficient) = (
                |j: usize| chosen.iter().map(|x| x.1[j]).sum::<f64>(),
                chosen.iter().map(|x| x.0).product(),
            );
            let factors = (0..columns)
                .map(|j| [0, 2].map(|part| sum(PARTS * j + part) + sum(PARTS * j + part + 1)));
            let [a, b] =
                factors.fold([coefficient, 0.0], |[a, b], [c, d]| [a * c - b * d, a * d + b * c]);
            complex = [complex[0] + a, complex[1] + b];
            let product = (0..PARTS * columns)
                .fold(prime.of(coefficient as i64), |x, j| prime.mul(x, prime.of(sum(j) as i64)));
            residue = prime.add(residue, product);
        }
        let steps: usize = options[table_size(options.into_iter()).0..].iter().product();
        for backend in Backend::available() {
            let (kernel, parts) =
                (Repeated::new(backend, &rows, &|a, b| a * b), [0..4, 4..steps as u64]);
            let sums = parts.clone().map(|steps| kernel.complex(steps));
            assert_eq!(
                [0, 1].map(|part| sums.iter().flat_map(|x| &x.pieces[part]).sum::<f64>()),
                complex
            );
            let [a, b] = parts.map(|steps| kernel.residue(steps, prime));
            assert_eq!(prime.add(a, b), residue);
        }
    }
}
