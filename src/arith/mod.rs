//! Scalar arithmetic shared by every layer: logarithms, residues, decimals and union-find.

pub(crate) mod decimal;
pub(crate) mod modular;
mod union_find;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

pub(crate) use union_find::UnionFind;

/// The natural logarithm, at any size; minus infinity for zero.
pub(crate) fn ln_integer(value: &UBig) -> f64 {
    let shift = value.bit_len().saturating_sub(64);
    (value >> shift).to_f64().value().ln() + shift as f64 * std::f64::consts::LN_2
}

/// The natural logarithm of the absolute value, at any size.
pub(crate) fn ln_abs(value: &RBig) -> f64 {
    ln_integer(&value.numerator().unsigned_abs()) - ln_integer(value.denominator())
}

pub(crate) fn is_negative(value: &RBig) -> bool {
    *value.numerator() < IBig::ZERO
}

pub(crate) fn to_f64(value: &RBig) -> f64 {
    value.to_f64().value()
}

/// The exact value of a finite double.
pub(crate) fn from_f64(value: f64) -> RBig {
    RBig::try_from(value).expect("only finite doubles are converted")
}

/// `ln(sum(exp(x)))` without overflow.
pub(crate) fn ln_sum_exp(logs: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = logs.clone().fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() {
        return largest;
    }
    largest + logs.map(|x| (x - largest).exp()).sum::<f64>().ln()
}

pub(crate) fn ln_factorial(n: usize) -> f64 {
    if n < 32 {
        return (2..=n).map(|k| k as f64).product::<f64>().ln();
    }
    let n = n as f64;
    let series = 1.0 / (12.0 * n) - 1.0 / (360.0 * n.powi(3)) + 1.0 / (1260.0 * n.powi(5));
    n * n.ln() - n + 0.5 * (std::f64::consts::TAU * n).ln() + series
}

pub(crate) fn ln_binomial(n: usize, k: usize) -> f64 {
    ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)
}

/// The greatest positive rational of which all `values` are integer multiples; 1 if all are zero.
pub(crate) fn content<'a>(values: impl Iterator<Item = &'a RBig>) -> RBig {
    use dashu_base::Gcd;
    let (mut above, mut below) = (UBig::ZERO, UBig::ONE);
    for value in values.filter(|value| !value.is_zero()) {
        if !above.is_one() {
            above = above.gcd(value.numerator().unsigned_abs());
        }
        if !value.denominator().is_one() {
            below *= value.denominator() / (&below).gcd(value.denominator());
        }
    }
    if above.is_zero() { RBig::ONE } else { RBig::from_parts(above.into(), below) }
}

/// `value / unit`, where `unit` is the [`content`] of some values that include this one.
pub(crate) fn in_units(value: &RBig, unit: &RBig) -> IBig {
    value.numerator() / unit.numerator() * (unit.denominator() / value.denominator())
}

/// Multiplies in a balanced tree, so that a million factors do not take quadratic time.
pub(crate) fn product(values: &[RBig]) -> RBig {
    match values {
        [] => RBig::ONE,
        [only] => only.clone(),
        _ => {
            let (left, right) = values.split_at(values.len() / 2);
            product(left) * product(right)
        }
    }
}

/// A running product of positive doubles that takes a logarithm only when it must.
#[derive(Clone, Copy)]
pub(crate) struct LnProduct {
    ln: f64,
    pending: f64,
}

impl LnProduct {
    pub const ONE: Self = Self { ln: 0.0, pending: 1.0 };

    #[inline]
    pub fn times(&mut self, factor: f64) {
        self.pending *= factor;
        if !(1e-60..1e60).contains(&self.pending) {
            self.ln += self.pending.ln();
            self.pending = 1.0;
        }
    }

    pub fn ln(self) -> f64 {
        self.ln + self.pending.ln()
    }
}

/// Serializes a rational as text, since JSON's numbers are too small.
pub(crate) mod as_text {
    use dashu_ratio::RBig;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(value: &RBig, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<RBig, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (above, below) = text.split_once('/').unwrap_or((&text, "1"));
        match (above.parse(), below.parse::<dashu_int::UBig>()) {
            (Ok(above), Ok(below)) if !below.is_zero() => Ok(RBig::from_parts(above, below)),
            _ => Err(D::Error::custom("expected a rational number")),
        }
    }
}
