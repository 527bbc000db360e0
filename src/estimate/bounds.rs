//! Proved bounds on a count, with allowances for rounding and for scaling that has not converged.
//!
//! Above: for any scales `y`, the count is at most `det L(y)` over the least allowed monomial.
//! Below: one solution; Gurvits's bound from the capacity; for permanents also the Bethe bound.

use super::MEMORY_BUDGET;
use super::network::{Network, RIDGE, Room, SECONDS_PER_WORK};
use crate::arith::{UnionFind, ln_factorial, ln_sum_exp};
use crate::control::Control;
use crate::matroid::{Factor, Matroid, ln_ceiling};
use crate::report::Bounds;

/// The weight of one solution, and the bounds that need no linear algebra.
fn simple_bounds(factor: &Factor) -> Bounds {
    let logs = factor.matroid.ln_weights();
    let one_solution: f64 = factor.basis.iter().map(|&e| logs[e]).sum();
    let is_known = factor.basis.len() == factor.matroid.rank;
    Bounds {
        ln_low: is_known.then(|| one_solution - 1e-9 * one_solution.abs()),
        ln_high: ln_ceiling(&factor.matroid, &logs),
    }
}

/// The best bounds that at most `seconds` of operations give.
pub(crate) fn proved_bounds(factor: &Factor, seconds: f64, control: &Control) -> Bounds {
    let (matroid, mut bounds) = (&factor.matroid, simple_bounds(factor));
    if matroid.rank == 0 {
        return bounds;
    }
    let logs = matroid.ln_weights();
    let mut improve = |low: Option<f64>, high: Option<f64>| {
        let low = bounds.ln_low.into_iter().chain(low.filter(|ln| ln.is_finite()));
        bounds.ln_low = low.reduce(f64::max);
        bounds.ln_high =
            bounds.ln_high.min(high.filter(|ln| ln.is_finite()).unwrap_or(f64::INFINITY));
    };
    let rounds_for = |cost: f64| (0.03 / cost).clamp(20.0, 300.0).min(seconds / cost);
    if let Some(units) = matroid.units() {
        let rounds = rounds_for(3e-8 * matroid.len() as f64);
        let mut chances = Vec::new();
        let mut evaluate = |ln_conductances: &[f64]| {
            chances = ln_conductances.to_vec();
            let ln_determinant =
                normalize(&mut chances, units.iter().map(|ends| ends[0]), matroid.rank);
            chances.iter_mut().for_each(|chance| *chance = chance.exp());
            Some(Evaluation { ln_determinant, chances: chances.clone(), error: 1e-12 })
        };
        scale(matroid, &logs, rounds, &mut evaluate, &mut improve, control);
        improve(ln_bethe(matroid, units, &logs, chances), None);
    } else if Network::bytes(matroid) < MEMORY_BUDGET / 2.0 {
        let rounds = rounds_for(Network::inversion_work(matroid) * SECONDS_PER_WORK);
        let (mut network, mut room) = (Network::new(matroid), Room::new(matroid.rank));
        let mut evaluate = |ln_conductances: &[f64]| {
            let unit = ln_conductances.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            for (x, ln) in network.conductance.iter_mut().zip(ln_conductances) {
                *x = (ln - unit).exp();
            }
            let condition = network.refactor(RIDGE, &mut room, control)?.condition;
            let chance =
                |e: usize| network.conductance[e] * network.resistance(e, &mut room).max(0.0);
            // Entries of L at unit diagonal err by the ridge and a few roundings for each term.
            let error =
                condition * (RIDGE + 4.0 * f64::EPSILON * (matroid.rank + matroid.len()) as f64);
            let ln_determinant =
                network.ln_determinant + network.ln_volume + unit * matroid.rank as f64;
            let chances = (0..matroid.len()).map(chance).collect();
            let is_sound = error < 0.05 && ln_conductances.iter().all(|ln| ln - unit > -600.0);
            is_sound.then_some(Evaluation { ln_determinant, chances, error: 2.0 * error })
        };
        scale(matroid, &logs, rounds, &mut evaluate, &mut improve, control);
    }
    bounds
}

struct Evaluation {
    ln_determinant: f64,
    /// Each column's chance of being in a basis drawn with the conductances as weights.
    chances: Vec<f64>,
    /// What rounding may have done to the logarithm, and to the chances together.
    error: f64,
}

