//! Picks the strategy that reaches the accuracy soonest, by short runs whose samples are discarded.
//!
//! A few populations cannot show their variance by their spread, but each shows it by its
//! genealogy: the fewer founders that its final weight descends from, the higher the variance.

use super::determinantal::Determinantal;
use super::matchings::Matchings;
use super::messages::Messages;
use super::population::{Strategy, Walker, ln_mean_weight};
use super::{Guided, LEAST_GROUP, Tuning};
use crate::control::Control;
use crate::estimate::network::{Network, SECONDS_PER_WORK};
use crate::estimate::{MEMORY_BUDGET, Profile, Purpose, Tally, in_order, stream};
use crate::matroid::Matroid;

/// The share of the best predicted time that the pilot may spend.
const PILOT_SHARE: f64 = 0.1;
/// Too little for anyone to notice.
const LEAST_SECONDS: f64 = 0.04;
/// A run has about this many populations at least, whatever its variance.
const LEAST_POPULATIONS: f64 = 75.0;
/// A short run misses more of a high variance than of a low one, by about this power of it.
const TAIL_RISK: f64 = 0.35;
const FIRST_GROUP: u64 = 12;
const MAX_GROUP: u64 = 1024;

#[derive(Clone, Copy, Debug)]
enum Recipe {
    /// The share of the open rows that is decided between two sweeps of the messages.
    Matchings(f64),
    /// The factor by which totals may drift before messages are refreshed.
    Messages(f64),
    Determinantal {
        rescales: bool,
    },
}

/// Each is the best on the family beside it. The second field says whether it follows a sweep of
/// low width where there is one; otherwise the most certain color goes next.
const RECIPES: [(Recipe, bool); 7] = [
    (Recipe::Matchings(0.4), false),                   // dense matrices
    (Recipe::Matchings(0.025), true),                  // sparse
    (Recipe::Matchings(0.006), true),                  // board
    (Recipe::Messages(8.0), true),                     // round-robin, local, rooted-random
    (Recipe::Messages(1.5), false),                    // regular
    (Recipe::Determinantal { rescales: false }, true), // rooted-grid
    (Recipe::Determinantal { rescales: true }, false), // grid
];

struct Contender {
    strategy: Box<dyn Strategy>,
    /// Of the populations' estimates.
    tally: Tally,
    /// The sum over populations of the variance that their genealogy shows, times their size.
    variance_sum: f64,
    seconds: f64,
}

impl Contender {
    fn variance(&self) -> f64 {
        self.variance_sum / self.tally.samples as f64
    }

    fn seconds_per_sample(&self) -> f64 {
        self.seconds / self.tally.samples as f64
    }

    fn largest_group(&self) -> u64 {
        let fitting = MEMORY_BUDGET / 3.0 / self.strategy.bytes_per_particle();
        (fitting as u64).min(MAX_GROUP)
    }

    /// The nearest population that fills the guide's lanes and fits in memory.
    fn group(&self, wanted: u64) -> u64 {
        let least = self.strategy.least_group();
        ((wanted.min(self.largest_group()) + least / 2) / least).max(1) * least
    }
}

/// The relative variance of one sample, from the chance that two draws share a founder.
fn genealogical_variance(walkers: &[Walker]) -> f64 {
    let (size, ln_mean) = (walkers.len() as f64, ln_mean_weight(walkers));
    let mut shares = vec![0.0; walkers.len()];
    walkers
        .iter()
        .for_each(|walker| shares[walker.founder] += (walker.ln_weight - ln_mean).exp() / size);
    let kinship: f64 =
        if ln_mean.is_finite() { shares.iter().map(|share| share * share).sum() } else { 1.0 };
    size * ((1.0 - 1.0 / size) / (1.0 - kinship).max(0.05)).ln().max(0.0)
}

struct Pilot<'a> {
    matroid: &'a Matroid,
    tuning: Tuning,
    control: &'a Control,
    contenders: Vec<Contender>,
    /// Seconds' worth of operations on one core, as are all times here.
    spent: f64,
    populations: u64,
}

