//! The undo and redo stacks, and how changes are grouped into steps.
//!
//! The history stores whole scenes rather than commands. After anything that may have changed the scene, the scene is
//! passed to [`UndoHistory::record`] with an [`UndoGrouping`], which says whether the change starts a step or joins
//! the last one. `state/history/undo.rs` ties the history to the explorer.

use std::collections::HashSet;
use std::mem::replace;
use std::sync::Arc;

use crate::app::state::Document;
use crate::maze::BitVolume;
use crate::scene::Scene;

/// Beyond this many steps, the oldest are forgotten.
const MAX_STEPS: usize = 1000;
/// A scene holds the cells of its imported volume. The oldest steps are also forgotten once the volumes that only they
/// keep in memory pass this size.
const MAX_VOLUME_BYTES: u64 = 256 << 20;

pub struct UndoHistory {
    /// The scenes that undo goes back to, the latest last.
    past: Vec<Step>,
    /// The scene that was last recorded, or that the last undo or redo went to.
    pub present: Scene,
    /// What that scene was opened from.
    pub document: Arc<Document>,
    /// The scenes that redo goes on to, the next last.
    future: Vec<Step>,
    /// Whether the last step belongs to a gesture that is still going on.
    is_within_gesture: bool,
    max_volume_bytes: u64,
}

struct Step {
    scene: Scene,
    document: Arc<Document>,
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
        Self {
            past: Vec::new(),
            present,
            document: Arc::default(),
            future: Vec::new(),
            is_within_gesture: false,
            max_volume_bytes: MAX_VOLUME_BYTES,
        }
    }

    /// Makes `scene` the present. Does nothing if it has not changed.
    pub fn record(&mut self, scene: &Scene, grouping: UndoGrouping) {
        if *scene != self.present {
            self.record_in(&self.document.clone(), scene, grouping);
        }
    }

    /// As [`Self::record`], for a scene that may be of another document, and so is a change in any case.
    pub fn record_in(&mut self, document: &Arc<Document>, scene: &Scene, grouping: UndoGrouping) {
        let before = self.go_to(Step { scene: scene.clone(), document: document.clone() });
        let starts_step = match grouping {
            UndoGrouping::NewStep => true,
            UndoGrouping::PartOfGesture => !self.is_within_gesture,
            UndoGrouping::AmendLast => false,
        };
        if starts_step {
            self.past.push(before);
            let excess = self.past.len() - self.steps_to_keep();
            self.past.drain(..excess);
            self.future.clear();
            self.is_within_gesture = grouping == UndoGrouping::PartOfGesture;
        } else if self.past.last().is_some_and(|last| last.scene == *scene && Arc::ptr_eq(&last.document, document)) {
            // The last step has come back to where it started, so there is nothing in it to undo.
            self.past.pop();
            self.is_within_gesture = false;
        }
    }

    /// Makes a step the present, and returns the one that was.
    fn go_to(&mut self, Step { scene, document }: Step) -> Step {
        Step { scene: replace(&mut self.present, scene), document: replace(&mut self.document, document) }
    }

    /// How many of the latest steps fit within the limits. The last one always stays, however large its volume is.
    fn steps_to_keep(&self) -> usize {
        let mut counted = HashSet::new();
        if let Some(volume) = self.present.source.volume() {
            counted.insert(Arc::as_ptr(&volume.cells));
        }
        let mut bytes = 0;
        for (later_steps, Step { scene, .. }) in self.past.iter().rev().enumerate() {
            if let Some(volume) = scene.source.volume()
                && counted.insert(Arc::as_ptr(&volume.cells))
            {
                bytes += BitVolume::bytes_for(volume.size());
            }
            if bytes > self.max_volume_bytes || later_steps == MAX_STEPS {
                return later_steps.max(1);
            }
        }
        self.past.len()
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
        let undone = self.go_to(earlier);
        self.future.push(undone);
        true
    }

    /// Moves the present one step on, and returns whether there was a step to redo.
    pub fn redo(&mut self) -> bool {
        self.end_gesture();
        let Some(later) = self.future.pop() else { return false };
        let before = self.go_to(later);
        self.past.push(before);
        true
    }

    /// Makes `scene` the only step to redo. This is for a scene that was undone before it was ever shown.
    pub fn set_redo(&mut self, scene: Scene, document: Arc<Document>) {
        self.future = vec![Step { scene, document }];
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Weak;

    use super::*;
    use crate::maze::{ImportedVolume, MazeSource, VolumeOrigin};

    const SIDE: usize = 8;

    fn history_with_room_for(volumes: u64) -> UndoHistory {
        let max_volume_bytes = volumes * BitVolume::bytes_for([SIDE as u64; 3]);
        UndoHistory { max_volume_bytes, ..UndoHistory::new(Scene::default()) }
    }

    /// Records the opening of a new volume, and returns a pointer that shows whether it is still in memory.
    fn open_volume(history: &mut UndoHistory, number: usize) -> Weak<BitVolume> {
        let origin = VolumeOrigin { name: number.to_string(), ..VolumeOrigin::default() };
        let volume = ImportedVolume::new(BitVolume::new([SIDE; 3]).unwrap(), origin);
        let cells = Arc::downgrade(&volume.cells);
        history.record(&Scene { source: MazeSource::of_volume(volume), ..Scene::default() }, UndoGrouping::NewStep);
        cells
    }

    fn make_small_changes(history: &mut UndoHistory, count: usize) {
        for _ in 0..count {
            let mut scene = history.present.clone();
            scene.figure.dpi += 1.0;
            history.record(&scene, UndoGrouping::NewStep);
        }
    }

    fn undo_all(history: &mut UndoHistory) -> usize {
        let mut steps = 0;
        while history.undo() {
            steps += 1;
        }
        steps
    }

    #[test]
    fn the_oldest_volumes_are_freed_but_one_step_back_stays() {
        for (room, steps) in [(3, 3), (0, 1)] {
            let mut history = history_with_room_for(room);
            let volumes: Vec<_> = (0..10).map(|number| open_volume(&mut history, number)).collect();
            let freed = volumes.iter().take_while(|cells| cells.strong_count() == 0).count();
            assert_eq!(freed, 9 - steps);
            assert_eq!(undo_all(&mut history), steps);
        }
    }

    #[test]
    fn steps_that_share_a_volume_count_it_once_and_the_present_one_is_free() {
        let mut history = history_with_room_for(1);
        for number in 0..2 {
            open_volume(&mut history, number);
            make_small_changes(&mut history, 5);
        }
        assert_eq!(undo_all(&mut history), 12);
    }

    #[test]
    fn steps_share_the_views_until_one_of_them_changes() {
        let mut scene = Scene::default();
        let thin_view = scene.apply_named(&[("thickness", "auto")]).unwrap().as_styled_view("thin");
        scene.views_mut().push(thin_view.clone());
        let mut history = UndoHistory::new(scene.clone());
        make_small_changes(&mut history, 5);
        history.record(&scene.with_view(&thin_view), UndoGrouping::NewStep);
        assert!(Arc::ptr_eq(&history.present.views, &scene.views));

        scene.views_mut()[0].name = "renamed".into();
        history.record(&scene, UndoGrouping::NewStep);
        assert_eq!(undo_all(&mut history), 7);
        assert_eq!(*history.present.views, [thin_view]);
    }

    #[test]
    fn the_number_of_steps_is_limited() {
        let mut history = UndoHistory::new(Scene::default());
        make_small_changes(&mut history, MAX_STEPS + 5);
        assert_eq!(undo_all(&mut history), MAX_STEPS);
    }
}
