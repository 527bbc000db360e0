//! Seeds, batches, threads and stopping, for every estimator.
//!
//! A batch's random stream comes from its number, batches are tallied in order, and the stopping
//! rule looks only between rounds whose sizes come from operation counts. So the result does not
//! depend on the number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::statistics::{LEAST_EFFECTIVE_SIZE, is_thin};
use super::{Accuracy, Doubt, MEMORY_BUDGET, Profile, Purpose, Sampler, Summary, Tally, stream};
use crate::control::{Control, Slice};
use crate::kernel::LANES;
use crate::report::Checkpoint;

const BATCH_SECONDS: f64 = 2e-3;
/// Batches whose tallies wait in memory together.
const BATCHES_AT_ONCE: u64 = 256;
/// The first look comes after this many observations, and this much work if that is more.
const FIRST_OBSERVATIONS: f64 = 1.3 * LEAST_EFFECTIVE_SIZE;
const FIRST_SECONDS: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub accuracy: Accuracy,
    /// The samples of each factor, when that is fixed. Only then may `slice` be a part.
    pub samples: Option<u64>,
    pub slice: Slice,
    pub seed: u64,
    /// Whether the report gives the median sample.
    pub keeps_median: bool,
}

/// Does the numbered pieces of work on as many threads as memory allows. Returns the results in
/// order, up to the first piece that was stopped: later ones would be a sample of the quick ones.
pub(crate) fn in_order<W, T: Send>(
    numbers: Range<u64>,
    bytes_per_worker: f64,
    new_worker: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, u64) -> Option<T> + Sync,
) -> Vec<T> {
    let fitting = (MEMORY_BUDGET / bytes_per_worker).max(1.0) as usize;
    let workers = rayon::current_num_threads().min(fitting).min(numbers.clone().count());
    let next = AtomicU64::new(numbers.start);
    let each_worker = (0..workers).into_par_iter().flat_map_iter(|_| {
        let (mut worker, mut done) = (None, Vec::new());
        while let Some(number) = Some(next.fetch_add(1, Relaxed)).filter(|n| numbers.contains(n)) {
            let Some(result) = work(worker.get_or_insert_with(&new_worker), number) else { break };
            done.push((number, result));
        }
        done
    });
    let mut done: Vec<_> = each_worker.collect();
    done.sort_unstable_by_key(|piece| piece.0);
    let unbroken =
        done.into_iter().zip(numbers.clone()).take_while(|(piece, number)| piece.0 == *number);
    unbroken.map(|(piece, _)| piece.1).collect()
}

/// One factor's samples, cut into observations and batches.
struct Schedule {
    profile: Profile,
    per_batch: u64,
    /// With a fixed number of samples: that number, and the observations that share it evenly.
    fixed: Option<(u64, u64)>,
    next_batch: u64,
}

impl Schedule {
    fn new(profile: Profile, goal: Goal) -> Self {
        let group = goal.samples.map_or(profile.group, |n| {
            profile.group.min(n / (2.0 * FIRST_OBSERVATIONS) as u64).max(1)
        });
        let fitting = (BATCH_SECONDS / (profile.seconds_per_sample * group as f64)) as u64;
        let per_batch = match profile.group {
            1 => fitting.clamp(1, 1 << 14).next_multiple_of(LANES as u64),
            _ => fitting.clamp(1, 16),
        };
        let fixed = goal.samples.map(|n| (n, n.div_ceil(group)));
        Self { profile, per_batch, fixed, next_batch: 0 }
    }

    /// The batch's observations, as runs of `(samples in each, count)`.
    fn runs(&self, batch: u64) -> [(u64, u64); 2] {
        let Some((samples, observations)) = self.fixed else {
            return [(self.profile.group, self.per_batch), (0, 0)];
        };
        let (first, end) = (batch * self.per_batch, observations.min((batch + 1) * self.per_batch));
        let larger = (samples % observations).clamp(first, end) - first;
        [(samples / observations + 1, larger), (samples / observations, end - first - larger)]
    }

    fn batches_for(&self, samples: f64) -> u64 {
        (samples / (self.profile.group * self.per_batch) as f64).ceil() as u64
    }
}

/// Samples until the goal is met or the run is stopped. Returns each factor's tally, and the
/// running estimate.
pub(crate) fn drive(
    samplers: &[Box<dyn Sampler + '_>],
    goal: Goal,
    control: &Control,
) -> (Vec<Tally>, Vec<Checkpoint>) {
    let schedules = samplers.iter().map(|sampler| Schedule::new(sampler.profile(), goal)).collect();
    let tallies = vec![Tally::default(); samplers.len()];
    let mut run = Run { samplers, schedules, tallies, history: Vec::new(), goal, control };
    control.begin("sampling");
    match goal.samples {
        Some(_) => run.draw_fixed(),
        None => run.draw_until_converged(),
    }
    (run.tallies, run.history)
}

struct Run<'a> {
    samplers: &'a [Box<dyn Sampler + 'a>],
    schedules: Vec<Schedule>,
    tallies: Vec<Tally>,
    history: Vec<Checkpoint>,
    goal: Goal,
    control: &'a Control,
}

