//! The scenes that undo and redo go to.

use crate::scene::Scene;

const MAX_STEPS: usize = 1000;

/// How a change of the scene counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UndoGrouping {
    NewStep,
    /// Joins the one before, until the gesture ends: part of a drag, a flight or a playback.
    PartOfGesture,
    /// The program's own completion of the last step, such as placing a preset's camera.
    AmendLast,
}

pub struct UndoHistory {
    past: Vec<Scene>,
    pub present: Scene,
    future: Vec<Scene>,
    is_within_gesture: bool,
}

impl UndoHistory {
    pub fn new(present: Scene) -> Self {
        Self { past: Vec::new(), present, future: Vec::new(), is_within_gesture: false }
    }

    pub fn record(&mut self, scene: &Scene, step: UndoGrouping) {
        if *scene == self.present {
            return;
        }
        let before = std::mem::replace(&mut self.present, scene.clone());
        if step == UndoGrouping::NewStep || step == UndoGrouping::PartOfGesture && !self.is_within_gesture {
            self.past.push(before);
            self.past.drain(..self.past.len().saturating_sub(MAX_STEPS));
            self.future.clear();
            self.is_within_gesture = step == UndoGrouping::PartOfGesture;
        } else if self.past.pop_if(|earlier| earlier == scene).is_some() {
            // The step has come to nothing.
            self.is_within_gesture = false;
        }
    }

    pub fn end_gesture(&mut self) {
        self.is_within_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Takes a step back or on, and says whether there was one.
    pub fn undo_or_redo(&mut self, is_back: bool) -> bool {
        let (from, to) = if is_back { (&mut self.past, &mut self.future) } else { (&mut self.future, &mut self.past) };
        self.is_within_gesture = false;
        from.pop().map(|scene| to.push(std::mem::replace(&mut self.present, scene))).is_some()
    }

    /// Keeps a scene that was called off before it was shown, for redo.
    pub fn set_redo(&mut self, scene: Scene) {
        self.future = vec![scene];
    }
}
