//! The one door to the state. Keys, buttons and the mouse all ask for an [`Action`].

mod action;
mod keys;

pub use action::Action;
pub use keys::{MOVEMENT_KEYS, controls};

use anyhow::Result;
use glam::DVec2;

use super::state::State;
use super::values::{Arrangement, FailedJob, Job, UndoGrouping, face_camera, flight, shift_plane, warning_text};
use crate::analysis::search;
use crate::maze::{MazeSource, Recipe};
use crate::named::Named;
use crate::scene::io::{note_on_seeds, parse_seeds, setting_warning};
use crate::scene::{Camera, ConflictMode, Figure, Height, Key, Scene, Style, layout, view_name};

/// The state as panels get it: free to read, and changed only by actions.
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

    /// Does what is asked, or else changes nothing.
    pub fn try_run(&mut self, action: Action) -> Result<()> {
        self.attempt_as(action.undo_grouping(), action)
    }

    /// For a key that is held, all of whose repeats are one step with its press.
    pub fn repeat(&mut self, action: Action) {
        let outcome = self.attempt_as(UndoGrouping::AmendLast, action);
        self.report(outcome);
    }

    fn attempt_as(&mut self, step: UndoGrouping, action: Action) -> Result<()> {
        if !action.keeps_message() {
            self.0.message = None;
        }
        if matches!(action, Action::AddView | Action::UpdateView(_)) || action == Action::SAVE_FIGURE {
            self.0.freeze_preview();
        } else if !action.keeps_preview() {
            self.0.stop_preview();
        }
        let would_be_lost = (self.0.is_being_replaced() && !action.moves_camera()).then(|| self.0.scene.clone());
        self.0.change(|state| {
            perform(state, action)?;
            let is_lost = state.is_being_replaced() && would_be_lost.is_some_and(|before| before != state.scene);
            anyhow::ensure!(!is_lost, "another scene is on its way; wait for it, or cancel it");
            Ok(())
        })?;
        self.0.record_undo(step);
        Ok(())
    }

    /// As [`Self::attempt`], showing any error in the status bar.
    pub fn run(&mut self, action: Action) {
        let outcome = self.try_run(action);
        self.report(outcome);
    }

    pub fn show_message(&mut self, text: impl Into<String>) {
        self.0.show_message(text);
    }

    pub fn report<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.0.report(outcome)
    }

    pub fn report_render<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.0.report_job(outcome, FailedJob::Render)
    }

    /// Lets widgets edit a copy of a value, and asks for it if they changed it.
    pub fn edit<T: Clone + PartialEq>(&mut self, before: T, action: fn(T) -> Action, edit: impl FnOnce(&mut T)) {
        let mut value = before.clone();
        edit(&mut value);
        if value != before {
            self.run(action(value));
        }
    }

    pub fn edit_source(&mut self, edit: impl FnOnce(&mut MazeSource)) {
        self.edit(self.pending_scene().source.clone(), Action::SetSource, edit);
    }

    /// Does nothing for an imported volume, which has no recipe.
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

    /// Takes in finished work, and starts what the scene calls for.
    pub fn sync_background_work(&mut self) {
        self.0.receive();
        self.0.record_undo(UndoGrouping::NewStep);
        self.0.update_derived_state();
        self.0.record_undo(UndoGrouping::AmendLast);
    }

    /// Tells that a drag or a stretch of flying is over, so that the next change is a step of its own.
    pub fn end_gesture(&mut self) {
        self.0.history.end_gesture();
    }

    /// Lets time pass for whatever moves by itself.
    pub fn play(&mut self, duration_secs: f64) {
        let outcome = self.0.change(|state| {
            state.play(duration_secs);
            Ok(())
        });
        self.report(outcome);
        self.0.record_undo(UndoGrouping::PartOfGesture);
    }

    /// Tells what is printed on a letter key.
    pub fn learn_key(&mut self, position: usize, symbol: char) {
        self.0.layout.keycaps.learn(position, symbol);
    }

    /// The label of a button for this action, with its key.
    pub fn with_key(&self, label: &str, action: &Action) -> String {
        match action.key_name(&self.layout.keycaps) {
            key if key.is_empty() => label.into(),
            key => format!("{label} ({key})"),
        }
    }

    pub fn set_section_pointed_at(&mut self, is_pointed_at: bool) {
        self.0.layout.is_section_pointed_at = is_pointed_at;
    }

    pub fn set_sections_width(&mut self, width: f32) {
        self.0.layout.sections_width = width;
    }

    /// Tells how large the 3D view is, which a camera preset waits for.
    pub fn set_view_size(&mut self, size: Option<DVec2>) {
        self.0.layout.view_size = size;
        self.0.resolve_camera();
        self.0.record_undo(UndoGrouping::AmendLast);
    }
}

