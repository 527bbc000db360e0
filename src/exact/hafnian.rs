//! Dense hafnians and matchings of small graphs, in about `2^(n/2)` steps modulo each prime.
//!
//! Real and complex entries are exact fractions, so they get every digit too. In doubles the
//! alternating sum would leave none that could be proved.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::gaussian_integers::{Gaussian, Images, ln_size};
use super::{CORES, Feasible, Job, Partial, Plan, Planning, Plans};
use crate::arith::modular::Modulus;
use crate::error::Result;
use crate::kernel::Backend;
use crate::kernel::hafnian::{Hafnian, LANE_PAIRS};
use crate::matroid::Pairing;

const MAX_ORDER: usize = 100;
/// For one multiply-add of eight lanes, and for setting up one task, on one core.
const SECONDS_PER_PRODUCT: f64 = 1.3e-9;
const SECONDS_PER_TASK: f64 = 2e-5;
/// A task decides at least this many pairs itself.
const LEAST_FREE_PAIRS: usize = 9;

struct Recursion<'a> {
    pairing: &'a Pairing,
    /// Of the columns.
    weights: Vec<Gaussian>,
    unit: RBig,
    images: Images,
    pairs: usize,
    /// The pairs that a task's number decides.
    decided: usize,
}

pub(crate) fn plans<'a>(pairing: &'a Pairing, _: &Planning) -> Plans<'a> {
    check_order(pairing)?;
    let (integers, unit) = pairing.in_integers(pairing.weights.iter().enumerate());
    Ok(vec![Recursion::boxed(
        pairing,
        integers.into_iter().map(|x| [x, IBig::ZERO]).collect(),
        unit,
        false,
    )])
}

/// `values` replace the pairing's weights.
pub(crate) fn complex_plans<'a>(
    pairing: &'a Pairing,
    values: &[[RBig; 2]],
    _: &Planning,
) -> Plans<'a> {
    check_order(pairing)?;
    let parts =
        values.iter().enumerate().flat_map(|(e, parts)| parts.iter().map(move |part| (e, part)));
    let (integers, unit) = pairing.in_integers(parts);
    Ok(vec![Recursion::boxed(pairing, integers.as_chunks().0.to_vec(), unit, true)])
}

fn check_order(Pairing { vertices, .. }: &Pairing) -> Feasible<()> {
    match *vertices > MAX_ORDER {
        true => Err(format!("the order {vertices} is over its limit of {MAX_ORDER}")),
        false => Ok(()),
    }
}

impl<'a> Recursion<'a> {
    fn boxed(
        pairing: &'a Pairing,
        weights: Vec<Gaussian>,
        unit: RBig,
        is_complex: bool,
    ) -> Box<dyn Plan + 'a> {
        let ln_bound = pairing.ln_ceiling(&Vec::from_iter(weights.iter().map(ln_size)));
        let pairs = pairing.vertices.div_ceil(2).max(LANE_PAIRS + 1);
        let decided = (pairs - LANE_PAIRS).saturating_sub(LEAST_FREE_PAIRS.max(pairs / 3 + 4));
        Box::new(Self {
            pairing,
            weights,
            unit,
            images: Images { ln_bound, is_complex },
            pairs,
            decided,
        })
    }

    /// A prescribed size is a coefficient of a polynomial in the squared scale of the singles.
    fn points(&self) -> u64 {
        self.pairing.size.map_or(1, |_| self.pairing.vertices as u64 / 2 + 1)
    }

    /// The share of the value at this scale of the singles in the count, by Lagrange's formula.
    fn share(&self, p: Modulus, scale: u64) -> u64 {
        let Some(size) = self.pairing.size else { return 1 };
        let (mut polynomial, mut divisor) =
            (vec![1], p.pow(scale, self.pairing.vertices as u64 % 2));
        for other in (1..=self.points()).filter(|&other| other != scale) {
            polynomial.insert(0, 0);
            for i in 0..polynomial.len() - 1 {
                polynomial[i] = p.sub(polynomial[i], p.mul(other * other, polynomial[i + 1]));
            }
            divisor = p.mul(divisor, p.sub(scale * scale, other * other));
        }
        p.mul(polynomial[self.pairing.vertices / 2 - size], p.invert(divisor))
    }

    /// Indices are added up to whole pairs: each as a single, or two that pair with each other.
    fn has_singles(&self) -> bool {
        self.pairing.has_singles() || self.pairing.vertices % 2 == 1
    }
}

impl Plan for Recursion<'_> {
    fn seconds(&self) -> f64 {
        let at = |depth: usize| {
            let nodes = 2f64.powi(depth.max(LANE_PAIRS + self.decided) as i32 - LANE_PAIRS as i32);
            nodes
                * Hafnian::products(self.pairs - depth, (depth as f64).max(1.0), self.has_singles())
        };
        let each = SECONDS_PER_PRODUCT * (0..self.pairs).map(at).sum::<f64>()
            + SECONDS_PER_TASK * 2f64.powi(self.decided as i32);
        each * self.points() as f64 * self.images.count() as f64 / CORES
    }

    fn run(&self, job: Job) -> Result<Feasible<Partial>> {
        let (pairs, vertices, has_singles) =
            (self.pairs, self.pairing.vertices, self.has_singles());
        let total =
            self.images.sum(self.points() << self.decided, &self.unit, job, &|image, part| {
                let (prime, scale, order) = (image.prime, 1 + part % self.points(), 2 * pairs);
                let mut entries = vec![0; order * order];
                for (&[a, b], weight) in self.pairing.ends.iter().zip(&self.weights) {
                    let entry = &mut entries[b as usize * order + a as usize];
                    *entry = prime
                        .add(*entry, prime.mul(image.of(weight), if a == b { scale } else { 1 }));
                }
                (vertices..order)
                    .for_each(|i| entries[i * order + if has_singles { i } else { i ^ 1 }] = 1);
                let kernel = Hafnian { backend: Backend::best(), prime, pairs, has_singles };
                let value =
                    kernel.part(&|i, j| entries[i * order + j], self.decided, part / self.points());
                prime.mul(value, self.share(prime, scale))
            });
        total.map(Ok)
    }
}
