//! Belief propagation on a bipartite matching, with a different partial matching in each lane.
//!
//! Row `k` tells column `v` the odds `m = w / (the other columns' replies)`, and the column replies
//! `w / (the other rows' messages)`. Beliefs only guide a sampler, so single precision will do.

use super::lanes::{Backend, Simd, from_fn, with_simd};

pub(crate) const PARTICLES: usize = 16;
/// The share of a message that is heard back. Without it, beliefs on a weighted cycle run to
/// certainty, and the solutions that they exclude would hardly ever be proposed.
pub(crate) const SOFTNESS: f64 = 0.015;
const UNHEARD: f32 = 1.0 - SOFTNESS as f32;
/// Weights and messages stay above this, and messages below its inverse, so that all stays finite.
pub(crate) const TINY: f32 = 1e-12;
/// A row with fewer effective choices than this is decided ahead of its turn in a fixed order.
pub(crate) const NEARLY_FORCED: f64 = 1.2;
/// The most that an urgency key can tell apart.
pub(crate) const MOST_CHOICES: f32 = 255.0;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
struct Each<T>([T; PARTICLES]);

type Floats = Each<f32>;

impl Floats {
    #[inline(always)]
    fn map(self, operation: impl Fn(f32) -> f32) -> Self {
        Self(from_fn(|i| operation(self.0[i])))
    }

