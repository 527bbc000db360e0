//! The guide for permanents: belief propagation over the whole matrix, sixteen particles at a time.
//! It never forms a dense matrix.

use std::ops::Range;

use super::population::{Guide, PartialSolutions, Particle, Stuck, choice_floor, choose};
use crate::arith::LnProduct;
use crate::control::Control;
use crate::estimate::Stream;
use crate::kernel::Backend;
use crate::kernel::beliefs::{Block, PARTICLES, Pattern, Scratch, TINY};
use crate::matroid::{Balance, Bipartite, LnMatrix};

/// For one entry in one sweep of a block, on one core.
const SECONDS_PER_VISIT: f64 = 1e-8;

/// An entry's column in the matroid, with the logarithms of its true weight and of its scale.
struct Origin {
    column: u32,
    ln_weight: f64,
    ln_rescaling: f64,
}

pub(super) struct Matchings {
    pattern: Pattern,
    origins: Vec<Origin>,
    /// The logarithm of each row's rescaled odds of being left out.
    ln_skips: Vec<f64>,
    /// The share of the open rows that is decided between two sweeps.
    stride: f64,
    /// How many rows past those decided a sweep reaches within a stage.
    window: usize,
    start: Block,
}

impl Matchings {
    pub fn new(
        matrix: Bipartite,
        balance: &Balance,
        stride: f64,
        order: Option<&[usize]>,
        seconds: f64,
        control: &Control,
    ) -> Self {
        let matroid = matrix.matroid;
        let (classes, logs) = (matroid.classes(), matroid.ln_weights());
        let (scaled, skips) = scaled_entries(matrix, balance);
        let rows = order.map_or_else(|| (0..classes.len()).collect(), <[_]>::to_vec);
        let listed = || rows.iter().flat_map(|&k| &classes[k]).copied();
        let mut starts = vec![0];
        rows.iter().for_each(|&k| starts.push(starts[starts.len() - 1] + classes[k].len()));
        let in_range = |ln: f64| (ln.exp() as f32).clamp(TINY, 1.0);
        let pattern = Pattern {
            backend: Backend::best(),
            starts,
            entries: listed().map(|e| (matrix.column_of(e), in_range(scaled[e]))).collect(),
            skips: rows.iter().map(|&k| skips[k].map_or(0.0, in_range)).collect(),
            columns: matroid.rank,
            is_ordered: order.is_some(),
        };
        let (mut start, mut scratch) = (pattern.block(), Scratch::default());
        let sweeps = seconds / (SECONDS_PER_VISIT * matroid.len() as f64);
        for _ in (0..sweeps.clamp(3.0, 1000.0) as usize).take_while(|_| !control.stopped()) {
            pattern.sweep(&mut start, rows.len(), &mut scratch);
        }
        let window = order.map_or(rows.len(), |_| 2 * bandwidth(&pattern));
        let origin = |e: usize| Origin {
            column: e as u32,
            ln_weight: logs[e],
            ln_rescaling: scaled[e] - logs[e],
        };
        let ln_skips = rows.iter().map(|&k| skips[k].unwrap_or(0.0)).collect();
        Self { pattern, origins: listed().map(origin).collect(), ln_skips, stride, window, start }
    }
}

/// The mean distance between a column's first row and its last.
fn bandwidth(pattern: &Pattern) -> usize {
    let mut spans = vec![(usize::MAX, 0); pattern.columns];
    for row in 0..pattern.rows() {
        for &(column, _) in &pattern.entries[pattern.starts[row]..pattern.starts[row + 1]] {
            spans[column as usize] = (spans[column as usize].0.min(row), row);
        }
    }
    spans.iter().map(|(first, last)| last + 1 - first).sum::<usize>().div_ceil(spans.len())
}

/// The logarithms of the scaled entries, and of the optional rows' odds of being left out. All that
/// matter are then within the range of single precision.
fn scaled_entries(matrix: Bipartite, balance: &Balance) -> (Vec<f64>, Vec<Option<f64>>) {
    let entries = LnMatrix::of(matrix);
    let ln_columns = entries.ln_columns(&balance.ln_rows);
    let scaled = |e: usize| {
        let [row, column] = entries.places[e].map(|line| line as usize);
        entries.logs[e] + balance.ln_rows[row] + ln_columns[column]
    };
    let mut skips = vec![None; matrix.rows()];
    for e in matrix.matroid.len()..entries.logs.len() {
        skips[entries.places[e][0] as usize] = Some(scaled(e));
    }
    ((0..matrix.matroid.len()).map(scaled).collect(), skips)
}

impl Guide for Matchings {
    fn bytes_per_particle(&self) -> f64 {
        self.pattern.bytes_per_particle()
    }

    fn least_group(&self) -> u64 {
        PARTICLES as u64
    }

