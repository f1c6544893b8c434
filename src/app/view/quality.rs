//! Dynamic resolution: chooses how finely the 3D view can be drawn in the time available.
//!
//! The density of an image is its number of samples along the side of a pixel. Below one, the image has a lower
//! resolution than the window; above one, it is supersampled.

use std::time::Duration;

pub const MIN_DENSITY: f64 = 0.125;
/// A density below one is rounded down to a multiple of one over this.
const DENSITY_STEPS: f64 = 16.0;

/// A draft should take this fraction of a refresh interval, which leaves the rest to the panels.
const DRAFT_REFRESH_FRACTION: f64 = 0.6;
/// A CPU may well be too slow for the display, and then draws down to twenty-five drafts a second before it blurs them.
const MAX_CPU_DRAFT_SECS: f64 = 0.04;
const FINAL_SECS: f64 = 0.8;

/// How long a draft may take.
#[derive(Clone, Copy, Debug)]
pub struct FrameBudget {
    /// The time within which a draft is supersampled.
    draft_secs: f64,
    /// The time beyond which it has fewer samples than pixels.
    pub max_draft_secs: f64,
}

impl FrameBudget {
    pub fn new(runs_on_cpu: bool, refresh_interval: Duration) -> Self {
        let draft_secs = DRAFT_REFRESH_FRACTION * refresh_interval.as_secs_f64();
        Self { draft_secs, max_draft_secs: if runs_on_cpu { MAX_CPU_DRAFT_SECS } else { draft_secs } }
    }

    /// The density of a draft, if an image with one sample for each pixel takes `native_secs`.
    pub fn draft_density(&self, native_secs: f64, max_density: u32) -> f64 {
        let min_density = affordable_density(self.max_draft_secs, native_secs, 1);
        affordable_density(self.draft_secs, native_secs, max_density).max(min_density)
    }
}

/// The density of a final image, which has at least one sample for each pixel.
pub fn final_density(native_secs: f64, max_density: u32) -> f64 {
    affordable_density(FINAL_SECS, native_secs, max_density).max(1.0)
}

/// The density that fits in `budget_secs`, if an image with one sample for each pixel takes `native_secs`.
fn affordable_density(budget_secs: f64, native_secs: f64, max_density: u32) -> f64 {
    let density = (budget_secs / native_secs).sqrt().clamp(MIN_DENSITY, max_density.into());
    if density >= 1.0 { density.floor() } else { (density * DENSITY_STEPS).floor() / DENSITY_STEPS }
}

#[test]
fn hardware_lowers_the_density_to_keep_up_with_the_display() {
    let draft_density = |hertz: u32, native_secs| {
        let runs_on_cpu = false;
        let budget = FrameBudget::new(runs_on_cpu, Duration::from_secs(1) / hertz);
        budget.draft_density(native_secs, 4)
    };
    let densities = [0.0005, 0.002, 0.005, 0.038].map(|native_secs| draft_density(60, native_secs));
    assert_eq!(densities, [4.0, 2.0, 1.0, 0.5]);
    assert_eq!(draft_density(144, 0.002), 1.0);
}

#[test]
fn a_cpu_gives_up_supersampling_for_the_display_but_frame_rate_for_whole_pixels() {
    let runs_on_cpu = true;
    let budget = FrameBudget::new(runs_on_cpu, Duration::from_secs(1) / 60);
    let densities = [0.002, 0.005, 0.038, 0.15].map(|native_secs| budget.draft_density(native_secs, 4));
    assert_eq!(densities, [2.0, 1.0, 1.0, 0.5]);
}
