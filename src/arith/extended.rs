//! Doubles that neither overflow nor underflow.

use std::f64::consts::LN_2;
use std::ops::{Add, Mul, Neg};

use dashu_base::UnsignedAbs;
use dashu_ratio::RBig;

use super::{from_f64, is_negative, leading, power_of_two};

const BITS_PER_STEP: i64 = 256;
const STEP: f64 = two_to(BITS_PER_STEP);
const LARGE: f64 = two_to(BITS_PER_STEP / 2);

const fn two_to(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// `fraction * STEP^steps`. Each operation rounds once, as it would in doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extended {
    /// Zero, or between `1 / LARGE` and `LARGE` in size.
    fraction: f64,
    steps: i64,
}

impl Extended {
    pub const ZERO: Self = Self { fraction: 0.0, steps: i64::MIN / 4 };
    pub const ONE: Self = Self { fraction: 1.0, steps: 0 };

    #[inline]
    fn new(mut fraction: f64, mut steps: i64) -> Self {
        while fraction.abs() < 1.0 / LARGE {
            if fraction == 0.0 {
                return Self::ZERO;
            }
            (fraction, steps) = (fraction * STEP, steps - 1);
        }
        while fraction.abs() >= LARGE && fraction.is_finite() {
            (fraction, steps) = (fraction / STEP, steps + 1);
        }
        Self { fraction, steps }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::new(two_to(exponent.rem_euclid(BITS_PER_STEP)), exponent.div_euclid(BITS_PER_STEP))
    }

    /// Within four roundings.
    pub fn of(value: &RBig) -> Self {
        if value.is_one() {
            return Self::ONE;
        }
        let (above, up) = leading(&value.numerator().unsigned_abs());
        let (below, down) = leading(value.denominator());
        let size = Self::from(above / below) * Self::power_of_two((up - down) as i64);
        if is_negative(value) { -size } else { size }
    }

    /// Within about `2 |ln|` roundings.
    pub fn exp(ln: f64) -> Self {
        let twos = (ln / LN_2).round();
        Self::from((ln - twos * LN_2).exp()) * Self::power_of_two(twos as i64)
    }

    pub fn reciprocal(self) -> Self {
        Self::new(1.0 / self.fraction, -self.steps)
    }

    /// Of the absolute value.
    pub fn ln(self) -> f64 {
        self.fraction.abs().ln() + self.steps as f64 * (BITS_PER_STEP as f64 * LN_2)
    }

    /// The power of two at or below the size of a nonzero value.
    pub fn exponent(self) -> i64 {
        (self.fraction.abs().to_bits() >> 52) as i64 - 1023 + self.steps * BITS_PER_STEP
    }

    pub fn to_f64(self) -> f64 {
        let step = if self.steps < 0 { 1.0 / STEP } else { STEP };
        (0..self.steps.abs().min(6)).fold(self.fraction, |value, _| value * step)
    }

    /// The exact value, which must be finite and not zero.
    pub fn to_rational(self) -> RBig {
        from_f64(self.fraction) * power_of_two((self.steps * BITS_PER_STEP) as isize)
    }
}

impl From<f64> for Extended {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Extended {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, low) = if self.steps >= other.steps { (self, other) } else { (other, self) };
        match high.steps - low.steps {
            0 => Self::new(high.fraction + low.fraction, high.steps),
            1 => Self::new(high.fraction + low.fraction * (1.0 / STEP), high.steps),
            _ => high,
        }
    }
}

impl Mul for Extended {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.fraction * other.fraction, self.steps + other.steps)
    }
}

impl Neg for Extended {
    type Output = Self;

    fn neg(self) -> Self {
        Self { fraction: -self.fraction, ..self }
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;

    use super::*;

    #[test]
    fn it_agrees_with_fractions_far_beyond_doubles() {
        let exponents = [-5000, -385, -384, -129, -128, -1, 0, 127, 128, 129, 383, 384, 4000];
        let values = exponents.map(|k| power_of_two(k) * RBig::from(7) / RBig::from(5));
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Extended::of(a), Extended::of(b));
            for (found, truth) in [(x + y, a + b), (x * y, a * b), (x * y.reciprocal(), a / b)] {
                let error = (found.to_rational() / truth - RBig::ONE).abs();
                assert!(error < power_of_two(-49));
            }
            assert_eq!(x + -x, Extended::ZERO);
            assert!((Extended::exp(x.ln()) * x.reciprocal()).ln().abs() < 1e-11);
        }
        assert_eq!(values.map(|value| Extended::of(&value).exponent() as isize), exponents);
    }
}
