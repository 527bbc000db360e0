//! A symmetric matrix under rank-one updates, which shrinks as rows are dropped.
//!
//! Only the lower triangle is kept. Updates wait in a panel and are applied together, so that the
//! matrix passes through the cache once for many of them.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};

const PANEL: usize = 16;

/// Entry `i` of a vector stored in lanes.
#[inline(always)]
pub(crate) fn at(vector: &[Lane], i: usize) -> f64 {
    vector[i / LANES].0[i % LANES]
}

#[inline(always)]
pub(crate) fn at_mut(vector: &mut [Lane], i: usize) -> &mut f64 {
    &mut vector[i / LANES].0[i % LANES]
}

/// Where row `i` starts: each row holds whole lanes, up to the one with its diagonal entry.
#[inline(always)]
fn row_start(i: usize) -> usize {
    let block = i / LANES;
    (block + 1) * (block * LANES / 2 + i % LANES)
}

pub(crate) struct Green {
    backend: Backend,
    order: usize,
    lower: Vec<Lane>,
    /// The waiting updates `factor * v v^T`, with the vectors `stride` lanes apart.
    vectors: Vec<Lane>,
    factors: [f64; PANEL],
    waiting: usize,
    stride: usize,
}

impl Green {
    pub fn bytes(order: usize) -> f64 {
        4.0 * (order + LANES) as f64 * (order + LANES + 2 * PANEL) as f64
    }

    /// A zero matrix, whose order is also the greatest that it can have later.
    pub fn new(backend: Backend, order: usize) -> Self {
        let stride = order.div_ceil(LANES);
        Self {
            backend,
            order,
            lower: vec![Lane::ZERO; row_start(stride * LANES)],
            vectors: vec![Lane::ZERO; PANEL * stride],
            factors: [0.0; PANEL],
            waiting: 0,
            stride,
        }
    }

    pub fn order(&self) -> usize {
        self.order
    }

    /// The lanes that a vector of the current order takes.
    pub fn width(&self) -> usize {
        self.order.div_ceil(LANES)
    }

    pub fn clear(&mut self, order: usize) {
        (self.order, self.waiting) = (order, 0);
        let used = row_start(self.width() * LANES);
        self.lower[..used].fill(Lane::ZERO);
    }

    pub fn copy_from(&mut self, other: &Self) {
        (self.order, self.waiting, self.factors) = (other.order, other.waiting, other.factors);
        let (used, panel) = (row_start(other.width() * LANES), other.waiting * other.stride);
        self.lower[..used].copy_from_slice(&other.lower[..used]);
        self.vectors[..panel].copy_from_slice(&other.vectors[..panel]);
    }

    /// The stored entry, without the waiting updates.
    #[inline(always)]
    pub fn stored(&mut self, i: usize, j: usize) -> &mut f64 {
        at_mut(&mut self.lower[row_start(i.max(j))..], i.min(j))
    }

    /// An entry of a matrix with no waiting updates, such as a fresh inverse.
    #[inline(always)]
    pub fn entry(&self, i: usize, j: usize) -> f64 {
        assert_eq!(self.waiting, 0, "an update is waiting");
        at(&self.lower[row_start(i.max(j))..], i.min(j))
    }

    /// Writes the product with a vector, given by its nonzero coordinates, to `out`.
    pub fn times(&self, sparse: &[(usize, f64)], out: &mut [Lane]) {
        let out = &mut out[..self.width()];
        with_simd!(self.backend, |s| {
            out.fill(Lane::ZERO);
            for &(j, x) in sparse {
                let block = j / LANES;
                let row = &self.lower[row_start(j)..][..=block];
                for (sum, &entries) in out.iter_mut().zip(&row[..block]) {
                    *sum = s.mul_add(s.splat(x), entries, *sum);
                }
                for (b, sum) in out.iter_mut().enumerate().skip(block) {
                    let rows = &self.lower[row_start(b * LANES) + block..][..7 * (b + 1) + 1];
                    let mut entries = Lane::from_fn(|i| rows[i * (b + 1)].0[j % LANES]);
                    if b == block {
                        let index = Lane::from_fn(|i| i as f64);
                        entries = s.if_greater(index, s.splat((j % LANES) as f64), entries, row[b]);
                    }
                    *sum = s.mul_add(s.splat(x), entries, *sum);
                }
            }
            for (vector, factor) in
                self.vectors.chunks_exact(self.stride).zip(&self.factors[..self.waiting])
            {
                let dot: f64 = sparse.iter().map(|&(j, x)| x * at(vector, j)).sum();
                for (sum, &entries) in out.iter_mut().zip(vector) {
                    *sum = s.mul_add(s.splat(factor * dot), entries, *sum);
                }
            }
        })
    }

