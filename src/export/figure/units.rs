//! The units that the figure formats measure in, and the precision of their numbers.

pub const POINTS_PER_INCH: f64 = 72.0;
pub const MILLIMETRES_PER_INCH: f64 = 25.4;
pub const METRES_PER_INCH: f64 = 0.0254;

/// The bytes of one RGBA pixel.
pub const RGBA_BYTES: usize = 4;

/// Rounds to four decimal places, to keep the file small.
pub fn rounded(number: impl Into<f64>) -> f64 {
    (number.into() * 1e4).round() / 1e4
}
