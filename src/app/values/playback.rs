//! What moves by itself: a sweeping slice, a growing maze, the autopilot.

use std::sync::Arc;

use crate::scene::Flyway;

#[derive(Clone, Debug, PartialEq)]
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
        way: Arc<Flyway>,
        travelled: f64,
    },
}