    /// `target += factor * source`, on vectors of the current order.
    pub fn add_multiple(&self, target: &mut [Lane], factor: f64, source: &[Lane]) {
        with_simd!(self.backend, |s| {
            for (sum, &entries) in target[..self.width()].iter_mut().zip(source) {
                *sum = s.mul_add(s.splat(factor), entries, *sum);
            }
        })
    }

    /// Adds `factor * vector * vector^T`.
    pub fn update(&mut self, factor: f64, vector: &[Lane]) {
        let width = self.width();
        let slot = &mut self.vectors[self.waiting * self.stride..][..width];
        slot.copy_from_slice(&vector[..width]);
        // Padding that fed on itself could overflow and spread.
        (self.order..width * LANES).for_each(|i| *at_mut(slot, i) = 0.0);
        self.factors[self.waiting] = factor;
        self.waiting += 1;
        if self.waiting == PANEL {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.waiting == 0 {
            return;
        }
        let (width, waiting) = (self.width(), std::mem::take(&mut self.waiting));
        let vectors = &self.vectors[..waiting * self.stride];
        with_simd!(self.backend, |s| {
            let mut scaled = [Lane::ZERO; PANEL];
            for block in 0..width {
                for k in 0..waiting {
                    scaled[k] = s.mul(s.splat(self.factors[k]), vectors[k * self.stride + block]);
                }
                let rows = &mut self.lower[row_start(block * LANES)..][..LANES * (block + 1)];
                let panel = Panel { vectors, stride: self.stride, scaled: &scaled[..waiting] };
                panel.apply_to_block(s, rows);
            }
        })
    }

    /// Drops row and column `i`; the last ones take their place.
    pub fn swap_remove(&mut self, i: usize) {
        self.order -= 1;
        let last = self.order;
        if i == last {
            return;
        }
        let (upper, last_row) = self.lower.split_at_mut(row_start(last));
        upper[row_start(i)..][..=i / LANES].copy_from_slice(&last_row[..=i / LANES]);
        *at_mut(&mut upper[row_start(i)..], i) = at(last_row, last);
        for j in i + 1..last {
            *at_mut(&mut upper[row_start(j)..], i) = at(last_row, j);
        }
        for vector in self.vectors.chunks_exact_mut(self.stride).take(self.waiting) {
            *at_mut(vector, i) = at(vector, last);
        }
    }

    /// Inverts a positive definite matrix by sweeping each pivot in turn, at unit diagonal.
    /// `None` when a pivot is not positive or `stop` returns true.
    pub fn invert(&mut self, room: &mut [Lane], stop: &dyn Fn() -> bool) -> Option<Inversion> {
        let (column, scales) = room.split_at_mut(self.stride);
        scales[..self.stride].fill(Lane::ZERO);
        let mut determinant = crate::arith::LnProduct::ONE;
        for i in 0..self.order {
            determinant.times(self.entry(i, i));
            *at_mut(scales, i) = self.entry(i, i).sqrt().recip();
        }
        self.scale_both_sides(scales, 1.0);
        for k in 0..self.order {
            self.times(&[(k, 1.0)], column);
            let pivot = at(column, k);
            if pivot.is_nan() || pivot <= 0.0 || stop() {
                return None;
            }
            determinant.times(pivot);
            // This one update also turns row k into the pivot's row of the sweep.
            *at_mut(column, k) -= 1.0;
            self.update(-1.0 / pivot, column);
            *self.stored(k, k) -= 2.0;
        }
        self.flush();
        let condition = -(0..self.order).map(|i| self.entry(i, i)).sum::<f64>();
        self.scale_both_sides(scales, -1.0);
        Some(Inversion { ln_determinant: determinant.ln(), condition })
    }

    fn scale_both_sides(&mut self, scales: &[Lane], sign: f64) {
        with_simd!(self.backend, |s| {
            for i in 0..self.order {
                let factor = s.splat(sign * at(scales, i));
                for (entries, &scale) in
                    self.lower[row_start(i)..][..=i / LANES].iter_mut().zip(scales)
                {
                    *entries = s.mul(s.mul(*entries, factor), scale);
                }
            }
        })
    }
}

pub(crate) struct Inversion {
    pub ln_determinant: f64,
    /// The trace of the inverse at unit diagonal: about the factor by which rounding is magnified.
    pub condition: f64,
}

/// The waiting updates as one block of eight rows sees them.
struct Panel<'a> {
    vectors: &'a [Lane],
    stride: usize,
    scaled: &'a [Lane],
}

