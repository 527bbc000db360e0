//! Gaussians in SIMD lanes: Box and Muller's method, from the words of a SplitMix64 generator.
//!
//! The series are cut where their terms reach the rounding of doubles.

use std::f64::consts::{FRAC_PI_2, LN_2, SQRT_2};

use rand::RngExt;

use super::lanes::{Backend, LANES, Lane, Simd, from_fn, with_simd};

type Words = [u64; LANES];

const MANTISSA: u64 = (1 << 52) - 1;
const SIGN: u64 = 1 << 63;

/// The first coefficients of `sum of x^k / (2k + 1)`, and of `sum of (-x)^k / (2k + odd)!`.
const ATANH: [f64; 10] = {
    let (mut terms, mut k) = ([0.0; 10], 0);
    while k < terms.len() {
        terms[k] = 1.0 / (2 * k + 1) as f64;
        k += 1;
    }
    terms
};
const fn alternating<const N: usize>(odd: usize) -> [f64; N] {
    let (mut terms, mut k) = ([1.0; N], 1);
    while k < N {
        terms[k] = -terms[k - 1] / ((2 * k + odd - 1) * (2 * k + odd)) as f64;
        k += 1;
    }
    terms
}
const COSINE: [f64; 8] = alternating(0);
const SINE: [f64; 8] = alternating(1);

/// A word of SplitMix64 depends only on its place, so that many can be made at once.
#[inline(always)]
fn word(seed: u64, place: usize) -> u64 {
    let x = seed.wrapping_add((place as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// The even and the odd terms are summed apart, which halves the wait. `N` is even.
#[inline(always)]
fn series<S: Simd, const N: usize>(s: S, terms: [f64; N], x: Lane) -> Lane {
    let (square, mut even, mut odd) = (s.mul(x, x), s.splat(terms[N - 2]), s.splat(terms[N - 1]));
    for k in (0..N / 2 - 1).rev() {
        even = s.mul_add(even, square, s.splat(terms[2 * k]));
        odd = s.mul_add(odd, square, s.splat(terms[2 * k + 1]));
    }
    s.mul_add(odd, x, even)
}

/// The low 52 bits as a number from 1 to 2.
#[inline(always)]
fn from_one_to_two(words: Lane) -> Lane {
    Lane::from_fn(|i| f64::from_bits(words.0[i].to_bits() & MANTISSA | 1f64.to_bits()))
}

/// Changes the sign of `x` where `signs` is negative.
#[inline(always)]
fn flipped(x: Lane, signs: Lane) -> Lane {
    Lane::from_fn(|i| f64::from_bits(x.0[i].to_bits() ^ signs.0[i].to_bits() & SIGN))
}

/// `-ln u`, for `u` in `(0, 1]`.
#[inline(always)]
fn minus_ln<S: Simd>(s: S, u: Lane) -> Lane {
    const WHOLE: f64 = (1u64 << 52) as f64;
    let exponents: Words =
        from_fn(|i| (u.0[i].to_bits() + (1 << 52) - (SQRT_2.to_bits() & MANTISSA)) >> 52);
    let near_one =
        Lane::from_fn(|i| f64::from_bits(u.0[i].to_bits() + ((1023 - exponents[i]) << 52)));
    let biased = Lane::from_fn(|i| f64::from_bits(WHOLE.to_bits() | exponents[i]));
    let ratio = s.div(s.sub(Lane::ONE, near_one), s.add(Lane::ONE, near_one));
    let rest = s.mul(s.add(ratio, ratio), series(s, ATANH, s.mul(ratio, ratio)));
    s.mul_add(s.sub(s.splat(WHOLE + 1023.0), biased), s.splat(LN_2), rest)
}

/// Independent Gaussians of mean zero.
pub(crate) fn fill(backend: Backend, draws: &mut [Lane], variance: f64, rng: &mut impl RngExt) {
    let (pairs, rest) = draws.as_chunks_mut::<2>();
    let mut last = [[Lane::ZERO; 2]];
    for pairs in [pairs, &mut last[..rest.len()]].into_iter().filter(|pairs| !pairs.is_empty()) {
        let seed = rng.random();
        // Three short loops overlap their rounds better than one long one.
        with_simd!(backend, |s| {
            for (at, lane) in pairs.as_flattened_mut().iter_mut().enumerate() {
                *lane = Lane::from_fn(|i| f64::from_bits(word(seed, LANES * at + i)));
            }
            for [first, _] in &mut *pairs {
                let square = s.mul(
                    s.splat(variance),
                    minus_ln(s, s.sub(s.splat(2.0), from_one_to_two(*first))),
                );
                *first = flipped(Lane::from_fn(|i| square.0[i].sqrt()), *first);
            }
            for [radius, second] in &mut *pairs {
                // The angle from the diagonal of a quadrant, which the two signs pick.
                let angle =
                    s.mul(s.sub(from_one_to_two(*second), s.splat(1.5)), s.splat(FRAC_PI_2));
                let squared = s.mul(angle, angle);
                let (cosine, sine) =
                    (series(s, COSINE, squared), s.mul(angle, series(s, SINE, squared)));
                *second = flipped(s.mul(*radius, s.sub(cosine, sine)), *second);
                *radius = s.mul(*radius, s.add(cosine, sine));
            }
        });
    }
    rest.fill(last[0][0]);
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

    use super::*;

    #[test]
    fn every_backend_matches_the_scalar_generator_and_library_functions() {
        let fraction = |word: u64| (word & MANTISSA) as f64 / (1u64 << 52) as f64;
        for backend in Backend::available() {
            let (mut draws, mut rng) =
                (vec![Lane::ZERO; 4001], Xoshiro256PlusPlus::seed_from_u64(5));
            fill(backend, &mut draws, 0.5, &mut rng.clone());
            for part in draws.chunks(4000) {
                let mut words = SplitMix64::seed_from_u64(rng.random());
                for found in part.chunks(2) {
                    let [first, second]: [Words; 2] = from_fn(|_| from_fn(|_| words.random()));
                    for i in 0..LANES {
                        let radius = (-(1.0 - fraction(first[i])).ln())
                            .sqrt()
                            .copysign(f64::from_bits(first[i]));
                        let (sine, cosine) = (FRAC_PI_2 * fraction(second[i])).sin_cos();
                        let expected =
                            [radius * sine, radius * cosine.copysign(f64::from_bits(second[i]))];
                        for (found, expected) in found.iter().zip(expected) {
                            assert!((found.0[i] - expected).abs() < 1e-14, "{backend:?}");
                        }
                    }
                }
            }
        }
    }

    #[test]
    fn logarithms_hold_at_the_ends_of_their_range() {
        let u =
            Lane([1.0, 1.0 - f64::EPSILON, f64::EPSILON, 0.5, SQRT_2 / 2.0, 0.707, 0.708, 0.25]);
        let found = with_simd!(Backend::best(), |s| minus_ln(s, u));
        (0..LANES).for_each(|i| assert!((found.0[i] + u.0[i].ln()).abs() <= -1e-15 * u.0[i].ln()));
    }
}
