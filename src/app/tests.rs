//! Tests of the explorer that operate its widgets by their labels, as a user would. This file has the harness.

mod figures;
mod files;
mod flying;
mod keeping;
mod recovering;
mod sections;
mod tabs;
mod toolbar;
mod undoing;
mod video;

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::epaint::ClippedShape;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect, Role, Shape, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use super::actions::{Action, Explorer};
use super::state::State;
use super::window::{Panes, set_style};
use crate::named::Named;
use crate::scene::layout;
use crate::testing::{backend, scene};

/// Only a hung job takes this long.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The simulated time that passes in one step of the harness, which is one frame.
const STEP_SECS: f32 = 0.05;

/// A simulated user, with an explorer that has no real window, and a temporary folder for its files.
struct User {
    harness: Harness<'static, Explorer>,
    folder: tempfile::TempDir,
}

impl User {
    /// Opens the explorer on the scene with these settings, and waits for its maze.
    fn open(settings: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut state = State::new(backend(), Arc::new(|| {}), scene(settings)).unwrap();
        state.exports.folder = folder.path().into();
        let builder =
            Harness::builder().with_size([1400.0, 1000.0]).with_step_dt(STEP_SECS).with_context_setup(set_style);
        let mut panes = Panes::default();
        let harness = builder.build_ui_state(move |ui, explorer| panes.show(ui, explorer), Explorer::new(state));
        let mut user = Self { harness, folder };
        user.settle();
        user
    }

    fn state(&self) -> &State {
        self.harness.state()
    }

    /// The text of one of the scene's settings.
    fn setting(&self, key: &str) -> String {
        self.state().scene.setting_text(crate::scene::Key::from_name(key).unwrap())
    }

    /// The position of the scene's camera.
    fn eye(&self) -> DVec3 {
        layout::camera_pose(&self.state().scene).eye
    }

    /// Where the widget with this label is, if it is shown.
    fn rect_of(&self, label: &str) -> Option<Rect> {
        self.harness.query_by_label(label).map(|node| node.rect())
    }

    /// Where a cell is in a pane that shows a whole section of a 15³ maze.
    fn in_section(&self, label: &str, [right, down]: [i32; 2]) -> Pos2 {
        section_position(self.rect_of(label).unwrap(), [right, down])
    }

    /// The centre of the last text with these words that was painted. Such text need not belong to a widget.
    fn painted_text(&self, words: &str) -> Pos2 {
        let centre = |clipped: &ClippedShape| match &clipped.shape {
            Shape::Text(text) if text.galley.text() == words => Some(text.visual_bounding_rect().center()),
            _ => None,
        };
        self.harness.output().shapes.iter().rev().find_map(centre).unwrap()
    }

    /// Runs frames until no job is running and the camera has come to rest.
    fn settle(&mut self) {
        let start = Instant::now();
        self.harness.run_steps(2);
        while self.state().current_progress().is_some()
            || self.state().camera_transition.is_some()
            || self.state().flight.is_moving()
        {
            assert!(start.elapsed() < TIMEOUT);
            std::thread::sleep(Duration::from_millis(2));
            self.harness.step();
        }
        self.harness.run_steps(2);
    }

    /// Clicks each label in turn. Of several widgets with one label, it clicks the last.
    fn click(&mut self, labels: &[&str]) {
        const STATUS_BAR_TOP: f32 = 960.0;
        for label in labels {
            let widget = self.harness.get_all_by_label(label).last().unwrap();
            if widget.rect().bottom() > STATUS_BAR_TOP {
                widget.scroll_to_me();
                self.harness.run_steps(30);
            }
            self.harness.get_all_by_label(label).last().unwrap().click();
            self.settle();
        }
    }

    fn click_containing(&mut self, text: &str) {
        self.harness.get_by_label_contains(text).click();
        self.settle();
    }

    /// Replaces the text of a field, and presses Enter.
    fn type_into(&mut self, label: &str, text: &str) {
        self.focus_field(label);
        self.replace_text(text);
        self.press(Key::Enter);
    }

    fn focus_field(&mut self, label: &str) {
        let field = self.harness.query_by_role_and_label(Role::SpinButton, label);
        let field = field.or_else(|| self.harness.query_by_role_and_label(Role::MultilineTextInput, label));
        field.unwrap_or_else(|| self.harness.get_by_role_and_label(Role::TextInput, label)).focus();
        self.harness.run_steps(2);
    }

    /// Replaces the text of the field that has the focus.
    fn replace_text(&mut self, text: &str) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
    }

    fn run(&mut self, action: Action) {
        self.harness.state_mut().run(action);
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    /// Holds a key for so many steps, and lets the flight come to rest.
    fn hold(&mut self, key: Key, modifiers: Modifiers, steps: usize) {
        let event = |pressed| Event::Key { key, physical_key: Some(key), pressed, repeat: false, modifiers };
        self.harness.event(event(true));
        self.harness.run_steps(steps);
        self.harness.event(event(false));
        self.settle();
    }

    /// Presses the left button at the first point and releases it at the last.
    fn drag(&mut self, points: &[Pos2]) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.harness.hover_at(points[0]);
        self.harness.event(button(points[0], true));
        for &point in &points[1..] {
            self.harness.hover_at(point);
        }
        self.harness.event(button(points[points.len() - 1], false));
        self.settle();
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn assert_shows(&self, text: &str) {
        assert!(self.shows(text), "no '{text}'; {:?}", self.state().message);
    }
}

/// Where a cell is in `pane`, which shows a whole section of a 15³ maze.
fn section_position(pane: Rect, [right, down]: [i32; 2]) -> Pos2 {
    let cell_size = ((pane.size().min_elem() - 1.0) / 15.0).floor();
    pane.center() + vec2(right as f32 - 7.0, down as f32 - 7.0) * cell_size
}
