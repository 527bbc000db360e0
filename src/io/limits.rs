//! The sizes at which reading stops. `docs/formats.md` lists them.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::data::MAX_SIDE;
use crate::error::{Error, Result};

/// The most that one file or graph may have of something.
pub(super) struct Limit {
    pub most: usize,
    what: &'static str,
}

/// Also keeps every offset into the decoded text within 32 bits.
pub(super) const BYTES: Limit = Limit { most: 512 << 20, what: "bytes" };
pub(super) const VERTICES: Limit = Limit { most: 10_000_000, what: "vertices" };
pub(super) const EDGES: Limit = Limit { most: 10_000_000, what: "edges" };
/// A sparse6 line of nine bytes can claim any number of vertices.
pub(super) const CLAIMED_VERTICES: Limit =
    Limit { most: 1_000_000, what: "vertices in graph6 or sparse6" };
/// A header, or the size of a sparse matrix, can claim vertices that nothing else mentions.
pub(super) const UNMENTIONED_VERTICES: Limit =
    Limit { most: 1_000_000, what: "vertices that are claimed but have no edge" };
pub(super) const ENTRIES: Limit = Limit { most: 10_000_000, what: "stored matrix entries" };
pub(super) const ROWS: Limit = Limit { most: 11_000_000, what: "rows" };
pub(super) const SIDE: Limit = Limit { most: MAX_SIDE, what: "rows or columns" };
pub(super) const OBJECTS: Limit = Limit { most: 100_000, what: "graphs or matrices" };
pub(super) const FIELDS: Limit = Limit { most: 40_000_000, what: "fields" };
pub(super) const NESTING: Limit = Limit { most: 200, what: "levels of nesting" };
pub(super) const SUBGRAPHS: Limit = Limit { most: 1_000_000, what: "named subgraphs" };
pub(super) const EXPANSION: Limit =
    Limit { most: 40_000_000, what: "steps to expand subgraphs into edges" };
const LONG_NUMBERS: Limit = Limit { most: 1 << 28, what: "bits in very long numbers" };

impl Limit {
    pub fn check(&self, count: usize) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        let Self { most, what } = self;
        Err(Error::out_of_reach(format!("the input is over the limit of {most} {what}")))
    }
}

/// Keeps short spellings of long numbers, such as `1e9999`, from filling the memory.
#[derive(Default)]
pub(super) struct NumberBudget {
    bits: usize,
}

impl NumberBudget {
    /// Every double, printed in decimal, is shorter.
    const FREE_BITS: usize = 1300;

    pub fn charge(&mut self, number: &RBig) -> Result<()> {
        let bits = number.numerator().bit_len() + number.denominator().bit_len();
        self.bits += bits.saturating_sub(Self::FREE_BITS);
        LONG_NUMBERS.check(self.bits)
    }
}
