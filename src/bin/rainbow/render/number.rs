//! Numbers for people. Counts outgrow doubles, so they are written from their logarithms.

use std::f64::consts::LN_10;

const DIGITS: i32 = 3;
/// A logarithm in the hundreds of thousands still determines this many.
const MOST_DIGITS: i32 = 9;

/// `e^ln` to `digits` significant digits, the last of them chosen by `round`.
fn written(ln: f64, digits: i32, round: fn(f64) -> f64) -> String {
    if !ln.is_finite() {
        return ln.exp().to_string();
    }
    let log = ln / LN_10;
    let scaled = round(10f64.powf(log - log.floor() + f64::from(digits - 1)));
    // Rounding up may carry into one more digit.
    let figures = format!("{scaled:.0}");
    let exponent = log.floor() as i64 + figures.len() as i64 - i64::from(digits);
    let figures = &figures[..digits as usize];
    match exponent {
        -3..0 => format!("0.{}{figures}", "0".repeat((-exponent - 1) as usize)),
        0.. if exponent + 1 == i64::from(digits) => figures.to_owned(),
        0.. if exponent < i64::from(digits) => {
            let (whole, fraction) = figures.split_at(exponent as usize + 1);
            format!("{whole}.{fraction}")
        }
        _ => format!("{}.{}e{exponent}", &figures[..1], &figures[1..]),
    }
}

/// `e^ln` to three digits.
pub fn from_ln(ln: f64) -> String {
    written(ln, DIGITS, f64::round)
}

/// A ratio, with a digit more than other numbers, because it is mostly close to 1.
pub fn ratio(ln: f64) -> String {
    written(ln, DIGITS + 1, f64::round)
}

/// A range, rounded outwards so that it stays true, with enough digits to show its width.
pub fn range(ln_low: Option<f64>, ln_high: f64) -> String {
    let ln_low = ln_low.unwrap_or(f64::NEG_INFINITY);
    let digits = ((2.5 - (ln_high - ln_low).log10()) as i32).clamp(DIGITS, MOST_DIGITS);
    format!("{} to {}", written(ln_low, digits, f64::floor), written(ln_high, digits, f64::ceil))
}

/// A share that the user chose, such as a confidence, with all its digits.
pub fn exact_percent(share: f64) -> String {
    format!("{}%", (share * 1e14).round() / 1e12)
}

/// A measured share.
pub fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

pub fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match seconds {
        ..1.0 => format!("{:.3} s", seconds.max(0.001)),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} hours", seconds / 3600.0),
        ..YEAR => format!("{:.0} days", seconds / 86_400.0),
        _ => format!("{} years", from_ln((seconds / YEAR).ln())),
    }
}

/// `1 edge`, `2 edges`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_any_size_get_three_digits() {
        for (value, text) in [
            (0.0, "0"),
            (1.0, "1.00"),
            (16.0, "16.0"),
            (752.0, "752"),
            (999.7, "1.00e3"),
            (2318.0, "2.32e3"),
            (0.99996, "1.00"),
            (0.28073, "0.281"),
            (0.001234, "0.00123"),
            (2.475e-9_f64 + 1e-12, "2.48e-9"),
        ] {
            assert_eq!(from_ln(f64::ln(value)), text);
        }
        assert_eq!(from_ln(5000.0 * LN_10 + 2f64.ln()), "2.00e5000");
        assert_eq!(from_ln(-5000.0 * LN_10 + 2f64.ln()), "2.00e-5000");
    }

    #[test]
    fn ranges_are_rounded_outwards() {
        let shown = |low: f64, high: f64| range(Some(low.ln()), high.ln());
        assert_eq!(shown(1.239, 9.991), "1.23 to 10.0");
        assert_eq!(shown(2317.26, 2318.71), "2317.2 to 2318.8");
        assert_eq!(range(None, 7.771f64.ln()), "0 to 7.78");
    }

    #[test]
    fn a_confidence_is_never_rounded_to_certainty() {
        assert_eq!(exact_percent(0.95), "95%");
        assert_eq!(exact_percent(0.999_999), "99.9999%");
    }
}
