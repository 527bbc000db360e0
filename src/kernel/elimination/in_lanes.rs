//! Eight eliminations at once: modulo eight primes, or at eight complex points.

use super::super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::super::residues::Field;
use super::{MOST_SOURCES, Numbers};
use crate::arith::modular::Modulus;

/// The operations on single values, which must be inlined.
trait Scalars<V>: Copy {
    fn plus(self, a: V, b: V) -> V;
    fn minus(self, a: V, b: V) -> V;
    fn times(self, a: V, b: V) -> V;
    /// `start` plus the products of `count` pairs, from 1 to `MOST_SOURCES`.
    fn plus_products(self, start: V, count: usize, pair: impl Fn(usize) -> (V, V)) -> V;
}

/// Implements the methods of `Numbers` that follow from `self.scalars(simd)`.
macro_rules! from_scalars {
    ($value:ty) => {
        fn add(&self, a: $value, b: $value) -> $value {
            with_simd!(self.backend, |s| self.scalars(s).plus(a, b))
        }

        fn sub(&self, a: $value, b: $value) -> $value {
            with_simd!(self.backend, |s| self.scalars(s).minus(a, b))
        }

        fn mul(&self, mut a: $value, b: $value) -> $value {
            self.scale(std::slice::from_mut(&mut a), b);
            a
        }

        fn sum(&self, terms: &[$value]) -> $value {
            with_simd!(self.backend, |s| {
                let mut sum = Self::ZERO;
                for &term in terms {
                    sum = self.scalars(s).plus(sum, term);
                }
                sum
            })
        }

        fn dot(&self, a: &[$value], b: &[$value]) -> $value {
            with_simd!(self.backend, |s| {
                let mut sum = Self::ZERO;
                for (a, b) in a.chunks(MOST_SOURCES).zip(b.chunks(MOST_SOURCES)) {
                    sum = self.scalars(s).plus_products(sum, a.len(), |k| (a[k], b[k]));
                }
                sum
            })
        }

        fn scale(&self, values: &mut [$value], factor: $value) {
            with_simd!(self.backend, |s| for value in values {
                *value = self.scalars(s).times(*value, factor);
            })
        }

        fn scale_each(&self, values: &mut [$value], factors: &[$value]) {
            with_simd!(self.backend, |s| for (value, &factor) in values.iter_mut().zip(factors) {
                *value = self.scalars(s).times(*value, factor);
            })
        }

        fn combine(&self, target: &mut [$value], sources: &[&[$value]], by: &[$value]) {
            let sources = &sources[..by.len()];
            with_simd!(self.backend, |s| for (i, sum) in target.iter_mut().enumerate() {
                *sum = self.scalars(s).plus_products(*sum, by.len(), |k| (sources[k][i], by[k]));
            })
        }

        fn scatter(&self, target: &mut [$value], places: &[u32], offset: u32, of: &[$value]) {
            with_simd!(self.backend, |s| for (place, &term) in places.iter().zip(of) {
                let sum = &mut target[(place - offset) as usize];
                *sum = self.scalars(s).plus(*sum, term);
            })
        }
    };
}

impl<S: Simd> Scalars<Lane> for Field<S> {
    #[inline(always)]
    fn plus(self, a: Lane, b: Lane) -> Lane {
        self.reduce(self.simd.add(a, b))
    }

    #[inline(always)]
    fn minus(self, a: Lane, b: Lane) -> Lane {
        self.reduce(self.simd.sub(a, b))
    }

    #[inline(always)]
    fn times(self, a: Lane, b: Lane) -> Lane {
        self.mul(a, b)
    }

    #[inline(always)]
    fn plus_products(
        self,
        start: Lane,
        count: usize,
        pair: impl Fn(usize) -> (Lane, Lane),
    ) -> Lane {
        let mut sum = self.widen(start);
        for k in 0..count {
            let (a, b) = pair(k);
            sum = self.plus_product(sum, a, b);
        }
        self.narrow(sum)
    }
}

/// Residues modulo one prime in each lane. The inverse of zero is zero.
pub(crate) struct Residues {
    backend: Backend,
    pub primes: [Modulus; LANES],
    /// The primes, and their reciprocals.
    constants: [Lane; 2],
    /// The bits of each prime less two, lowest first.
    exponent: Vec<Lane>,
}

