//! Seeded instances, and short ways to count them.

use rainbow_count::{
    Error, ErrorKind, Kind, Matrix, Method, Options, Problem, ProblemKind, ReadOptions, Report,
    Rules, read,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::oracles::Rows;

pub type Random = Xoshiro256PlusPlus;

pub fn seeded(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

pub fn square(n: usize, entry: impl Fn(usize, usize) -> i128) -> Rows {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

pub fn random_rows(height: usize, width: usize, random: &mut Random) -> Rows {
    (0..height).map(|_| (0..width).map(|_| random.random_range(-4..=4)).collect()).collect()
}

/// The sum of `v v^T` over the vectors.
pub fn gram(vectors: &[Vec<i128>]) -> Rows {
    square(vectors[0].len(), |i, j| vectors.iter().map(|v| v[i] * v[j]).sum())
}

/// Semidefinite matrices of at most these ranks.
pub fn semidefinite(ranks: &[usize], random: &mut Random) -> Vec<Rows> {
    ranks.iter().map(|&rank| gram(&random_rows(rank, ranks.len(), random))).collect()
}

pub fn discriminant(matrices: &[Rows]) -> Problem {
    let matrices = matrices.iter().map(|rows| Matrix::from_rows(rows.clone()).unwrap());
    Problem::discriminant(&Vec::from_iter(matrices)).unwrap()
}

/// Reads a file's text. Edge weights are in the attribute `w`.
pub fn parse(kind: ProblemKind, text: &str) -> Result<Problem, Error> {
    let mut options = ReadOptions::new().problem(kind);
    if text.contains("w=") {
        options = options.weight_attr("w");
    }
    let input = read("input", text.as_bytes(), &options)?.next().unwrap()?;
    Problem::new(Some(kind), &input, &Rules::new())
}

pub fn exact(problem: &Problem) -> i128 {
    let report = problem.count(&Options::new().method(Method::Exact)).unwrap();
    assert_eq!(report.kind, Kind::Exact);
    report.value.unwrap().parse().unwrap()
}

pub fn sampling(method: Method, samples: u64) -> Options {
    Options::new().method(method).samples(samples).seed(1)
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, kind: ErrorKind, phrases: &[&str]) {
    let Err(error) = result else { panic!("no refusal with {phrases:?}") };
    assert_eq!(error.kind(), kind, "{error}");
    assert!(phrases.iter().all(|phrase| error.to_string().contains(phrase)), "{error}");
}

#[track_caller]
pub fn assert_within_bounds(report: &Report, count: f64) {
    let bounds = report.bounds.unwrap();
    assert!(bounds.ln_low <= Some(count.ln()) && count.ln() <= bounds.ln_high, "{report:?}");
}

/// Holds an estimate to 4.5 standard errors, which a normal error exceeds seven times in a million.
/// The same samples scaled by `bias`, up or down, must fail, so the check is known to have that power.
#[track_caller]
pub fn assert_unbiased(report: &Report, count: f64, bias: f64) {
    let error = (report.relative_variance.unwrap() / report.samples.unwrap() as f64).sqrt();
    let passes =
        |scale: f64| (report.ln.unwrap() + scale.ln() - count.ln()).abs() < 4.5 * error + 1e-6;
    assert!(passes(1.0), "{count}: {report:?}");
    assert!(!passes(bias) && !passes(1.0 / bias), "too few samples: the error is {error}");
    assert_within_bounds(report, count);
}
