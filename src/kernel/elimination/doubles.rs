//! Elimination in doubles, with large updates as blocked matrix products.

use rayon::prelude::*;

use super::super::lanes::{Backend, LANES, Lane, Simd, from_fn, with_simd};
use super::{Numbers, Strip, Update, update_by_columns};

/// A tile is one lane by this many columns, which fills twelve of AVX2's sixteen registers.
const TILE_WIDTH: usize = 6;
/// The factors of this many columns stay in the second-level cache.
const BLOCK_WIDTH: usize = 16 * TILE_WIDTH;
/// Packing pays from this depth, width and height on.
const LEAST_PACKED: [usize; 3] = [3, 4, 12];
/// Multiply-adds that are worth handing to other threads.
const LEAST_SHARED: usize = 1_000_000;
/// No product of three numbers between this and its reciprocal leaves the range of doubles, if one
/// of them is the reciprocal of a sum that holds another.
const LEAST_ENTRY: f64 = 1e-135;

pub(crate) struct Doubles(pub Backend);

#[inline(always)]
fn total(Lane([a, b, c, d, e, f, g, h]): Lane) -> f64 {
    ((a + b) + (c + d)) + ((e + f) + (g + h))
}

/// A short slice, after leading zeros.
#[inline(always)]
fn padded(values: &[f64]) -> Lane {
    Lane::from_fn(|i| values.get((i + values.len()).wrapping_sub(LANES)).copied().unwrap_or(0.0))
}

impl Numbers for Doubles {
    type Value = f64;
    const ZERO: f64 = 0.0;
    const ONE: f64 = 1.0;
    const DEPTH: usize = 192;

    fn add(&self, a: f64, b: f64) -> f64 {
        a + b
    }

    fn sub(&self, a: f64, b: f64) -> f64 {
        a - b
    }

    fn mul(&self, a: f64, b: f64) -> f64 {
        a * b
    }

    fn invert(&self, a: f64) -> f64 {
        1.0 / a
    }

    /// Kahan's compensated sum in each lane errs by two roundings, and adding the lanes by three.
    fn sum(&self, terms: &[f64]) -> f64 {
        let (whole, rest) = terms.as_chunks::<LANES>();
        with_simd!(self.0, |s| {
            let (mut sum, mut lost) = (padded(rest), Lane::ZERO);
            for &chunk in whole {
                let term = s.add(Lane(chunk), lost);
                let next = s.add(sum, term);
                (sum, lost) = (next, s.sub(term, s.sub(next, sum)));
            }
            total(sum)
        })
    }

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        with_simd!(self.0, |s| {
            let mut sum = s.mul(padded(a_rest), padded(b_rest));
            for (&x, &y) in a.iter().zip(b) {
                sum = s.mul_add(Lane(x), Lane(y), sum);
            }
            total(sum)
        })
    }

    fn scale(&self, values: &mut [f64], factor: f64) {
        values.iter_mut().for_each(|value| *value *= factor);
    }

    #[inline]
    fn scale_each(&self, values: &mut [f64], factors: &[f64]) {
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    }

    #[inline]
    fn combine(&self, target: &mut [f64], sources: &[&[f64]], by: &[f64]) {
        if target.len() < 2 * LANES {
            for (source, factor) in sources.iter().zip(by) {
                target.iter_mut().zip(*source).for_each(|(sum, x)| *sum += x * factor);
            }
            return;
        }
        let ((fours, singles), (four_factors, factors)) = (sources.as_chunks(), by.as_chunks());
        with_simd!(self.0, |s| {
            for (&sources, &factors) in fours.iter().zip(four_factors) {
                add_multiples::<4>(s, target, sources, factors);
            }
            for (&source, &factor) in singles.iter().zip(factors) {
                add_multiples(s, target, [source], [factor]);
            }
        });
    }

    #[inline]
    fn scatter(&self, target: &mut [f64], places: &[u32], offset: u32, of: &[f64]) {
        places.iter().zip(of).for_each(|(place, x)| target[(place - offset) as usize] += x);
    }

    fn is_in_range(&self, entries: &[f64]) -> bool {
        let is_safe = |&x: &f64| (x == 0.0) | (LEAST_ENTRY..1.0 / LEAST_ENTRY).contains(&x);
        entries.iter().fold(true, |all, entry| all & is_safe(entry))
    }

    fn update(&self, target: Strip<&mut [f64]>, update: Update<f64>) {
        let sizes = [update.inverses.len(), target.width, target.height];
        if sizes.iter().zip(LEAST_PACKED).any(|(&size, least)| size < least) {
            return update_by_columns(self, target, update);
        }
        let tiles = pack_rows(update.left, target.height);
        let (mut blocks, mut rest) = (Vec::new(), target);
        while rest.width > 0 {
            let width = rest.width.min(BLOCK_WIDTH);
            let block;
            (block, rest) = rest.split_at(width);
            blocks.push(block);
        }
        let multiply = |block: Strip<&mut [f64]>| {
            let factors = pack_factors(update, block.height, block.width);
            with_simd!(self.0, |s| add_product(s, block, &tiles, &factors, sizes[0]));
        };
        match update.is_shared && sizes.iter().product::<usize>() > LEAST_SHARED {
            true => blocks.into_par_iter().with_max_len(1).for_each(multiply),
            false => blocks.into_iter().for_each(multiply),
        }
    }
}

