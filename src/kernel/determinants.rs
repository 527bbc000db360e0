//! Eight determinants at once over the reals, the complex numbers or the quaternions.
//!
//! An entry is `D` lanes, one for each real component. Elimination is Crout's, a few columns at a
//! time so that a tile of sums stays in registers, with row exchanges chosen lane by lane.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use crate::arith::LnProduct;

pub(crate) type Entry<const D: usize> = [Lane; D];

/// The side of a tile of real entries; orders are padded to a multiple of it.
const TILE: usize = 4;
/// Keeps a lane whose pivot is zero finite; its determinant is already known to be zero.
const TINY: f64 = 1e-290;

/// The sign in `e_a e_b = ±e_(a xor b)` for the units 1, i, j, k.
const UNIT_SIGNS: [[bool; 4]; 4] = [
    [true, true, true, true],
    [true, false, true, false],
    [true, false, false, true],
    [true, true, false, false],
];

/// Eight matrices with `rank` rows and at least as many columns.
pub(crate) struct Batch<const D: usize> {
    backend: Backend,
    rank: usize,
    columns: usize,
    /// The padded order. Rows lie one entry further apart, so that they do not share cache sets.
    order: usize,
    /// By rows; empty when the matrices are square.
    wide: Vec<Entry<D>>,
    square: Vec<Entry<D>>,
}

impl<const D: usize> Batch<D> {
    pub fn bytes(rank: usize, columns: usize) -> f64 {
        let wide = if columns > rank { rank as f64 * columns as f64 } else { 0.0 };
        (wide + ((rank + TILE) as f64).powi(2)) * size_of::<Entry<D>>() as f64
    }

    pub fn new(backend: Backend, rank: usize, columns: usize) -> Self {
        let order = rank.next_multiple_of(TILE);
        let wide = vec![[Lane::ZERO; D]; if columns > rank { rank * columns } else { 0 }];
        Self {
            backend,
            rank,
            columns,
            order,
            wide,
            square: vec![[Lane::ZERO; D]; order * (order + 1)],
        }
    }

    /// Where the entry of a given row and column lies.
    pub fn place(&self, row: usize, column: usize) -> usize {
        row * if self.wide.is_empty() { self.order + 1 } else { self.columns } + column
    }

    /// `ln det(V V*)` for `V` the sum of the `(place, source, factor)` terms `factor * draws[source]`.
    /// A pivot of squared size at most `negligible` counts as zero.
    pub fn ln_gram_determinants(
        &mut self,
        terms: &[(u32, u32, f64)],
        draws: &[Entry<D>],
        negligible: f64,
        stop: &dyn Fn() -> bool,
    ) -> Option<[f64; LANES]> {
        with_simd!(self.backend, |s| {
            self.square.fill([Lane::ZERO; D]);
            self.wide.fill([Lane::ZERO; D]);
            let target = if self.wide.is_empty() { &mut self.square } else { &mut self.wide };
            for &(place, source, factor) in terms {
                let (entry, draw) = (&mut target[place as usize], &draws[source as usize]);
                for d in 0..D {
                    entry[d] = s.mul_add(s.splat(factor), draw[d], entry[d]);
                }
            }
            for i in self.rank..self.order {
                self.square[i * (self.order + 2)][0] = Lane::ONE;
            }
            let power = if self.wide.is_empty() { 1.0 } else { 0.5 };
            if !self.wide.is_empty() {
                self.form_gram(s, stop)?;
            }
            let logs = match D {
                1 => self.eliminate::<_, TILE>(s, negligible, stop),
                2 => self.eliminate::<_, 2>(s, negligible, stop),
                _ => self.eliminate::<_, 1>(s, negligible, stop),
            };
            Some(logs?.map(|ln| power * ln))
        })
    }

    #[inline(always)]
    fn form_gram<S: Simd>(&mut self, s: S, stop: &dyn Fn() -> bool) -> Option<()> {
        let stride = self.order + 1;
        for (i, upper) in self.wide.chunks_exact(self.columns).enumerate() {
            if stop() {
                return None;
            }
            for (j, lower) in self.wide.chunks_exact(self.columns).enumerate().skip(i) {
                // The negated Gram matrix has pivots of the same size.
                let mut sum = [Lane::ZERO; D];
                for (x, y) in upper.iter().zip(lower) {
                    sum = less_product(s, sum, x, &conjugate(s, *y));
                }
                self.square[i * stride + j] = sum;
                self.square[j * stride + i] = conjugate(s, sum);
            }
        }
        Some(())
    }

