//! Dynamic programming along an order of low width.
//!
//! Partial solutions that agree on everything still open are one state. A permanent's state is the
//! set of open columns already used; a tree's is the partition of the open vertices and the counts
//! of the open colors.

mod rows;
mod states;
mod trees;
mod values;

use std::sync::Arc;

use super::integers::IntegerWeights;
use super::{Brief, Feasible, Job, MEMORY_BUDGET, Partial, Plan, Plans, WORTH_ROUNDING};
use crate::control::Control;
use crate::error::Result;
use crate::matroid::Matroid;
use states::{Key, States};
use values::{Doubles, Integers, NoValues, Values};

/// For one state of one step, and for each word of arithmetic in it.
const SECONDS_PER_STATE: f64 = 3e-8;
const SECONDS_PER_WORD: f64 = 2e-9;
/// A state's key and its share of the hash table.
const BYTES_PER_STATE: f64 = 24.0;

trait Step: Send + Sync {
    /// The columns that it may choose.
    fn columns(&self) -> &[usize];
    /// Calls `emit` with each next state and the index of the column chosen, if any.
    fn successors(&self, state: Key, emit: impl FnMut(Key, Option<usize>));
}

struct Sweep<S> {
    steps: Vec<S>,
    start: Key,
    /// A rough logarithm of the number of states after each step.
    ln_sizes: Vec<f64>,
}

pub(super) fn plans<'a>(matroid: &Matroid, brief: Brief) -> Plans<'a> {
    // Searching pays in proportion to the work that it can save, and not at all on hopeless input.
    let effort = |ln_cost: f64| match ln_cost.exp() * SECONDS_PER_STATE {
        seconds if seconds > 1e9 => 0.01f64.min(0.1 * brief.to_beat),
        seconds => (0.1 * seconds.min(brief.to_beat)).min(0.15),
    };
    let too_wide = "no order of low enough width was found";
    if matroid.is_permanent() {
        let sweep = rows::sweep(matroid, &effort, brief.control).ok_or(too_wide)?;
        return sweep.plans(matroid, brief);
    }
    let matroid = matroid.loosened();
    trees::sweep(&matroid, &effort, brief.control).ok_or(too_wide)?.plans(&matroid, brief)
}

