//! The experiments, and the apparatus that they share.

mod blocks;
mod chi_squared;
mod constants;
mod counterexample;
mod graphs;
mod moments;
mod row;
mod tails;

use rainbow_count::{Error, Matrix, Method, Options, Problem};
pub use row::Row;

type Rows = Result<Vec<Row>, Error>;

pub struct Experiment {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&Lab) -> Rows,
}

pub const EXPERIMENTS: [Experiment; 7] = [
    Experiment {
        name: "constants",
        title: "the share of the count that a typical sample keeps in each dimension (2.2.3)",
        run: constants::run,
    },
    Experiment {
        name: "tails",
        title: "how often a sample is far too large (2.2.2) or far too small (2.2.3)",
        run: tails::bounds,
    },
    Experiment {
        name: "window",
        title: "how often 0.28^n D <= sample <= 3 D, which is at least 0.6 for very large n",
        run: tails::window,
    },
    Experiment {
        name: "moments",
        title: "the logarithm of a semidefinite form q of mean 1 (3.3)",
        run: moments::run,
    },
    Experiment {
        name: "counterexample",
        title: "a matrix of permanent 2 on which discrete laws often return zero (2.5)",
        run: counterexample::run,
    },
    Experiment {
        name: "blocks",
        title: "k-th roots for k diagonal copies of the 4x4 matrix of ones (2.6)",
        run: blocks::run,
    },
    Experiment {
        name: "graphs",
        title: "estimates against enumeration, for the files in graphs/ (5.2.1)",
        run: graphs::run,
    },
];

/// The effort to spend, and the estimator under study.
pub struct Lab {
    /// The single samples behind each figure.
    pub draws: u64,
    /// Larger instances are left out.
    pub largest_rank: usize,
    pub sample: fn(&Problem, Method, u64) -> Result<f64, Error>,
}

impl Lab {
    /// The logarithms of independent samples.
    fn ln_samples(&self, problem: &Problem, method: Method) -> Result<Vec<f64>, Error> {
        (0..self.draws).map(|seed| (self.sample)(problem, method, seed)).collect()
    }
}

/// The logarithm of the paper's `alpha`, which is an estimate made of one sample.
pub fn one_sample(problem: &Problem, method: Method, seed: u64) -> Result<f64, Error> {
    let options = Options::new().method(method).samples(1).seed(seed).threads(1);
    Ok(problem.count(&options)?.ln.unwrap_or(f64::NEG_INFINITY))
}

fn ln_count(problem: &Problem) -> Result<f64, Error> {
    Ok(problem.count(&Options::new().method(Method::Exact))?.ln.unwrap_or(f64::NEG_INFINITY))
}

/// The permanent of the matrix of order `n` that has ones where `is_one` says so.
fn permanent(n: usize, is_one: impl Fn(usize, usize) -> bool) -> Result<Problem, Error> {
    let row = |i: usize| Vec::from_iter((0..n).map(|j| u8::from(is_one(i, j))));
    Problem::permanent(&Matrix::from_rows((0..n).map(row))?)
}
