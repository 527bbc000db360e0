//! The hafnian modulo a prime, by Björklund's recursion (2012).
//!
//! Indices come in fixed pairs. With those, a pairing forms cycles, and paths between singles. Taking
//! out a pair joins the walks through it, and a power of `x` counts the pairs that a walk has passed.
//! The sum with and without each pair, in alternating signs, keeps the walks that pass every pair,
//! and the coefficient of `x^pairs` those that pass each once.
//!
//! With `d` pairs gone, each of the others must still add a power, so degrees above `d` cancel and
//! are dropped. The first three pairs vary across the lanes.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::residues::Field;
use crate::arith::modular::Modulus;

/// The pairs that the lanes decide.
pub(crate) const LANE_PAIRS: usize = 3;
const MOST_PRODUCTS: usize = 16;

/// The polynomials of the open walks: row 0 has those from a single to each index, and row `i + 1`
/// those from index `i` to each earlier one. Entry 0 is the product over the closed walks.
struct Level {
    polynomials: Vec<Lane>,
    length: usize,
}

/// Where the walks between two ends lie. End 0 is a single, and end `i + 1` index `i`.
#[inline(always)]
fn place(high: usize, low: usize) -> usize {
    1 + high * (high - 1) / 2 + low
}

pub(crate) struct Hafnian {
    pub backend: Backend,
    pub prime: Modulus,
    /// More than `LANE_PAIRS`.
    pub pairs: usize,
    pub has_singles: bool,
}

impl Hafnian {
    /// The multiply-adds of one lane's step, from `length` coefficients with `left` pairs to go.
    pub fn products(left: usize, length: f64, has_singles: bool) -> f64 {
        let ends = (2 * left - 2 + usize::from(has_singles)) as f64;
        (ends * (ends - 1.0) + 2.0) * length * (length + 7.0) / 2.0
    }

    /// The part of the sum in which the bits of `left_out` say which of `decided` pairs, after those
    /// of the lanes, are left out. `entry(i, j)` is asked for `j <= i`.
    pub fn part(&self, entry: &dyn Fn(usize, usize) -> u64, decided: usize, left_out: u64) -> u64 {
        let level = |depth: usize| {
            let entries = place(2 * (self.pairs - depth) + 1, 0);
            Level { polynomials: vec![Lane::ZERO; entries * (depth + 1)], length: depth + 1 }
        };
        let mut levels: Vec<_> = (0..self.pairs).map(level).collect();
        levels[0].polynomials[0] = Lane::ONE;
        for (i, j) in (0..2 * self.pairs).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            levels[0].polynomials[place(i + 1, if i == j { 0 } else { j + 1 })] =
                Lane([entry(i, j) as f64; LANES]);
        }
        let total = with_simd!(self.backend, |s| {
            let (field, mut total) = (Field::new(s, [self.prime; LANES]), Lane::ZERO);
            // For each depth: the level that holds its polynomials, and the sign of its terms.
            let mut path = vec![(0, 1.0); self.pairs];
            let free = self.pairs - 1 - LANE_PAIRS - decided;
            for leaf in 0..1u64 << free {
                let first =
                    if leaf == 0 { 0 } else { self.pairs - 2 - leaf.trailing_zeros() as usize };
                for depth in first..self.pairs - 1 {
                    let (source, sign) = path[depth];
                    let is_left_out = match depth.checked_sub(LANE_PAIRS) {
                        None => false,
                        Some(bit) if bit < decided => left_out >> bit & 1 == 1,
                        Some(_) => leaf >> (self.pairs - 2 - depth) & 1 == 1,
                    };
                    path[depth + 1] = if is_left_out { (source, -sign) } else { (depth + 1, sign) };
                    if !is_left_out {
                        let (earlier, later) = levels.split_at_mut(depth + 1);
                        self.take_out(field, &earlier[source], &mut later[0], depth);
                    }
                }
                let (source, sign) = path[self.pairs - 1];
                total = field.reduce(s.mul_add(
                    self.last_pair(field, &levels[source]),
                    s.splat(sign),
                    total,
                ));
            }
            total
        });
        let sign = |lane: usize| if lane.count_ones().is_multiple_of(2) { 1 } else { -1 };
        self.prime.of((0..LANES).map(|lane| sign(lane) * total.0[lane] as i64).sum())
    }

    /// Joins the walks through the last pair that is left at this depth.
    #[inline(always)]
    fn take_out<S: Simd>(&self, field: Field<S>, old: &Level, new: &mut Level, depth: usize) {
        let (a, b) = (2 * (self.pairs - depth), 2 * (self.pairs - depth) - 1);
        let kept = (depth < LANE_PAIRS).then(|| Lane::from_fn(|lane| (!lane >> depth & 1) as f64));
        let closed = self.closed_walks(field, old, [a, b], new.length - 1);
        let zero = [Lane::ZERO];
        let mut targets = new.polynomials.chunks_exact_mut(new.length);
        for high in 0..b {
            for (low, target) in (0..high.max(1)).zip(targets.by_ref()) {
                if high == 0 {
                    add_products(
                        field,
                        target,
                        old.of(0),
                        [[old.of(0), &closed], [&zero, &zero]],
                        kept,
                    );
                } else if low > 0 || self.has_singles {
                    let [from_a, from_b] =
                        [a, b].map(|end| [old.of(place(end, high)), old.of(place(end, low))]);
                    let pairs = [[from_a[0], from_b[1]], [from_b[0], from_a[1]]];
                    add_products(field, target, old.of(place(high, low)), pairs, kept);
                }
            }
        }
    }

    /// The cycles through the pair, and the paths through it between two singles.
    #[inline(always)]
    fn closed_walks<S: Simd>(
        &self,
        field: Field<S>,
        old: &Level,
        [a, b]: [usize; 2],
        length: usize,
    ) -> Vec<Lane> {
        let mut walks = old.of(place(a, b)).to_vec();
        if self.has_singles {
            walks.resize(length, Lane::ZERO);
            for (degree, walk) in walks.iter_mut().enumerate() {
                let paths = coefficient(field, [old.of(place(a, 0)), old.of(place(b, 0))], degree);
                *walk = field.reduce(field.simd.add(*walk, paths));
            }
        }
        walks
    }

    #[inline(always)]
    fn last_pair<S: Simd>(&self, field: Field<S>, old: &Level) -> Lane {
        let closed = self.closed_walks(field, old, [2, 1], self.pairs);
        coefficient(field, [old.of(0), &closed], self.pairs - 1)
    }
}

