//! A permanent row by row. The state has a bit for each open column that is used.

use std::f64::consts::LN_2;

use super::states::{Bits, Key};
use super::{Step, Sweep};
use crate::arith::ln_binomial;
use crate::control::Control;
use crate::matroid::{Hypergraph, Matroid};

pub(super) struct Row {
    columns: Vec<usize>,
    bits: Vec<Key>,
    is_optional: bool,
    /// The matrix columns that no later row reaches, which must be used by now.
    closing: Key,
}

impl Step for Row {
    fn columns(&self) -> &[usize] {
        &self.columns
    }

    #[inline]
    fn successors(&self, state: Key, mut emit: impl FnMut(Key, Option<usize>)) {
        let missing = self.closing & !state;
        if self.is_optional && missing == 0 {
            emit(state ^ self.closing, None);
        }
        for (choice, &bit) in self.bits.iter().enumerate() {
            if state & bit == 0 && missing & !bit == 0 {
                emit((state | bit) ^ self.closing, Some(choice));
            }
        }
    }
}

pub(super) fn sweep(
    matroid: &Matroid,
    effort: &dyn Fn(f64) -> f64,
    control: &Control,
) -> Option<Sweep<Row>> {
    let (units, mut classes) = (matroid.units()?, matroid.classes());
    let nets = classes.iter().map(|class| class.iter().map(|&e| units[e][0]).collect()).collect();
    let hypergraph = Hypergraph::new(nets, vec![LN_2; matroid.rank]);
    let order = hypergraph.search(f64::from(Key::BITS) * LN_2, effort, control)?;

    let mut left = vec![0; matroid.rank];
    units.iter().for_each(|ends| left[ends[0] as usize] += 1);
    let (mut bit_of, mut bits) = (vec![0; matroid.rank], Bits { free: Key::MAX });
    let mut sweep = Sweep { steps: Vec::new(), start: 0, ln_sizes: Vec::new() };
    let (mut required, mut closed) = (0usize, 0);
    for color in order.items {
        let (columns, is_optional) =
            (std::mem::take(&mut classes[color]), matroid.quotas[color].min == 0);
        let mut row = Row { columns, bits: Vec::new(), is_optional, closing: 0 };
        for unit in row.columns.iter().map(|&e| units[e][0] as usize) {
            if bit_of[unit] == 0 {
                bit_of[unit] = bits.take(1)?;
            }
            row.bits.push(bit_of[unit]);
            left[unit] -= 1;
            if left[unit] == 0 {
                row.closing |= bit_of[unit];
            }
        }
        bits.free |= row.closing;
        closed += row.closing.count_ones() as usize;
        required += usize::from(!is_optional);
        sweep.steps.push(row);
        let open = bits.free.count_zeros() as usize;
        let used = |rows: usize| rows.saturating_sub(closed).min(open);
        let commonest = (open / 2).clamp(used(required), used(sweep.steps.len()));
        sweep.ln_sizes.push(ln_binomial(open, commonest));
    }
    Some(sweep)
}