pub(super) fn choose(matroid: &Matroid, tuning: Tuning, control: &Control) -> Option<Guided> {
    let mut pilot =
        Pilot { matroid, tuning, control, contenders: Vec::new(), spent: 0.0, populations: 0 };
    // A sweep is of use only where it is narrow, as on a lattice.
    let (narrow, effort) =
        (20.0 + 0.3 * matroid.rank as f64, (2e-6 * matroid.len() as f64).min(0.02));
    let sweep = matroid.sweep_of_colors(narrow.min(1000.0), effort, control);
    for (recipe, is_swept) in RECIPES {
        if let Some(strategy) = pilot.build(recipe, sweep.as_deref().filter(|_| is_swept)) {
            pilot.contenders.push(Contender {
                strategy,
                tally: Tally::default(),
                variance_sum: 0.0,
                seconds: 0.0,
            });
            pilot.try_out(pilot.contenders.len() - 1, FIRST_GROUP)?;
        }
    }
    pilot.look_for_tails()?;
    pilot.narrow_down()?;
    let winner = pilot.contenders.swap_remove(pilot.ranking().first()?.1);
    // Enough particles for a population's estimate to be nearly normal, in enough populations.
    let wanted = (10.0 * winner.variance())
        .min(winner.variance() * tuning.accuracy.samples_per_variance() / LEAST_POPULATIONS);
    let affordable = tuning.seconds / 50.0 / winner.seconds_per_sample();
    let group = winner.group(wanted.min(affordable) as u64);
    let profile = Profile {
        group,
        seconds_per_sample: winner.seconds_per_sample(),
        bytes_per_worker: group as f64 * winner.strategy.bytes_per_particle(),
        expected_variance: winner.variance(),
    };
    Some(Guided { strategy: winner.strategy, profile })
}

