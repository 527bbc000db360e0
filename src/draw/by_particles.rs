//! Samples and probabilities from the guided estimator's weighted particles.

use rand::RngExt;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use super::Part;
use crate::data::Remarks;
use crate::error::{Error, Result};
use crate::estimate::{
    Doubt, Goal, Guided, Particle, Purpose, Stream, Summary, Tally, drive, ln_mean_weight,
};
use crate::report::{Marginal, Presence};

/// Effective particles for each sample drawn, which keeps repeats rare.
const PARTICLES_PER_SAMPLE: f64 = 10.0;
/// The part of a factor's share of the time limit that sampling may use.
const SAMPLING_SHARE: f64 = 0.9;

/// Shows `visit` one population after another, until the count has converged and the particles are
/// worth `effective` independent solutions. Returns their summary, and whether that was reached.
fn each_population(
    part: Part,
    effective: f64,
    remarks: &mut Remarks,
    mut visit: impl FnMut(&[Particle], f64),
) -> Result<(Summary, bool)> {
    let (tuning, control) = (part.tuning, part.control);
    control.begin("tuning");
    let sampler = Guided::sampler(part.factor, tuning, control)?;
    let goal = Goal {
        worth: effective,
        first_factor: tuning.number,
        purpose: Purpose::Draw,
        deadline: control.seconds() + SAMPLING_SHARE * tuning.seconds,
        ..Goal::new(tuning.accuracy, tuning.samples, tuning.seed)
    };
    let mut visitor = |particles: &[Particle]| {
        Some(ln_mean_weight(particles))
            .filter(|ln| ln.is_finite())
            .inspect(|&ln| visit(particles, ln));
    };
    let tallies = match &sampler {
        Some(sampler) => drive(std::slice::from_ref(sampler), goal, Some(&mut visitor), control).0,
        None => vec![Tally::default()],
    };
    let summary = Summary::of(&tallies, tuning.accuracy);
    if summary.doubt == Some(Doubt::NotANumber) {
        return Err(Error::out_of_reach("the guide's odds were not numbers; try --method exact"));
    }
    if summary.ln.is_none() {
        control.check()?;
        return Err(Error::out_of_reach(
            "every particle met a dead end; raise --samples or --time-limit",
        ));
    }
    let flaw = sampler.and_then(|sampler| sampler.flaw());
    flaw.iter().for_each(|flaw| remarks.warn(flaw));
    Ok((summary, goal.is_met_by(&summary) && flaw.is_none()))
}

/// Each particle's share of its population's weight.
fn shares(particles: &[Particle], ln_mean: f64) -> impl Iterator<Item = f64> {
    particles
        .iter()
        .map(move |particle| (particle.ln_weight - ln_mean).exp() / particles.len() as f64)
}

/// `count` solutions by their columns' origins, and whether the particles were enough. Each is a
/// reservoir of size one over the same particles, so they are not independent.
pub(super) fn draw(
    part: Part,
    count: usize,
    rng: &mut Stream,
    remarks: &mut Remarks,
) -> Result<(Vec<Vec<u32>>, bool)> {
    let (mut solutions, mut ln_total) = (vec![Vec::new(); count], f64::NEG_INFINITY);
    let (_, converged) = each_population(
        part,
        PARTICLES_PER_SAMPLE * count as f64,
        remarks,
        |particles, ln_mean| {
            ln_total = crate::arith::ln_sum_exp([ln_total, ln_mean].into_iter());
            let ln_kept = (-(ln_mean - ln_total).exp().min(1.0)).ln_1p();
            let Ok(law) = WeightedIndex::new(shares(particles, ln_mean)) else { return };
            let mut slots = solutions.iter_mut();
            // The gaps between the slots that are replaced are geometric.
            while let Some(slot) = slots
                .nth(((1.0 - rng.random::<f64>()).ln() / ln_kept) as usize)
                .filter(|_| ln_kept < 0.0)
            {
                *slot = particles[law.sample(rng)]
                    .chosen
                    .iter()
                    .map(|&e| part.matroid.origin[e as usize])
                    .collect();
            }
        },
    )?;
    if !converged {
        remarks.warn(
            "The particles are too few for the samples asked for, which may repeat and be unevenly drawn. \
             Try a longer --time-limit, more --samples or a smaller --count.",
        );
    }
    Ok((solutions, converged))
}

pub(super) struct Chances {
    pub edges: Vec<Marginal>,
    pub samples: u64,
    pub converged: bool,
}

/// The ratio estimator `sum(Z f) / sum(Z)` over independent populations, where `Z` is a population's
/// estimate and `f` the share of its weight that holds the column. Its bias falls as 1 / populations.
pub(super) fn chances(part: Part, remarks: &mut Remarks) -> Result<Chances> {
    let columns = part.matroid.len();
    // For each column, and last for f = 1: the sums of Z f, Z^2 f and Z^2 f^2, in units of the largest Z.
    let (mut sums, mut ln_unit) = (vec![[0.0; 3]; columns + 1], f64::NEG_INFINITY);
    let mut held = vec![0.0; columns + 1];
    let effective = 2.0 * part.tuning.accuracy.samples_per_variance();
    let (summary, converged) = each_population(part, effective, remarks, |particles, ln_mean| {
        held.fill(0.0);
        held[columns] = 1.0;
        for (particle, share) in particles.iter().zip(shares(particles, ln_mean)) {
            particle.chosen.iter().for_each(|&e| held[e as usize] += share);
        }
        let shrink = (ln_unit - ln_mean).exp().min(1.0);
        ln_unit = ln_unit.max(ln_mean);
        let z = (ln_mean - ln_unit).exp();
        for ([first, mixed, second], f) in sums.iter_mut().zip(&held) {
            *first = *first * shrink + z * f;
            *mixed = *mixed * shrink * shrink + z * z * f;
            *second = *second * shrink * shrink + z * z * f * f;
        }
    })?;
    let [total, squares, _] = sums[columns];
    // An edge that no particle took, or none left out, is still only about this rare.
    let unseen = summary.variance.unwrap_or(1.0) + 1.0 / summary.samples as f64;
    let edges = sums[..columns].iter().map(|[first, mixed, second]| {
        let probability = (first / total).clamp(0.0, 1.0);
        let variance = (second - 2.0 * probability * mixed + probability * probability * squares)
            / (total * total);
        let standard_error = (variance.max(0.0) + unseen * unseen).sqrt().min(0.5);
        Marginal { probability, standard_error, presence: Presence::Sometimes }
    });
    if !converged {
        remarks.warn(
            "Not converged: the particles are too few or too uneven for the standard errors to be trusted. \
             Try a longer --time-limit or more --samples.",
        );
    }
    Ok(Chances { edges: edges.collect(), samples: summary.samples, converged })
}
