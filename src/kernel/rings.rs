//! The two arithmetics in which the hafnian's polynomials are multiplied.

use super::lanes::{LANES, Lane, Simd};
use super::residues::Field;

pub(super) trait Ring: Copy {
    type Value: Copy;
    const ZERO: Self::Value;

    /// The sum of `a[i] * b[length - 1 - i]` over all the pairs, which advance together so that no
    /// sum waits on itself.
    fn convolve<const N: usize>(
        self,
        pairs: [[&[Self::Value]; 2]; N],
        length: usize,
    ) -> Self::Value;
    /// `a + b * factor`, for factors 0, 1 and -1.
    fn plus_multiple(self, a: Self::Value, b: Self::Value, factor: Lane) -> Self::Value;
}

impl<S: Simd> Ring for Field<S> {
    type Value = Lane;
    const ZERO: Lane = Lane::ZERO;

    /// It is the sum of `N` residues, which `plus_multiple` reduces.
    #[inline(always)]
    fn convolve<const N: usize>(self, pairs: [[&[Lane]; 2]; N], length: usize) -> Lane {
        const MOST_PRODUCTS: usize = 16;
        let mut sums = [self.widen(Lane::ZERO); N];
        for i in 0..length {
            for (sum, [a, b]) in sums.iter_mut().zip(pairs) {
                if i % MOST_PRODUCTS == 0 && i > 0 {
                    *sum = self.widen(self.narrow(*sum));
                }
                *sum = self.plus_product(*sum, a[i], b[length - 1 - i]);
            }
        }
        let mut total = self.narrow(sums[0]);
        for &sum in &sums[1..] {
            total = self.simd.add(total, self.narrow(sum));
        }
        total
    }

    #[inline(always)]
    fn plus_multiple(self, a: Lane, b: Lane, factor: Lane) -> Lane {
        self.reduce(self.simd.mul_add(b, factor, a))
    }
}

/// A complex number of some 30 digits.
#[derive(Clone, Copy)]
pub(super) struct Twofold {
    /// The real part and the imaginary one, each as a double and what that lacks.
    pub parts: [[Lane; 2]; 2],
    /// The same expression in the sizes of its inputs, of which every error is a share.
    pub size: Lane,
}

const SQUARED_ROUNDOFF: f64 = f64::EPSILON * f64::EPSILON / 4.0;

impl Twofold {
    pub const ERROR_OF_SUM: f64 = 8.0 * SQUARED_ROUNDOFF;

    pub fn new(parts: [[f64; 2]; 2]) -> Self {
        let size = Lane([parts[0][0].hypot(parts[1][0]); LANES]);
        Self { parts: parts.map(|part| part.map(|x| Lane([x; LANES]))), size }
    }

    /// A part gathers `m` real products. Its low double stays below `5m + 2` roundoffs of the size,
    /// and is rounded `3m` times.
    pub fn error_of_products(terms: f64) -> f64 {
        24.0 * (2.0 * terms + 1.0).powi(2) * SQUARED_ROUNDOFF
    }
}

#[derive(Clone, Copy)]
pub(super) struct Twofolds<S>(pub S);

impl<S: Simd> Twofolds<S> {
    /// The high double stays within a factor of 2 of its start, so its steps are exact.
    #[inline(always)]
    fn plus_product(self, [high, low]: [Lane; 2], a: [Lane; 2], b: [Lane; 2]) -> [Lane; 2] {
        let s = self.0;
        let next = s.mul_add(a[0], b[0], high);
        let lacking = s.mul_add(a[0], b[0], s.sub(high, next));
        [next, s.add(low, s.mul_add(a[0], b[1], s.mul_add(a[1], b[0], lacking)))]
    }
}

impl<S: Simd> Ring for Twofolds<S> {
    type Value = Twofold;
    const ZERO: Twofold = Twofold { parts: [[Lane::ZERO; 2]; 2], size: Lane::ZERO };

    #[inline(always)]
    fn convolve<const N: usize>(self, pairs: [[&[Twofold]; 2]; N], length: usize) -> Twofold {
        let (s, mut total) = (self.0, Self::ZERO);
        for [a, b] in pairs {
            for (a, b) in a[..length].iter().zip(b[..length].iter().rev()) {
                total.size = s.mul_add(a.size, b.size, total.size);
            }
        }
        let start = s.mul(total.size, s.splat(4.0));
        for part in 0..2 {
            let mut sums = [[start, Lane::ZERO]; 2];
            for [a, b] in pairs {
                for (a, b) in a[..length].iter().zip(b[..length].iter().rev()) {
                    sums[0] = self.plus_product(sums[0], a.parts[0], b.parts[part]);
                    sums[1] = self.plus_product(sums[1], a.parts[1], b.parts[1 - part]);
                }
            }
            let sign = s.splat(2.0 * part as f64 - 1.0);
            let (high, lacking) =
                s.two_sum(s.sub(sums[0][0], start), s.mul(sign, s.sub(sums[1][0], start)));
            let (high, low) =
                s.two_sum(high, s.add(lacking, s.mul_add(sign, sums[1][1], sums[0][1])));
            total.parts[part] = [high, low];
        }
        total
    }

    #[inline(always)]
    fn plus_multiple(self, mut a: Twofold, b: Twofold, factor: Lane) -> Twofold {
        let s = self.0;
        for (a, b) in a.parts.iter_mut().zip(b.parts) {
            let (high, lacking) = s.two_sum(a[0], s.mul(b[0], factor));
            let (high, low) = s.two_sum(high, s.add(lacking, s.mul_add(b[1], factor, a[1])));
            *a = [high, low];
        }
        a.size = s.mul_add(b.size, s.abs(factor), a.size);
        a
    }
}
