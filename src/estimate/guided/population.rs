//! Sequential Monte Carlo over any guide.
//!
//! A guide only proposes. A particle's weight is the true weight of its choices over the chance of
//! proposing them, and every choice that could lead to a solution has some chance. So a guide's
//! approximations and rounding errors change the variance and never the mean.

use std::ops::Range;

use rand::RngExt;

use crate::arith::ln_sum_exp;
use crate::control::Control;
use crate::estimate::Stream;

/// Resampling starts when the effective share of the population falls below this.
const RESAMPLE_BELOW: f64 = 0.8;

/// One thread's partial solutions, and what their guide knows about the rest.
pub(super) trait Swarm: Send {
    fn steps(&self) -> usize;
    /// A stage, after which outlooks are compared, takes the steps that are left over this number.
    fn looks_per_remainder(&self) -> usize;
    fn reset(&mut self, size: usize);
    /// Takes the live walkers from `left.end` steps to go down to `left.start`, and sets their outlooks.
    fn advance(
        &mut self,
        walkers: &mut [Walker],
        left: Range<usize>,
        rng: &mut Stream,
        control: &Control,
    );
    fn copy(&mut self, from: usize, to: usize);
    /// The seconds' worth of operations since the last call.
    fn take_seconds(&mut self) -> f64;
}

/// Picks in proportion to `odds`, with a floor of `floor` times their sum under each. Returns the
/// index and its probability, or `None` when there is nothing to pick.
#[inline]
pub(super) fn choose(odds: &mut [f64], floor: f64, rng: &mut Stream) -> Option<(usize, f64)> {
    let (last, mut sum) = (odds.len().checked_sub(1)?, 0.0);
    for x in odds.iter_mut() {
        *x = if (0.0..1e200).contains(x) { *x } else { 1e200 * f64::from(u8::from(*x > 0.0)) };
        sum += *x;
    }
    let (least, mut total) = (floor * sum + 1e-300, 0.0);
    for x in odds.iter_mut() {
        *x = if *x > least { *x } else { least };
        total += *x;
    }
    // Counting, where stopping early would be a branch that cannot be predicted.
    let (mut rest, mut index) = (total * rng.random::<f64>(), 0);
    for x in &odds[..last] {
        rest -= x;
        index += usize::from(rest >= 0.0);
    }
    Some((index, odds[index] / total))
}

/// The floor under each choice's probability. All floors together add at most 0.02 to the variance.
pub(super) fn choice_floor(columns: usize) -> f64 {
    0.02 / columns as f64
}

/// A finished particle.
#[derive(Clone, Default)]
pub(crate) struct Walker {
    pub chosen: Vec<u32>,
    /// Minus infinity after a dead end.
    pub ln_weight: f64,
    /// The first-generation particle that it descends from.
    pub(super) founder: usize,
    /// A guess at the logarithm of the weight of all completions, up to a common constant.
    pub(super) ln_outlook: f64,
    /// Guides rescale the weights. This is what that did to the choices so far, and so what an
    /// outlook in the guide's units lacks.
    pub(super) ln_rescaling: f64,
}

impl Walker {
    pub(super) fn is_alive(&self) -> bool {
        self.ln_weight > f64::NEG_INFINITY
    }
}

/// One thread's particles.
pub(crate) trait Population: Send {
    /// Runs `size` particles to the end. Their mean weight is an unbiased estimate.
    fn run(&mut self, size: usize, rng: &mut Stream, control: &Control) -> Option<&[Walker]>;
    fn take_seconds(&mut self) -> f64;
}

pub(crate) fn ln_mean_weight(walkers: &[Walker]) -> f64 {
    ln_sum_exp(walkers.iter().map(|walker| walker.ln_weight)) - (walkers.len() as f64).ln()
}

/// A guide with its type erased.
pub(super) trait Strategy: Send + Sync {
    fn bytes_per_particle(&self) -> f64;
    /// Populations should be multiples of this.
    fn least_group(&self) -> u64;
    fn population(&self) -> Box<dyn Population + '_>;
}

pub(super) struct Particles<S> {
    swarm: S,
    walkers: Vec<Walker>,
    shares: Vec<f64>,
    offspring: Vec<usize>,
}

impl<S: Swarm> Population for Particles<S> {
    fn run(&mut self, size: usize, rng: &mut Stream, control: &Control) -> Option<&[Walker]> {
        self.swarm.reset(size);
        self.walkers.resize_with(size, Walker::default);
        for (founder, walker) in self.walkers.iter_mut().enumerate() {
            walker.chosen.clear();
            (walker.ln_weight, walker.ln_rescaling, walker.founder) = (0.0, 0.0, founder);
        }
        let mut left = self.swarm.steps();
        while left > 0 {
            // Weights spread fastest near the end.
            let stage = (left / self.swarm.looks_per_remainder()).max(3).min(left);
            self.swarm.advance(&mut self.walkers, left - stage..left, rng, control);
            left -= stage;
            if control.stopped() {
                return None;
            }
            if left > 0 {
                self.resample(rng);
            }
        }
        Some(&self.walkers)
    }

    fn take_seconds(&mut self) -> f64 {
        self.swarm.take_seconds()
    }
}

impl<S: Swarm> Particles<S> {
    pub fn boxed<'a>(swarm: S) -> Box<dyn Population + 'a>
    where
        S: 'a,
    {
        Box::new(Self { swarm, walkers: Vec::new(), shares: Vec::new(), offspring: Vec::new() })
    }

    /// Systematic resampling by weight times outlook, which keeps the expected total of weight
    /// times any function of the state.
    fn resample(&mut self, rng: &mut Stream) {
        let size = self.walkers.len();
        if self.walkers.iter().any(|walker| walker.is_alive() && !walker.ln_outlook.is_finite()) {
            return;
        }
        let promise =
            |x: &Walker| if x.is_alive() { x.ln_weight + x.ln_outlook } else { x.ln_weight };
        let ln_best = self.walkers.iter().map(promise).fold(f64::NEG_INFINITY, f64::max);
        self.shares.clear();
        self.shares.extend(self.walkers.iter().map(|walker| (promise(walker) - ln_best).exp()));
        let mean = self.shares.iter().sum::<f64>() / size as f64;
        let mean_square = self.shares.iter().map(|share| share * share).sum::<f64>() / size as f64;
        if !ln_best.is_finite() || mean * mean > RESAMPLE_BELOW * mean_square {
            return;
        }
        let (mut reach, mut placed) = (rng.random::<f64>(), 0);
        let last_alive = self.walkers.iter().rposition(Walker::is_alive);
        self.offspring.clear();
        for (i, share) in self.shares.iter().enumerate() {
            reach += share / mean;
            let upto = if Some(i) >= last_alive { size } else { (reach as usize).min(size) };
            self.offspring.push(upto - std::mem::replace(&mut placed, upto));
        }
        let mut vacancies = (0..size).filter(|&i| self.offspring[i] == 0);
        for parent in (0..size).filter(|&i| self.offspring[i] > 0) {
            self.walkers[parent].ln_weight = ln_best + mean.ln() - self.walkers[parent].ln_outlook;
            for child in vacancies.by_ref().take(self.offspring[parent] - 1) {
                self.swarm.copy(parent, child);
                let [from, to] =
                    self.walkers.get_disjoint_mut([parent, child]).expect("a parent is no vacancy");
                to.chosen.clone_from(&from.chosen);
                (to.ln_weight, to.ln_rescaling, to.founder) =
                    (from.ln_weight, from.ln_rescaling, from.founder);
            }
        }
    }
}
