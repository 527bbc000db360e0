//! One prediction, its measurement, and whether they agree.

use std::fmt;

/// A normal error exceeds this many standard errors seven times in a million.
const TOLERANCE: f64 = 4.5;

pub struct Row {
    pub quantity: String,
    pub claim: Claim,
    pub measured: Measured,
}

#[derive(Clone, Copy)]
pub enum Claim {
    Equal(f64),
    AtMost(f64),
    AtLeast(f64),
    Between(f64, f64),
}

#[derive(Clone, Copy)]
pub struct Measured {
    pub value: f64,
    /// `None` when the estimator itself says that its error is unknown.
    pub standard_error: Option<f64>,
}

impl Row {
    pub fn new(quantity: impl Into<String>, claim: Claim, measured: Measured) -> Self {
        Self { quantity: quantity.into(), claim, measured }
    }

    pub fn holds(&self) -> Option<bool> {
        let (low, high) = match self.claim {
            Claim::Equal(value) => (value, value),
            Claim::AtMost(high) => (f64::NEG_INFINITY, high),
            Claim::AtLeast(low) => (low, f64::INFINITY),
            Claim::Between(low, high) => (low, high),
        };
        let Measured { value, standard_error } = self.measured;
        let slack = TOLERANCE * standard_error? + 1e-9 * value.abs();
        Some((low - slack..=high + slack).contains(&value))
    }
}

impl Measured {
    pub fn exact(value: f64) -> Self {
        Self { value, standard_error: Some(0.0) }
    }

    /// The mean of `statistic` over the samples.
    pub fn mean(samples: &[f64], statistic: impl Fn(f64) -> f64) -> Self {
        let (values, n) = (samples.iter().map(|&x| statistic(x)), samples.len() as f64);
        let value = values.clone().sum::<f64>() / n;
        let variance = values.map(|x| (x - value).powi(2)).sum::<f64>() / (n - 1.0);
        Self { value, standard_error: Some((variance / n).sqrt()) }
    }

    pub fn frequency(samples: &[f64], event: impl Fn(f64) -> bool) -> Self {
        Self::mean(samples, |x| u8::from(event(x)).into())
    }

    pub fn exp(self) -> Self {
        let value = self.value.exp();
        Self { value, standard_error: self.standard_error.map(|error| error * value) }
    }
}

/// The decimals that show about five digits of `x`.
fn decimals(x: f64) -> usize {
    (4.0 - x.abs().max(1.0).log10().floor()).max(0.0) as usize
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let short = |x: f64| format!("{x:.*}", decimals(x)).parse().unwrap_or(x);
        match *self {
            Self::Equal(value) => write!(out, "{}", short(value)),
            Self::AtMost(high) => write!(out, "at most {}", short(high)),
            Self::AtLeast(low) => write!(out, "at least {}", short(low)),
            Self::Between(low, high) => write!(out, "{} to {}", short(low), short(high)),
        }
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (value, decimals) = (self.value, decimals(self.value));
        match self.standard_error {
            Some(0.0) => Claim::Equal(value).fmt(out),
            Some(error) => write!(out, "{value:.decimals$} ± {error:.decimals$}"),
            None => write!(out, "{value:.decimals$}"),
        }
    }
}