    /// The logarithm of the product of the pivots' squared sizes.
    #[inline(always)]
    fn eliminate<S: Simd, const T: usize>(
        &mut self,
        s: S,
        negligible: f64,
        stop: &dyn Fn() -> bool,
    ) -> Option<[f64; LANES]> {
        let (order, stride) = (self.order, self.order + 1);
        let mut products = [LnProduct::ONE; LANES];
        // Exchanges are dear, so the diagonal stays unless another entry is a hundred times its
        // size, as in sparse solvers. Telling zeros from rounding errors needs a stricter rule.
        let reluctance = if negligible > 0.0 { 4.0 * 4.0 } else { 100.0 * 100.0 };
        for start in (0..order).step_by(T) {
            if stop() {
                return None;
            }
            for row in (start..order).step_by(T) {
                self.update_square::<S, T>(s, row, start, start);
            }
            for k in start..(start + T).min(self.rank) {
                let size = self.exchange_rows(s, k, reluctance);
                for (product, size) in products.iter_mut().zip(size.0) {
                    product.times(if size > negligible { size } else { 0.0 });
                }
                let (upper, lower) = self.square.split_at_mut((k + 1) * stride);
                let pivot_row = &upper[k * stride + k..k * stride + start + T];
                let mut minus_inverse = conjugate(s, pivot_row[0]);
                let scale = s.div(s.splat(-1.0), s.add(size, s.splat(TINY)));
                minus_inverse.iter_mut().for_each(
                    #[inline(always)]
                    |x| *x = s.mul(*x, scale),
                );
                for row in lower.chunks_exact_mut(stride) {
                    let factor = less_product(s, [Lane::ZERO; D], &row[k], &minus_inverse);
                    row[k] = factor;
                    for (entry, above) in row[k + 1..].iter_mut().zip(&pivot_row[1..]) {
                        *entry = less_product(s, *entry, &factor, above);
                    }
                }
            }
            for column in (start + T..order).step_by(T) {
                self.update_square::<S, T>(s, start, column, start);
            }
            for i in start + 1..start + T {
                let (upper, row) = self.square.split_at_mut(i * stride);
                for k in start..i {
                    let (factor, above) = (row[k], &upper[k * stride..][start + T..order]);
                    for (entry, above) in row[start + T..].iter_mut().zip(above) {
                        *entry = less_product(s, *entry, &factor, above);
                    }
                }
            }
        }
        Some(products.map(LnProduct::ln))
    }

    /// Updates a square of side `T`, in quarters where the whole would not fit in registers.
    #[inline(always)]
    fn update_square<S: Simd, const T: usize>(
        &mut self,
        s: S,
        row: usize,
        column: usize,
        depth: usize,
    ) {
        if depth == 0 {
            return;
        }
        if T == 1 || S::HAS_MANY_REGISTERS {
            return self.update_tile::<S, T>(s, row, column, depth);
        }
        for (down, across) in [(0, 0), (0, T / 2), (T / 2, 0), (T / 2, T / 2)] {
            match T {
                TILE => self.update_tile::<S, 2>(s, row + down, column + across, depth),
                _ => self.update_tile::<S, 1>(s, row + down, column + across, depth),
            }
        }
    }

    /// Subtracts from a tile the products of the first `depth` columns of L and rows of U.
    #[inline(always)]
    fn update_tile<S: Simd, const T: usize>(
        &mut self,
        s: S,
        row: usize,
        column: usize,
        depth: usize,
    ) {
        let stride = self.order + 1;
        let mut tile = [[[Lane::ZERO; D]; T]; T];
        let mut lower: [&[Entry<D>]; T] = [&[]; T];
        for i in 0..T {
            tile[i].copy_from_slice(&self.square[(row + i) * stride + column..][..T]);
            lower[i] = &self.square[(row + i) * stride..][..depth];
        }
        for (k, upper) in (0..depth).zip(self.square.chunks_exact(stride)) {
            let upper = &upper[column..][..T];
            for i in 0..T {
                for j in 0..T {
                    tile[i][j] = less_product(s, tile[i][j], &lower[i][k], &upper[j]);
                }
            }
        }
        for (i, sums) in tile.iter().enumerate() {
            self.square[(row + i) * stride + column..][..T].copy_from_slice(sums);
        }
    }

