//! Eight doubles, and the instruction sets that work on them.

pub(crate) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Lane(pub [f64; LANES]);

impl Lane {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    pub fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(value))
    }
}

/// Unlike the standard one this is always inlined, and so compiled for the caller's instructions.
#[inline(always)]
pub(super) fn from_fn<T: Copy + Default, const N: usize>(
    mut value: impl FnMut(usize) -> T,
) -> [T; N] {
    let mut values = [T::default(); N];
    for (i, slot) in values.iter_mut().enumerate() {
        *slot = value(i);
    }
    values
}

/// Proof that the processor has an instruction set. The methods must be inlined into `enter`.
pub(super) trait Simd: Copy {
    /// Whether sixteen lanes fit in registers with room to spare.
    const HAS_MANY_REGISTERS: bool = false;

    /// Runs `work` in a function compiled for this instruction set.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;
    fn splat(self, value: f64) -> Lane;
    fn add(self, a: Lane, b: Lane) -> Lane;
    fn sub(self, a: Lane, b: Lane) -> Lane;
    fn mul(self, a: Lane, b: Lane) -> Lane;
    fn div(self, a: Lane, b: Lane) -> Lane;
    fn abs(self, a: Lane) -> Lane;
    /// `a * b + c`, rounded once.
    fn mul_add(self, a: Lane, b: Lane, c: Lane) -> Lane;
    /// `c - a * b`, rounded once.
    fn neg_mul_add(self, a: Lane, b: Lane, c: Lane) -> Lane;
    /// `if a > b { yes } else { no }` in each lane.
    fn if_greater(self, a: Lane, b: Lane, yes: Lane, no: Lane) -> Lane;

    /// The rounded sum, and exactly what it lacks (Knuth).
    #[inline(always)]
    fn two_sum(self, a: Lane, b: Lane) -> (Lane, Lane) {
        let sum = self.add(a, b);
        let kept = self.sub(sum, a);
        (sum, self.add(self.sub(a, self.sub(sum, kept)), self.sub(b, kept)))
    }
}

/// Defines each listed method as one instruction through the macro `$apply`.
macro_rules! forward {
    ($apply:ident; $($method:ident($($x:ident),+) = $instruction:ident;)+) => {$(
        #[inline(always)]
        fn $method(self, $($x: Lane),+) -> Lane {
            $apply!(self, $instruction, $($x),+)
        }
    )+};
}

/// Plain loops, which the compiler vectorizes for the target's baseline, such as NEON.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

macro_rules! lane_by_lane {
    ($self:ident, $function:ident, $($x:ident),+) => { Lane::from_fn(|i| scalar::$function($($x.0[i]),+)) };
}

mod scalar {
    use std::ops::{Add, Div, Mul, Sub};

    pub const ADD: fn(f64, f64) -> f64 = f64::add;
    pub const SUB: fn(f64, f64) -> f64 = f64::sub;
    pub const MUL: fn(f64, f64) -> f64 = f64::mul;
    pub const DIV: fn(f64, f64) -> f64 = f64::div;
    pub const ABS: fn(f64) -> f64 = f64::abs;
    pub const MUL_ADD: fn(f64, f64, f64) -> f64 = f64::mul_add;
    pub const IF_GREATER: fn(f64, f64, f64, f64) -> f64 = |a, b, x, y| if a > b { x } else { y };
}

impl Simd for Portable {
    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn splat(self, value: f64) -> Lane {
        Lane([value; LANES])
    }

    forward! { lane_by_lane;
        add(a, b) = ADD; sub(a, b) = SUB; mul(a, b) = MUL; div(a, b) = DIV; abs(a) = ABS;
        if_greater(a, b, yes, no) = IF_GREATER;
    }

    /// Where the baseline lacks this instruction it is eight library calls, and inlining those
    /// everywhere would only lengthen the build.
    #[cfg_attr(target_arch = "x86_64", inline(never))]
    #[cfg_attr(not(target_arch = "x86_64"), inline(always))]
    fn mul_add(self, a: Lane, b: Lane, c: Lane) -> Lane {
        lane_by_lane!(self, MUL_ADD, a, b, c)
    }

