//! The guided estimator: sequential importance sampling with resampling, which picks its own guide.

mod agenda;
mod conductances;
mod determinantal;
mod matchings;
mod messages;
mod pilot;
mod population;
mod recipes;
mod serial;

use super::network::Network;
use super::{Accuracy, Profile, Sampler, Stream, Worker, check_memory};
use crate::control::Control;
use crate::error::Result;
use crate::matroid::{ColoredGraph, Factor, Matroid, Quota};
use population::{Guide, Population};
pub(crate) use population::{Particle, ln_mean_weight};

/// The least population, for which there must be memory.
const LEAST_GROUP: u64 = 4;
/// What one particle of a guide that passes messages holds.
const BYTES_PER_EDGE: f64 = 64.0;
/// The span of the weights that a guide follows in doubles: for single colors, and for wider quotas.
const MOST_ORDERS: [f64; 2] = [13.0, 10.0];

/// What the choice of a guide may depend on. The clock is not among it.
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
    guide: Box<dyn Guide>,
    profile: Profile,
    flaw: Option<String>,
}

impl Guided {
    /// The seconds on one core of the shortest run that could converge.
    pub fn least_seconds(factor: &Factor, control: &Control) -> f64 {
        const FEWEST_SAMPLES: f64 = 300.0;
        recipes::Workshop::least_seconds(factor, FEWEST_SAMPLES, control)
    }

    /// `None` when the run was stopped first.
    pub fn sampler<'a>(
        factor: &'a Factor,
        tuning: Tuning,
        control: &Control,
    ) -> Result<Option<Box<dyn Sampler + 'a>>> {
        let (model, matroid) = (factor.model(), &factor.matroid);
        let is_sparse =
            model.bipartite().is_some() || model.graph().and_then(ColoredGraph::rainbow).is_some();
        let particle =
            if is_sparse { BYTES_PER_EDGE * matroid.len() as f64 } else { Network::bytes(matroid) };
        check_memory(particle * (LEAST_GROUP + 2) as f64, "guided", matroid.rank, control)?;
        let Some((guide, profile)) = pilot::choose(factor, tuning, control) else {
            return Ok(None);
        };
        Ok(Some(Box::new(Self { guide, profile, flaw: flaw(factor, control) })))
    }
}

/// Guides round light columns up, and may then hardly ever propose the solutions that matter.
fn flaw(factor: &Factor, control: &Control) -> Option<String> {
    const CONSEQUENCE: &str = "the guide can overlook solutions without showing it. The value may be too low; the bounds hold";
    if let Some((_, balance)) = factor.balanced(control) {
        return (!balance.converged).then(|| {
            format!("Not converged: scaling the matrix did not settle, so {CONSEQUENCE}. Try --method exact.")
        });
    }
    let is_wide = |quota: &Quota| quota.max > 1 && !quota.is_free();
    let most_orders =
        MOST_ORDERS[usize::from(factor.matroid.loosened().quotas.iter().any(is_wide))];
    let orders = -guide_weights(&factor.matroid).0.into_iter().fold(1.0, f64::min).log10();
    (orders > most_orders).then(|| {
        format!(
            "Not converged: the weights span more than {most_orders} orders of magnitude, where \
             {CONSEQUENCE}. Try --method exact, or weights that differ less."
        )
    })
}

impl Sampler for Guided {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn worker(&self) -> Box<dyn Worker + '_> {
        Box::new(Population::new(&*self.guide))
    }

    fn flaw(&self) -> Option<String> {
        self.flaw.clone()
    }
}

impl Worker for Population<'_> {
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

    fn particles(&self) -> &[Particle] {
        &self.particles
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
