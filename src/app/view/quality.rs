//! Dynamic resolution: chooses how finely the 3D view can be drawn in the time available.
//!
//! The density of an image is its number of samples along the side of a pixel. Below one, the image has a lower
//! resolution than the window; above one, it is supersampled.

use std::time::Duration;

pub const MIN_DENSITY: f64 = 0.125;
/// A density below one is rounded down to a multiple of one over this.
const DENSITY_STEPS: f64 = 16.0;

/// On hardware, a draft may take this fraction of a refresh interval, which leaves the rest to the panels.
const DRAFT_REFRESH_FRACTION: f64 = 0.6;
/// A software adapter cannot keep up with the display, and draws about twenty-five drafts a second.
const SOFTWARE_DRAFT_SECS: f64 = 0.04;
const FINAL_SECS: f64 = 0.8;

/// How long an image may take.
#[derive(Clone, Copy, Debug)]
pub struct FrameBudget {
    pub draft_secs: f64,
    pub final_secs: f64,
}

impl FrameBudget {
    pub fn new(is_software: bool, refresh_interval: Duration) -> Self {
        let draft_secs =
            if is_software { SOFTWARE_DRAFT_SECS } else { DRAFT_REFRESH_FRACTION * refresh_interval.as_secs_f64() };
        Self { draft_secs, final_secs: FINAL_SECS }
    }
}

/// The density that fits in `budget_secs`, if an image with one sample for each pixel takes `native_secs`.
pub fn affordable_density(budget_secs: f64, native_secs: f64, max_density: u32) -> f64 {
    let density = (budget_secs / native_secs).sqrt().clamp(MIN_DENSITY, max_density.into());
    if density >= 1.0 { density.floor() } else { (density * DENSITY_STEPS).floor() / DENSITY_STEPS }
}

#[test]
fn hardware_lowers_the_density_to_keep_up_with_the_display() {
    let draft_density = |hertz: u32, native_secs| {
        let is_software = false;
        let budget = FrameBudget::new(is_software, Duration::from_secs(1) / hertz);
        affordable_density(budget.draft_secs, native_secs, 4)
    };
    let densities = [0.0005, 0.002, 0.005, 0.038].map(|native_secs| draft_density(60, native_secs));
    assert_eq!(densities, [4.0, 2.0, 1.0, 0.5]);
    assert_eq!(draft_density(144, 0.002), 1.0);
}
