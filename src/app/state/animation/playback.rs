//! The state of what moves without input: a playback, which changes the scene, and a camera transition, which does not.

use std::sync::Arc;

use crate::axis::Axis;
use crate::maze::{Cell, cell_text};
use crate::scene::Camera;
use crate::scene::animation::FlightPath;

/// An animation that changes the scene as it goes. `playing.rs` advances it.
#[derive(Clone, Debug, PartialEq)]
pub enum Playback {
    /// The clip along an axis slides to and fro. `phase` runs from 0 to 1 on the way out, and on to 2 on the way back.
    Sweep {
        axis: Axis,
        phase: f64,
    },
    /// The maze appears cell by cell, and this many are made so far.
    Grow {
        cells: f64,
    },
    Autopilot(Autopilot),
}

/// A flight along the route, or to a cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Autopilot {
    pub path: Arc<FlightPath>,
    /// How many cells have been flown.
    pub travelled: f64,
    /// The cell that the flight leads to, unless it follows the scene's route.
    pub goal: Option<Cell>,
}

impl Autopilot {
    pub fn cells_left(&self) -> f64 {
        (self.path.length() - self.travelled).max(0.0)
    }

    /// The fraction of the way that has been flown.
    pub fn fraction(&self) -> f64 {
        1.0 - self.cells_left() / self.path.length().max(1.0)
    }

    /// Where the flight goes, and how far that is.
    pub fn summary(&self) -> String {
        let whither = self.goal.map_or("the route".into(), |goal| format!("to {}", cell_text(goal)));
        let cells = self.cells_left().ceil();
        format!("Flying {whither}: {cells} {} left", if cells == 1.0 { "cell" } else { "cells" })
    }
}

/// The displayed camera on its way to the scene's camera. See `state/navigation/camera_transition.rs`.
pub struct CameraTransition {
    pub from: Camera,
    /// The fraction of the transition's time that has passed, before easing.
    pub fraction: f64,
}

/// The settings of stepping through generation, which `stepping.rs` does.
pub struct Stepping {
    pub cells_per_second: f64,
    /// Whether the camera was last placed for the whole layer, or for the cursor.
    pub(super) shows_whole_layer: Option<bool>,
}

impl Default for Stepping {
    fn default() -> Self {
        Self { cells_per_second: 2.0, shows_whole_layer: None }
    }
}