    #[inline(always)]
    fn neg_mul_add(self, a: Lane, b: Lane, c: Lane) -> Lane {
        self.mul_add(Lane::from_fn(|i| -a.0[i]), b, c)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use pulp::x86::{V3, V4};
    use pulp::{cast, f64x4};

    use super::{Lane, Simd};

    macro_rules! whole {
        ($self:ident, $instruction:ident, $($x:ident),+) => {
            Lane(cast($self.$instruction($(cast($x.0)),+)))
        };
    }

    #[inline(always)]
    fn half(lane: Lane, which: usize) -> f64x4 {
        cast::<_, [f64x4; 2]>(lane.0)[which]
    }

    macro_rules! in_halves {
        ($self:ident, $instruction:ident, $($x:ident),+) => {
            Lane(cast([$self.$instruction($(half($x, 0)),+), $self.$instruction($(half($x, 1)),+)]))
        };
    }

    impl Simd for V4 {
        const HAS_MANY_REGISTERS: bool = true;

        #[inline(always)]
        fn enter<T>(self, work: impl FnOnce() -> T) -> T {
            self.vectorize(work)
        }

        #[inline(always)]
        fn splat(self, value: f64) -> Lane {
            Lane(cast(self.splat_f64x8(value)))
        }

        #[inline(always)]
        fn div(self, a: Lane, b: Lane) -> Lane {
            Lane(cast(self.avx512f._mm512_div_pd(cast(a.0), cast(b.0))))
        }

        #[inline(always)]
        fn if_greater(self, a: Lane, b: Lane, yes: Lane, no: Lane) -> Lane {
            let mask = self.cmp_gt_f64x8(cast(a.0), cast(b.0));
            Lane(cast(self.select_f64x8(mask, cast(yes.0), cast(no.0))))
        }

        forward! { whole;
            add(a, b) = add_f64x8; sub(a, b) = sub_f64x8; mul(a, b) = mul_f64x8; abs(a) = abs_f64x8;
            mul_add(a, b, c) = mul_add_f64x8; neg_mul_add(a, b, c) = negate_mul_add_f64x8;
        }
    }

    impl Simd for V3 {
        #[inline(always)]
        fn enter<T>(self, work: impl FnOnce() -> T) -> T {
            self.vectorize(work)
        }

        #[inline(always)]
        fn splat(self, value: f64) -> Lane {
            Lane(cast([self.splat_f64x4(value); 2]))
        }

        #[inline(always)]
        fn if_greater(self, a: Lane, b: Lane, yes: Lane, no: Lane) -> Lane {
            let low = self.cmp_gt_f64x4(half(a, 0), half(b, 0));
            let high = self.cmp_gt_f64x4(half(a, 1), half(b, 1));
            Lane(cast([
                self.select_f64x4(low, half(yes, 0), half(no, 0)),
                self.select_f64x4(high, half(yes, 1), half(no, 1)),
            ]))
        }

        forward! { in_halves;
            add(a, b) = add_f64x4; sub(a, b) = sub_f64x4; mul(a, b) = mul_f64x4;
            div(a, b) = div_f64x4; abs(a) = abs_f64x4;
            mul_add(a, b, c) = mul_add_f64x4; neg_mul_add(a, b, c) = negate_mul_add_f64x4;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    Portable(Portable),
}

impl Backend {
    /// What this processor supports, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            Some(Self::Portable(Portable)),
        ]
        .into_iter()
        .flatten()
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable(Portable))
    }
}

/// Evaluates `$body` with `$simd` bound to the backend's instruction set, and compiled for it.
macro_rules! with_simd {
    ($backend:expr, |$simd:ident| $body:expr) => {
        match $backend {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512($simd) => $simd.enter(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2($simd) => $simd.enter(
                #[inline(always)]
                || $body,
            ),
            Backend::Portable($simd) => $body,
        }
    };
}
pub(super) use with_simd;
