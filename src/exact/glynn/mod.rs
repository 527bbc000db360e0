//! Dense permanents by Glynn's formula (2010), in time `n 2^(n-1)`.
//!
//! Integers are summed modulo primes. Real entries are summed in doubles with a proved error bound.

mod doubles;
mod modular;
mod rounded;

use std::ops::Range;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{CORES, Feasible, Plan, Planning, Plans, WORTH_ROUNDING};
use crate::arith::ln_integer;
use crate::kernel::glynn::{Glynn, MIN_ORDER};
use crate::matroid::{Bipartite, Model};
pub(crate) use doubles::permanent_in_doubles;
use modular::Modular;
use rounded::Rounded;

/// Column sums of residues stay within the kernel's range up to this order.
const MAX_ORDER: usize = 56;
const STEPS_PER_TASK: u64 = 1 << 11;
/// For one column of one term, on one core.
const SECONDS_PER_FACTOR: f64 = 1e-10;

/// A square integer matrix whose permanent, times `unit`, is the count.
#[derive(Clone)]
struct Square {
    rows: Vec<Vec<IBig>>,
    unit: RBig,
    ln_bound: f64,
}

pub(crate) fn plans<'a>(matrix: Bipartite<'a>, planning: &Planning) -> Plans<'a> {
    let square = Square::of(matrix, planning)?;
    let exact = Modular::new(square.clone());
    let mut plans: Vec<Box<dyn Plan>> = Vec::new();
    if planning.may_round && exact.seconds() > WORTH_ROUNDING {
        plans.push(Box::new(Rounded(square)));
    }
    plans.push(Box::new(exact));
    Ok(plans)
}

impl Square {
    fn of(matrix: Bipartite, planning: &Planning) -> Feasible<Self> {
        let matroid = matrix.matroid;
        let (colors, rank) = (matroid.quotas.len(), matroid.rank);
        if colors > MAX_ORDER {
            return Err(format!("the order {colors} is over its limit of {MAX_ORDER}"));
        }
        let integers = planning.integers(Model::Bipartite(matrix));
        let order = colors.max(MIN_ORDER);
        let mut rows = vec![vec![IBig::ZERO; order]; order];
        for (e, weight) in integers.weights.iter().enumerate() {
            rows[matrix.row_of(e) as usize][matrix.column_of(e) as usize] += weight;
        }
        // Unused colors go to columns of ones, in any order; an identity block pads small matrices.
        for k in (0..colors).filter(|&k| matroid.quotas[k].min == 0) {
            rows[k][rank..colors].fill(IBig::ONE);
        }
        (colors..order).for_each(|k| rows[k][k] = IBig::ONE);
        let orders: UBig = (1..=colors - rank).map(UBig::from).product();
        let ln_bound = integers.ln_bound + ln_integer(&orders);
        Ok(Self { rows, unit: &integers.unit / orders, ln_bound })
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
