//! Samples and probabilities from the guided estimator's weighted particles.

use rand::RngExt;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

use super::Part;
use crate::data::Remarks;
use crate::error::{Error, Result};
use crate::estimate::{
    Guided, Purpose, Sampler, Stream, Summary, Tally, Walker, in_order, ln_mean_weight, stream,
};
use crate::report::{Marginal, Presence};

/// Effective particles for each sample drawn, which keeps repeats rare.
const PARTICLES_PER_SAMPLE: f64 = 10.0;
/// Populations whose particles wait in memory together.
const POPULATIONS_AT_ONCE: u64 = 32;

/// Shows `visit` one population after another, until the count has converged and the particles are
/// worth `effective` independent solutions. Returns their summary, and whether that was reached.
fn each_population(
    part: Part,
    effective: f64,
    remarks: &mut Remarks,
    mut visit: impl FnMut(&[Walker], f64),
) -> Result<(Summary, bool)> {
    let (tuning, control) = (part.tuning, part.control);
    Guided::check_size(part.matroid)?;
    control.begin("tuning");
    let guided = Guided::tune(part.matroid, tuning, control);
    let mut tally = Tally::default();
    let verdict = |tally: &Tally| {
        let summary = Summary::of(std::slice::from_ref(tally), tuning.accuracy);
        let worth = 1.0 / (summary.variance.unwrap_or(f64::INFINITY) + 1.0 / tally.samples as f64);
        control.set_fraction(worth / effective);
        (summary, summary.doubt.is_none() && worth >= effective)
    };
    if let Some(guided) = guided {
        control.begin("sampling");
        let profile = guided.profile();
        let group = tuning.samples.map_or(profile.group, |n| profile.group.min(n / 128).max(1));
        let (limit, mut next) = (tuning.samples.unwrap_or(u64::MAX), 0);
        // The clock is read only to leave the other factors their share of the time limit.
        let deadline = control.seconds() + 0.9 * tuning.seconds;
        while tally.samples < limit
            && !control.stopped()
            && (next == 0 || control.seconds() < deadline)
        {
            let numbers = next..limit.div_ceil(group).min(next + POPULATIONS_AT_ONCE);
            next = numbers.end;
            let populations = in_order(
                numbers,
                profile.bytes_per_worker,
                || guided.population(),
                |population, number| {
                    let mut rng = stream(tuning.seed, tuning.number, Purpose::Draw, number);
                    population
                        .run(group.min(limit - number * group) as usize, &mut rng, control)
                        .map(<[_]>::to_vec)
                },
            );
            for walkers in populations {
                let ln_mean = ln_mean_weight(&walkers);
                tally.absorb(&Tally::of(&[ln_mean], walkers.len() as u64, false));
                if ln_mean.is_finite() {
                    visit(&walkers, ln_mean);
                }
            }
            if tuning.samples.is_none() && verdict(&tally).1 {
                break;
            }
        }
    }
    if tally.ln_largest.is_none() {
        control.check()?;
        return Err(Error::out_of_reach(
            "every particle met a dead end; raise --samples or --time-limit",
        ));
    }
    let ((summary, is_reached), flaw) = (verdict(&tally), Guided::flaw(part.matroid));
    flaw.iter().for_each(|flaw| remarks.warn(flaw));
    Ok((summary, is_reached && flaw.is_none()))
}

/// Each particle's share of its population's weight.
fn shares(walkers: &[Walker], ln_mean: f64) -> impl Iterator<Item = f64> {
    walkers.iter().map(move |walker| (walker.ln_weight - ln_mean).exp() / walkers.len() as f64)
}

/// `count` solutions by their columns' origins. Each is a reservoir of size one over all particles.
pub(super) fn draw(
    part: Part,
    count: usize,
    rng: &mut Stream,
    remarks: &mut Remarks,
) -> Result<Vec<Vec<u32>>> {
    let (mut solutions, mut ln_total) = (vec![Vec::new(); count], f64::NEG_INFINITY);
    let (_, converged) =
        each_population(part, PARTICLES_PER_SAMPLE * count as f64, remarks, |walkers, ln_mean| {
            ln_total = crate::arith::ln_sum_exp([ln_total, ln_mean].into_iter());
            let ln_kept = (-(ln_mean - ln_total).exp().min(1.0)).ln_1p();
            let Ok(particles) = WeightedIndex::new(shares(walkers, ln_mean)) else { return };
            let mut slots = solutions.iter_mut();
            // The gaps between the slots that are replaced are geometric.
            while let Some(slot) = slots
                .nth(((1.0 - rng.random::<f64>()).ln() / ln_kept) as usize)
                .filter(|_| ln_kept < 0.0)
            {
                *slot = walkers[particles.sample(rng)]
                    .chosen
                    .iter()
                    .map(|&e| part.matroid.origin[e as usize])
                    .collect();
            }
        })?;
    if !converged {
        remarks.warn(
            "The particles are too few for the samples asked for, which may repeat and be unevenly drawn. \
             Try a longer --time-limit, more --samples or a smaller --count.",
        );
    }
    Ok(solutions)
}

pub(super) struct Chances {
    pub edges: Vec<Marginal>,
    pub samples: u64,
    pub converged: bool,
}

/// The ratio estimator `sum(Z f) / sum(Z)` over independent populations, where `Z` is a population's
/// estimate and `f` the share of its weight that holds the column.
pub(super) fn chances(part: Part, remarks: &mut Remarks) -> Result<Chances> {
    let columns = part.matroid.len();
    // For each column, and last for f = 1: the sums of Z f, Z^2 f and Z^2 f^2, in units of the largest Z.
    let (mut sums, mut ln_unit) = (vec![[0.0; 3]; columns + 1], f64::NEG_INFINITY);
    let mut held = vec![0.0; columns + 1];
    let effective = 2.0 * part.tuning.accuracy.samples_per_variance();
    let (summary, converged) = each_population(part, effective, remarks, |walkers, ln_mean| {
        held.fill(0.0);
        held[columns] = 1.0;
        for (walker, share) in walkers.iter().zip(shares(walkers, ln_mean)) {
            walker.chosen.iter().for_each(|&e| held[e as usize] += share);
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
