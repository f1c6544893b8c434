//! Turns the numbers of an array or a picture into walls and open cells.

use std::fmt::Display;

use anyhow::{Result, bail, ensure};

use crate::actionable::ActionableError;

/// Turns values into bits. A bit is set if its value is above the threshold, or without one, differs from the first
/// value.
///
/// Which of two values is the higher is known only later, so the bits may need inverting at the end.
pub struct Binariser<T> {
    threshold: Option<f64>,
    /// The distinct values so far, in the order in which they occur. It stays empty if there is a threshold.
    seen: Vec<T>,
}

impl<T: Number> Binariser<T> {
    pub fn new(threshold: Option<f64>) -> Self {
        Self { threshold, seen: Vec::new() }
    }

    pub fn has_two_values(&self) -> bool {
        self.seen.len() == 2
    }

    /// The bits of up to 64 values.
    #[inline]
    pub fn word(&mut self, values: &[T]) -> Result<u64> {
        if let Some(threshold) = self.threshold {
            return Ok(pack_bits(values, |value| value.as_float() > threshold));
        }
        if !self.has_seen_all(values) {
            self.record_new_values(values)?;
        }
        let first = self.seen[0];
        Ok(pack_bits(values, |value| value != first))
    }

    #[inline]
    fn has_seen_all(&self, values: &[T]) -> bool {
        let (Some(&first), Some(&last)) = (self.seen.first(), self.seen.last()) else { return false };
        // This has no branch, so that it can be vectorised.
        values.iter().fold(true, |all, &value| all & ((value == first) | (value == last)))
    }

    /// Fails on NaN, or on a third distinct value.
    fn record_new_values(&mut self, values: &[T]) -> Result<()> {
        for &value in values {
            ensure!(!value.as_float().is_nan(), ActionableError::ArrayHasNan);
            if !self.seen.contains(&value) {
                self.seen.push(value);
            }
            if let [first, second, third] = self.seen[..] {
                let examples = [first, second, third].map(|value| value.to_string());
                bail!(ActionableError::ArrayHasManyValues { examples });
            }
        }
        Ok(())
    }

    /// Whether the bits must be inverted for the higher of two values to be wall. A lone value is wall unless it is zero.
    pub fn needs_inverting(&self) -> bool {
        match self.seen[..] {
            [lone] => lone != T::default(),
            [first, second] => first > second,
            _ => false,
        }
    }
}

#[inline]
fn pack_bits<T: Copy>(values: &[T], is_set: impl Fn(T) -> bool) -> u64 {
    values.iter().enumerate().fold(0, |word, (bit, &value)| word | (u64::from(is_set(value)) << bit))
}

/// A type that an array's values are decoded to.
pub trait Number: Copy + PartialOrd + Default + Display {
    fn as_float(self) -> f64;
}

macro_rules! impl_number {
    ($($type:ty),+) => {$(
        impl Number for $type {
            fn as_float(self) -> f64 {
                self as f64
            }
        }
    )+};
}

impl_number!(u8, u16, u32, u64, i8, i16, i32, i64, f32, f64);

/// Rounds a threshold to a float type of this many bytes, as NumPy does before it compares. Otherwise a stored 0.1,
/// which is a little more than a tenth, would be above a threshold of 0.1.
pub fn round_to_float(threshold: f64, float_bytes: usize) -> f64 {
    const F16_FRACTION_BITS: f64 = 10.0;
    const F16_MIN_EXPONENT: f64 = -14.0;
    const F16_MAX: f64 = 65_504.0;
    match float_bytes {
        2 => {
            let exponent = threshold.abs().log2().floor().max(F16_MIN_EXPONENT);
            let step = (exponent - F16_FRACTION_BITS).exp2();
            let rounded = (threshold / step).round_ties_even() * step;
            if rounded.abs() > F16_MAX { f64::INFINITY.copysign(threshold) } else { rounded }
        }
        4 => (threshold as f32).into(),
        _ => threshold,
    }
}
