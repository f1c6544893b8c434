//! The path that the camera has taken inside the maze, which the section panes draw.

use std::collections::VecDeque;

use glam::DVec3;

/// How far the camera must move for the trail to grow, in cells.
const MIN_STEP_LENGTH: f64 = 0.35;
const MAX_STEPS: usize = 1000;

#[derive(Default)]
pub struct Trail {
    /// The line segments of the trail, the oldest first.
    pub steps: VecDeque<[DVec3; 2]>,
    /// Where the next step starts, unless there is a gap.
    end: Option<DVec3>,
}

impl Trail {
    /// Extends the trail to the camera's position. `None` leaves a gap, for a camera that is outside the maze or in a
    /// transition.
    pub fn follow(&mut self, eye: Option<DVec3>) {
        if let (Some(end), Some(eye)) = (self.end, eye) {
            if end.distance(eye) < MIN_STEP_LENGTH {
                return;
            }
            self.steps.push_back([end, eye]);
        }
        let excess = self.steps.len().saturating_sub(MAX_STEPS);
        self.steps.drain(..excess);
        self.end = eye;
    }
}
