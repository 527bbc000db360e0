//! Sequential Monte Carlo over any guide.
//!
//! A guide only proposes. A particle's weight is the true weight of its choices over the chance of
//! proposing them, and every choice that could lead to a solution has some chance. So a guide's
//! approximations and rounding errors change the variance and never the mean.

use rand::RngExt;

use crate::arith::ln_sum_exp;
use crate::control::Control;
use crate::estimate::Stream;

/// Resampling starts when the effective share of the population falls below this.
const RESAMPLE_BELOW: f64 = 0.7;

/// A partial solution and what its guide knows about the rest.
pub(super) trait Guide: Send + Sync {
    type State: Send;
    type Room: Send;

    fn steps(&self) -> usize;
    fn bytes_per_state(&self) -> f64;
    fn new_state(&self) -> Self::State;
    fn new_room(&self) -> Self::Room;
    fn start(&self) -> &Self::State;
    fn copy(&self, from: &Self::State, to: &mut Self::State);
    /// Makes one decision, adding what it takes to `chosen`, and returns the logarithm of the
    /// factor in the weight; `None` at a dead end.
    fn step(
        &self,
        state: &mut Self::State,
        chosen: &mut Vec<u32>,
        room: &mut Self::Room,
        rng: &mut Stream,
        control: &Control,
    ) -> Option<f64>;
    /// A guess at the logarithm of the weight of all completions, up to a common constant.
    fn ln_outlook(&self, state: &mut Self::State, room: &mut Self::Room, control: &Control) -> f64;
    /// The seconds' worth of operations since the last call.
    fn take_seconds(&self, room: &mut Self::Room) -> f64;
}

/// Picks in proportion to `odds`, with a floor of `floor` times their sum under each. Returns the
/// index and its probability.
pub(super) fn choose(odds: &mut [f64], floor: f64, rng: &mut Stream) -> (usize, f64) {
    odds.iter_mut().for_each(|x| *x = if *x >= 0.0 { x.min(1e200) } else { 0.0 });
    let least = (floor * odds.iter().sum::<f64>()).max(1e-300);
    odds.iter_mut().for_each(|x| *x = x.max(least));
    let total: f64 = odds.iter().sum();
    let mut rest = total * rng.random::<f64>();
    let passed = odds[..odds.len() - 1].iter().take_while(|&&x| {
        rest -= x;
        rest >= 0.0
    });
    let index = passed.count();
    (index, odds[index] / total)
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
    ln_outlook: f64,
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
    fn population(&self) -> Box<dyn Population + '_>;
}

impl<G: Guide> Strategy for G {
    fn bytes_per_particle(&self) -> f64 {
        self.bytes_per_state()
    }

    fn population(&self) -> Box<dyn Population + '_> {
        let (states, walkers, offspring) = (Vec::new(), Vec::new(), Vec::new());
        Box::new(Particles {
            guide: self,
            room: self.new_room(),
            states,
            walkers,
            offspring,
            copies: 0,
        })
    }
}

struct Particles<'a, G: Guide> {
    guide: &'a G,
    room: G::Room,
    states: Vec<G::State>,
    walkers: Vec<Walker>,
    offspring: Vec<usize>,
    copies: usize,
}

impl<G: Guide> Population for Particles<'_, G> {
    fn run(&mut self, size: usize, rng: &mut Stream, control: &Control) -> Option<&[Walker]> {
        let guide = self.guide;
        self.states.resize_with(size, || guide.new_state());
        self.walkers.resize_with(size, Walker::default);
        for (founder, (walker, state)) in self.walkers.iter_mut().zip(&mut self.states).enumerate()
        {
            walker.chosen.clear();
            (walker.ln_weight, walker.founder) = (0.0, founder);
            guide.copy(guide.start(), state);
        }
        self.copies += size;
        let mut left = guide.steps();
        while left > 0 {
            // Weights spread fastest near the end, where an outlook is also cheapest.
            let stage = (left / 8).max(3).min(left);
            left -= stage;
            for (walker, state) in self.walkers.iter_mut().zip(&mut self.states) {
                for _ in 0..stage {
                    if walker.ln_weight == f64::NEG_INFINITY || control.stopped() {
                        break;
                    }
                    let factor =
                        guide.step(state, &mut walker.chosen, &mut self.room, rng, control);
                    walker.ln_weight += factor.unwrap_or(f64::NEG_INFINITY);
                }
                if left > 0 && walker.ln_weight > f64::NEG_INFINITY && !control.stopped() {
                    walker.ln_outlook = guide.ln_outlook(state, &mut self.room, control);
                }
            }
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
        let copying =
            std::mem::take(&mut self.copies) as f64 * self.guide.bytes_per_state() * 5e-11;
        copying + self.guide.take_seconds(&mut self.room)
    }
}

impl<G: Guide> Particles<'_, G> {
    /// Systematic resampling by weight times outlook, which keeps the expected total of weight
    /// times any function of the state.
    fn resample(&mut self, rng: &mut Stream) {
        let size = self.walkers.len();
        let is_alive = |walker: &Walker| walker.ln_weight > f64::NEG_INFINITY;
        if self.walkers.iter().any(|walker| is_alive(walker) && !walker.ln_outlook.is_finite()) {
            return;
        }
        let promise = |walker: &Walker| {
            if is_alive(walker) { walker.ln_weight + walker.ln_outlook } else { walker.ln_weight }
        };
        let ln_total = ln_sum_exp(self.walkers.iter().map(promise));
        let share = |walker: &Walker| (promise(walker) - ln_total).exp();
        let concentration: f64 = self.walkers.iter().map(|walker| share(walker).powi(2)).sum();
        if !ln_total.is_finite() || concentration * size as f64 * RESAMPLE_BELOW < 1.0 {
            return;
        }
        let (mut reach, mut placed) = (rng.random::<f64>(), 0);
        let last_alive = self.walkers.iter().rposition(is_alive);
        self.offspring.clear();
        for (i, walker) in self.walkers.iter().enumerate() {
            reach += share(walker) * size as f64;
            let upto = if Some(i) >= last_alive { size } else { (reach as usize).min(size) };
            self.offspring.push(upto - std::mem::replace(&mut placed, upto));
        }
        let ln_mean = ln_total - (size as f64).ln();
        let mut vacancies = (0..size).filter(|&i| self.offspring[i] == 0);
        for parent in (0..size).filter(|&i| self.offspring[i] > 0) {
            self.walkers[parent].ln_weight = ln_mean - self.walkers[parent].ln_outlook;
            for child in vacancies.by_ref().take(self.offspring[parent] - 1) {
                const DISTINCT: &str = "a parent is no vacancy";
                let [from, to] = self.states.get_disjoint_mut([parent, child]).expect(DISTINCT);
                self.guide.copy(from, to);
                let [from, to] = self.walkers.get_disjoint_mut([parent, child]).expect(DISTINCT);
                to.chosen.clone_from(&from.chosen);
                (to.ln_weight, to.founder) = (from.ln_weight, from.founder);
                self.copies += 1;
            }
        }
    }
}
