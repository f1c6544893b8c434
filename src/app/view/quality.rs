//! Dynamic resolution: chooses how finely the 3D view can be drawn in the time available.
//!
//! The density of an image is its number of samples along the side of a pixel. Below one, the image has a lower
//! resolution than the window; above one, it is supersampled.

use std::time::Duration;

use crate::render::Pace;

const MIN_DENSITY: f64 = 0.125;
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
    max_draft_secs: f64,
}

impl FrameBudget {
    pub fn new(runs_on_cpu: bool, refresh_interval: Duration) -> Self {
        let draft_secs = DRAFT_REFRESH_FRACTION * refresh_interval.as_secs_f64();
        Self { draft_secs, max_draft_secs: if runs_on_cpu { MAX_CPU_DRAFT_SECS } else { draft_secs } }
    }

    /// The density of a draft with this many pixels. The first has full quality, unless the CPU draws it.
    pub fn draft_density(&self, pace: Pace, pixels: f64, max_density: u32) -> f64 {
        let first = if self.max_draft_secs > self.draft_secs { 1.0 } else { max_density.into() };
        let within = |secs, max_density| affordable_density(pace, secs, pixels, max_density);
        within(self.draft_secs, max_density).zip(within(self.max_draft_secs, 1)).map_or(first, |(a, b)| a.max(b))
    }
}

/// The density of a final image, which has at least one sample for each pixel.
pub fn final_density(pace: Pace, pixels: f64, max_density: u32) -> f64 {
    affordable_density(pace, FINAL_SECS, pixels, max_density).unwrap_or(max_density.into()).max(1.0)
}

fn affordable_density(pace: Pace, secs: f64, pixels: f64, max_density: u32) -> Option<f64> {
    let density = (pace.samples_within(secs)? / pixels).sqrt().clamp(MIN_DENSITY, max_density.into());
    Some(if density >= 1.0 { density.floor() } else { (density * DENSITY_STEPS).floor() / DENSITY_STEPS })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The density of a draft, if one with a sample for each pixel took `native_secs`.
    fn draft_density(runs_on_cpu: bool, hertz: u32, native_secs: f64) -> f64 {
        let mut pace = Pace::default();
        pace.record(1.0, 1, native_secs);
        FrameBudget::new(runs_on_cpu, Duration::from_secs(1) / hertz).draft_density(pace, 1.0, 4)
    }

    #[test]
    fn hardware_lowers_the_density_to_keep_up_with_the_display() {
        assert_eq!([0.0005, 0.002, 0.005, 0.038].map(|secs| draft_density(false, 60, secs)), [4.0, 2.0, 1.0, 0.5]);
        assert_eq!(draft_density(false, 144, 0.002), 1.0);
    }

    #[test]
    fn a_cpu_gives_up_supersampling_for_the_display_but_frame_rate_for_whole_pixels() {
        assert_eq!([0.002, 0.005, 0.038, 0.15].map(|secs| draft_density(true, 60, secs)), [2.0, 1.0, 1.0, 0.5]);
    }
}
