//! The Schur recursion of inclusion-exclusion, with an independent task in each lane.
//!
//! A symmetric matrix is stored as its upper triangle by rows, so that what remains after the
//! first rows is a suffix. Elimination is fraction-free: the entries are the true ones times a
//! `scale`, which each pivot multiplies.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};
use super::residues::{Field, Fraction};
use crate::arith::modular::Modulus;

/// Pivots applied in one pass over the matrix, with one reduction for each entry.
pub(crate) const PANEL: usize = 6;
/// Smaller eliminations are over too soon to be worth asking whether to stop.
const WATCHED_ORDER: usize = 100;

pub(crate) fn triangle(order: usize) -> usize {
    order * (order + 1) / 2
}

/// One color's columns and the values that its variable takes.
pub(crate) struct Level {
    pub columns: usize,
    /// The coefficient of the branch that leaves the variable at its base value.
    pub at_base: Lane,
    /// For each other branch its coefficient, and what it adds to each column's diagonal entry.
    pub moved: Vec<(Lane, Vec<Lane>)>,
    /// Whether moving advances the index into `Tasks::leaves`.
    pub counted: bool,
}

pub(crate) struct Tasks {
    pub primes: [Modulus; LANES],
    pub rank: usize,
    /// `[[L, U], [U^T, 0]]`, where `U` holds the levels' columns in order.
    pub bordered: Vec<Lane>,
    pub levels: Vec<Level>,
    /// A leaf's factor, by the number of counted levels that moved.
    pub leaves: Vec<Lane>,
}

/// The sum over all branches of coefficients times determinants; `None` in a lane that met a zero
/// pivot. Once `stop` has returned true the result means nothing.
pub(crate) fn evaluate(
    backend: Backend,
    mut tasks: Tasks,
    stop: &dyn Fn() -> bool,
) -> [Option<u64>; LANES] {
    let mut bordered = std::mem::take(&mut tasks.bordered);
    let order: usize = tasks.levels.iter().map(|level| level.columns).sum();
    let (mut left, mut room) = (order, 0);
    for level in &tasks.levels {
        room += triangle(left);
        left -= level.columns;
    }
    let mut scratch = vec![Lane::ZERO; room];
    let sum = with_simd!(backend, |simd| {
        let walk = Walk { field: Field::new(simd, tasks.primes), leaves: &tasks.leaves, stop };
        let mut state = Pivots { scale: Lane::ONE, divisor: Lane::ONE };
        let kernel =
            walk.eliminate(&mut bordered, tasks.rank + order, tasks.rank, None, &mut state);
        let sum = walk.descend(&tasks.levels, kernel, order, state.scale, 0, &mut scratch);
        Fraction { below: walk.field.mul(sum.below, state.divisor), ..sum }
    });
    sum.divide(tasks.primes)
}

/// The determinant so far is `scale / divisor`.
struct Pivots {
    scale: Lane,
    divisor: Lane,
}

struct Walk<'a, S> {
    field: Field<S>,
    leaves: &'a [Lane],
    stop: &'a dyn Fn() -> bool,
}

