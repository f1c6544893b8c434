//! A scene's named views.

use super::{NamedView, Scene, SliceSettings, view_name};
use crate::error::{Result, invalid, quoted};

impl Scene {
    /// The scene's own camera and cuts, as a view.
    pub fn as_view(&self, name: &str) -> NamedView {
        NamedView { name: view_name(name), camera: self.camera, cut: self.cut }
    }

    pub fn with_view(&self, view: &NamedView) -> Self {
        Self { camera: view.camera, cut: view.cut, slices: SliceSettings::default(), ..self.clone() }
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
}
