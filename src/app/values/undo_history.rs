//! The undo and redo stacks, and how changes are grouped into steps.
//!
//! The history stores whole scenes rather than commands. After anything that may have changed the scene, the scene is
//! passed to [`UndoHistory::record`] with an [`UndoGrouping`], which says whether the change starts a step or joins
//! the last one. `state/undo.rs` ties the history to the explorer.

use crate::scene::Scene;

/// Beyond this many steps, the oldest are forgotten.
const MAX_STEPS: usize = 1000;

pub struct UndoHistory {
    /// The scenes that undo goes back to, the latest last.
    past: Vec<Scene>,
    /// The scene that was last recorded, or that the last undo or redo went to.
    pub present: Scene,
    /// The scenes that redo goes on to, the next last.
    future: Vec<Scene>,
    /// Whether the last step belongs to a gesture that is still going on.
    is_within_gesture: bool,
}

/// How a change of the scene is grouped with the changes before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UndoGrouping {
    /// The change is a step of its own.
    NewStep,
    /// The change is part of a drag, a flight or a playback. The first such change starts a step, and the others join
    /// it until [`UndoHistory::end_gesture`].
    PartOfGesture,
    /// The change joins the last step. This is for the repeats of a held key, and for the program's own completion of
    /// a step, such as placing a preset's camera.
    AmendLast,
}

impl UndoHistory {
    pub fn new(present: Scene) -> Self {
        Self { past: Vec::new(), present, future: Vec::new(), is_within_gesture: false }
    }

    /// Makes `scene` the present. Does nothing if it has not changed.
    pub fn record(&mut self, scene: &Scene, grouping: UndoGrouping) {
        if *scene == self.present {
            return;
        }
        let before = std::mem::replace(&mut self.present, scene.clone());
        let starts_step = match grouping {
            UndoGrouping::NewStep => true,
            UndoGrouping::PartOfGesture => !self.is_within_gesture,
            UndoGrouping::AmendLast => false,
        };
        if starts_step {
            self.past.push(before);
            let excess = self.past.len().saturating_sub(MAX_STEPS);
            self.past.drain(..excess);
            self.future.clear();
            self.is_within_gesture = grouping == UndoGrouping::PartOfGesture;
        } else if self.past.last() == Some(scene) {
            // The last step has come back to where it started, so there is nothing in it to undo.
            self.past.pop();
            self.is_within_gesture = false;
        }
    }

    /// Makes the next part of a gesture start a new step. `window/input/gesture.rs` decides when.
    pub fn end_gesture(&mut self) {
        self.is_within_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    /// Moves the present one step back, and returns whether there was a step to undo.
    pub fn undo(&mut self) -> bool {
        self.end_gesture();
        let Some(earlier) = self.past.pop() else { return false };
        let undone = std::mem::replace(&mut self.present, earlier);
        self.future.push(undone);
        true
    }

    /// Moves the present one step on, and returns whether there was a step to redo.
    pub fn redo(&mut self) -> bool {
        self.end_gesture();
        let Some(later) = self.future.pop() else { return false };
        let before = std::mem::replace(&mut self.present, later);
        self.past.push(before);
        true
    }

    /// Makes `scene` the only step to redo. This is for a scene that was undone before it was ever shown.
    pub fn set_redo(&mut self, scene: Scene) {
        self.future = vec![scene];
    }
}