impl Pilot<'_> {
    /// Each contender's predicted time to the accuracy, with its index, best first.
    fn ranking(&self) -> Vec<(f64, usize)> {
        // A guide that overlooks part of the solutions looks steady but comes out low. The others'
        // estimates show that, less their own uncertainty.
        let doubt = |c: &Contender| 3.0 * ((c.variance() + 1.0) / c.tally.samples as f64).sqrt();
        let ln_mean = |c: &Contender| c.tally.ln_mean().unwrap_or(f64::NEG_INFINITY);
        let ln_floor =
            self.contenders.iter().map(|c| ln_mean(c) - doubt(c)).fold(f64::NEG_INFINITY, f64::max);
        let time = |c: &Contender| {
            let shortfall = (ln_floor - ln_mean(c) - doubt(c)).clamp(0.0, 30.0);
            let missed =
                if shortfall > 0.0 { c.tally.samples as f64 * shortfall.exp() } else { 0.0 };
            let likely = c.variance() * (1.0 + c.variance()).powf(TAIL_RISK);
            let samples = (likely + missed) * self.tuning.accuracy.samples_per_variance();
            (samples + LEAST_POPULATIONS * c.strategy.least_group() as f64) * c.seconds_per_sample()
        };
        let mut ranking: Vec<_> = self.contenders.iter().map(time).zip(0..).collect();
        ranking.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranking
    }

    /// What the pilot may spend however quick the run looks.
    fn least_budget(&self) -> f64 {
        let cheapest =
            self.contenders.iter().map(Contender::seconds_per_sample).fold(1.0, f64::min);
        let fixed_run =
            self.tuning.samples.map_or(f64::INFINITY, |samples| samples as f64 * cheapest);
        (1e-3 * self.tuning.seconds).min(LEAST_SECONDS).min(fixed_run)
    }

    /// What the pilot may still spend.
    fn allowance(&self) -> f64 {
        let run = self.ranking().first().map_or(f64::INFINITY, |&(seconds, best)| {
            match self.tuning.samples {
                Some(samples) => samples as f64 * self.contenders[best].seconds_per_sample(),
                None => seconds,
            }
        });
        (PILOT_SHARE * run.min(2.0 * self.tuning.seconds)).max(self.least_budget()) - self.spent
    }

    /// The guide, unless it does not apply or is too dear to try.
    fn build(&mut self, recipe: Recipe, sweep: Option<&[usize]>) -> Option<Box<dyn Strategy>> {
        let (matroid, control) = (self.matroid, self.control);
        // Trying one more guide is worth more than knowing the others better.
        let is_worth = |seconds: f64| {
            self.contenders.is_empty() || seconds < 2.0 * self.allowance() + self.spent
        };
        let (trial, most) = (2.0 * FIRST_GROUP as f64, 0.1 * self.tuning.seconds);
        match recipe {
            Recipe::Matchings(stride) => {
                let units = matroid.units().filter(|_| matroid.is_rainbow())?;
                let sweeps = (1.0 + (matroid.rank as f64 * stride).ln_1p()) / stride;
                let sample = 1e-9 * (sweeps + 10.0) * units.len() as f64;
                let setup = (30.0 * sample).max(1e-3).min(most);
                let build = || Matchings::new(matroid, units, stride, sweep, setup, control);
                is_worth(trial * sample).then(|| Box::new(build()) as _)
            }
            Recipe::Messages(drift) => {
                let ends =
                    matroid.edges().filter(|_| matroid.is_rainbow() && !matroid.is_permanent())?;
                let sample = 5e-7 / (drift - 1.0).min(4.0) * ends.len() as f64;
                let setup = (2e-6 * ends.len() as f64).max(1e-3).min(most);
                let build = || Messages::new(matroid, ends, drift, sweep, setup, control);
                is_worth(trial * sample).then(|| Box::new(build()) as _)
            }
            Recipe::Determinantal { rescales } => {
                let inversion = Network::inversion_work(matroid) * SECONDS_PER_WORK;
                let fits = Network::bytes(matroid) * (LEAST_GROUP + 2) as f64 <= MEMORY_BUDGET;
                let setup = (20.0 * inversion).max(5e-3).min(most);
                // Each column is contracted or deleted by one update.
                let sample = inversion * (1.0 + matroid.len() as f64 / matroid.rank as f64) / 2.0;
                if matroid.is_permanent() || !fits || !is_worth(20.0 * inversion + trial * sample) {
                    return None;
                }
                self.spent += 20.0 * inversion;
                let loose = matroid.loosened();
                // The sweep numbers the colors as they were, so it needs them unmerged.
                let matroid = if sweep.is_some() { matroid } else { &loose };
                Some(Box::new(Determinantal::new(matroid, rescales, sweep, setup, control)?))
            }
        }
    }

    /// Runs two populations of a contender.
    fn try_out(&mut self, index: usize, group: u64) -> Option<()> {
        let (contender, tuning) = (&mut self.contenders[index], self.tuning);
        let (group, numbers) = (contender.group(group), self.populations..self.populations + 2);
        self.populations = numbers.end;
        let bytes = group as f64 * contender.strategy.bytes_per_particle();
        let results = in_order(
            numbers,
            bytes,
            || contender.strategy.population(),
            |population, number| {
                let mut rng = stream(tuning.seed, tuning.number, Purpose::Pilot, number);
                let walkers = population.run(group as usize, &mut rng, self.control)?;
                Some((
                    ln_mean_weight(walkers),
                    genealogical_variance(walkers),
                    population.take_seconds(),
                ))
            },
        );
        for (ln_mean, variance, seconds) in &results {
            contender.tally.absorb(&Tally::of(&[*ln_mean], group, false));
            contender.variance_sum += variance * group as f64;
            contender.seconds += seconds;
            self.spent += seconds;
        }
        (results.len() == 2).then_some(())
    }

    /// Spends the least budget evenly. On small input that is thousands of samples, which find the
    /// rare heavy ones that a poor guide hides.
    fn look_for_tails(&mut self) -> Option<()> {
        let share = self.least_budget() / self.contenders.len() as f64;
        for index in 0..self.contenders.len() {
            while self.contenders[index].seconds < share / 2.0 {
                self.try_out(index, self.contenders[index].tally.samples / 2)?;
            }
        }
        Some(())
    }

    /// Gives more samples to whichever of the close contenders is least well known.
    fn narrow_down(&mut self) -> Option<()> {
        loop {
            let ranking = self.ranking();
            // The relative error of a variance is about sqrt(variance / samples).
            let blur = |i: usize| {
                let contender = &self.contenders[i];
                (3.0 * (contender.variance() + 1.0) / contender.tally.samples as f64).sqrt()
            };
            let &(least, best) = ranking.first()?;
            let rivals = ranking[1..]
                .iter()
                .filter(|&&(time, i)| (time / least).ln() < blur(i) + blur(best));
            let rivals: Vec<_> = rivals.map(|rival| rival.1).collect();
            let cheapness = |i: usize| blur(i) / self.contenders[i].seconds.sqrt();
            let next = rivals
                .iter()
                .copied()
                .chain([best])
                .max_by(|&a, &b| cheapness(a).total_cmp(&cheapness(b)))?;
            let contender = &self.contenders[next];
            let group = contender.group(contender.tally.samples / 2);
            let is_settled = rivals.is_empty() && blur(best) < 0.4 || blur(next) < 0.2;
            if is_settled || 2.0 * group as f64 * contender.seconds_per_sample() > self.allowance()
            {
                return Some(());
            }
            self.try_out(next, group)?;
        }
    }
}
