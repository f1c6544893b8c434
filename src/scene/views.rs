//! Keeps views of a scene, and puts them back into it.

use std::collections::HashSet;
use std::sync::Arc;

use super::Scene;
use super::cut::SliceSettings;
use super::named_view::{NamedView, VIEW_KEY_COUNT};
use super::settings::Key;
use crate::error::{Result, invalid, quoted, require};

/// What a view may hold beside its camera and its cuts, in the order of the table of settings.
pub const VIEW_KEYS: [Key; VIEW_KEY_COUNT] =
    [Key::Show, Key::Thickness, Key::Select, Key::Isolate, Key::Cursor, Key::Title];

const MAX_NAME_LENGTH: usize = 200;
const MAX_VIEWS: usize = 500;
const DEFAULT_LEG_SECONDS: f64 = 3.0;
const MIN_LEG_SECONDS: f64 = 0.01;
const MAX_LEG_SECONDS: f64 = 3600.0;

impl NamedView {
    /// How long the leg of a tour takes that leads to this view, by default if the view does not say.
    pub fn leg_seconds(&self) -> f64 {
        self.seconds.unwrap_or(DEFAULT_LEG_SECONDS)
    }

    /// Whether it has a name such as "View 3".
    pub fn has_default_name(&self) -> bool {
        self.name.strip_prefix("View ").is_some_and(|number| number.parse::<u32>().is_ok())
    }

    pub fn setting(&self, key: Key) -> Option<&str> {
        self.settings[VIEW_KEYS.iter().position(|&other| other == key)?].as_deref()
    }

    /// Gives the view a setting of its own. The key must be one of [`VIEW_KEYS`].
    pub fn set(&mut self, key: Key, text: String) {
        if let Some(index) = VIEW_KEYS.iter().position(|&other| other == key) {
            self.settings[index] = Some(text);
        }
    }

    /// Puts the view into a scene, whether or not it fits that maze.
    pub fn apply_to(&self, scene: &mut Scene) {
        scene.camera = self.camera;
        scene.cut = self.cut;
        scene.slices = SliceSettings::default();
        if let Some(labels) = &self.labels {
            scene.labels.clone_from(labels);
        }
        for (key, text) in VIEW_KEYS.iter().zip(&self.settings) {
            if let Some(text) = text {
                // The text was written from a valid value.
                let _ = (key.setting().read)(scene, text);
            }
        }
    }
}

impl Scene {
    pub(super) fn check_views(&self) -> Result<()> {
        check_views(&self.views)
    }

    /// The scene's own camera and cuts, as a view.
    pub fn as_view(&self, name: &str) -> NamedView {
        NamedView {
            name: view_name(name),
            camera: self.camera,
            cut: self.cut,
            settings: Default::default(),
            labels: None,
            seconds: None,
            pause: None,
        }
    }

    /// As [`Self::as_view`], with the labels and all of [`VIEW_KEYS`].
    pub fn as_styled_view(&self, name: &str) -> NamedView {
        let settings = VIEW_KEYS.map(|key| Some(self.setting_text(key)));
        NamedView { settings, labels: Some(self.labels.clone()), ..self.as_view(name) }
    }

    /// Whether a view was kept for a larger maze, and has a cut or a cell that lies outside this one.
    pub fn is_cut_outside(&self, view: &NamedView) -> bool {
        let mut viewed = self.clone();
        view.apply_to(&mut viewed);
        let mut cells = viewed.labels.iter().map(|label| label.cell).chain(viewed.style.select);
        view.cut.check(self.extent()).is_err() || cells.any(|cell| !self.grid().contains(cell))
    }

    /// This scene as a 3D view, with all that `view` holds, apart from what lies outside the maze.
    pub fn with_view(&self, view: &NamedView) -> Self {
        let mut scene = self.clone();
        view.apply_to(&mut scene);
        if view.cut.check(self.extent()).is_err() {
            scene.cut.adapt_to_extent(self.extent());
        }
        scene.style.select = scene.style.select.filter(|&cell| self.grid().contains(cell));
        scene.style.cursor &= !self.source.is_imported();
        scene.drop_labels_outside();
        // The views that take a setting from the scene must stay as they were.
        if scene.labels != self.labels && self.views.iter().any(|other| other.labels.is_none()) {
            for other in scene.views_mut() {
                other.labels.get_or_insert_with(|| self.labels.clone());
            }
        }
        for (slot, key) in VIEW_KEYS.into_iter().enumerate().filter(|&(slot, _)| view.settings[slot].is_some()) {
            let before = self.setting_text(key);
            if self.views.iter().any(|other| other.settings[slot].is_none()) && scene.setting_text(key) != before {
                for other in scene.views_mut() {
                    other.settings[slot].get_or_insert_with(|| before.clone());
                }
            }
        }
        scene
    }

    /// Returns the views for editing. They are copied first if another scene shares them.
    pub fn views_mut(&mut self) -> &mut Vec<NamedView> {
        Arc::make_mut(&mut self.views)
    }

    /// Finds a view by name. An exact match wins over one that differs in letter case.
    pub fn view(&self, name: &str) -> Result<&NamedView> {
        let wanted = name.trim();
        let exact = self.views.iter().find(|view| view.name == wanted);
        let found = exact.or_else(|| self.views.iter().find(|view| view.name.to_lowercase() == wanted.to_lowercase()));
        found.ok_or_else(|| {
            let names: Vec<_> = self.views.iter().map(|view| quoted(&view.name)).collect();
            let list = if names.is_empty() { "none; B keeps one in the window".into() } else { names.join(", ") };
            invalid!("there is no view {}; the scene has {list}", quoted(name))
        })
    }

    /// A default name for a new view, such as "View 3".
    pub fn unused_view_name(&self) -> String {
        let mut names = (self.views.len() + 1..).map(|number| format!("View {number}"));
        names.find(|name| self.view(name).is_err()).unwrap_or_default()
    }
}

pub fn check_seconds(seconds: f64) -> Result<f64> {
    require!(
        (MIN_LEG_SECONDS..=MAX_LEG_SECONDS).contains(&seconds),
        "a leg or a pause takes from {MIN_LEG_SECONDS} to {MAX_LEG_SECONDS} seconds"
    );
    Ok(seconds)
}

/// Turns typed text into the name of a view, which is trimmed and on one line.
pub fn view_name(typed: &str) -> String {
    let ends_line = |symbol: char| symbol.is_control() || matches!(symbol, '\u{2028}' | '\u{2029}' | '\u{feff}');
    typed.replace(ends_line, " ").trim().into()
}

/// Checks the number of views, and that their names are valid and distinct.
pub fn check_views(views: &[NamedView]) -> Result<()> {
    require!(views.len() <= MAX_VIEWS, "a scene has at most {MAX_VIEWS} views");
    let mut names = HashSet::new();
    for NamedView { name, seconds, pause, .. } in views {
        [seconds, pause].into_iter().flatten().try_for_each(|&seconds| check_seconds(seconds).map(drop))?;
        require!(!name.is_empty(), "a view needs a name");
        require!(name.chars().count() <= MAX_NAME_LENGTH, "a view's name has at most {MAX_NAME_LENGTH} characters");
        require!(names.insert(name), "there is already a view called {}", quoted(name));
    }
    Ok(())
}
