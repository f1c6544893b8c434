//! The units that the figure formats measure in.

pub const POINTS_PER_INCH: f64 = 72.0;
pub const MILLIMETRES_PER_INCH: f64 = 25.4;
pub const METRES_PER_INCH: f64 = 0.0254;

/// The bytes of one RGBA pixel.
pub const RGBA_BYTES: usize = 4;
