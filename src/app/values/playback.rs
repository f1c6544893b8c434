//! The state of what moves without input: a playback, which changes the scene, and a camera transition, which does not.

use std::sync::Arc;

use crate::axis::Axis;
use crate::scene::Camera;
use crate::scene::animation::FlightPath;

/// An animation that changes the scene as it goes. `state/playback.rs` starts and advances it.
#[derive(Clone, Debug, PartialEq)]
pub enum Playback {
    /// The clip along an axis slides to and fro. `phase` runs from 0 to 1 on the way out, and on to 2 on the way back.
    Sweep { axis: Axis, phase: f64 },
    /// The maze appears cell by cell, and `fraction` of its cells are shown so far.
    Grow { fraction: f64 },
    /// The camera flies along the route, and has `travelled` so many cells.
    Autopilot { path: Arc<FlightPath>, travelled: f64 },
}

/// The displayed camera on its way to the scene's camera. See `state/camera_transition.rs`.
pub struct CameraTransition {
    pub from: Camera,
    /// The fraction of the transition's time that has passed, before easing.
    pub fraction: f64,
}