    #[inline(always)]
    fn with(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        Self(from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

const fn all<T: Copy>(value: T) -> Each<T> {
    Each([value; PARTICLES])
}

/// Unlike `f32::max`, one instruction.
#[inline(always)]
fn at_least(x: f32, least: f32) -> f32 {
    if x > least { x } else { least }
}

#[inline(always)]
fn at_most(x: f32, most: f32) -> f32 {
    if x < most { x } else { most }
}

/// Sorts items by their effective number of choices, taken to lie between 1 and `most`, and then by
/// their number, which `mask` covers.
#[inline(always)]
pub(crate) fn urgency_key(choices: f32, most: f32, number: usize, mask: u32) -> u32 {
    // Positive floats sort as their bits do; those from 1 to 256 differ in the last 26.
    let bits = at_most(at_least(choices, 1.0), most).to_bits() - 1f32.to_bits();
    bits << 6 & !mask | number as u32
}

/// What a column's total says to one of its rows.
#[inline(always)]
fn reply(weight: f32, total: f32, message: f32) -> f32 {
    weight / at_least(total - UNHEARD * message, TINY * TINY.sqrt())
}

/// A product of any length in each lane, with its powers of two kept apart.
struct Product {
    mantissas: Floats,
    exponents: [i32; PARTICLES],
}

impl Product {
    #[inline(always)]
    fn times(&mut self, factors: Floats) {
        let product = self.mantissas.with(factors, |a, b| a * at_most(at_least(b, 1e-30), 1e30));
        for i in 0..PARTICLES {
            let bits = product.0[i].to_bits();
            self.exponents[i] += (bits >> 23) as i32 - 127;
            self.mantissas.0[i] = f32::from_bits(bits & 0x007f_ffff | 1f32.to_bits());
        }
    }
}

/// The matrix, which all particles share.
pub(crate) struct Pattern {
    pub backend: Backend,
    /// Row `k` has the entries `starts[k]..starts[k + 1]`, each a column and a weight up to 1.
    pub starts: Vec<usize>,
    pub entries: Vec<(u32, f32)>,
    /// The odds of leaving each row out.
    pub skips: Vec<f32>,
    pub columns: usize,
    /// Whether rows keep their order unless nearly forced, or the most certain one goes next.
    pub is_ordered: bool,
}

#[derive(Clone)]
pub(crate) struct Block {
    messages: Vec<Floats>,
    /// The sum of each column's messages; infinite once the column is taken.
    totals: Vec<Floats>,
    /// The most that a row's messages may be; zero once the row is decided.
    ceilings: Vec<Floats>,
    /// The rows' urgencies above their numbers, least first; all ones once decided.
    keys: Vec<Each<u32>>,
    /// The rows that may still be left out.
    spare: Floats,
    /// The rows before this one are decided in every particle.
    first_open: usize,
}

#[derive(Default)]
pub(crate) struct Scratch {
    replies: Vec<Floats>,
    totals: Vec<Floats>,
}

impl Pattern {
    pub fn rows(&self) -> usize {
        self.skips.len()
    }

    pub fn bytes_per_particle(&self) -> f64 {
        4.0 * (self.entries.len() + self.columns + 2 * self.rows()) as f64
    }

    fn row_mask(&self) -> u32 {
        (self.rows() as u32 + 1).next_power_of_two() - 1
    }

    /// Particles with nothing decided, whose messages have yet to settle.
    pub fn block(&self) -> Block {
        let mut totals = vec![all(0.0); self.columns];
        for &(column, weight) in &self.entries {
            totals[column as usize].0.iter_mut().for_each(|total| *total += weight);
        }
        Block {
            messages: self.entries.iter().map(|entry| all(entry.1)).collect(),
            totals,
            ceilings: vec![all(1.0 / TINY); self.rows()],
            keys: (0..self.rows() as u32).map(all).collect(),
            spare: all((self.rows() - self.columns) as f32),
            first_open: 0,
        }
    }

    /// Refreshes the messages and keys of the open rows before `end`. Returns the entries visited.
    pub fn sweep(&self, block: &mut Block, end: usize, scratch: &mut Scratch) -> usize {
        let is_whole = end >= self.rows();
        with_simd!(self.backend, |_simd| {
            // The running totals gather rounding errors, so a whole sweep also sums them afresh.
            scratch.totals.resize(block.totals.len(), all(0.0));
            for (fresh, total) in
                scratch.totals.iter_mut().zip(&block.totals).take_while(|_| is_whole)
            {
                *fresh = total.map(|total| if total == f32::INFINITY { total } else { 0.0 });
            }
            let most = if self.is_ordered { NEARLY_FORCED as f32 } else { MOST_CHOICES };
            let (mask, mut visited) = (self.row_mask(), 0);
            let (totals, fresh) = (&mut block.totals[..], &mut scratch.totals[..]);
            for (k, ceiling) in block.ceilings.iter().enumerate().take(end).skip(block.first_open) {
                if ceiling.0.iter().fold(0, |any, x| any | x.to_bits()) == 0 {
                    block.first_open += usize::from(k == block.first_open);
                    continue;
                }
                let range = self.starts[k]..self.starts[k + 1];
                let (entries, messages) =
                    (&self.entries[range.clone()], &mut block.messages[range]);
                if scratch.replies.len() < entries.len() {
                    scratch.replies.resize(entries.len(), all(0.0));
                }
                let skip = block.spare.map(|spare| at_most(spare, 1.0) * self.skips[k]);
                let mut sum = skip;
                for ((&(v, w), m), r) in entries.iter().zip(&*messages).zip(&mut scratch.replies) {
                    *r = totals[v as usize].with(*m, |total, m| reply(w, total, m));
                    sum = sum.with(*r, |a, b| a + b);
                }
                let unit = sum.map(|sum| 1.0 / sum);
                let mut squares = skip.with(unit, |odds, unit| (odds * unit) * (odds * unit));
                for ((&(v, w), m), r) in entries.iter().zip(messages).zip(&scratch.replies) {
                    squares =
                        squares.with(r.with(unit, |r, unit| r * unit + 1e-9), |sum, p| sum + p * p);
                    let new = sum.with(*r, |sum, r| at_least(w / (sum - UNHEARD * r), TINY));
                    let (new, v) = (new.with(*ceiling, at_most), v as usize);
                    totals[v] = totals[v].with(new.with(*m, |a, b| a - b), |a, b| a + b);
                    if is_whole {
                        fresh[v] = fresh[v].with(new, |a, b| a + b);
                    }
                    *m = new;
                }
                let choices = squares.map(|squares| 1.0 / squares);
                let closed = |ceiling: f32| if ceiling > 0.0 { 0 } else { u32::MAX };
                block.keys[k].0 =
                    from_fn(|i| urgency_key(choices.0[i], most, k, mask) | closed(ceiling.0[i]));
                visited += entries.len() + 1;
            }
            if is_whole {
                std::mem::swap(&mut block.totals, &mut scratch.totals);
            }
            visited
        })
    }

    /// Each particle's most urgent open row.
    pub fn next_rows(&self, block: &Block) -> [usize; PARTICLES] {
        let least = with_simd!(self.backend, |_simd| {
            let mut least = [u32::MAX; PARTICLES];
            for keys in &block.keys[block.first_open..] {
                // Hidden from the optimizer, which would otherwise vectorize across the rows.
                let keys = std::hint::black_box(keys);
                least = from_fn(|i| least[i].min(keys.0[i]));
            }
            least
        });
        least.map(|key| (key & self.row_mask()) as usize)
    }

    /// The logarithm of each particle's Bethe permanent of what is left, which is stationary at the
    /// fixed point and so forgives messages that have not quite settled.
    pub fn ln_outlooks(&self, block: &Block) -> [f64; PARTICLES] {
        let Product { mantissas, exponents } = with_simd!(self.backend, |_simd| {
            let mut product = Product { mantissas: all(1.0), exponents: [0; PARTICLES] };
            for total in &block.totals {
                product.times(total.map(|x| if x == f32::INFINITY { 1.0 } else { x }));
            }
            for (k, ceiling) in block.ceilings.iter().enumerate().skip(block.first_open) {
                let range = self.starts[k]..self.starts[k + 1];
                let mut sum = block.spare.map(|spare| at_most(spare, 1.0) * self.skips[k]);
                let mut absent = all(1.0);
                for (&(v, w), m) in self.entries[range.clone()].iter().zip(&block.messages[range]) {
                    let total = block.totals[v as usize];
                    sum = sum.with(total.with(*m, |total, m| reply(w, total, m)), |a, b| a + b);
                    absent = absent
                        .with(total.with(*m, |total, m| 1.0 - UNHEARD * m / total), |a, b| a * b);
                }
                let factor = sum.with(absent, |a, b| a * b);
                product.times(
                    factor
                        .with(*ceiling, |factor, ceiling| if ceiling > 0.0 { factor } else { 1.0 }),
                );
            }
            product
        });
        from_fn(|i| {
            f64::from(mantissas.0[i]).ln() + f64::from(exponents[i]) * std::f64::consts::LN_2
        })
    }

    /// Closes a row in one particle, and shows `offer` each entry that it could take, with its odds.
    /// Returns the odds of leaving the row out.
    #[inline]
    pub fn close_row(
        &self,
        block: &mut Block,
        particle: usize,
        row: usize,
        mut offer: impl FnMut(usize, f32),
    ) -> f32 {
        (block.ceilings[row].0[particle], block.keys[row].0[particle]) = (0.0, u32::MAX);
        for e in self.starts[row]..self.starts[row + 1] {
            let (column, weight) = self.entries[e];
            let message = std::mem::take(&mut block.messages[e].0[particle]);
            let total = &mut block.totals[column as usize].0[particle];
            if *total != f32::INFINITY {
                offer(e, reply(weight, *total, message));
                *total -= message;
            }
        }
        block.spare.0[particle].min(1.0) * self.skips[row]
    }

    /// Gives the row just closed an entry, or none.
    pub fn take(&self, block: &mut Block, particle: usize, entry: Option<usize>) {
        match entry {
            Some(e) => block.totals[self.entries[e].0 as usize].0[particle] = f32::INFINITY,
            None => block.spare.0[particle] -= 1.0,
        }
    }
}

impl Block {
    pub fn reset(&mut self, start: &Self) {
        self.messages.copy_from_slice(&start.messages);
        self.totals.copy_from_slice(&start.totals);
        self.ceilings.copy_from_slice(&start.ceilings);
        self.keys.copy_from_slice(&start.keys);
        (self.spare, self.first_open) = (start.spare, start.first_open);
    }

    /// Copies particle `from` of `source`, or of this block, over particle `to`.
    pub fn copy_particle(
        &mut self,
        pattern: &Pattern,
        source: Option<&Self>,
        from: usize,
        to: usize,
    ) {
        fn copy<T: Copy>(
            target: &mut [Each<T>],
            source: Option<&[Each<T>]>,
            from: usize,
            to: usize,
        ) {
            match source {
                Some(source) => {
                    target.iter_mut().zip(source).for_each(|(x, y)| x.0[to] = y.0[from])
                }
                None => target.iter_mut().for_each(|x| x.0[to] = x.0[from]),
            }
        }
        let row = self.first_open.min(source.map_or(usize::MAX, |x| x.first_open));
        let entry = pattern.starts[row];
        self.first_open = row;
        copy(&mut self.messages[entry..], source.map(|x| &x.messages[entry..]), from, to);
        copy(&mut self.totals, source.map(|x| &x.totals[..]), from, to);
        copy(&mut self.ceilings[row..], source.map(|x| &x.ceilings[row..]), from, to);
        copy(&mut self.keys[row..], source.map(|x| &x.keys[row..]), from, to);
        self.spare.0[to] = source.map_or(self.spare, |x| x.spare).0[from];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a matrix of ones of order `n`, the fixed point has `m r = 1 / (n - UNHEARD)` everywhere.
    #[test]
    fn every_backend_finds_each_particles_fixed_point() {
        let n = 7;
        for backend in Backend::available() {
            let pattern = Pattern {
                backend,
                starts: (0..=n).map(|k| n * k).collect(),
                entries: (0..n * n).map(|e| ((e % n) as u32, 1.0)).collect(),
                skips: vec![0.0; n],
                columns: n,
                is_ordered: false,
            };
            let (mut block, mut scratch) = (pattern.block(), Scratch::default());
            for particle in 0..PARTICLES {
                for k in 0..particle % 5 {
                    pattern.close_row(&mut block, particle, k, |_, _| {});
                    pattern.take(&mut block, particle, Some(n * k + (k + particle) % n));
                }
            }
            (0..100).for_each(|_| _ = pattern.sweep(&mut block, n, &mut scratch));
            let (outlooks, rows) = (pattern.ln_outlooks(&block), pattern.next_rows(&block));
            for particle in 0..PARTICLES {
                let (left, unheard) = ((n - particle % 5) as f64, f64::from(UNHEARD));
                let each = left * left / (left - unheard) * (1.0 - unheard / left).powf(left);
                assert!((outlooks[particle] - left * each.ln()).abs() < 1e-3, "{backend:?}");
                assert!((particle % 5..n).contains(&rows[particle]));
            }
        }
    }
}
