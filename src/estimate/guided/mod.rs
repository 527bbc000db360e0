//! The guided estimator: sequential importance sampling with resampling, which picks its own guide.

mod agenda;
mod determinantal;
mod matchings;
mod messages;
mod pilot;
mod population;
mod scaling;
mod single;

use super::network::Network;
use super::{Accuracy, Profile, Sampler, Stream, Worker, check_memory};
use crate::control::Control;
use crate::error::Result;
use crate::matroid::{Matroid, Quota};
use population::{Population, Strategy};
pub(crate) use population::{Walker, ln_mean_weight};

/// The least population, for which there must be memory.
const LEAST_GROUP: u64 = 4;

/// What the choice of a strategy may depend on. The clock is not among it.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// The factor's number, which keeps its random streams apart.
    pub number: usize,
    pub seed: u64,
    pub accuracy: Accuracy,
    pub samples: Option<u64>,
    /// This factor's share of the time limit.
    pub seconds: f64,
}

pub(crate) struct Guided {
    strategy: Box<dyn Strategy>,
    profile: Profile,
}

impl Guided {
    /// Refuses a factor that no guide has the memory for.
    pub fn check_size(matroid: &Matroid) -> Result<()> {
        let particle = match matroid.edges().filter(|_| matroid.is_rainbow()) {
            Some(edges) => 64.0 * edges.len() as f64,
            None => Network::bytes(matroid),
        };
        check_memory(particle * (LEAST_GROUP + 2) as f64, "guided", matroid.rank)
    }

    /// A reason to distrust the factor's estimate that its samples cannot show. Guides round light
    /// columns up, and may then hardly ever propose the solutions that matter.
    pub fn flaw(matroid: &Matroid) -> Option<String> {
        let is_wide = |quota: &Quota| quota.max > 1 && !quota.is_free();
        let most_orders = match matroid.loosened().quotas.iter().any(is_wide) {
            _ if matroid.is_permanent() => return None,
            true => 10.0,
            false => 13.0,
        };
        let orders = -guide_weights(matroid).0.into_iter().fold(1.0, f64::min).log10();
        (orders > most_orders).then(|| {
            format!(
                "Not converged: the weights span more than {most_orders} orders of magnitude, where \
                 the guide can overlook solutions without showing it. The value may be too low; the \
                 bounds hold. Try --method exact, or weights that differ less."
            )
        })
    }

    /// `None` when the run was stopped first.
    pub fn tune(matroid: &Matroid, tuning: Tuning, control: &Control) -> Option<Self> {
        pilot::choose(matroid, tuning, control)
    }

    pub fn population(&self) -> Box<dyn Population + '_> {
        self.strategy.population()
    }
}

impl Sampler for Guided {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn worker(&self) -> Box<dyn Worker + '_> {
        Box::new(self.population())
    }
}

impl Worker for Box<dyn Population + '_> {
    fn observe(
        &mut self,
        group: usize,
        logs: &mut [f64],
        rng: &mut Stream,
        control: &Control,
    ) -> Option<()> {
        for ln in logs {
            *ln = ln_mean_weight(self.run(group, rng, control)?);
        }
        Some(())
    }
}

/// The weights as guides see them, and the logarithm of the scale that each was given. Each color has
/// its own where its count is fixed, and what is left is kept within reach of doubles.
fn guide_weights(matroid: &Matroid) -> (Vec<f64>, Vec<f64>) {
    let (logs, classes) = (matroid.ln_weights(), matroid.classes());
    let mut scales = vec![0.0; logs.len()];
    let groups = if matroid.is_tight() { classes } else { vec![classes.concat()] };
    for group in groups {
        let largest = group.iter().map(|&e| logs[e]).fold(f64::NEG_INFINITY, f64::max);
        group.iter().for_each(|&e| scales[e] = -largest);
    }
    (logs.iter().zip(&scales).map(|(ln, scale)| (ln + scale).max(-120.0).exp()).collect(), scales)
}
