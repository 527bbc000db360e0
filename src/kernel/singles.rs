//! Single precision with a particle in each lane, for guides. The compiler vectorizes the loops.

use super::lanes::from_fn;

pub(crate) const PARTICLES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Each<T>(pub(super) [T; PARTICLES]);

pub(crate) type Floats = Each<f32>;

impl Floats {
    #[inline(always)]
    pub(super) fn plus_product(self, a: Self, b: Self) -> Self {
        Self(from_fn(|i| self.0[i] + a.0[i] * b.0[i]))
    }

    #[inline(always)]
    pub(super) fn map(self, operation: impl Fn(f32) -> f32) -> Self {
        Self(from_fn(|i| operation(self.0[i])))
    }

    #[inline(always)]
    pub(super) fn with(self, other: Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        Self(from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

pub(super) const fn all<T: Copy>(value: T) -> Each<T> {
    Each([value; PARTICLES])
}

/// Unlike `f32::max`, one instruction.
#[inline(always)]
pub(super) fn at_least(x: f32, least: f32) -> f32 {
    if x > least { x } else { least }
}

#[inline(always)]
pub(super) fn at_most(x: f32, most: f32) -> f32 {
    if x < most { x } else { most }
}

/// `1 / x` to within 0.3%, for `x` from 1e-37 to 1e37. Negating the exponent's bits gives a first
/// guess, and one step of Newton's method costs less than a division.
#[inline(always)]
pub(super) fn nearly_inverse(x: f32) -> f32 {
    let guess = f32::from_bits(0x7EF3_11C7u32.wrapping_sub(x.to_bits()));
    guess * (2.0 - x * guess)
}

/// A product of any length in each lane, with its powers of two kept apart.
pub(super) struct Product {
    mantissas: Floats,
    exponents: [i32; PARTICLES],
}

impl Product {
    pub const ONE: Self = Self { mantissas: all(1.0), exponents: [0; PARTICLES] };

    pub fn logs(&self) -> [f64; PARTICLES] {
        from_fn(|i| {
            f64::from(self.mantissas.0[i]).ln()
                + f64::from(self.exponents[i]) * std::f64::consts::LN_2
        })
    }

    #[inline(always)]
    pub(super) fn times(&mut self, factors: Floats) {
        let product = self.mantissas.with(factors, |a, b| a * at_most(at_least(b, 1e-30), 1e30));
        for i in 0..PARTICLES {
            let bits = product.0[i].to_bits();
            self.exponents[i] += (bits >> 23) as i32 - 127;
            self.mantissas.0[i] = f32::from_bits(bits & 0x007f_ffff | 1f32.to_bits());
        }
    }
}

/// Copies lane `from` of `source`, or of `target` itself, over lane `to`.
pub(super) fn copy_lane<T: Copy>(
    target: &mut [Each<T>],
    source: Option<&[Each<T>]>,
    from: usize,
    to: usize,
) {
    match source {
        Some(source) => target.iter_mut().zip(source).for_each(|(x, y)| x.0[to] = y.0[from]),
        None => target.iter_mut().for_each(|x| x.0[to] = x.0[from]),
    }
}

/// The blocks that hold two particles. The first is `None` where it is the second.
pub(crate) fn blocks_of<B>(blocks: &mut [B], from: usize, to: usize) -> (Option<&B>, &mut B) {
    let (earlier, rest) = blocks.split_at_mut(to / PARTICLES);
    let (target, later) = rest.split_first_mut().expect("a particle has a block");
    let source = match (from / PARTICLES).checked_sub(earlier.len()) {
        None => earlier.get(from / PARTICLES),
        Some(ahead) => ahead.checked_sub(1).and_then(|at| later.get(at)),
    };
    (source, target)
}