impl<S: Step + 'static> Sweep<S> {
    /// Walks the steps, and returns the values of the last states. `watch` sees each step's
    /// number of states, and may end the walk.
    fn walk<V: Values>(
        &self,
        mut values: V,
        control: &Control,
        mut watch: impl FnMut(usize, usize) -> Feasible<()>,
    ) -> Feasible<V> {
        let (mut states, mut next) = (vec![self.start], States::default());
        for (number, step) in self.steps.iter().enumerate() {
            values.begin(step.columns())?;
            let room = (MEMORY_BUDGET / (BYTES_PER_STATE + 8.0 * values.words() as f64)) as usize;
            next.clear(states.len());
            for (block, keys) in states.chunks(1 << 12).enumerate() {
                for (source, &state) in (block << 12..).zip(keys) {
                    step.successors(state, |key, choice| {
                        values.add(next.number_of(key), source, choice)
                    });
                }
                if states.len() + next.keys.len() > room || control.stopped() {
                    return Err(format!(
                        "its states outgrew the budget of {} MB",
                        MEMORY_BUDGET / 1e6
                    ));
                }
            }
            std::mem::swap(&mut states, &mut next.keys);
            values.end();
            watch(number, states.len())?;
        }
        Ok(values)
    }

    /// The number of states after each step: counted while that is cheap, and from there on the
    /// rough sizes raised to the power that fits the counts.
    fn forecast(&self, budget: f64, control: &Control) -> Vec<f64> {
        let (mut sizes, mut spent) = (Vec::new(), 0.0);
        let _ = self.walk(NoValues, control, |_, size| {
            sizes.push(size as f64);
            spent += size as f64;
            if spent > budget { Err(String::new()) } else { Ok(()) }
        });
        let recent = sizes.len().saturating_sub(6)..sizes.len();
        let counted: f64 = sizes[recent.clone()].iter().map(|size| size.max(2.0).ln()).sum();
        let power = (counted / self.ln_sizes[recent].iter().sum::<f64>()).clamp(0.2, 1.3);
        for (step, ln_size) in self.steps.iter().zip(&self.ln_sizes).skip(sizes.len()) {
            let most = sizes.last().unwrap_or(&1.0) * (step.columns().len() + 1) as f64;
            sizes.push((power * ln_size).exp().min(most));
        }
        sizes
    }

    fn plans<'a>(self, matroid: &Matroid, brief: Brief) -> Plans<'a> {
        let seconds_of = |sizes: &[f64]| sizes.iter().sum::<f64>() * SECONDS_PER_STATE;
        let mut sizes = self.forecast(2e4, brief.control);
        let first_guess = seconds_of(&sizes);
        if first_guess < 1e3 * brief.to_beat.min(1e3) {
            let seconds = (0.1 * first_guess.min(brief.to_beat)).min(0.05);
            if seconds > 2e4 * SECONDS_PER_STATE {
                sizes = self.forecast(seconds / SECONDS_PER_STATE, brief.control);
            }
        }
        let integers = Arc::new(IntegerWeights::of(matroid));
        let sweep = Arc::new(self);
        let plan = |in_doubles: bool| {
            let (mut costs, mut peak) = (Vec::new(), 0f64);
            for (number, (step, size)) in sweep.steps.iter().zip(&sizes).enumerate() {
                let bits = integers.ln_bound * std::f64::consts::LOG2_E * number as f64
                    / sizes.len() as f64;
                let words = if in_doubles { 2.0 } else { 1.0 + (bits / 64.0).floor() };
                let longest =
                    step.columns().iter().map(|&e| integers.weights[e].as_sign_words().1.len());
                let factor = if in_doubles { 1 } else { longest.max().unwrap_or(1) };
                let branching = (step.columns().len() as f64 / 3.0).max(1.0);
                costs.push(
                    branching * (SECONDS_PER_STATE + SECONDS_PER_WORD * words * factor as f64),
                );
                peak = peak.max(2.0 * size * (BYTES_PER_STATE + 8.0 * words));
            }
            let seconds = costs.iter().zip(&sizes).map(|(cost, size)| cost * size).sum();
            let (sweep, integers) = (sweep.clone(), integers.clone());
            (Frontier { sweep, integers, in_doubles, costs, seconds }, peak)
        };
        let exact = plan(false);
        let rounded = (brief.may_round && exact.0.seconds > WORTH_ROUNDING).then(|| plan(true));
        let least = rounded.as_ref().map_or(exact.1, |rounded| rounded.1.min(exact.1));
        // A forecast can be high, so a plan is tried unless it is far over.
        let fitting =
            rounded.into_iter().chain([exact]).filter(|plan| plan.1 < 4.0 * MEMORY_BUDGET);
        let plans: Vec<_> = fitting.map(|plan| Box::new(plan.0) as Box<dyn Plan>).collect();
        if plans.is_empty() {
            let (needed, budget) = (least / 1e6, MEMORY_BUDGET / 1e6);
            return Err(format!(
                "its states would take {needed:.0e} MB, over the budget of {budget} MB"
            ));
        }
        Ok(plans)
    }
}

struct Frontier<S> {
    sweep: Arc<Sweep<S>>,
    integers: Arc<IntegerWeights>,
    in_doubles: bool,
    /// The seconds for each state of each step.
    costs: Vec<f64>,
    seconds: f64,
}

impl<S: Step + 'static> Plan for Frontier<S> {
    fn seconds(&self) -> f64 {
        self.seconds
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let mut spent = 0.0;
        let watch = |number: usize, size: usize| {
            let seconds = size as f64 * self.costs[number];
            if spent < self.seconds {
                job.control.advance(job.share * seconds.min(self.seconds - spent) / self.seconds);
            }
            spent += seconds;
            if spent > job.patience {
                Err("it had far more states than predicted".into())
            } else {
                Ok(())
            }
        };
        let (weights, unit) = (&self.integers.weights, &self.integers.unit);
        let total = match self.in_doubles {
            true => self.sweep.walk(Doubles::new(weights), job.control, watch).map(Doubles::total),
            false => {
                self.sweep.walk(Integers::new(weights), job.control, watch).map(Integers::total)
            }
        };
        job.control.check()?;
        Ok(total.map(|total| Partial::Value {
            middle: total.middle * unit,
            radius: total.radius * unit,
        }))
    }
}
