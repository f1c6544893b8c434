//! What moves by itself: a sweeping slice, a growing maze, the autopilot.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Playback {
    /// `phase` runs from 0 to 1 on the way out, and on to 2 on the way back.
    Sweep {
        axis: usize,
        phase: f64,
    },
    Grow {
        share: f64,
    },
    Autopilot {
        travelled: f64,
    },
}