fn type_setting(state: &mut State, key: Key, text: &str) -> Result<()> {
    let typed = |scene: &Scene| scene.apply(&[(key, text)]).map_err(|refusal| refusal.error);
    if key.affects_maze() {
        return state.regenerate(typed(state.pending_scene())?);
    }
    state.scene = typed(&state.scene)?;
    setting_warning(key, text)
        .into_iter()
        .for_each(|note| state.show_message(format!("Note: {}", warning_text(&note))));
    if key == Key::Height && state.scene.figure.height == Height::Fit {
        state.change_with_transition(|state| layout::fill_frame(&mut state.scene));
    }
    Ok(())
}

fn perform(state: &mut State, action: Action) -> Result<()> {
    match action {
        Action::SetSetting(key, text) => type_setting(state, key, &text)?,

        Action::Undo => state.undo_or_redo(true)?,
        Action::Redo => state.undo_or_redo(false)?,

        Action::SetSource(source) => state.set_source(source)?,
        Action::SetGenerator(generator) => state.regenerate(Scene { generator, ..state.pending_scene().clone() })?,
        Action::NewSeed => {
            state.pending_scene().source.recipe_for("a new seed")?;
            type_setting(state, Key::Seed, "random")?;
        }
        Action::SearchSeeds(text) => {
            let (seeds, engine) = (parse_seeds(&text)?, state.scene.generator.cpu_backend());
            if let Some(note) = note_on_seeds(&text) {
                state.show_message(note);
            }
            let recipe = Recipe { repair: None, ..state.pending_scene().source.recipe_for("a search")?.clone() };
            // One core is left for the window and its other work.
            let threads = (rayon::current_num_threads() - 1).max(1);
            state.search =
                Some(Job::start(&state.waker, move |progress| Ok(search(&recipe, seeds, engine, threads, progress)?)));
        }
        Action::StopSearch => state.search = None,
        Action::Cancel => state.cancel(),
        Action::Retry => state.retry()?,

        Action::GoToPreset(preset) => state.go_to_preset(preset),
        Action::FillFrame => state.change_with_transition(|State { scene, .. }| {
            scene.camera.place(layout::framing_pose(scene, &[layout::camera_pose(scene).forward()]))
        }),
        Action::SetCamera(camera) => state.scene.camera = camera,
        Action::Orbit(points) => state.move_camera(|pose| flight::orbit(pose, points * flight::RADIANS_PER_POINT)),
        Action::Pan(cells) => state.move_camera(|pose| flight::pan(pose, cells)),
        Action::Zoom { anchor, factor } => state.move_camera(|pose| flight::zoom(pose, anchor, factor)),
        Action::LookAround(points) => state.look_around(points),
        Action::Fly { thrust, secs } => state.fly(thrust, secs),
        Action::SetFlightSettings(handling) => state.flight.settings = handling,
        Action::ToggleCapture => state.flight.captures_mouse ^= true,
        Action::ClearTrail => state.trail = Default::default(),

        Action::ClipAlong(axis) => {
            state.clip_editor.clear(&mut state.scene);
            state.clip_editor.halve(&mut state.scene, axis);
        }
        Action::SetClip(axis, slice) => state.clip_editor.set(&mut state.scene, axis, slice),
        Action::MoveClip(layers) => state.clip_editor.shift(&mut state.scene, layers),
        Action::SetPlane(plane) => state.scene.cut.plane = plane,
        Action::MovePlane(cells) => shift_plane(&mut state.scene, cells.into()),
        Action::TurnPlaneToCamera => face_camera(&mut state.scene),
        Action::SetGrown(cells) => (state.scene.cut.grown, state.playback) = (cells, None),
        Action::ClearCuts => state.clear_cuts(),

        Action::MoveCrosshair(cell) => state.crosshair.place(cell),
        Action::ToggleFollowingCamera => state.crosshair.follows_camera ^= true,
        Action::ChooseSection(section) => state.layout.section = section,
        Action::StepSection { step, to_conflict } => state.step_section(step, to_conflict),
        Action::CutAtCrosshair(axis) => state.cut_at_crosshair(axis),
        Action::GoToStrandedPatch => state.go_to_stranded_patch(),
        Action::Arrange(arrangement) => (state.layout.arrangement, state.layout.shows_sections) = (arrangement, true),
        Action::NextArrangement => {
            let next = Arrangement::ALL[(state.layout.arrangement as usize + 1) % Arrangement::ALL.len()];
            perform(state, Action::Arrange(next))?;
        }

        Action::SetStyle(style) => state.scene.style = style,
        Action::SetFigure(figure) => state.scene.figure = figure,
        Action::NextConflictMode => {
            let mode = ConflictMode::ALL[(state.scene.style.conflicts as usize + 1) % ConflictMode::ALL.len()];
            state.scene.style.conflicts = mode;
            state.show_message(format!("Conflicts: {}", mode.name()));
        }
        Action::GoToConflict { forward } => state.seek_conflict(forward),
        Action::Click(cell) => state.click(cell),
        Action::TogglePickingRoute => state.route_picks = state.route_picks.is_none().then(Vec::new),

        Action::AddView => state.add_view()?,
        Action::GoToView(index) => state.go_to_view(index)?,
        Action::UpdateView(index) => {
            let (scene, view) = (state.scene_to_save()?, state.view_at(index)?);
            *view = scene.as_view(&view.name);
        }
        Action::RenameView(index, name) => state.view_at(index)?.name = view_name(&name),
        Action::SwapViews(first, second) => {
            state.view_at(first.max(second))?;
            state.scene.views.swap(first, second);
        }
        Action::DeleteView(index) => {
            state.view_at(index)?;
            state.scene.views.remove(index);
        }
        Action::SetVideoSettings(plan) => state.layout.video = plan,
        Action::Preview(motion) => state.start_preview(motion)?,

        Action::Sweep(axis) => state.start_sweep(axis),
        Action::Grow => state.start_growth(),
        Action::FlyRoute => state.start_autopilot(),
        Action::StopPlayback => state.playback = None,

        Action::Save(saving) => state.save(saving)?,
        Action::Open(path) => state.open_file(&path, None)?,
        Action::OpenWithThreshold(path, threshold) => state.open_file(&path, Some(threshold))?,
        Action::ReopenLastScene => state.reopen_last_scene()?,
        Action::AskWhereToSave => state.ask_for_file(true),
        Action::AskWhatToOpen => state.ask_for_file(false),

        Action::Quit => state.is_closing = true,
        Action::StayOpen => state.is_closing = false,
        Action::CancelExports => state.exports.cancel(),

        Action::ShowTab(tab) => (state.layout.tab, state.layout.shows_panels) = (tab, true),
        Action::TogglePanels => state.layout.shows_panels ^= true,
        Action::ToggleFullScreen => state.layout.is_full_screen ^= true,
        Action::ToggleSections => state.layout.shows_sections ^= true,
        Action::ToggleHelp => state.layout.shows_help ^= true,
        Action::DismissHint => state.layout.shows_hint = false,
        Action::Escape if state.flight.captures_mouse => state.flight.captures_mouse = false,
        Action::Escape if state.is_closing => state.is_closing = false,
        Action::Escape if state.layout.shows_help => state.layout.shows_help = false,
        Action::Escape if state.preview.is_some() => state.stop_preview(),
        Action::Escape if state.playback.is_some() => state.playback = None,
        Action::Escape if state.scene.style.select.is_none() && state.route_picks.is_none() => {
            state.layout.is_full_screen = false
        }
        Action::Escape => (state.scene.style.select, state.route_picks) = (None, None),
    }
    Ok(())
}
