//! Named views: a camera and cuts that are kept in the scene.

use super::{Camera, Cut, Scene};
use crate::error::{Result, invalid, quoted, require};

const LONGEST_NAME: usize = 200;
const MOST_VIEWS: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub struct NamedView {
    pub name: String,
    pub camera: Camera,
    pub cut: Cut,
}

/// A typed name, on one line.
pub fn view_name(typed: &str) -> String {
    let ends_line = |symbol: char| symbol.is_control() || matches!(symbol, '\u{2028}' | '\u{2029}' | '\u{feff}');
    typed.replace(ends_line, " ").trim().into()
}

impl Scene {
    /// The scene's own camera and cuts, as a view.
    pub fn as_view(&self, name: &str) -> NamedView {
        NamedView { name: view_name(name), camera: self.camera, cut: Cut { at: None, is_oblique: false, ..self.cut } }
    }

    pub fn seen_from(&self, view: &NamedView) -> Self {
        Self { camera: view.camera, cut: view.cut, ..self.clone() }
    }

    /// The view of this name, in any letter case unless that matters.
    pub fn view(&self, name: &str) -> Result<&NamedView> {
        let named = |spell: fn(&str) -> String| self.views.iter().find(|view| spell(&view.name) == spell(name.trim()));
        named(str::to_string).or_else(|| named(str::to_lowercase)).ok_or_else(|| {
            let names: Vec<_> = self.views.iter().map(|view| quoted(&view.name)).collect();
            let known = if names.is_empty() { "none; B keeps one in the window".into() } else { names.join(", ") };
            invalid!("there is no view {}; the scene has {known}", quoted(name))
        })
    }

    pub fn unused_view_name(&self) -> String {
        let mut names = (self.views.len() + 1..).map(|number| format!("View {number}"));
        names.find(|name| self.view(name).is_err()).unwrap_or_default()
    }

    pub(super) fn check_views(&self) -> Result<()> {
        require!(self.views.len() <= MOST_VIEWS, "a scene has at most {MOST_VIEWS} views");
        let mut names = std::collections::HashSet::new();
        for NamedView { name, .. } in &self.views {
            require!(!name.is_empty(), "a view needs a name");
            require!(name.chars().count() <= LONGEST_NAME, "a view's name has at most {LONGEST_NAME} characters");
            require!(names.insert(name), "there is already a view called {}", quoted(name));
        }
        Ok(())
    }
}