impl Level {
    #[inline(always)]
    fn of(&self, place: usize) -> &[Lane] {
        &self.polynomials[place * self.length..][..self.length]
    }
}

/// One coefficient of a product.
#[inline(always)]
fn coefficient<S: Simd>(field: Field<S>, [a, b]: [&[Lane]; 2], degree: usize) -> Lane {
    let mut sum = field.widen(Lane::ZERO);
    for i in (degree + 1).saturating_sub(b.len())..a.len().min(degree + 1) {
        if i % MOST_PRODUCTS == 0 && i > 0 {
            sum = field.widen(field.narrow(sum));
        }
        sum = field.plus_product(sum, a[i], b[degree - i]);
    }
    field.narrow(sum)
}

/// Sets `target` to `old` plus `x` times the two products, in the lanes that are `kept`.
#[inline(always)]
fn add_products<S: Simd>(
    field: Field<S>,
    target: &mut [Lane],
    old: &[Lane],
    [first, second]: [[&[Lane]; 2]; 2],
    kept: Option<Lane>,
) {
    let s = field.simd;
    target[0] = old[0];
    for (degree, target) in target[1..].iter_mut().enumerate() {
        let both = s.add(coefficient(field, first, degree), coefficient(field, second, degree));
        let before = old.get(degree + 1).copied().unwrap_or(Lane::ZERO);
        *target = field.reduce(s.mul_add(both, kept.unwrap_or(Lane::ONE), before));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(p: Modulus, entry: &dyn Fn(usize, usize) -> u64, left: &[usize]) -> u64 {
        let Some((&last, rest)) = left.split_last() else { return 1 };
        let with = |j: usize| {
            let others: Vec<_> = rest.iter().copied().filter(|&other| other != j).collect();
            p.mul(entry(last, j), plain(p, entry, &others))
        };
        left.iter().fold(0, |sum, &j| p.add(sum, with(j)))
    }

    #[test]
    fn every_backend_matches_the_definition_on_any_split() {
        let prime = crate::arith::modular::primes().next().unwrap();
        for (pairs, has_singles) in [(4, true), (5, false), (6, true), (6, false)] {
            let entry = |i: usize, j: usize| {
                if i == j && !has_singles { 0 } else { prime.pow(3, (97 * i * i + j) as u64) }
            };
            let truth = plain(prime, &entry, &Vec::from_iter(0..2 * pairs));
            for (backend, decided) in
                Backend::available().flat_map(|x| (0..pairs - 3).map(move |y| (x, y)))
            {
                let kernel = Hafnian { backend, prime, pairs, has_singles };
                let parts =
                    (0..1 << decided).map(|left_out| kernel.part(&entry, decided, left_out));
                assert_eq!(parts.fold(0, |sum, part| prime.add(sum, part)), truth);
            }
        }
    }
}