    /// Brings a large entry of column `k` to the diagonal in each lane; returns its squared size.
    #[inline(always)]
    fn exchange_rows<S: Simd>(&mut self, s: S, k: usize, reluctance: f64) -> Lane {
        let stride = self.order + 1;
        let own = squared_size(s, &self.square[k * stride + k]);
        let (mut best, mut best_row) = (s.mul(own, s.splat(reluctance)), s.splat(k as f64));
        for i in k + 1..self.rank {
            let size = squared_size(s, &self.square[i * stride + k]);
            best_row = s.if_greater(size, best, s.splat(i as f64), best_row);
            best = s.if_greater(size, best, size, best);
        }
        let (upper, lower) = self.square.split_at_mut((k + 1) * stride);
        for lane in (0..LANES).filter(|&lane| best_row.0[lane] as usize != k) {
            let other = &mut lower[(best_row.0[lane] as usize - k - 1) * stride..][..self.order];
            let only = Lane::from_fn(|i| f64::from(u8::from(i == lane)));
            for (x, y) in
                upper[k * stride..].as_flattened_mut().iter_mut().zip(other.as_flattened_mut())
            {
                (*x, *y) = (
                    s.if_greater(only, Lane::ZERO, *y, *x),
                    s.if_greater(only, Lane::ZERO, *x, *y),
                );
            }
        }
        s.if_greater(best_row, s.splat(k as f64), best, own)
    }
}

#[inline(always)]
fn less_product<S: Simd, const D: usize>(
    s: S,
    mut sum: Entry<D>,
    x: &Entry<D>,
    y: &Entry<D>,
) -> Entry<D> {
    for a in 0..D {
        for b in 0..D {
            sum[a ^ b] = match UNIT_SIGNS[a][b] {
                true => s.neg_mul_add(x[a], y[b], sum[a ^ b]),
                false => s.mul_add(x[a], y[b], sum[a ^ b]),
            };
        }
    }
    sum
}

#[inline(always)]
fn conjugate<S: Simd, const D: usize>(s: S, mut x: Entry<D>) -> Entry<D> {
    for part in &mut x[1..] {
        *part = s.sub(Lane::ZERO, *part);
    }
    x
}

#[inline(always)]
fn squared_size<S: Simd, const D: usize>(s: S, x: &Entry<D>) -> Lane {
    let mut size = s.mul(x[0], x[0]);
    for &part in &x[1..] {
        size = s.mul_add(part, part, size);
    }
    size
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, Quaternion};
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// The real matrix of left multiplication has the `D`-th power of the determinant.
    fn check<const D: usize>(rank: usize, columns: usize) {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(3);
        let draws: Vec<Entry<D>> = (0..rank * columns)
            .map(|_| std::array::from_fn(|_| Lane::from_fn(|_| rng.random_range(-1.0..1.0))))
            .collect();
        let quaternion =
            |part: &dyn Fn(usize) -> f64| Quaternion::new(part(0), part(1), part(2), part(3));
        let expected: [f64; LANES] = std::array::from_fn(|lane| {
            let real = DMatrix::from_fn(D * rank, D * columns, |i, j| {
                let entry = &draws[i / D * columns + j / D];
                let product = quaternion(&|d| entry.get(d).map_or(0.0, |x| x.0[lane]))
                    * quaternion(&|d| f64::from(u8::from(d == j % D)));
                [product.w, product.i, product.j, product.k][i % D]
            });
            (&real * real.transpose()).determinant().ln() / D as f64
        });
        for backend in Backend::available() {
            let mut batch = Batch::<D>::new(backend, rank, columns);
            let terms: Vec<_> = (0..rank * columns)
                .map(|at| (batch.place(at / columns, at % columns) as u32, at as u32, 1.0))
                .collect();
            let logs = batch.ln_gram_determinants(&terms, &draws, 0.0, &|| false).unwrap();
            for (ln, expected) in logs.iter().zip(expected) {
                assert!((ln - expected).abs() < 1e-7, "{backend:?} {D} {rank}: {ln} {expected}");
            }
        }
    }

    #[test]
    fn every_backend_matches_nalgebra() {
        for (rank, columns) in [(1, 1), (2, 2), (4, 4), (7, 7), (13, 13), (1, 3), (6, 11)] {
            check::<1>(rank, columns);
            check::<2>(rank, columns);
            check::<4>(rank, columns);
        }
    }
}
