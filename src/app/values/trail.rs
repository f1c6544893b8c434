//! Where the eye has been inside the maze.

use std::collections::VecDeque;

use glam::DVec3;

const SHORTEST_STEP: f64 = 0.35;
const MAX_STEPS: usize = 1000;

#[derive(Default)]
pub struct Trail {
    /// The oldest first.
    pub steps: VecDeque<[DVec3; 2]>,
    end: Option<DVec3>,
}

impl Trail {
    /// `None` is for an eye that is outside, or in the middle of a jump, and leaves a gap.
    pub fn follow(&mut self, eye: Option<DVec3>) {
        match self.end.zip(eye) {
            Some((end, eye)) if end.distance(eye) < SHORTEST_STEP => return,
            Some((end, eye)) => self.steps.push_back([end, eye]),
            None => {}
        }
        self.steps.drain(..self.steps.len().saturating_sub(MAX_STEPS));
        self.end = eye;
    }
}
