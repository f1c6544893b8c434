//! Undo and redo.
//!
//! # Steps
//!
//! Only the scene is undone. `Explorer` calls [`State::record_undo`] after every action, every tick of a playback and
//! every poll of the background jobs. Whether a change starts a step or joins the last one is its [`UndoGrouping`],
//! which `Action::undo_grouping` chooses for an action and `state/history/undo_history.rs` applies.
//!
//! # While a maze is being generated
//!
//! The history follows the scene on screen, and that changes only when its maze has arrived (see `generating.rs`).
//!
//! - A new maze, such as one with another seed, becomes a step when it arrives. Until then it is a *pending step*: undo
//!   cancels it and stores it for redo, and there is nothing to redo.
//! - An undo or a redo to a scene with another maze moves the history at once, and requests that scene. Further ones
//!   can follow without waiting, and `State::history_lead` counts how far the history has run ahead. If the maze is
//!   cancelled or fails, the history is moved back by as much.
//! - While a whole scene is on its way, nothing is recorded, and `Explorer` rejects changes that would be lost.

use std::sync::Arc;

use crate::app::state::{RequestScope, State, UndoGrouping, change_summary};
use crate::error::Result;

impl State {
    /// Records the scene in the history, if it has changed.
    pub fn record_undo(&mut self, mut grouping: UndoGrouping) {
        if self.is_replacing_scene() {
            return;
        }
        if self.history_lead != 0 {
            // The maze that the history was waiting for was cancelled or failed, so those steps have not happened.
            self.rewind_history_lead();
            grouping = UndoGrouping::AmendLast;
        }
        if Arc::ptr_eq(&self.document, &self.history.document) {
            self.history.record(&self.scene, grouping);
        } else {
            self.history.record_in(&self.document, &self.scene, grouping);
        }
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo() || self.has_pending_step()
    }

    pub fn undo(&mut self) -> Result<()> {
        if self.has_pending_step() {
            self.history.set_redo(self.pending_scene().clone(), self.pending_document().clone());
            return self.restore_and_report(0);
        }
        if !self.history.undo() {
            self.show_message("There is nothing to undo");
            return Ok(());
        }
        self.restore_and_report(-1)
    }

    pub fn redo(&mut self) -> Result<()> {
        if self.has_pending_step() || !self.history.redo() {
            self.show_message("There is nothing to redo");
            return Ok(());
        }
        self.restore_and_report(1)
    }

    /// Whether a maze is being generated for a step that the history does not have yet.
    fn has_pending_step(&self) -> bool {
        let Some(request) = &self.maze_request else { return false };
        if self.on_screen.is_none() {
            // The first maze is not a step.
            return false;
        }
        let present = &self.history.present;
        match &request.scope {
            RequestScope::MazeOnly => request.scene.source != present.source,
            RequestScope::WholeScene(document) => {
                request.scene != *present || !Arc::ptr_eq(document, &self.history.document)
            }
        }
    }

    /// As [`Self::restore_present`], and says what that changed.
    fn restore_and_report(&mut self, steps: i32) -> Result<()> {
        let summary =
            if *self.pending_scene() == self.history.present || self.document.panel != self.history.document.panel {
                "the change to the figure".into()
            } else {
                change_summary(self.pending_scene(), &self.history.present)
            };
        self.restore_present(steps)?;
        self.show_message(format!("{} {summary}", if steps > 0 { "Redid" } else { "Undid" }));
        Ok(())
    }

    /// Brings the history's present scene on screen, after the history has moved by `steps` (negative for back).
    fn restore_present(&mut self, steps: i32) -> Result<()> {
        let scene = self.history.present.clone();

        // These would go on to change the restored scene.
        self.flight.stop();
        self.playback = None;
        self.search = None;
        self.route_picks = None;
        if let Some(on_screen) = &mut self.on_screen {
            on_screen.conflict_search = None;
        }

        if scene.source != self.scene.source {
            self.history_lead += steps;
            return self.open(scene, self.history.document.clone());
        }
        // The maze on screen is the right one, so no other is needed.
        self.history_lead = 0;
        if self.is_replacing_maze() {
            self.maze_request = None;
        }
        self.document = self.history.document.clone();
        self.change_with_transition(|state| state.scene = scene);
        Ok(())
    }

    /// Moves the history back to the scene on screen.
    fn rewind_history_lead(&mut self) {
        while self.history_lead > 0 {
            self.history.undo();
            self.history_lead -= 1;
        }
        while self.history_lead < 0 {
            self.history.redo();
            self.history_lead += 1;
        }
    }
}