/// Makes each group's exponentials sum to 1, and returns the sum of the logarithms taken out.
pub(super) fn normalize(
    logs: &mut [f64],
    groups: impl Iterator<Item = u32> + Clone,
    count: usize,
) -> f64 {
    let (mut largest, mut sums) = (vec![f64::NEG_INFINITY; count], vec![0.0; count]);
    let groups = groups.map(|group| group as usize);
    groups.clone().zip(&*logs).for_each(|(g, &ln)| largest[g] = largest[g].max(ln));
    groups.clone().zip(&*logs).for_each(|(g, &ln)| sums[g] += (ln - largest[g]).exp());
    let totals: Vec<_> =
        largest.iter().zip(&sums).map(|(largest, sum)| largest + sum.ln()).collect();
    groups.zip(logs).for_each(|(g, ln)| *ln -= totals[g]);
    totals.iter().sum()
}

/// Sinkhorn's iteration with momentum on the colors' scales. Every iterate gives bounds.
fn scale(
    matroid: &Matroid,
    logs: &[f64],
    rounds: f64,
    evaluate: &mut dyn FnMut(&[f64]) -> Option<Evaluation>,
    improve: &mut dyn FnMut(Option<f64>, Option<f64>),
    control: &Control,
) {
    let (quotas, classes, ranks) = (&matroid.quotas, matroid.classes(), matroid.class_ranks());
    let stable = Stable::of(matroid, &ranks);
    let start = |class: &Vec<usize>| match matroid.is_tight() && !class.is_empty() {
        true => -ln_sum_exp(class.iter().map(|&e| logs[e])),
        false => 0.0,
    };
    let mut scales: Vec<_> = classes.iter().map(start).collect();
    let (mut velocity, mut last_drift) = (vec![0.0; scales.len()], f64::INFINITY);
    for _ in 0..rounds as usize {
        let conductances: Vec<_> =
            logs.iter().zip(&matroid.color).map(|(ln, &k)| ln + scales[k as usize]).collect();
        let Some(at) = evaluate(&conductances).filter(|_| !control.stopped()) else { return };
        let margin = at.error + 1e-9 * (1.0 + at.ln_determinant.abs());
        let mut sizes: Vec<f64> =
            classes.iter().map(|class| class.iter().map(|&e| at.chances[e]).sum()).collect();
        let most = |k: usize| quotas[k].max.min(ranks[k]) as f64;
        let least_monomial = |k: usize| (quotas[k].min as f64 * scales[k]).min(most(k) * scales[k]);
        improve(
            None,
            Some(at.ln_determinant - (0..scales.len()).map(least_monomial).sum::<f64>() + margin),
        );

        let ln_polynomial =
            stable.as_ref().map(|stable| at.ln_determinant + stable.add_slack(&scales, &mut sizes));
        let target = |k: usize| match stable {
            Some(_) => 1.0,
            // A scale away from 1 pays only while the quota binds.
            None => {
                (sizes[k] * (-scales[k]).exp()).clamp((quotas[k].min as f64).min(most(k)), most(k))
            }
        };
        let drift: f64 = (0..sizes.len()).map(|k| (sizes[k] - target(k)).abs()).sum();
        if let Some((stable, ln_polynomial)) = stable.as_ref().zip(ln_polynomial) {
            let ln_ratio = ln_polynomial - scales.iter().sum::<f64>();
            // Gurvits and Leake (2021): the capacity is at least this share of the ratio.
            let ln_share = sizes.len() as f64 * (-(drift + at.error) / 2.0).ln_1p();
            improve(
                Some(ln_ratio + ln_share + stable.ln_gurvits - margin),
                Some(ln_ratio + margin),
            );
        }
        if drift * (sizes.len() as f64) < 0.02 {
            return;
        }
        let momentum = if drift < 1.2 * last_drift { 0.6 } else { 0.0 };
        for (k, velocity) in velocity.iter_mut().enumerate().filter(|(k, _)| ranks[*k] > 0) {
            *velocity =
                momentum * *velocity + (target(k) / sizes[k].max(1e-300)).ln().clamp(-8.0, 8.0);
        }
        scales.iter_mut().zip(&velocity).for_each(|(scale, velocity)| *scale += velocity);
        last_drift = drift;
    }
}