impl Run<'_> {
    fn draw_fixed(&mut self) {
        let ranges: Vec<_> = (self.schedules.iter_mut())
            .map(|schedule| {
                let observations = schedule.fixed.map_or(0, |fixed| fixed.1);
                let range = self.goal.slice.of(observations.div_ceil(schedule.per_batch));
                schedule.next_batch = range.start;
                range
            })
            .collect();
        let ends: Vec<_> = ranges.iter().map(|range| range.end).collect();
        let all = ranges.iter().map(|range| (range.end - range.start) as f64).sum::<f64>();
        self.draw(&ends, 1.0 / all);
    }

    fn draw_until_converged(&mut self) {
        let share = FIRST_SECONDS / self.schedules.len() as f64;
        let variances: Vec<_> =
            self.schedules.iter().map(|s| s.profile.expected_variance).collect();
        // The pilot's figure is independent of these samples, so leaning on it biases nothing.
        let mut wanted: Vec<_> = (self.allocate(&variances).into_iter().zip(&self.schedules))
            .map(|(samples, Schedule { profile, .. })| {
                let least = FIRST_OBSERVATIONS * profile.group as f64;
                (0.6 * samples).max(least).max((share / profile.seconds_per_sample).min(2e4))
            })
            .collect();
        let mut foreseen: f64 = wanted.iter().sum::<f64>() / 0.6;
        loop {
            let ends: Vec<_> =
                self.schedules.iter().zip(&wanted).map(|(s, &n)| s.batches_for(n)).collect();
            let per_batch = wanted.iter().sum::<f64>() / ends.iter().sum::<u64>() as f64;
            self.draw(&ends, per_batch / foreseen);
            let summary = Summary::of(&self.tallies, self.goal.accuracy);
            if matches!(summary.doubt, None | Some(Doubt::NotANumber)) || self.control.stopped() {
                return;
            }
            let variance =
                |tally: &Tally| tally.ln_largest.map_or(0.0, |_| tally.relative_error().0);
            let variances: Vec<_> =
                self.tallies.iter().map(|t| variance(t) * t.samples as f64).collect();
            let needed = self.allocate(&variances);
            let some_thin = self.tallies.iter().any(is_thin);
            for ((samples, tally), needed) in wanted.iter_mut().zip(&self.tallies).zip(&needed) {
                let growth = match summary.doubt {
                    _ if some_thin => 1.0 + 0.5 * f64::from(u8::from(is_thin(tally))),
                    Some(Doubt::HeavyTail(_)) => 1.3,
                    _ => 1.12,
                };
                let drawn = tally.samples as f64;
                *samples = (1.12 * needed).clamp(growth * drawn, 3.0 * drawn);
            }
            foreseen = needed.iter().zip(&wanted).map(|(needed, wanted)| needed.max(*wanted)).sum();
            self.control.set_fraction(summary.samples as f64 / foreseen);
        }
    }

    /// The samples of each factor that reach the accuracy at least cost (Neyman's allocation).
    fn allocate(&self, variances: &[f64]) -> Vec<f64> {
        let pairs =
            || variances.iter().zip(self.schedules.iter().map(|s| s.profile.seconds_per_sample));
        let scale = pairs().map(|(variance, cost)| (variance * cost).sqrt()).sum::<f64>()
            * self.goal.accuracy.samples_per_variance();
        pairs().map(|(variance, cost)| scale * (variance / cost).sqrt()).collect()
    }

    /// Draws each factor's batches up to its end. The factors advance together, so that a run that
    /// is stopped has samples of each.
    fn draw(&mut self, ends: &[u64], share: f64) {
        let mut at_once = if ends.len() > 1 { 2 } else { BATCHES_AT_ONCE };
        while !self.control.stopped()
            && self.schedules.iter().zip(ends).any(|(s, &end)| s.next_batch < end)
        {
            for (factor, &end) in ends.iter().enumerate() {
                let start = self.schedules[factor].next_batch;
                for tally in self.batches(factor, start..end.min(start + at_once), share) {
                    self.tallies[factor].absorb(&tally);
                    self.schedules[factor].next_batch += 1;
                    if factor + 1 == ends.len() {
                        self.record();
                    }
                }
            }
            at_once = BATCHES_AT_ONCE.min(2 * at_once);
        }
    }

    fn batches(&self, factor: usize, numbers: Range<u64>, share: f64) -> Vec<Tally> {
        let (sampler, schedule) = (&self.samplers[factor], &self.schedules[factor]);
        let new_worker = || (sampler.worker(), Vec::new());
        in_order(numbers, schedule.profile.bytes_per_worker, new_worker, |(worker, logs), batch| {
            let mut rng = stream(self.goal.seed, factor, Purpose::Estimate, batch);
            let mut tallies = Vec::new();
            for (group, count) in schedule.runs(batch).into_iter().filter(|run| run.1 > 0) {
                logs.resize(count as usize, 0.0);
                worker.observe(group as usize, logs, &mut rng, self.control)?;
                tallies.push(Tally::of(logs, group, self.goal.keeps_median));
            }
            self.control.advance(share);
            tallies.into_iter().reduce(|mut both, second| {
                both.absorb(&second);
                both
            })
        })
    }

    fn record(&mut self) {
        let samples: u64 = self.tallies.iter().map(|tally| tally.samples).sum();
        if self.history.last().is_none_or(|last| samples as f64 >= 1.2 * last.samples as f64) {
            let Summary { ln, interval, .. } = Summary::of(&self.tallies, self.goal.accuracy);
            self.history.extend(ln.map(|ln| Checkpoint { samples, ln, interval }));
        }
    }
}
