//! Numbers and durations for people. The library and the command both compile this file, so that
//! they write alike without making it public.

use std::f64::consts::LN_10;

/// Writes digits whose first has the given exponent, never padding with zeros that are not known.
pub(crate) fn place_point(digits: &str, exponent: i64) -> String {
    let split = |at: usize| match digits.split_at(at) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    };
    match exponent {
        -3..0 => format!("0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        0.. if (exponent as usize) < digits.len() => split(exponent as usize + 1),
        _ => format!("{}e{exponent}", split(1)),
    }
}

/// `exp(ln)` to `digits` significant digits, the last of them chosen by `round`. Counts outgrow
/// doubles, so they are written from their logarithms.
pub(crate) fn from_ln(ln: f64, digits: usize, round: fn(f64) -> f64) -> String {
    if !ln.is_finite() {
        return ln.exp().to_string();
    }
    let decades = ln / LN_10;
    let scaled = round(10f64.powf(decades - decades.floor() + (digits - 1) as f64));
    // Rounding up may carry into one more digit.
    let figures = format!("{scaled:.0}");
    place_point(&figures[..digits], decades.floor() as i64 + (figures.len() - digits) as i64)
}

pub(crate) fn megabytes(bytes: f64) -> String {
    match (bytes / 1e6).ceil() {
        megabytes @ ..1e7 => format!("{megabytes} MB"),
        megabytes => format!("{megabytes:.1e} MB"),
    }
}

pub(crate) fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match seconds {
        ..1.0 => format!("{:.3} s", seconds.max(0.001)),
        ..120.0 => format!("{seconds:.1} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} hours", seconds / 3600.0),
        ..YEAR => format!("{:.0} days", seconds / 86_400.0),
        ..1e100 => format!("{} years", from_ln((seconds / YEAR).ln(), 3, f64::round)),
        _ => "over 1e90 years".into(),
    }
}