#[inline(always)]
fn add_multiples<const N: usize>(
    s: impl Simd,
    target: &mut [f64],
    sources: [&[f64]; N],
    factors: [f64; N],
) {
    let (whole, rest) = target.as_chunks_mut::<LANES>();
    let chunks: [&[[f64; LANES]]; N] = from_fn(|k| &sources[k].as_chunks().0[..whole.len()]);
    for (i, sum) in whole.iter_mut().enumerate() {
        for k in 0..N {
            *sum = s.mul_add(Lane(chunks[k][i]), s.splat(factors[k]), Lane(*sum)).0;
        }
    }
    for (i, sum) in (LANES * whole.len()..).zip(rest) {
        for k in 0..N {
            *sum += sources[k][i] * factors[k];
        }
    }
}

/// The last `height` rows in lanes, counted from the bottom, each with all its columns together.
fn pack_rows(left: Strip<&[f64]>, height: usize) -> Vec<Lane> {
    let mut tiles = vec![Lane::ZERO; height.div_ceil(LANES) * left.width];
    for k in 0..left.width {
        let (top, whole) = left.last_rows(k, height).as_rchunks::<LANES>();
        let lanes = whole.iter().rev().map(|&chunk| Lane(chunk)).chain([padded(top)]);
        tiles[k..].iter_mut().step_by(left.width).zip(lanes).for_each(|(to, lane)| *to = lane);
    }
    tiles
}

/// The factors of a block's columns, by tiles and then by pivots.
fn pack_factors(update: Update<f64>, height: usize, width: usize) -> Vec<[f64; TILE_WIDTH]> {
    let depth = update.inverses.len();
    let mut factors = vec![[0.0; TILE_WIDTH]; width.div_ceil(TILE_WIDTH) * depth];
    for (k, inverse) in update.inverses.iter().enumerate() {
        let entries = update.right.last_rows(k, height + 1)[..width].chunks(TILE_WIDTH);
        for (packed, entries) in factors[k..].iter_mut().step_by(depth).zip(entries) {
            packed.iter_mut().zip(entries).for_each(|(factor, entry)| *factor = entry * inverse);
        }
    }
    factors
}

#[inline(always)]
fn add_product(
    s: impl Simd,
    mut block: Strip<&mut [f64]>,
    tiles: &[Lane],
    factors: &[[f64; TILE_WIDTH]],
    depth: usize,
) {
    let height = block.height;
    let mut columns: Vec<_> = block.columns_mut().collect();
    for (below, rows) in (0..height).step_by(LANES).zip(tiles.chunks_exact(depth)) {
        for (columns, factors) in columns.chunks_mut(TILE_WIDTH).zip(factors.chunks_exact(depth)) {
            if columns[0].len() <= below {
                break;
            }
            let mut sums = [Lane::ZERO; TILE_WIDTH];
            for (&row, factors) in rows.iter().zip(factors) {
                for j in 0..TILE_WIDTH {
                    sums[j] = s.mul_add(row, s.splat(factors[j]), sums[j]);
                }
            }
            for (column, sum) in columns.iter_mut().zip(sums) {
                let end = column.len().saturating_sub(below);
                if let Some(entries) = column[..end].last_chunk_mut() {
                    *entries = s.add(Lane(*entries), sum).0;
                } else {
                    column[..end].iter_mut().zip(&sum.0[LANES - end..]).for_each(|(x, y)| *x += y);
                }
            }
        }
    }
}
