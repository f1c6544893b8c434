//! [`Explorer`], through which the rest of the window reads the state and runs actions on it.

use glam::DVec2;

use super::action::Action;
use super::perform::perform;
use crate::app::state::{FailedJob, ScreenshotTarget, State, UndoGrouping};
use crate::error::{Result, ensure};
use crate::maze::{MazeSource, Recipe};
use crate::scene::{Camera, Figure, Style};

/// The state as the panels get it. They can read it through `Deref`, but change the scene only by actions.
pub struct Explorer(State);

impl std::ops::Deref for Explorer {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Explorer {
    pub fn new(state: State) -> Self {
        Self(state)
    }

    /// Runs an action, and shows any error in the status bar.
    pub fn run(&mut self, action: Action) {
        let outcome = self.try_run(action);
        self.report(outcome);
    }

    /// Runs an action. If it fails, the scene is left as it was.
    pub fn try_run(&mut self, action: Action) -> Result<()> {
        let grouping = action.undo_grouping();
        self.try_run_grouped(action, grouping)
    }

    /// Runs the action of a key that is being held. All the repeats are one undo step with the press.
    pub fn repeat(&mut self, action: Action) {
        let outcome = self.try_run_grouped(action, UndoGrouping::AmendLast);
        self.report(outcome);
    }

    fn try_run_grouped(&mut self, action: Action, grouping: UndoGrouping) -> Result<()> {
        if !action.keeps_message() {
            self.0.message = None;
        }
        if action.freezes_preview() {
            self.0.freeze_preview();
        } else if !action.keeps_preview() {
            self.0.stop_preview();
        }
        self.0.change(|state| perform_unless_lost(state, action))?;
        self.0.record_undo(grouping);
        Ok(())
    }

    pub fn show_message(&mut self, text: impl Into<String>) {
        self.0.show_message(text);
    }

    /// Returns the value, or shows the error.
    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.0.report(outcome)
    }

    /// Like [`Self::report`], but an error comes with an offer to render again.
    pub fn report_render<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.0.report_job(outcome, FailedJob::Render)
    }

    /// Lets widgets edit a copy of a value, and runs `action` with the copy if they changed it.
    pub fn edit<T: Clone + PartialEq>(&mut self, before: T, action: fn(T) -> Action, edit: impl FnOnce(&mut T)) {
        let mut value = before.clone();
        edit(&mut value);
        if value != before {
            self.run(action(value));
        }
    }

    /// Edits the source of the pending scene, so that edits made while a maze is being generated add up.
    pub fn edit_source(&mut self, edit: impl FnOnce(&mut MazeSource)) {
        self.edit(self.pending_scene().source.clone(), |source| Action::SetSource(source.into()), edit);
    }

    /// Edits the recipe of the pending scene. Does nothing for an imported volume, which has none.
    pub fn edit_recipe(&mut self, edit: impl FnOnce(&mut Recipe)) {
        self.edit_source(|source| {
            if let MazeSource::Generated(recipe) = source {
                edit(recipe);
            }
        });
    }

    pub fn edit_camera(&mut self, edit: impl FnOnce(&mut Camera)) {
        self.edit(self.scene.camera, Action::SetCamera, edit);
    }

    pub fn edit_style(&mut self, edit: impl FnOnce(&mut Style)) {
        self.edit(self.scene.style.clone(), Action::SetStyle, edit);
    }

    pub fn edit_figure(&mut self, edit: impl FnOnce(&mut Figure)) {
        self.edit(self.scene.figure.clone(), Action::SetFigure, edit);
    }

    /// Edits the size, the colours or the font of the figure on screen, which may be the page of panels.
    pub fn edit_page_settings(&mut self, edit: impl FnOnce(&mut Figure)) {
        self.edit(self.page_settings(), Action::SetPageSettings, edit);
    }

    /// Sets the room for the figure's picture, in pixels.
    pub fn set_picture_room(&mut self, room: DVec2) {
        self.0.picture.room = Some(room);
    }

    /// Applies the results of finished jobs, and starts the jobs that the scene calls for.
    pub fn sync_background_work(&mut self) {
        // A result that the user asked for, such as a new maze, is an undo step.
        self.0.receive_finished_jobs();
        self.0.record_undo(UndoGrouping::NewStep);
        // What merely follows from the scene, such as moving the camera out of a wall, is not.
        self.0.update_derived_state();
        self.0.update_picture();
        self.0.record_undo(UndoGrouping::AmendLast);
    }

    /// Marks the end of a drag or a stretch of flying, so that the next change is an undo step of its own.
    pub fn end_gesture(&mut self) {
        self.0.history.end_gesture();
    }

    /// Lets time pass for whatever moves by itself.
    pub fn advance_time(&mut self, duration_secs: f64) {
        let outcome = self.0.change(|state| {
            state.advance_time(duration_secs);
            Ok(())
        });
        self.report(outcome);
        self.0.record_undo(UndoGrouping::PartOfGesture);
    }

    /// Notes what is printed on a letter key.
    pub fn learn_key(&mut self, position: usize, symbol: char) {
        self.0.layout.keycaps.learn(position, symbol);
    }

    pub fn take_screenshot_request(&mut self) -> Option<ScreenshotTarget> {
        self.0.screenshot.take()
    }

    pub fn set_section_pointed_at(&mut self, is_pointed_at: bool) {
        self.0.layout.is_section_pointed_at = is_pointed_at;
    }

    pub fn set_pointed_case(&mut self, is_wall: Option<bool>) {
        self.0.layout.pointed_case = is_wall;
    }

    pub fn set_statistics_shown(&mut self, are_shown: bool) {
        self.0.layout.shows_statistics = are_shown;
    }

    pub fn set_zoom(&mut self, zoom: f32) {
        self.0.layout.zoom = zoom;
    }

    pub fn set_sections_width(&mut self, width: f32) {
        self.0.layout.sections_width = width;
    }

    /// Sets the size of the 3D view, in points. A camera preset is resolved only once that is known.
    pub fn set_view_size(&mut self, size: Option<DVec2>) {
        self.0.layout.view_size = size;
        self.0.resolve_camera();
        self.0.record_undo(UndoGrouping::AmendLast);
    }
}

/// Performs an action, but fails if it changes a scene that is about to be replaced, since the change would be lost.
/// Steering the camera is allowed all the same.
fn perform_unless_lost(state: &mut State, action: Action) -> Result<()> {
    if !state.is_replacing_scene() || action.moves_camera() {
        return perform(state, action);
    }
    let before = state.scene.clone();
    perform(state, action)?;
    // The action may itself have cancelled the replacement, as an undo does.
    let is_lost = state.is_replacing_scene() && state.scene != before;
    ensure!(!is_lost, "another scene is on its way; wait for it, or cancel it");
    Ok(())
}