/// With each color at most once, the count is the coefficient of the product of all variables in
/// the stable polynomial `det L(y) * (sum of the optional y)^slack / slack!`.
struct Stable {
    is_optional: Vec<bool>,
    slack: usize,
    /// The least ratio of that coefficient to the capacity (Gurvits, 2008).
    ln_gurvits: f64,
}

impl Stable {
    fn of(matroid: &Matroid, ranks: &[usize]) -> Option<Self> {
        let quotas = &matroid.quotas;
        if quotas.iter().any(|quota| quota.max != 1) {
            return None;
        }
        let is_optional: Vec<_> = quotas.iter().map(|quota| quota.min == 0).collect();
        let slack = quotas.len() - matroid.rank;
        let mut degrees: Vec<_> = ranks
            .iter()
            .zip(&is_optional)
            .map(|(rank, &is_optional)| rank + if is_optional { slack } else { 0 })
            .collect();
        degrees.sort_unstable_by(|a, b| b.cmp(a));
        let capped =
            (1..).zip(degrees).map(|(i, degree)| degree.min(i) as f64).filter(|&k| k > 1.0);
        Some(Self {
            is_optional,
            slack,
            ln_gurvits: capped.map(|k| (k - 1.0) * (-1.0 / k).ln_1p()).sum(),
        })
    }

    /// Adds the slack factor's part of each color's expected degree, and returns its logarithm.
    fn add_slack(&self, scales: &[f64], sizes: &mut [f64]) -> f64 {
        if self.slack == 0 {
            return 0.0;
        }
        let optional = || (0..scales.len()).filter(|&k| self.is_optional[k]);
        let ln_total = ln_sum_exp(optional().map(|k| scales[k]));
        optional().for_each(|k| sizes[k] += self.slack as f64 * (scales[k] - ln_total).exp());
        self.slack as f64 * ln_total - ln_factorial(self.slack)
    }
}

/// For any doubly stochastic `P`, a permanent is at least the product of `(a/P)^P (1-P)^(1-P)`
/// (Schrijver; Gurvits). Parallel edges taken apart only lower it.
fn ln_bethe(
    matroid: &Matroid,
    units: &[[u32; 2]],
    logs: &[f64],
    mut chances: Vec<f64>,
) -> Option<f64> {
    let n = matroid.rank;
    if chances.is_empty() || matroid.quotas.len() != n || !matroid.is_rainbow() {
        return None;
    }
    // The sums are nearly 1. They are made so by moving the excess along a tree of large entries.
    let ends = |e: usize| [units[e][0] as usize, n + matroid.color[e] as usize];
    let (mut excess, mut degree, mut incident) =
        (vec![-1.0; 2 * n], vec![0; 2 * n], vec![0; 2 * n]);
    let (mut by_size, mut forest): (Vec<_>, _) =
        ((0..units.len()).collect(), UnionFind::new(2 * n));
    by_size.sort_by(|&a, &b| chances[b].total_cmp(&chances[a]));
    for e in by_size {
        let is_in_tree = forest.join(ends(e).map(|end| end as u32));
        for end in ends(e) {
            excess[end] += chances[e];
            degree[end] += usize::from(is_in_tree);
            incident[end] ^= if is_in_tree { e } else { 0 };
        }
    }
    for mut leaf in 0..2 * n {
        while degree[leaf] == 1 {
            let e = incident[leaf];
            let other = ends(e)[0] ^ ends(e)[1] ^ leaf;
            let moved = std::mem::take(&mut excess[leaf]);
            chances[e] -= moved;
            excess[other] -= moved;
            (degree[leaf], degree[other], incident[other]) =
                (0, degree[other] - 1, incident[other] ^ e);
            leaf = other;
        }
    }
    let entropy = |p: f64| if p > 0.0 { -p * p.ln() } else { 0.0 };
    let is_stochastic =
        excess.iter().all(|x| x.abs() < 1e-9) && chances.iter().all(|p| (0.0..=1.0).contains(p));
    let sum: f64 =
        chances.iter().zip(logs).map(|(&p, ln)| p * ln + entropy(p) - entropy(1.0 - p)).sum();
    is_stochastic.then(|| sum - 1e-7 * (n as f64 + sum.abs()))
}
