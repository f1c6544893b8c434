//! Undo and redo. The history follows the scene on screen, so a new maze is a step once it has arrived.

use anyhow::Result;

use super::State;
use crate::app::values::UndoGrouping;

impl State {
    /// Whether the scene on screen is about to be replaced whole, so that nothing done to it would last.
    pub fn is_being_replaced(&self) -> bool {
        self.request.as_ref().is_some_and(|request| request.is_whole)
    }

    pub fn record_undo(&mut self, mut step: UndoGrouping) {
        if self.is_being_replaced() {
            return;
        }
        // An undo or a redo whose maze was cancelled, or failed, has not happened.
        while self.steps_under_way != 0 {
            self.history.undo_or_redo(self.steps_under_way > 0);
            (self.steps_under_way, step) =
                (self.steps_under_way - self.steps_under_way.signum(), UndoGrouping::AmendLast);
        }
        self.history.record(&self.scene, step);
    }

    /// Whether a maze is being made for a step that the history does not have yet.
    fn awaits_step(&self) -> bool {
        let present = &self.history.present;
        let is_new = |request: &super::Request| {
            request.scene.source != present.source || request.is_whole && request.scene != *present
        };
        self.on_screen.is_some() && self.request.as_ref().is_some_and(is_new)
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo() || self.awaits_step()
    }

    pub fn undo_or_redo(&mut self, is_back: bool) -> Result<()> {
        let is_called_off = is_back && self.awaits_step();
        if is_called_off {
            self.history.set_redo(self.pending_scene().clone());
        } else if self.awaits_step() || !self.history.undo_or_redo(is_back) {
            self.show_message(if is_back { "There is nothing to undo" } else { "There is nothing to redo" });
            return Ok(());
        }
        let scene = self.history.present.clone();
        (self.playback, self.search, self.route_picks) = (None, None, None);
        self.on_screen.iter_mut().for_each(|on_screen| on_screen.conflict_search = None);
        if scene.source != self.scene.source {
            self.steps_under_way += i32::from(!is_called_off) * if is_back { -1 } else { 1 };
            return self.open(scene);
        }
        self.steps_under_way = 0;
        self.request.take_if(|_| self.on_screen.is_some());
        self.change_with_transition(|state| state.scene = scene);
        Ok(())
    }
}
