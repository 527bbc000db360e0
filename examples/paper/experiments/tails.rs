//! Where single samples fall: on the identity, which is the worst case, and on dense instances.

use rainbow_count::{Error, Family, Method, Problem, Rules};

use super::chi_squared::{mean_of_ln, product_below};
use super::row::{Claim, Measured};
use super::{Lab, Row, Rows, ln_count, permanent};

struct Instance {
    name: String,
    rank: usize,
    is_identity: bool,
    /// The logarithms of samples over the count.
    ln_ratios: Vec<f64>,
}

fn instances(lab: &Lab) -> Result<Vec<Instance>, Error> {
    let tournament = Problem::trees(&Family::RoundRobin.generate(12, 0)?, &Rules::new())?;
    let problems = [
        ("identity", 16, permanent(16, |i, j| i == j)?),
        ("identity", 32, permanent(32, |i, j| i == j)?),
        ("ones", 16, permanent(16, |_, _| true)?),
        ("round-robin", 11, tournament),
    ];
    let measure = |(name, rank, problem): (&str, usize, Problem)| {
        let (ln_count, logs) = (ln_count(&problem)?, lab.ln_samples(&problem, Method::Gaussian)?);
        let ln_ratios = logs.into_iter().map(|ln| ln - ln_count).collect();
        let is_identity = name == "identity";
        Ok(Instance { name: format!("{name}, n = {rank}"), rank, is_identity, ln_ratios })
    };
    problems.into_iter().filter(|problem| problem.1 <= lab.largest_rank).map(measure).collect()
}

pub fn bounds(lab: &Lab) -> Rows {
    let (factor, eps) = (3f64, 0.4f64);
    let both = |Instance { name, rank, ln_ratios, .. }: &Instance| {
        let n = *rank as f64;
        [
            Row::new(
                format!("{name}: sample >= {factor} D"),
                Claim::AtMost(1.0 / factor),
                Measured::frequency(ln_ratios, |ln| ln >= factor.ln()),
            ),
            Row::new(
                format!("{name}: sample <= ({eps} c0)^n D"),
                Claim::AtMost(8.0 / (n * eps.ln().powi(2))),
                Measured::frequency(ln_ratios, |ln| ln <= n * (eps.ln() + mean_of_ln(1))),
            ),
        ]
    };
    Ok(instances(lab)?.iter().flat_map(both).collect())
}

/// Since 0.28 is so close to `c0`, the identity stays near one half at every practical size.
pub fn window(lab: &Lab) -> Rows {
    let row = |Instance { name, rank, is_identity, ln_ratios }| {
        let (low, high) = (rank as f64 * 0.28f64.ln(), 3f64.ln());
        let claim = match is_identity {
            true => Claim::Equal(product_below(rank, high) - product_below(rank, low)),
            false => Claim::AtLeast(0.6),
        };
        Row::new(name, claim, Measured::frequency(&ln_ratios, |ln| (low..=high).contains(&ln)))
    };
    Ok(instances(lab)?.into_iter().map(row).collect())
}
