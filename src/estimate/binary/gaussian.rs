//! Gaussians from random bits, by Box and Muller's formula.

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use dashu_int::{IBig, UBig};
use rand::RngExt;

use crate::estimate::Stream;

/// Keeps the roundings inside the formula below a sixteenth of the last bit returned.
const GUARD_BITS: usize = 16;

/// A standard Gaussian, in units of `2^-bits`.
///
/// The law is symmetric, and its variance is within `2^(1 - bits)` of 1. No draw is rejected: the
/// paper's box `1/n^3 <= x <= 1 - 1/n^3` would change the variance far more at small orders.
pub(super) fn draw(bits: usize, rng: &mut Stream) -> IBig {
    let (x, y) = (uniform(bits, rng), uniform(bits, rng));
    box_muller(x, y, bits)
}

/// An odd number below `2^bits`: the middle of a random cell of the unit interval.
fn uniform(bits: usize, rng: &mut Stream) -> UBig {
    let words = (0..bits.div_ceil(64)).flat_map(|_| rng.random::<u64>().to_le_bytes());
    let random = UBig::from_le_bytes(&Vec::from_iter(words));
    random >> (bits.next_multiple_of(64) - bits) | UBig::ONE
}

/// `sin(2 pi y) sqrt(-2 ln x)`, with the arguments and the result in units of `2^-bits`.
fn box_muller(x: UBig, y: UBig, bits: usize) -> IBig {
    let [x, y] = [x, y].map(|units| {
        let exact = FBig::<HalfEven>::from_parts(units.into(), -(bits as isize));
        exact.with_precision(bits + GUARD_BITS).value()
    });
    let radius = (-x.ln() << 1).sqrt();
    (((y << 1).sin_pi() * radius) << bits as isize).to_int().value()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_whole_grid_has_mean_zero_and_variance_one() {
        let bits = 8;
        let odd = || (1..1u32 << bits).step_by(2).map(UBig::from);
        let all: Vec<_> =
            odd().flat_map(|x| odd().map(move |y| box_muller(x.clone(), y, bits))).collect();
        assert_eq!(all.iter().sum::<IBig>(), IBig::ZERO);
        let squares = all.iter().map(IBig::sqr).sum::<UBig>().to_f64().value();
        let variance = squares / all.len() as f64 / 4f64.powi(bits as i32);
        assert!((variance - 1.0).abs() < 2f64.powi(1 - bits as i32), "{variance}");
    }

    #[test]
    fn every_bit_agrees_with_mpmath() {
        // nint(sin(2 * pi * 5/16) * sqrt(-2 * log(3/8)) * 2**200)
        let expected: IBig =
            "2079343224554982297468869578659054241653003258983219570500293".parse().unwrap();
        assert_eq!(box_muller(UBig::from(3u8) << 197, UBig::from(5u8) << 196, 200), expected);
    }
}
