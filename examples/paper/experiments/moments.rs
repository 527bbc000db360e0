//! Two vertices joined by edges of different colors make a sample `sum of w_e z_e^2`: a
//! semidefinite form whose eigenvalues are the weights.

use rainbow_count::{Graph, Method, Problem, Rules};

use super::chi_squared::{mean_of_ln, variance_of_ln};
use super::row::{Claim, Measured};
use super::{Lab, Row, Rows, ln_count};

pub fn run(lab: &Lab) -> Rows {
    let mut rows = Vec::new();
    for eigenvalues in [&[1][..], &[1, 1], &[1, 1, 1, 1, 1], &[100, 10, 1]] {
        let mut graph = Graph::new();
        for (color, &weight) in eigenvalues.iter().enumerate() {
            graph.add_weighted_edge("a", "b", Some(&color.to_string()), weight.into())?;
        }
        let form = Problem::trees(&graph, &Rules::new())?;
        let (ln_trace, logs) = (ln_count(&form)?, lab.ln_samples(&form, Method::Gaussian)?);

        // Equal eigenvalues have exact moments, inside the theorem's range; rank 1 is the extreme.
        let k = eigenvalues.len();
        let mean = mean_of_ln(k) - (k as f64).ln();
        let [first, second] = match eigenvalues.iter().all(|&x| x == 1) {
            true => [mean, mean * mean + variance_of_ln(k)].map(Claim::Equal),
            false => [Claim::Between(mean_of_ln(1), 0.0), Claim::Between(0.0, 8.0)],
        };
        let ratio = Vec::from_iter(eigenvalues.iter().map(u8::to_string)).join(":");
        for (moment, power, claim) in [("ln q", 1, first), ("ln^2 q", 2, second)] {
            let measured = Measured::mean(&logs, |ln| (ln - ln_trace).powi(power));
            rows.push(Row::new(format!("eigenvalues {ratio}: E {moment}"), claim, measured));
        }
    }
    Ok(rows)
}
