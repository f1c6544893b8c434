//! The units that the figure formats measure in, and the precision of their numbers.

pub use crate::scene::{MILLIMETRES_PER_INCH, POINTS_PER_INCH};

pub const METRES_PER_INCH: f64 = MILLIMETRES_PER_INCH / 1000.0;

/// The bytes of one RGBA pixel.
pub const RGBA_BYTES: usize = 4;

/// Rounds to four decimal places, to keep the file small.
pub fn rounded(number: impl Into<f64>) -> f64 {
    (number.into() * 1e4).round() / 1e4
}
