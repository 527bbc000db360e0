//! Decimal text for values far outside the range of a double.

use std::f64::consts::LN_10;

use dashu_base::Abs;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{is_negative, ln_abs};
use crate::text::place_point;

/// The most digits shown of a rounded value: as many as survive a user's doubles.
const MAX_DIGITS: i64 = 15;

/// A value known to lie within `radius` of `middle`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub middle: RBig,
    pub radius: RBig,
}

impl Enclosure {
    pub fn exact(middle: RBig) -> Self {
        Self { middle, radius: RBig::ZERO }
    }

    pub fn times(&self, other: &Self) -> Self {
        let middle = &self.middle * &other.middle;
        if self.radius.is_zero() && other.radius.is_zero() {
            return Self::exact(middle);
        }
        let reach = |x: &Self| x.middle.clone().abs() + &x.radius;
        Self { radius: reach(self) * reach(other) - middle.clone().abs(), middle }
    }

    /// The significant digits for which rounding `middle` errs by less than one unit in the last.
    pub fn digits(&self) -> i64 {
        if self.radius.is_zero() {
            return MAX_DIGITS;
        }
        if self.middle.is_zero() {
            return 0;
        }
        let finest_place = exponent_of(&(&self.radius * RBig::from(2))) + 1;
        (exponent_of(&self.middle) - finest_place + 1).clamp(0, MAX_DIGITS)
    }

    /// The digits that are right, or `None` when there are none.
    pub fn rounded(&self) -> Option<String> {
        let digits = self.digits();
        if digits == 0 {
            return None;
        }
        if self.middle.is_zero() {
            return Some("0".into());
        }
        let mut exponent = exponent_of(&self.middle);
        let scaled = self.middle.clone().abs() / power_of_ten(exponent - digits + 1);
        let mut text = scaled.round().to_string();
        if text.len() as i64 > digits {
            text.pop();
            exponent += 1;
        }
        if self.radius.is_zero() && scaled.is_int() {
            text.truncate(text.trim_end_matches('0').len().max(1));
            if (0..MAX_DIGITS).contains(&exponent) {
                text = format!("{text:0<width$}", width = exponent as usize + 1);
            }
        }
        let sign = if is_negative(&self.middle) { "-" } else { "" };
        Some(format!("{sign}{}", place_point(&text, exponent)))
    }
}

fn power_of_ten(exponent: i64) -> RBig {
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    if exponent < 0 { RBig::ONE / power } else { power }
}

/// The exponent of the leading digit of a nonzero value.
fn exponent_of(value: &RBig) -> i64 {
    let guess = (ln_abs(value) / LN_10).round() as i64;
    if value.clone().abs() < power_of_ten(guess) { guess - 1 } else { guess }
}

/// The digits that are right of a double within `radius > 0` of the truth, if at least `least` are.
pub(crate) fn rounded_double(middle: f64, radius: f64, least: i64) -> Option<String> {
    // The slack makes either logarithm err towards fewer digits.
    let finest_place = ((2.0 * radius).log10() + 1e-9).floor() + 1.0;
    let digits = ((middle.abs().log10() - 1e-9).floor() - finest_place + 1.0) as i64;
    if digits < least || !middle.is_normal() || !radius.is_normal() {
        return None;
    }
    let text = format!("{:.*e}", digits.min(MAX_DIGITS) as usize - 1, middle.abs());
    let (mantissa, exponent) = text.split_once('e')?;
    let sign = if middle < 0.0 { "-" } else { "" };
    Some(format!("{sign}{}", place_point(&mantissa.replace('.', ""), exponent.parse().ok()?)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Number;
    use crate::text;

    fn show(middle: &str, radius: &str) -> Option<String> {
        let number = |text: &str| text.parse::<Number>().unwrap().0;
        Enclosure { middle: number(middle), radius: number(radius) }.rounded()
    }

    #[test]
    fn only_known_digits_are_shown() {
        for (middle, radius, text) in [
            ("12", "0", "12"),
            ("1200", "0", "1200"),
            ("-0.0125", "0", "-0.0125"),
            ("2/3", "0", "0.666666666666667"),
            ("1e40", "0", "1e40"),
            ("123456", "30", "1.235e5"),
            ("123456", "60", "1.23e5"),
            ("0.99996", "0.0002", "1.00"),
        ] {
            assert_eq!(show(middle, radius).as_deref(), Some(text));
        }
        assert_eq!(show("1", "3"), None);
        for (middle, radius) in [(123456.0, 30.0), (-123456.0, 60.0), (0.99996, 0.0002), (1.5, 3.0)]
        {
            let exactly = show(&f64::to_string(&middle), &f64::to_string(&radius));
            assert_eq!(rounded_double(middle, radius, 1), exactly);
        }
    }

    #[test]
    fn logarithms_beyond_doubles_are_written() {
        let from_ln = |ln, digits| text::from_ln(ln, digits, f64::round);
        assert_eq!(from_ln(1000.0 * LN_10 + 2f64.ln(), 3), "2.00e1000");
        assert_eq!(from_ln(999.9f64.ln(), 3), "1.00e3");
        assert_eq!(from_ln(16f64.ln(), 3), "16.0");
    }
}