impl Panel<'_> {
    #[inline(always)]
    fn apply_to_block<S: Simd>(&self, s: S, rows: &mut [Lane]) {
        let length = rows.len() / LANES;
        let paired = if S::HAS_MANY_REGISTERS { length & !1 } else { 0 };
        for column in (0..paired).step_by(2) {
            self.apply::<_, 2, LANES>(s, rows, 0, column);
        }
        for column in paired..length {
            self.apply::<_, 1, 4>(s, rows, 0, column);
            self.apply::<_, 1, 4>(s, rows, 4, column);
        }
    }

    /// Updates a tile of `H` rows and `W` lanes that stays in registers.
    #[inline(always)]
    fn apply<S: Simd, const W: usize, const H: usize>(
        &self,
        s: S,
        rows: &mut [Lane],
        top: usize,
        column: usize,
    ) {
        let length = rows.len() / LANES;
        let mut tile = [[Lane::ZERO; W]; H];
        for (i, sums) in tile.iter_mut().enumerate() {
            sums.copy_from_slice(&rows[(top + i) * length + column..][..W]);
        }
        for (k, scaled) in self.scaled.iter().enumerate() {
            let entries = &self.vectors[k * self.stride + column..][..W];
            for (i, sums) in tile.iter_mut().enumerate() {
                for j in 0..W {
                    sums[j] = s.mul_add(s.splat(scaled.0[top + i]), entries[j], sums[j]);
                }
            }
        }
        for (i, sums) in tile.iter().enumerate() {
            rows[(top + i) * length + column..][..W].copy_from_slice(sums);
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn dense(green: &Green) -> DMatrix<f64> {
        let mut column = vec![Lane::ZERO; green.width()];
        DMatrix::from_fn(green.order, green.order, |i, j| {
            green.times(&[(j, 1.0)], &mut column);
            at(&column, i)
        })
    }

    #[test]
    fn every_backend_follows_a_plain_matrix_through_updates_removals_and_inversion() {
        for backend in Backend::available() {
            let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(4);
            let (mut green, mut plain) = (Green::new(backend, 37), DMatrix::zeros(37, 37));
            for round in 0..70 {
                let v = DVector::from_fn(green.order, |_, _| rng.random_range(-1.0..1.0));
                let lanes: Vec<_> = (0..5)
                    .map(|b| Lane::from_fn(|i| v.get(LANES * b + i).copied().unwrap_or(9.0)))
                    .collect();
                green.update(0.5, &lanes);
                plain += 0.5 * &v * v.transpose();
                if round % 7 == 3 {
                    let (i, last) = (rng.random_range(0..green.order), green.order - 1);
                    green.swap_remove(i);
                    plain.swap_rows(i, last);
                    plain.swap_columns(i, last);
                    plain = plain.remove_row(last).remove_column(last);
                }
                assert!((dense(&green) - &plain).amax() < 1e-12, "{backend:?}");
            }
            green.flush();
            let inversion = green.invert(&mut [Lane::ZERO; 10], &|| false).unwrap();
            assert!((inversion.ln_determinant - plain.determinant().ln()).abs() < 1e-10);
            assert!((dense(&green) - plain.try_inverse().unwrap()).amax() < 1e-12);
        }
    }
}
