//! Small permanents and hafnians of eight complex matrices at once, by expansion along the rows.
//!
//! The same expansion of the entries' sizes bounds the rounding error.

use super::lanes::{Backend, LANES, Lane, Simd, with_simd};

/// The real part, the imaginary part, and at least the size.
type Value = [Lane; 3];

/// Each minor is a sum of entries times smaller minors, and the first minor is 1.
pub(crate) struct Expansion {
    /// For each further minor, its terms as `[entry, minor]`.
    pub minors: Vec<Vec<[u32; 2]>>,
}

pub(crate) struct Expanded {
    pub value: Value,
    /// Zero where all entries are whole numbers.
    pub fractions: Lane,
    /// The sum of the entries' sizes.
    pub total: Lane,
}

impl Expansion {
    /// `matrices` has up to eight of `entries` entries each, of one double or of two.
    pub fn run(
        &self,
        backend: Backend,
        matrices: &[f64],
        [entries, parts]: [usize; 2],
        scratch: &mut Vec<Value>,
    ) -> Expanded {
        const TO_INTEGER: f64 = 1.5 * (1u64 << 52) as f64;
        scratch.resize(entries + self.minors.len() + 1, [Lane::ZERO; 3]);
        let (loaded, minors) = scratch.split_at_mut(entries);
        for (lane, matrix) in matrices.chunks_exact(entries * parts).take(LANES).enumerate() {
            for (value, entry) in loaded.iter_mut().zip(matrix.chunks_exact(parts)) {
                (value[0].0[lane], value[1].0[lane]) =
                    (entry[0], entry.get(1).copied().unwrap_or(0.0));
            }
        }
        minors[0] = [Lane::ONE, Lane::ZERO, Lane::ONE];
        with_simd!(backend, |s| {
            let (mut fractions, mut total, shift) = (Lane::ZERO, Lane::ZERO, s.splat(TO_INTEGER));
            for [real, imaginary, size] in &mut *loaded {
                *size = s.add(s.abs(*real), s.abs(*imaginary));
                total = s.add(total, *size);
                for part in [*real, *imaginary] {
                    fractions =
                        s.add(fractions, s.abs(s.sub(part, s.sub(s.add(part, shift), shift))));
                }
            }
            for (i, terms) in self.minors.iter().enumerate() {
                let mut sums = [Lane::ZERO; 5];
                for &[entry, minor] in terms {
                    let ([a, b, size], [c, d, rest]) =
                        (loaded[entry as usize], minors[minor as usize]);
                    sums = [
                        s.mul_add(a, c, sums[0]),
                        s.mul_add(b, d, sums[1]),
                        s.mul_add(a, d, sums[2]),
                        s.mul_add(b, c, sums[3]),
                        s.mul_add(size, rest, sums[4]),
                    ];
                }
                minors[i + 1] = [s.sub(sums[0], sums[1]), s.add(sums[2], sums[3]), sums[4]];
            }
            Expanded { value: minors[self.minors.len()], fractions, total }
        })
    }
}
