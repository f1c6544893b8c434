//! What moves by itself: a sweeping slice, a growing maze, the autopilot.

use std::sync::Arc;

use crate::axis::Axis;
use crate::scene::Camera;
use crate::scene::animation::FlightPath;

/// The camera on its way to where the scene already has it.
pub struct CameraTransition {
    pub from: Camera,
    pub fraction: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Playback {
    /// `phase` runs from 0 to 1 on the way out, and on to 2 on the way back.
    Sweep {
        axis: Axis,
        phase: f64,
    },
    Grow {
        fraction: f64,
    },
    Autopilot {
        way: Arc<FlightPath>,
        travelled: f64,
    },
}
