//! Dense permanents by Glynn's formula (2010), in time `n 2^(n-1)`.
//!
//! Integers are summed modulo primes. Real entries are summed in doubles with a proved error bound.

use std::ops::Range;

use dashu_base::{Abs, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rayon::prelude::*;

use super::integers::IntegerWeights;
use super::partial::sum_tasks;
use super::{Brief, CORES, Feasible, Job, Partial, Plan, Plans, WORTH_ROUNDING};
use crate::arith::modular::{Modulus, primes, primes_needed};
use crate::arith::{from_f64, ln_integer, ln_sum_exp, product};
use crate::error::Result;
use crate::kernel::Backend;
use crate::kernel::glynn::{Glynn, MIN_ORDER};
use crate::matroid::{Matroid, bregman_factor};

/// Column sums of residues stay within the kernel's range up to this order.
const MAX_ORDER: usize = 56;
const STEPS_PER_TASK: u64 = 1 << 11;
/// For one column of one term, on one core.
const SECONDS_PER_FACTOR: f64 = 1e-10;
/// A modular product, in columns.
const GROUP_COST: f64 = 3.0;
/// Scaled entries are multiples of `2^-GRID_BITS` and their sums below 2, so the sums are exact.
const GRID_BITS: usize = 52;

/// A square integer matrix whose permanent, times `unit`, is the count.
#[derive(Clone)]
struct Square {
    rows: Vec<Vec<IBig>>,
    unit: RBig,
    ln_bound: f64,
}

pub(super) fn plans<'a>(matroid: &Matroid, brief: Brief) -> Plans<'a> {
    let square = Square::of(matroid)?;
    let exact = Modular::new(square.clone());
    let mut plans: Vec<Box<dyn Plan>> = Vec::new();
    if brief.may_round && exact.seconds() > WORTH_ROUNDING {
        plans.push(Box::new(Rounded(square)));
    }
    plans.push(Box::new(exact));
    Ok(plans)
}

impl Square {
    fn of(matroid: &Matroid) -> Feasible<Self> {
        let units = matroid.units().unwrap_or_default();
        let (colors, rank) = (matroid.quotas.len(), matroid.rank);
        if colors > MAX_ORDER {
            return Err(format!("the order {colors} is over its limit of {MAX_ORDER}"));
        }
        let integers = IntegerWeights::of(matroid);
        let order = colors.max(MIN_ORDER);
        let mut rows = vec![vec![IBig::ZERO; order]; order];
        for (e, weight) in integers.weights.iter().enumerate() {
            rows[matroid.color[e] as usize][units[e][0] as usize] += weight;
        }
        // Unused colors go to columns of ones, in any order; an identity block pads small matrices.
        for k in (0..colors).filter(|&k| matroid.quotas[k].min == 0) {
            rows[k][rank..colors].fill(IBig::ONE);
        }
        (colors..order).for_each(|k| rows[k][k] = IBig::ONE);
        let orders: UBig = (1..=colors - rank).map(UBig::from).product();
        let ln_bound = integers.ln_bound + ln_integer(&orders);
        Ok(Self { rows, unit: integers.unit / orders, ln_bound })
    }

    fn order(&self) -> usize {
        self.rows.len()
    }

    fn tasks(&self) -> u64 {
        Glynn::steps(self.order()).div_ceil(STEPS_PER_TASK)
    }

    fn steps_of(&self, task: u64) -> Range<u64> {
        task * STEPS_PER_TASK..Glynn::steps(self.order()).min((task + 1) * STEPS_PER_TASK)
    }

    fn seconds(&self, factors_per_term: f64) -> f64 {
        2f64.powi(self.order() as i32 - 1) * factors_per_term * SECONDS_PER_FACTOR / CORES
    }

    fn is_signed(&self) -> bool {
        self.rows.iter().flatten().any(|entry| *entry < IBig::ZERO)
    }
}

struct Modular {
    square: Square,
    /// Runs of columns whose sums multiply without rounding, so that they share one reduction.
    groups: Vec<Range<usize>>,
}

impl Modular {
    fn new(square: Square) -> Self {
        let room = UBig::from(28u8) << 46;
        let (mut groups, mut size) = (Vec::<Range<usize>>::new(), UBig::ONE);
        for j in 0..square.order() {
            let sum: UBig = square.rows.iter().map(|row| (&row[j]).unsigned_abs()).sum();
            // A zero column must not hide a partial product that is too large.
            let sum = sum.max(UBig::ONE);
            size *= &sum;
            match groups.last_mut() {
                Some(group) if size <= room => group.end += 1,
                _ => {
                    groups.push(j..j + 1);
                    size = sum;
                }
            }
        }
        Self { square, groups }
    }

    /// Entries too small to be reduced are the same for every prime, and so is most of the work.
    fn primes_at_once(&self) -> usize {
        let is_small = |entry: &IBig| entry.unsigned_abs() < UBig::ONE << 44;
        if self.square.rows.iter().flatten().all(is_small) { 32 } else { 1 }
    }
}

impl Plan for Modular {
    fn seconds(&self) -> f64 {
        let primes = primes_needed(self.square.ln_bound);
        let columns = self.square.order() * primes.div_ceil(self.primes_at_once());
        self.square.seconds(columns as f64 + GROUP_COST * (self.groups.len() * primes) as f64)
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let (square, at_once) = (&self.square, self.primes_at_once());
        let primes: Vec<_> = primes().take(primes_needed(square.ln_bound)).collect();
        let kernel = |batch: &[Modulus]| {
            let centered = |entry: &IBig| {
                let (p, residue) = (batch[0].0, batch[0].of_big(entry));
                if residue > p / 2 { residue as f64 - p as f64 } else { residue as f64 }
            };
            let rows = square.rows.iter().map(|row| row.iter().map(centered).collect());
            Glynn::new(Backend::best(), rows.collect())
        };
        let kernels: Vec<_> = primes.chunks(at_once).map(|batch| (kernel(batch), batch)).collect();
        let halves: Vec<_> =
            primes.iter().map(|p| p.invert(p.pow(2, square.order() as u64 - 1))).collect();
        let tasks = square.tasks() * kernels.len() as u64;
        let residues = sum_tasks(&primes, tasks, job, |task| {
            let (number, steps) = (task as usize % kernels.len(), task / kernels.len() as u64);
            let (kernel, batch) = &kernels[number];
            let sums = kernel.residues(square.steps_of(steps), batch, &self.groups);
            (number * at_once..).zip(sums).map(|(i, sum)| (i, primes[i].mul(sum, halves[i])))
        })?;
        Ok(Ok(Partial::modular(&primes, residues, square.unit.clone())))
    }
}

struct Rounded(Square);

impl Rounded {
    /// Scales the absolute values towards doubly stochastic, where the terms cancel least, and
    /// rounds to the grid. Returns the rows and the factor that undoes the scaling.
    fn scaled(&self) -> (Vec<Vec<f64>>, RBig) {
        let (rows, n) = (&self.0.rows, self.0.order());
        let logs: Vec<Vec<_>> = rows
            .iter()
            .map(|row| row.iter().map(|x| ln_integer(&x.unsigned_abs())).collect())
            .collect();
        let balance = |total: f64| if total.is_finite() { -total } else { 0.0 };
        let (mut by_row, mut by_column) = (vec![0.0; n], vec![0.0; n]);
        for _ in 0..200 {
            for (i, scale) in by_row.iter_mut().enumerate() {
                *scale = balance(ln_sum_exp((0..n).map(|j| logs[i][j] + by_column[j])));
            }
            for (j, scale) in by_column.iter_mut().enumerate() {
                *scale = balance(ln_sum_exp((0..n).map(|i| logs[i][j] + by_row[i])));
            }
        }
        // Few bits, so that shards on machines whose logarithms differ in the last place agree.
        let rational = |ln: &f64| {
            let bits = ln / std::f64::consts::LN_2;
            let power = RBig::from(UBig::ONE << bits.floor().abs() as usize);
            let mantissa = from_f64(((bits - bits.floor()).exp2() * 256.0).round() / 256.0);
            if bits < 0.0 { mantissa / power } else { mantissa * power }
        };
        let scales: Vec<_> = by_row.iter().chain(&by_column).map(rational).collect();
        let on_grid = |i: usize, j: usize| {
            let units = (&scales[i] * &scales[n + j] * (&rows[i][j] << GRID_BITS)).round();
            units.to_f64().value() / (1u64 << GRID_BITS) as f64
        };
        let scaled = (0..n).map(|i| (0..n).map(|j| on_grid(i, j)).collect()).collect();
        (scaled, &self.0.unit / product(&scales))
    }
}

/// Bounds the change in the permanent when each entry moves by `error`, one row at a time.
fn perturbation_bound(rows: &[Vec<f64>], error: f64) -> f64 {
    let factors =
        rows.iter().map(|row| bregman_factor(row.iter().map(|x| x.abs() + error).collect()));
    let factors: Vec<_> = factors.collect();
    let moved = bregman_factor(vec![error; rows.len()]);
    factors.iter().product::<f64>() * factors.iter().map(|factor| moved / factor).sum::<f64>()
}

impl Plan for Rounded {
    fn seconds(&self) -> f64 {
        self.0.seconds(self.0.order() as f64 * if self.0.is_signed() { 2.5 } else { 1.0 })
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        const ROUNDOFF: f64 = f64::EPSILON / 2.0;
        let (rows, unit) = self.scaled();
        let (n, tasks) = (rows.len() as f64, self.0.tasks());
        // With signs the permanent is far below Bregman's bound, so the effect of the grid is
        // bounded term by term instead: prod(|s| + e) - prod|s| <= (e / padding) prod(|s| + padding).
        let padding = self.0.is_signed().then(|| 0.5 / (n * n.sqrt()));
        let relative = ROUNDOFF * (n + 12.0 + padding.map_or(0.0, |padding| n / padding));
        let terms = 2f64.powi(rows.len() as i32 - 1);
        let per_task = match padding {
            Some(_) => 0.0,
            None => perturbation_bound(&rows, ROUNDOFF) * terms / tasks as f64,
        };
        let kernel = Glynn::new(Backend::best(), rows);
        let range = job.slice.of(tasks);
        let share = job.share / (range.end - range.start) as f64;
        let (sum, error) = range
            .into_par_iter()
            .map(|task| {
                job.control.check()?;
                let part = kernel.rounded(self.0.steps_of(task), padding);
                job.control.advance(share);
                // The factor covers the rounding of the bound itself, and the constant underflow.
                let error = 1.01 * (relative * part.magnitude + per_task) + 1e-290;
                let sum = part.pieces.into_iter().fold(RBig::ZERO, |sum, x| sum + from_f64(x));
                Ok((sum, from_f64(error)))
            })
            .try_reduce(|| (RBig::ZERO, RBig::ZERO), |a, b| Ok((a.0 + b.0, a.1 + b.1)))?;
        let unit = unit / from_f64(terms);
        Ok(Ok(Partial::Value { middle: sum * &unit, radius: error * unit.abs() }))
    }
}
