//! How finely the 3D view can be drawn in the time that there is.

use std::time::Duration;

pub const COARSEST: f64 = 0.125;
const STEPS_PER_PIXEL: f64 = 16.0;

/// How long a picture may take.
#[derive(Clone, Copy, Debug)]
pub struct FrameBudget {
    pub moving_secs: f64,
    pub resting_secs: f64,
}

impl FrameBudget {
    /// Hardware keeps up with the display, leaving part of each refresh to the panels. Software cannot, and
    /// makes about twenty-five pictures a second.
    pub fn new(is_software: bool, refresh: Duration) -> Self {
        Self { moving_secs: if is_software { 0.04 } else { 0.6 * refresh.as_secs_f64() }, resting_secs: 0.8 }
    }
}

/// The samples along the side of a pixel that fit in `secs`, if one for each pixel takes `whole_secs`.
pub fn density(secs: f64, whole_secs: f64, finest: u32) -> f64 {
    let affordable = (secs / whole_secs).sqrt().clamp(COARSEST, finest.into());
    if affordable >= 1.0 { affordable.floor() } else { (affordable * STEPS_PER_PIXEL).floor() / STEPS_PER_PIXEL }
}

#[test]
fn hardware_gives_up_samples_before_it_gives_up_a_refresh() {
    let moving = |hertz: u32, whole_secs| {
        density(FrameBudget::new(false, Duration::from_secs(1) / hertz).moving_secs, whole_secs, 4)
    };
    assert_eq!([0.0005, 0.002, 0.005, 0.038].map(|whole_secs| moving(60, whole_secs)), [4.0, 2.0, 1.0, 0.5]);
    assert_eq!(moving(144, 0.002), 1.0);
}
