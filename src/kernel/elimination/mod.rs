//! The arithmetic of sparse elimination, in four kinds of number.

mod doubles;
mod in_lanes;
mod strip;

use crate::arith::Extended;
pub(crate) use doubles::Doubles;
pub(crate) use in_lanes::{ComplexLane, Complexes, Residues};
pub(crate) use strip::Strip;

/// The most sources of one [`Numbers::combine`].
pub(crate) const MOST_SOURCES: usize = 16;

/// What eliminating some pivots adds to later columns: the entry in row `i` of column `j` gains
/// `left[k][i] * right[k][j] * inverses[k]` for each pivot `k`.
#[derive(Clone, Copy)]
pub(crate) struct Update<'a, V> {
    pub left: Strip<&'a [V]>,
    pub right: Strip<&'a [V]>,
    pub inverses: &'a [V],
    /// Whether it may use the pool's threads.
    pub is_shared: bool,
}

/// Methods work on whole columns, so that choosing the instruction set costs little.
pub(crate) trait Numbers: Sync + Sized {
    type Value: Copy + Send + Sync;
    const ZERO: Self::Value;
    const ONE: Self::Value;
    /// The pivots that one update should take.
    const DEPTH: usize = MOST_SOURCES;

    fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn sub(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn mul(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn invert(&self, a: Self::Value) -> Self::Value;
    /// In floating point, of nonnegative terms, it errs by at most five roundings.
    fn sum(&self, terms: &[Self::Value]) -> Self::Value;
    fn dot(&self, a: &[Self::Value], b: &[Self::Value]) -> Self::Value;
    fn scale(&self, values: &mut [Self::Value], factor: Self::Value);
    /// Multiplies each value by its own factor.
    fn scale_each(&self, values: &mut [Self::Value], factors: &[Self::Value]);
    /// Adds multiples of the sources, which are as long as the target.
    fn combine(&self, target: &mut [Self::Value], sources: &[&[Self::Value]], by: &[Self::Value]);
    /// Adds each term to `target[place - offset]`.
    fn scatter(&self, target: &mut [Self::Value], places: &[u32], offset: u32, of: &[Self::Value]);

    /// False when products of these entries may leave the range of the numbers.
    fn is_in_range(&self, _: &[Self::Value]) -> bool {
        true
    }

    fn update(&self, target: Strip<&mut [Self::Value]>, update: Update<Self::Value>) {
        update_by_columns(self, target, update);
    }
}

#[inline]
fn update_by_columns<N: Numbers>(
    numbers: &N,
    mut target: Strip<&mut [N::Value]>,
    Update { left, right, inverses, .. }: Update<N::Value>,
) {
    let (mut sources, mut factors) = ([&[][..]; MOST_SOURCES], [N::ZERO; MOST_SOURCES]);
    for (first, inverses) in (0..).step_by(MOST_SOURCES).zip(inverses.chunks(MOST_SOURCES)) {
        let count = inverses.len();
        for column in target.columns_mut() {
            for k in 0..count {
                sources[k] = left.last_rows(first + k, column.len());
                factors[k] = right.last_rows(first + k, column.len() + 1)[0];
            }
            numbers.scale_each(&mut factors[..count], inverses);
            numbers.combine(column, &sources[..count], &factors[..count]);
        }
    }
}

/// For weights that doubles cannot span.
pub(crate) struct Unbounded;

impl Numbers for Unbounded {
    type Value = Extended;
    const ZERO: Extended = Extended::ZERO;
    const ONE: Extended = Extended::ONE;

    fn add(&self, a: Extended, b: Extended) -> Extended {
        a + b
    }

    fn sub(&self, a: Extended, b: Extended) -> Extended {
        a + -b
    }

    fn mul(&self, a: Extended, b: Extended) -> Extended {
        a * b
    }

    fn invert(&self, a: Extended) -> Extended {
        a.reciprocal()
    }

    /// Kahan's compensated sum.
    fn sum(&self, terms: &[Extended]) -> Extended {
        let step = |(sum, lost): (Extended, Extended), &term: &Extended| {
            let next = sum + (term + lost);
            (next, (term + lost) + -(next + -sum))
        };
        terms.iter().fold((Self::ZERO, Self::ZERO), step).0
    }

    fn dot(&self, a: &[Extended], b: &[Extended]) -> Extended {
        a.iter().zip(b).fold(Self::ZERO, |sum, (&x, &y)| sum + x * y)
    }

    fn scale(&self, values: &mut [Extended], factor: Extended) {
        values.iter_mut().for_each(|value| *value = *value * factor);
    }

    fn scale_each(&self, values: &mut [Extended], factors: &[Extended]) {
        values.iter_mut().zip(factors).for_each(|(value, &factor)| *value = *value * factor);
    }

    fn combine(&self, target: &mut [Extended], sources: &[&[Extended]], by: &[Extended]) {
        for (source, &factor) in sources.iter().zip(by) {
            target.iter_mut().zip(*source).for_each(|(sum, &x)| *sum = *sum + x * factor);
        }
    }

    fn scatter(&self, target: &mut [Extended], places: &[u32], offset: u32, of: &[Extended]) {
        for (&place, &term) in places.iter().zip(of) {
            let sum = &mut target[(place - offset) as usize];
            *sum = *sum + term;
        }
    }
}