impl<S: Simd> Walk<'_, S> {
    /// The subtree's sum, relative to the determinant at its root and times `scale`.
    #[inline(always)]
    fn descend(
        &self,
        levels: &[Level],
        matrix: &[Lane],
        order: usize,
        scale: Lane,
        moves: usize,
        scratch: &mut [Lane],
    ) -> Fraction {
        match levels {
            [] => Fraction { above: self.field.mul(scale, self.leaves[moves]), below: Lane::ONE },
            _ => self.branch(levels, matrix, order, &scale, moves, scratch),
        }
    }

    fn branch(
        &self,
        levels: &[Level],
        matrix: &[Lane],
        order: usize,
        scale: &Lane,
        moves: usize,
        scratch: &mut [Lane],
    ) -> Fraction {
        self.field.simd.enter(
            #[inline(always)]
            || {
                let (field, level, deeper) = (self.field, &levels[0], &levels[1..]);
                let left = order - level.columns;
                let (copy, scratch) = scratch.split_at_mut(matrix.len());
                let dropped = &matrix[matrix.len() - triangle(left)..];
                let mut sum = self.descend(deeper, dropped, left, *scale, moves, scratch);
                sum.above = field.mul(sum.above, level.at_base);
                let moves = moves + usize::from(level.counted);
                for (coefficient, shifts) in &level.moved {
                    if order > WATCHED_ORDER && (self.stop)() {
                        break;
                    }
                    copy.copy_from_slice(matrix);
                    let mut state = Pivots { scale: *scale, divisor: Lane::ONE };
                    let rest = self.eliminate(copy, order, level.columns, Some(shifts), &mut state);
                    let child = self.descend(deeper, rest, left, state.scale, moves, scratch);
                    let above = field.mul(child.above, *coefficient);
                    let below = field.mul(child.below, state.divisor);
                    sum = field.add_fractions(sum, Fraction { above, below });
                }
                sum
            },
        )
    }

    /// Eliminates the first `count` rows, after shifting their diagonal, and returns the rest.
    #[inline(always)]
    fn eliminate<'m>(
        &self,
        matrix: &'m mut [Lane],
        order: usize,
        count: usize,
        shifts: Option<&[Lane]>,
        state: &mut Pivots,
    ) -> &'m [Lane] {
        let (field, whole) = (self.field, matrix.len());
        let mut start = 0;
        for (i, &shift) in shifts.unwrap_or_default().iter().enumerate() {
            let shifted = field.simd.add(matrix[start], field.mul(shift, state.scale));
            matrix[start] = field.reduce(shifted);
            start += order - i;
        }
        let mut done = 0;
        while done < count && !(order > WATCHED_ORDER && (self.stop)()) {
            let (left, width) = (order - done, (count - done).min(PANEL));
            let rest = &mut matrix[whole - triangle(left)..];
            match width {
                1 => self.panel::<1>(rest, left, state),
                2 => self.panel::<2>(rest, left, state),
                3 => self.panel::<3>(rest, left, state),
                4 => self.panel::<4>(rest, left, state),
                5 => self.panel::<5>(rest, left, state),
                _ => self.panel::<PANEL>(rest, left, state),
            }
            done += width;
        }
        &matrix[whole - triangle(order - count)..]
    }

    /// After pivots `d_i` with rows `b_i`, the matrix is `(prod d) A - sum of later_i b_i b_i^T`,
    /// where `later_i` is the product of the pivots after `d_i`.
    #[inline(always)]
    fn panel<const K: usize>(&self, matrix: &mut [Lane], order: usize, state: &mut Pivots) {
        let field = self.field;
        let mut pivot_rows: [&[Lane]; K] = [&[]; K];
        let mut minus_later = [field.simd.splat(-1.0); K];
        let (mut all, mut rest) = (Lane::ONE, matrix);
        for j in 0..K {
            let (row, below) = rest.split_at_mut(order - j);
            if j > 0 {
                self.update_row(row, all, &pivot_rows, &minus_later, j);
            }
            let pivot = row[0];
            for later in &mut minus_later[..j] {
                *later = field.mul(*later, pivot);
            }
            all = if j == 0 { pivot } else { field.mul(all, pivot) };
            state.divisor = field.mul(state.divisor, state.scale);
            state.scale = field.mul(state.scale, pivot);
            (pivot_rows[j], rest) = (row, below);
        }
        for length in (1..=order - K).rev() {
            let (row, below) = rest.split_at_mut(length);
            self.update_row(row, all, &pivot_rows, &minus_later, K);
            rest = below;
        }
    }

    #[inline(always)]
    fn update_row<const K: usize>(
        &self,
        row: &mut [Lane],
        all: Lane,
        pivot_rows: &[&[Lane]; K],
        minus_later: &[Lane; K],
        count: usize,
    ) {
        let (field, length) = (self.field, row.len());
        let (mut tails, mut factors) = (*pivot_rows, *minus_later);
        for i in 0..count {
            tails[i] = &tails[i][tails[i].len() - length..][..length];
            factors[i] = match i + 1 == count {
                true => field.simd.sub(Lane::ZERO, tails[i][0]),
                false => field.mul(tails[i][0], factors[i]),
            };
        }
        for (column, entry) in row.iter_mut().enumerate() {
            let mut sum = field.product(*entry, all);
            for i in 0..count {
                sum = field.plus_product(sum, factors[i], tails[i][column]);
            }
            *entry = field.narrow(sum);
        }
    }
}
