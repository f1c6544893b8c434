//! The SIMD types and functions that the ray caster is written in. Each lane belongs to one ray of a packet.
//!
//! Everything here and above it is inlined into a function that [`vectorize`] compiles for each instruction set. A
//! closure might not be inlined, so [`per_axis`] is a macro. Only exactly rounded operations are used, and no fused
//! ones, so that every instruction set draws the same pixels.

use std::ops::{Add, BitAnd, Mul, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8, mask32x8, u32x8};
use glam::{IVec3, Vec3};

/// The number of rays in a packet.
pub const LANES: usize = 8;

pub type Float<S> = f32x8<S>;
pub type Int<S> = i32x8<S>;
pub type Uint<S> = u32x8<S>;
pub type Mask<S> = mask32x8<S>;

/// A 3D vector or a colour for each lane, as a structure of arrays.
#[derive(Clone, Copy)]
pub struct Vector3<T>(pub [T; 3]);

pub type Float3<S> = Vector3<Float<S>>;
pub type Int3<S> = Vector3<Int<S>>;
pub type Mask3<S> = Vector3<Mask<S>>;

/// As `fearless_simd::dispatch!`, but on x86-64 for AVX2 and the baseline only. Each instruction set adds minutes to a
/// build, and a packet does not fill the wider registers of AVX-512.
macro_rules! vectorize {
    ($level:expr, $simd:ident => $operation:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        let result = match level.as_avx2() {
            Some($simd) => $simd.vectorize(
                #[inline(always)]
                || $operation,
            ),
            None => {
                let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
                $operation
            }
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $operation);
        result
    }};
}

pub(super) use vectorize;

/// Evaluates a large step of the ray caster. The time to compile a function grows faster than its size, so the step is
/// inlined only where speed matters: in a release build, for the instruction sets that most processors have.
macro_rules! large_step {
    ($simd:expr, $step:expr) => {
        $crate::render::cpu::simd::run_step(
            $simd,
            #[inline(always)]
            || $step,
        )
    };
}

pub(super) use large_step;

#[inline(always)]
pub fn run_step<S: Simd, T>(simd: S, step: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    let is_rare = simd.level().as_avx2().is_none();
    #[cfg(not(target_arch = "x86_64"))]
    let is_rare = false;
    if cfg!(debug_assertions) || is_rare { run_out_of_line(simd, step) } else { step() }
}

#[inline(never)]
fn run_out_of_line<S: Simd, T>(simd: S, step: impl FnOnce() -> T) -> T {
    simd.vectorize(step)
}

/// Makes a [`Vector3`] by evaluating an expression for each index from 0 to 2.
macro_rules! per_axis {
    (|$axis:ident| $value:expr) => {
        $crate::render::cpu::simd::Vector3([
            per_axis!(@at $axis 0, $value),
            per_axis!(@at $axis 1, $value),
            per_axis!(@at $axis 2, $value),
        ])
    };
    (@at $axis:ident $index:literal, $value:expr) => {{
        let $axis: usize = $index;
        $value
    }};
}

pub(super) use per_axis;

impl<T> std::ops::Index<usize> for Vector3<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, axis: usize) -> &T {
        &self.0[axis]
    }
}

/// Implements operators component by component.
macro_rules! componentwise {
    ($($trait:ident $method:ident),+) => {$(
        impl<T: Copy + $trait<Output = T>> $trait for Vector3<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                per_axis!(|axis| self[axis].$method(other[axis]))
            }
        }
    )+};
}

componentwise!(Add add, Sub sub, Mul mul, BitAnd bitand);

impl<S: Simd> Mul<Float<S>> for Float3<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Float<S>) -> Self {
        per_axis!(|axis| self[axis] * factor)
    }
}

impl<S: Simd> Float3<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: Vec3) -> Self {
        per_axis!(|axis| Float::splat(simd, vector[axis]))
    }

    #[inline(always)]
    pub fn sum(self) -> Float<S> {
        self[0] + self[1] + self[2]
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Float<S> {
        (self * other).sum()
    }

    #[inline(always)]
    pub fn min_element(self) -> Float<S> {
        self[0].min(self[1].min(self[2]))
    }

    #[inline(always)]
    pub fn max_element(self) -> Float<S> {
        self[0].max(self[1].max(self[2]))
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, fraction: Float<S>) -> Self {
        self + (other - self) * fraction
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, if_true: Self, if_false: Self) -> Self {
        per_axis!(|axis| mask.select(if_true[axis], if_false[axis]))
    }

    /// The component along the one axis that is set in `is_axis`.
    #[inline(always)]
    pub fn component(self, is_axis: Mask3<S>) -> Float<S> {
        is_axis[0].select(self[0], is_axis[1].select(self[1], self[2]))
    }

    pub fn lane(self, lane: usize) -> Vec3 {
        Vec3::from(self.0.map(|component| component[lane]))
    }
}

impl<S: Simd> Int3<S> {
    #[inline(always)]
    pub fn splat(simd: S, vector: IVec3) -> Self {
        per_axis!(|axis| Int::splat(simd, vector[axis]))
    }

    #[inline(always)]
    pub fn to_float(self) -> Float3<S> {
        per_axis!(|axis| self[axis].to_float::<Float<S>>())
    }

    /// This vector with zeros where the mask is clear.
    #[inline(always)]
    pub fn masked(self, mask: Mask3<S>) -> Self {
        per_axis!(|axis| self[axis] & mask[axis].to_vector())
    }

