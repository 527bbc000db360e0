//! What one slice of an exact computation yields. Slices add up to the whole.

use dashu_ratio::RBig;
use serde::{Deserialize, Serialize};

use crate::arith::decimal::Enclosure;
use crate::arith::modular::{Modulus, reconstruct};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Partial {
    Value {
        #[serde(with = "crate::arith::as_text")]
        middle: RBig,
        #[serde(with = "crate::arith::as_text")]
        radius: RBig,
    },
    /// The count in multiples of `unit`, modulo each prime.
    Residues {
        primes: Vec<u64>,
        residues: Vec<u64>,
        #[serde(with = "crate::arith::as_text")]
        unit: RBig,
    },
}

impl Partial {
    pub fn exact(middle: RBig) -> Self {
        Self::Value { middle, radius: RBig::ZERO }
    }

    pub fn modular(primes: &[Modulus], residues: Vec<u64>, unit: RBig) -> Self {
        Self::Residues { primes: primes.iter().map(|p| p.0).collect(), residues, unit }
    }

    pub fn primes(&self) -> &[u64] {
        match self {
            Self::Value { .. } => &[],
            Self::Residues { primes, .. } => primes,
        }
    }

    /// `None` when the two are not slices of one computation.
    pub fn plus(self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Value { middle, radius }, Self::Value { middle: m, radius: r }) => {
                Some(Self::Value { middle: middle + m, radius: radius + r })
            }
            (
                Self::Residues { primes, residues, unit },
                Self::Residues { primes: p, residues: r, unit: u },
            ) if primes == *p && unit == *u => {
                let moduli: Vec<_> = primes.iter().map(|&p| Modulus(p)).collect();
                Some(Self::modular(&moduli, add_residues(&moduli, residues, r), unit))
            }
            _ => None,
        }
    }

    /// The count, once every slice has been added.
    pub fn enclosure(&self) -> Enclosure {
        match self {
            Self::Value { middle, radius } => {
                Enclosure { middle: middle.clone(), radius: radius.clone() }
            }
            Self::Residues { primes, residues, unit } => {
                Enclosure::exact(unit * reconstruct(primes, residues))
            }
        }
    }
}

pub(super) fn add_residues(primes: &[Modulus], mut sums: Vec<u64>, terms: &[u64]) -> Vec<u64> {
    for ((sum, &term), p) in sums.iter_mut().zip(terms).zip(primes) {
        *sum = p.add(*sum, term);
    }
    sums
}

/// Runs the slice's tasks on all cores. Each returns terms as `(index of the prime, residue)`.
pub(super) fn sum_tasks<T: IntoIterator<Item = (usize, u64)>>(
    primes: &[Modulus],
    tasks: u64,
    job: super::Job,
    run: impl Fn(u64) -> T + Sync,
) -> crate::error::Result<Vec<u64>> {
    use rayon::prelude::*;
    let range = job.slice.of(tasks);
    let share = job.share / (range.end - range.start) as f64;
    let zeros = || vec![0; primes.len()];
    range
        .into_par_iter()
        .try_fold(zeros, |mut sums, task| {
            for (i, term) in run(task) {
                sums[i] = primes[i].add(sums[i], term);
            }
            job.control.advance(share);
            // A task that was stopped midway returned nonsense.
            job.control.check().map(|()| sums)
        })
        .try_reduce(zeros, |a, b| Ok(add_residues(primes, a, &b)))
}
