//! Guides that move one particle at a time.

use std::ops::Range;

use super::population::{Particles, Population, Strategy, Swarm, Walker};
use crate::control::Control;
use crate::estimate::Stream;

const SECONDS_PER_BYTE_COPIED: f64 = 1e-10;

/// A partial solution and what its guide knows about the rest.
pub(super) trait Guide: Send + Sync {
    type State: Send;
    type Room: Send;

    fn steps(&self) -> usize;
    /// See [`Swarm::looks_per_remainder`].
    fn looks_per_remainder(&self) -> usize;
    /// For each column, the logarithm of its weight as the guide sees it over the true one.
    fn ln_rescalings(&self) -> &[f64];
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

impl<G: Guide> Strategy for G {
    fn bytes_per_particle(&self) -> f64 {
        self.bytes_per_state()
    }

    fn least_group(&self) -> u64 {
        super::LEAST_GROUP
    }

    fn population(&self) -> Box<dyn Population + '_> {
        Particles::boxed(States {
            guide: self,
            room: self.new_room(),
            states: Vec::new(),
            copies: 0,
        })
    }
}

struct States<'a, G: Guide> {
    guide: &'a G,
    room: G::Room,
    states: Vec<G::State>,
    copies: usize,
}

impl<G: Guide> Swarm for States<'_, G> {
    fn steps(&self) -> usize {
        self.guide.steps()
    }

    fn looks_per_remainder(&self) -> usize {
        self.guide.looks_per_remainder()
    }

    fn reset(&mut self, size: usize) {
        let guide = self.guide;
        self.states.resize_with(size, || guide.new_state());
        self.states.iter_mut().for_each(|state| guide.copy(guide.start(), state));
        self.copies += size;
    }

    fn advance(
        &mut self,
        walkers: &mut [Walker],
        left: Range<usize>,
        rng: &mut Stream,
        control: &Control,
    ) {
        let (guide, room) = (self.guide, &mut self.room);
        for (walker, state) in walkers.iter_mut().zip(&mut self.states) {
            let earlier = walker.chosen.len();
            for _ in left.clone() {
                if !walker.is_alive() || control.stopped() {
                    break;
                }
                let factor = guide.step(state, &mut walker.chosen, room, rng, control);
                walker.ln_weight += factor.unwrap_or(f64::NEG_INFINITY);
            }
            if left.start > 0 && walker.is_alive() && !control.stopped() {
                let chosen = walker.chosen[earlier..].iter();
                walker.ln_rescaling +=
                    chosen.map(|&e| guide.ln_rescalings()[e as usize]).sum::<f64>();
                walker.ln_outlook = guide.ln_outlook(state, room, control) + walker.ln_rescaling;
            }
        }
    }

    fn copy(&mut self, from: usize, to: usize) {
        let [from, to] = self.states.get_disjoint_mut([from, to]).expect("two particles");
        self.guide.copy(from, to);
        self.copies += 1;
    }

    fn take_seconds(&mut self) -> f64 {
        let copied = std::mem::take(&mut self.copies) as f64 * self.guide.bytes_per_state();
        copied * SECONDS_PER_BYTE_COPIED + self.guide.take_seconds(&mut self.room)
    }
}