    /// Whether all lanes are the same.
    #[inline(always)]
    pub fn is_uniform(self) -> bool {
        per_axis!(|axis| self[axis].simd_eq(self[axis][0])).all().all_true()
    }

    pub fn lane(self, lane: usize) -> [i32; 3] {
        self.0.map(|component| component[lane])
    }
}

impl<S: Simd> Mask3<S> {
    #[inline(always)]
    pub fn all(self) -> Mask<S> {
        self[0] & self[1] & self[2]
    }

    #[inline(always)]
    pub fn any(self) -> Mask<S> {
        self[0] | self[1] | self[2]
    }

    /// Whether all lanes are the same.
    #[inline(always)]
    pub fn is_uniform(self) -> bool {
        is_uniform(self[0]) & is_uniform(self[1]) & is_uniform(self[2])
    }

    /// Moves what is set on to the next axis, from x to y, y to z and z to x.
    #[inline(always)]
    pub fn next_axis(self) -> Self {
        Self([self[2], self[0], self[1]])
    }
}

/// Whether all lanes are the same.
#[inline(always)]
pub fn is_uniform<S: Simd>(mask: Mask<S>) -> bool {
    mask.all_true() | !mask.any_true()
}

/// The value where the mask is set, and zero elsewhere.
#[inline(always)]
pub fn masked<S: Simd>(mask: Mask<S>, value: Float<S>) -> Float<S> {
    (value.bitcast::<Int<S>>() & mask.to_vector()).bitcast()
}

/// One of two constants for each lane.
#[inline(always)]
pub fn choose<S: Simd>(mask: Mask<S>, if_true: f32, if_false: f32) -> Float<S> {
    mask.select(Float::splat(mask.token(), if_true), Float::splat(mask.token(), if_false))
}

/// The lanes of a mask that are set.
pub fn set_lanes<S: Simd>(mask: Mask<S>) -> impl Iterator<Item = usize> {
    crate::maze::set_bits(mask.to_bitmask())
}

/// Reads an item for each lane. Safe code has no gather instruction, which is no quicker on many processors anyway.
#[inline(always)]
pub fn gather<S: Simd>(items: &[i32], index: Int<S>) -> Int<S> {
    let mut values = [0; LANES];
    for (value, &index) in values.iter_mut().zip(index.as_array()) {
        *value = items[index as u32 as usize];
    }
    Int::load_array(index.simd, values)
}

#[inline(always)]
pub fn one_minus<S: Simd>(value: Float<S>) -> Float<S> {
    Float::splat(value.simd, 1.0) - value
}

#[inline(always)]
pub fn saturate<S: Simd>(value: Float<S>) -> Float<S> {
    value.max(0.0).min(1.0)
}

#[inline(always)]
pub fn smoothstep<S: Simd>(from: f32, to: f32, value: Float<S>) -> Float<S> {
    let fraction = saturate((value - from) * (1.0 / (to - from)));
    fraction * fraction * (fraction * -2.0 + 3.0)
}

/// The polynomial with these coefficients, lowest power first (Horner's method).
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: [f32; N], x: Float<S>) -> Float<S> {
    let mut sum = Float::splat(x.simd, coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum * x + coefficients[power];
    }
    sum
}

/// The exponential of a number that is not positive, with a relative error below 0.0002.
#[inline(always)]
pub fn exp<S: Simd>(x: Float<S>) -> Float<S> {
    /// A least-squares fit of 2^x from 0 to 1.
    const POWER_OF_TWO: [f32; 4] = [0.999_863_9, 0.696_170_9, 0.225_869_94, 0.077_822_87];
    const MIN_EXPONENT: f32 = -64.0;
    const MANTISSA_BITS: u32 = 23;
    let exponent = (x * std::f32::consts::LOG2_E).max(MIN_EXPONENT);
    let whole = exponent.floor();
    let bits = polynomial(POWER_OF_TWO, exponent - whole).bitcast::<Int<S>>();
    (bits + (whole.to_int::<Int<S>>() << MANTISSA_BITS)).bitcast()
}

/// The sRGB transfer function, from 0 to 1, to within a fortieth of an 8-bit level.
#[inline(always)]
pub fn srgb_from_linear<S: Simd>(linear: Float<S>) -> Float<S> {
    /// A least-squares fit of the curved part, as a function of the fourth root.
    const CURVE: [f32; 5] = [-0.065_228_72, 0.200_506_66, 1.112_047_7, -0.324_827_88, 0.077_556_88];
    const END_OF_LINEAR_PART: f32 = 0.003_130_8;
    linear.simd_le(END_OF_LINEAR_PART).select(linear * 12.92, polynomial(CURVE, linear.sqrt().sqrt()))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::scene::Rgb;

    #[test]
    fn the_approximations_are_as_close_as_they_claim() {
        for step in 0..=4000 {
            let x = step as f32 / -100.0;
            let result = dispatch!(Level::new(), simd => exp(Float::splat(simd, x))[0]);
            assert!((result / x.exp() - 1.0).abs() < 2e-4, "exp({x}) = {result}");
        }
        for level in 0..=255 {
            let [linear, ..] = Rgb([level; 3]).linear();
            let result = 255.0 * dispatch!(Level::new(), simd => srgb_from_linear(Float::splat(simd, linear))[0]);
            assert!((result - f32::from(level)).abs() < 0.025, "{level} became {result}");
        }
    }
}
