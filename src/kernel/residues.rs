//! Exact modular arithmetic in doubles, with a prime `p < 2^46` in each lane.
//!
//! A residue is any integer of absolute value at most `p`. A fused multiply-add recovers the part
//! of a product that rounding drops, so nothing is lost.

use super::lanes::{LANES, Lane, Simd};
use crate::arith::modular::Modulus;

/// Adding and subtracting this rounds to an integer, below 2^51.
const TO_INTEGER: f64 = 1.5 * (1u64 << 52) as f64;
/// Adding this rounds to a multiple of 2^48, below 2^99.
const TO_HIGH_PART: f64 = 1.5 * (1u128 << 100) as f64;

#[derive(Clone, Copy)]
pub(super) struct Field<S> {
    pub simd: S,
    pub prime: Lane,
    pub reciprocal: Lane,
}

/// An unreduced sum of up to 16 products of residues: `high - TO_HIGH_PART + low`.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    high: Lane,
    low: Lane,
}

impl<S: Simd> Field<S> {
    #[inline(always)]
    pub fn new(simd: S, primes: [Modulus; LANES]) -> Self {
        let prime = Lane::from_fn(|i| primes[i].0 as f64);
        Self { simd, prime, reciprocal: simd.div(Lane::ONE, prime) }
    }

    /// `part` less the multiple of `p` that is nearest to `whole`.
    #[inline(always)]
    fn less_multiple(self, whole: Lane, part: Lane) -> Lane {
        let (s, shift) = (self.simd, self.simd.splat(TO_INTEGER));
        let quotient = s.sub(s.mul_add(whole, self.reciprocal, shift), shift);
        s.neg_mul_add(quotient, self.prime, part)
    }

    /// The residue of an integer below 2^53.
    #[inline(always)]
    pub fn reduce(self, a: Lane) -> Lane {
        self.less_multiple(a, a)
    }

    /// The product of a residue and an integer of at most 28 * 2^46.
    #[inline(always)]
    pub fn mul(self, a: Lane, b: Lane) -> Lane {
        let rounded = self.simd.mul(a, b);
        let excess = self.simd.neg_mul_add(a, b, rounded);
        self.simd.sub(self.less_multiple(rounded, rounded), excess)
    }

    #[inline(always)]
    pub fn product(self, a: Lane, b: Lane) -> Wide {
        let (s, start) = (self.simd, self.simd.splat(TO_HIGH_PART));
        let high = s.mul_add(a, b, start);
        Wide { high, low: s.mul_add(a, b, s.sub(start, high)) }
    }

    /// A residue as a sum that may still take 16 products.
    #[inline(always)]
    pub fn widen(self, a: Lane) -> Wide {
        Wide { high: self.simd.splat(TO_HIGH_PART), low: a }
    }

    #[inline(always)]
    pub fn plus_product(self, sum: Wide, a: Lane, b: Lane) -> Wide {
        let s = self.simd;
        let high = s.mul_add(a, b, sum.high);
        Wide { high, low: s.add(sum.low, s.mul_add(a, b, s.sub(sum.high, high))) }
    }

    #[inline(always)]
    pub fn narrow(self, sum: Wide) -> Lane {
        let s = self.simd;
        let high = s.sub(sum.high, s.splat(TO_HIGH_PART));
        s.add(self.less_multiple(s.add(high, sum.low), high), sum.low)
    }

    #[inline(always)]
    pub fn add_fractions(self, a: Fraction, b: Fraction) -> Fraction {
        Fraction {
            above: self.narrow(self.plus_product(self.product(a.above, b.below), b.above, a.below)),
            below: self.mul(a.below, b.below),
        }
    }
}

/// A quotient that is never divided out, because an inverse costs seventy products.
/// A zero pivot anywhere leaves a zero denominator.
#[derive(Clone, Copy)]
pub(super) struct Fraction {
    pub above: Lane,
    pub below: Lane,
}

impl Fraction {
    pub fn divide(self, primes: [Modulus; LANES]) -> [Option<u64>; LANES] {
        std::array::from_fn(|i| {
            let (p, [above, below]) = (primes[i], [self.above, self.below].map(|x| x.0[i] as i64));
            (p.of(below) != 0).then(|| p.mul(p.of(above), p.invert(p.of(below))))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::super::lanes::{Backend, with_simd};
    use super::*;
    use crate::arith::modular::primes;

    #[test]
    fn lanes_agree_with_integers_at_the_ends_of_their_range() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let p = primes().next().unwrap();
        let top = p.0 as i64;
        for backend in Backend::available() {
            for round in 0..20_000 {
                let least = if round % 2 == 0 { top - 100_000_000 } else { -top };
                let x: [i64; 32] = std::array::from_fn(|_| rng.random_range(least..=top));
                let (product, sum) = with_simd!(backend, |s| {
                    let (field, at) = (Field::new(s, [p; LANES]), |i: usize| s.splat(x[i] as f64));
                    let terms = (1..16).fold(field.product(at(0), at(16)), |sum, i| {
                        field.plus_product(sum, at(i), at(16 + i))
                    });
                    (field.mul(at(0), s.splat(28.0 * x[1] as f64)).0[7], field.narrow(terms).0[7])
                });
                let dot = (0..16).fold(0, |sum, i| p.add(sum, p.mul(p.of(x[i]), p.of(x[16 + i]))));
                assert_eq!(p.of(product as i64), p.mul(p.of(x[0]), p.of(28 * x[1])));
                assert_eq!(p.of(sum as i64), dot);
                assert!(product.abs().max(sum.abs()) <= top as f64);
            }
        }
    }
}