    fn partial_solutions(&self) -> Box<dyn PartialSolutions + '_> {
        let (blocks, scratch) = (Vec::new(), Scratch::default());
        let (offered, odds) = (Vec::new(), Vec::new());
        Box::new(Blocks { guide: self, blocks, scratch, offered, odds, visits: 0.0 })
    }
}

struct Blocks<'a> {
    guide: &'a Matchings,
    blocks: Vec<Block>,
    scratch: Scratch,
    offered: Vec<usize>,
    odds: Vec<f64>,
    visits: f64,
}

impl Blocks<'_> {
    /// Decides one row of one lane, and returns the probability of that decision.
    #[inline]
    fn decide(
        &mut self,
        [block, lane, row]: [usize; 3],
        particle: &mut Particle,
        rng: &mut Stream,
    ) -> Result<f64, Stuck> {
        let (Matchings { pattern, origins, .. }, block) = (self.guide, &mut self.blocks[block]);
        self.offered.clear();
        self.odds.clear();
        let skip = pattern.close_row(block, lane, row, |entry, odds| {
            self.offered.push(entry);
            self.odds.push(odds.into());
        });
        if skip > 0.0 {
            self.odds.push(skip.into());
        }
        self.visits += 4.0 + 0.7 * (pattern.starts[row + 1] - pattern.starts[row]) as f64;
        let (index, probability) = choose(&mut self.odds, choice_floor(origins.len()), rng)?;
        let taken = self.offered.get(index).copied();
        pattern.take(block, lane, taken);
        match taken.map(|entry| &origins[entry]) {
            Some(origin) => {
                particle.chosen.push(origin.column);
                particle.ln_weight += origin.ln_weight;
                particle.ln_rescaling += origin.ln_rescaling;
            }
            None => particle.ln_rescaling += self.guide.ln_skips[row],
        }
        Ok(probability)
    }
}

impl PartialSolutions for Blocks<'_> {
    fn steps(&self) -> usize {
        self.guide.pattern.rows()
    }

    fn looks_per_remainder(&self) -> usize {
        match self.guide.stride < 0.1 {
            true if self.guide.pattern.is_ordered => 12,
            true => 8,
            false => 3,
        }
    }

    fn reset(&mut self, size: usize) {
        let start = &self.guide.start;
        self.blocks.resize_with(size.div_ceil(PARTICLES), || start.clone());
        self.blocks.iter_mut().for_each(|block| block.reset(start));
    }

    fn advance(
        &mut self,
        particles: &mut [Particle],
        left: Range<usize>,
        rng: &mut Stream,
        control: &Control,
    ) {
        let pattern = &self.guide.pattern;
        for (block, particles) in particles.chunks_mut(PARTICLES).enumerate() {
            let (mut probabilities, mut unswept) = ([LnProduct::ONE; PARTICLES], 0.0);
            for open in left.clone().rev().take_while(|_| !control.stopped()) {
                let rows = pattern.next_rows(&self.blocks[block]);
                self.visits += 0.07 * pattern.rows() as f64;
                for (lane, row) in rows.into_iter().enumerate() {
                    let Some(particle) = particles.get_mut(lane).filter(|x| x.is_alive()) else {
                        // An idle lane keeps pace, so that sweeps can skip the rows behind.
                        pattern.close_row(&mut self.blocks[block], lane, row, |_, _| {});
                        continue;
                    };
                    match self.decide([block, lane, row], particle, rng) {
                        Ok(probability) => probabilities[lane].times(probability),
                        Err(stuck) => particle.ln_weight = stuck.ln_weight(),
                    }
                }
                unswept += 1.0;
                let reach = if open == left.start { open } else { open.min(self.guide.window) };
                if unswept >= self.guide.stride * reach as f64 || open == left.start {
                    let end = pattern.rows() - open + reach;
                    self.visits +=
                        pattern.sweep(&mut self.blocks[block], end, &mut self.scratch) as f64;
                    unswept = 0.0;
                }
            }
            let outlooks = pattern.ln_outlooks(&self.blocks[block]);
            self.visits += (pattern.entries.len() + pattern.rows()) as f64;
            for ((particle, probability), outlook) in
                particles.iter_mut().zip(probabilities).zip(outlooks)
            {
                particle.ln_weight -= probability.ln();
                particle.ln_outlook = outlook + particle.ln_rescaling;
            }
        }
    }

    fn copy(&mut self, from: usize, to: usize) {
        let (source, target) =
            match self.blocks.get_disjoint_mut([from / PARTICLES, to / PARTICLES]) {
                Ok([source, target]) => (Some(&*source), target),
                Err(_) => (None, &mut self.blocks[to / PARTICLES]),
            };
        target.copy_particle(&self.guide.pattern, source, from % PARTICLES, to % PARTICLES);
        self.visits += 0.04 * self.guide.bytes_per_particle();
    }

    fn take_seconds(&mut self) -> f64 {
        std::mem::take(&mut self.visits) * SECONDS_PER_VISIT
    }
}