impl Residues {
    pub fn new(backend: Backend, primes: [Modulus; LANES]) -> Self {
        let prime = Lane::from_fn(|i| primes[i].0 as f64);
        let bits = primes.iter().map(|p| p.0.ilog2() + 1).max().unwrap_or(0);
        let bit = |place: u32| Lane::from_fn(|i| ((primes[i].0 - 2) >> place & 1) as f64);
        let constants = [prime, Lane::from_fn(|i| 1.0 / prime.0[i])];
        Self { backend, primes, constants, exponent: (0..bits).map(bit).collect() }
    }

    #[inline(always)]
    fn scalars<S: Simd>(&self, simd: S) -> Field<S> {
        Field { simd, prime: self.constants[0], reciprocal: self.constants[1] }
    }

    /// The least nonnegative residues.
    pub fn to_words(&self, value: Lane) -> [u64; LANES] {
        std::array::from_fn(|i| self.primes[i].of(value.0[i] as i64))
    }
}

impl Numbers for Residues {
    type Value = Lane;
    const ZERO: Lane = Lane::ZERO;
    const ONE: Lane = Lane::ONE;

    from_scalars!(Lane);

    /// By Fermat's little theorem.
    fn invert(&self, a: Lane) -> Lane {
        with_simd!(self.backend, |s| {
            let (field, mut square, mut power) = (self.scalars(s), a, Lane::ONE);
            for &bit in &self.exponent {
                power = field.mul(power, s.if_greater(bit, Lane::ZERO, square, Lane::ONE));
                square = field.mul(square, square);
            }
            power
        })
    }
}

/// The real parts, and the imaginary ones.
pub(crate) type ComplexLane = [Lane; 2];

pub(crate) struct Complexes {
    pub backend: Backend,
}

#[derive(Clone, Copy)]
struct Plane<S>(S);

impl<S: Simd> Scalars<ComplexLane> for Plane<S> {
    #[inline(always)]
    fn plus(self, a: ComplexLane, b: ComplexLane) -> ComplexLane {
        [self.0.add(a[0], b[0]), self.0.add(a[1], b[1])]
    }

    #[inline(always)]
    fn minus(self, a: ComplexLane, b: ComplexLane) -> ComplexLane {
        [self.0.sub(a[0], b[0]), self.0.sub(a[1], b[1])]
    }

    #[inline(always)]
    fn times(self, a: ComplexLane, b: ComplexLane) -> ComplexLane {
        let s = self.0;
        [s.neg_mul_add(a[1], b[1], s.mul(a[0], b[0])), s.mul_add(a[1], b[0], s.mul(a[0], b[1]))]
    }

    #[inline(always)]
    fn plus_products(
        self,
        mut straight: ComplexLane,
        count: usize,
        pair: impl Fn(usize) -> (ComplexLane, ComplexLane),
    ) -> ComplexLane {
        // Four separate sums hide the latency of each.
        let (s, mut turned) = (self.0, [Lane::ZERO; 2]);
        for k in 0..count {
            let (a, b) = pair(k);
            straight = [s.mul_add(a[0], b[0], straight[0]), s.mul_add(a[0], b[1], straight[1])];
            turned = [s.neg_mul_add(a[1], b[1], turned[0]), s.mul_add(a[1], b[0], turned[1])];
        }
        self.plus(straight, turned)
    }
}

impl Complexes {
    #[inline(always)]
    fn scalars<S: Simd>(&self, simd: S) -> Plane<S> {
        Plane(simd)
    }
}

impl Numbers for Complexes {
    type Value = ComplexLane;
    const ZERO: ComplexLane = [Lane::ZERO; 2];
    const ONE: ComplexLane = [Lane::ONE, Lane::ZERO];

    from_scalars!(ComplexLane);

    fn invert(&self, [real, imaginary]: ComplexLane) -> ComplexLane {
        with_simd!(self.backend, |s| {
            let scale = s.div(Lane::ONE, s.mul_add(real, real, s.mul(imaginary, imaginary)));
            [s.mul(real, scale), s.neg_mul_add(imaginary, scale, Lane::ZERO)]
        })
    }
}
