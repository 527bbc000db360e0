//! Dynamic programming along an order of low width.
//!
//! Partial solutions that agree on everything still open are one state. A permanent's state is the
//! set of open columns already used; a tree's is the partition of the open vertices and the counts
//! of the open colors.

mod diagram;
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
pub(crate) use diagram::Diagram;
use states::{Key, States};
use values::{Doubles, Integers, NoValues, Values};

/// For one state of one step, and for each word of arithmetic in it.
const SECONDS_PER_STATE: f64 = 4e-8;
const SECONDS_PER_WORD: f64 = 2e-9;
/// Beyond this many states the hash table misses the cache.
const CACHED_STATES: f64 = 3e5;
/// A state's key and its share of the hash table.
const BYTES_PER_STATE: f64 = 24.0;

trait Step: Send + Sync {
    /// The columns that it may choose.
    fn columns(&self) -> &[usize];
    /// Calls `emit` with each next state and the index of the column chosen, if any.
    fn successors(&self, state: Key, emit: impl FnMut(Key, Option<usize>));
}

fn seconds_per_state(step: &impl Step, states: f64) -> f64 {
    let branching = (step.columns().len() as f64 / 3.0).max(1.0);
    SECONDS_PER_STATE * branching * (1.0 + (states / CACHED_STATES).min(3.0))
}

struct Sweep<S> {
    steps: Vec<S>,
    start: Key,
    /// A rough logarithm of the number of states after each step.
    ln_sizes: Vec<f64>,
}

/// The seconds to spend on an order, from the logarithm of the best one's cost. Searching pays in
/// proportion to the work that it can save, and not at all on hopeless input.
fn effort(to_beat: f64) -> impl Fn(f64) -> f64 {
    move |ln_cost| match ln_cost.exp() * SECONDS_PER_STATE {
        seconds if seconds > 1e9 => 0.01f64.min(0.05 * to_beat),
        seconds => (0.05 * seconds.min(to_beat)).min(0.15),
    }
}

pub(super) fn plans<'a>(matroid: &Matroid, brief: Brief) -> Plans<'a> {
    let (effort, too_wide) = (effort(brief.to_beat), "no order of low enough width was found");
    if matroid.is_permanent() {
        let sweep = rows::sweep(matroid, &effort, brief.control).ok_or(too_wide)?;
        return sweep.plans(matroid, brief);
    }
    let matroid = matroid.loosened();
    trees::sweep(&matroid, &effort, brief.control).ok_or(too_wide)?.plans(&matroid, brief)
}

/// The diagram of a problem that has a solution, if it fits in memory and in about `seconds`.
pub(crate) fn diagram(matroid: &Matroid, seconds: f64, control: &Control) -> Option<Diagram> {
    let effort = effort(seconds);
    let diagram = match matroid.is_permanent() {
        true => rows::sweep(matroid, &effort, control)?.diagram(seconds, control),
        false => trees::sweep(&matroid.loosened(), &effort, control)?.diagram(seconds, control),
    };
    Some(diagram?.weighed(&matroid.ln_weights()))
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

    /// The number of states after each step: counted for about `seconds`, and from there on the
    /// rough sizes, corrected by how the last counts compared with them.
    fn forecast(&self, seconds: f64, control: &Control) -> Vec<f64> {
        /// States lag behind a growing width, and make up most of that later.
        const LASTING_SHARE: f64 = 0.35;
        let (mut sizes, mut spent) = (Vec::new(), 0.0);
        let _ = self.walk(NoValues, control, |number, size| {
            sizes.push(size as f64);
            // The next step is charged beforehand, since it may be the largest yet.
            spent += self
                .steps
                .get(number + 1)
                .map_or(0.0, |next| size as f64 * seconds_per_state(next, 0.0));
            if spent > seconds { Err(String::new()) } else { Ok(()) }
        });
        let recent = sizes.len().saturating_sub(4)..sizes.len();
        let ln_ratios = recent.clone().map(|i| sizes[i].max(1.0).ln() - self.ln_sizes[i]);
        let ln_ratio = ln_ratios.sum::<f64>() / recent.len().max(1) as f64;
        // The further the count has come, the more of what it found will last.
        let progress = sizes.len() as f64 / self.steps.len() as f64;
        let correction = ln_ratio * (LASTING_SHARE + 0.5 * progress);
        for (step, ln_size) in self.steps.iter().zip(&self.ln_sizes).skip(sizes.len()) {
            let most = sizes.last().unwrap_or(&1.0) * (step.columns().len() + 1) as f64;
            sizes.push((ln_size + correction).exp().min(most).max(1.0));
        }
        sizes
    }

    fn seconds(&self, sizes: &[f64]) -> f64 {
        self.steps.iter().zip(sizes).map(|(step, &size)| size * seconds_per_state(step, size)).sum()
    }

    /// A forecast whose own cost is small beside the work, or beside a quicker plan.
    fn sizes(&self, to_beat: f64, control: &Control) -> Vec<f64> {
        const GLANCE_SECONDS: f64 = 1e-3;
        let sizes = self.forecast(GLANCE_SECONDS, control);
        let guess = self.seconds(&sizes);
        let seconds = (0.1 * guess.min(to_beat)).min(0.05);
        match guess < 100.0 * to_beat.min(1e4) && seconds > GLANCE_SECONDS {
            true => self.forecast(seconds, control),
            false => sizes,
        }
    }

    fn diagram(&self, seconds: f64, control: &Control) -> Option<Diagram> {
        let sizes = self.sizes(seconds, control);
        if self.seconds(&sizes) > seconds || sizes.iter().sum::<f64>() > diagram::MAX_ARCS as f64 {
            return None;
        }
        self.walk(Diagram::default(), control, |_, _| Ok(())).ok()
    }

    fn plans<'a>(self, matroid: &Matroid, brief: Brief) -> Plans<'a> {
        let sizes = self.sizes(brief.to_beat, brief.control);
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
                let arithmetic = SECONDS_PER_WORD / SECONDS_PER_STATE * words * factor as f64;
                costs.push(
                    seconds_per_state(step, *size) + arithmetic * seconds_per_state(step, 0.0),
                );
                peak = peak.max(2.0 * size * (BYTES_PER_STATE + 8.0 * words));
            }
            let seconds = costs.iter().zip(&sizes).map(|(cost, size)| cost * size).sum();
            let sizes = sizes.clone();
            let (sweep, integers) = (sweep.clone(), integers.clone());
            (Frontier { sweep, integers, in_doubles, sizes, costs, seconds }, peak)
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
    /// The forecast number of states after each step, and the seconds for each.
    sizes: Vec<f64>,
    costs: Vec<f64>,
    seconds: f64,
}

impl<S: Step + 'static> Plan for Frontier<S> {
    fn seconds(&self) -> f64 {
        self.seconds
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let (mut spent, mut foreseen) = (0.0, 0.0);
        let watch = |number: usize, size: usize| {
            let planned = self.sizes[number] * self.costs[number];
            job.control.advance(job.share * planned / self.seconds);
            (spent, foreseen) = (spent + size as f64 * self.costs[number], foreseen + planned);
            // The rest is likely to outgrow its forecast as much as the part behind has.
            let rest = (self.seconds - foreseen) * spent / foreseen;
            if spent > job.patience || (spent > 0.02 * job.patience && rest > 2.0 * job.patience) {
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
