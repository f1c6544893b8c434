//! A camera and cuts, and perhaps what is solid and how thick, that are stored in the scene under a name.

use std::collections::HashSet;

use super::camera::Camera;
use super::cut::Cut;
use super::style::Show;
use super::thickness::Thickness;
use crate::error::{Result, quoted, require};

const MAX_NAME_LENGTH: usize = 200;
const MAX_VIEWS: usize = 500;
const DEFAULT_LEG_SECONDS: f64 = 3.0;
const MIN_LEG_SECONDS: f64 = 0.01;
const MAX_LEG_SECONDS: f64 = 3600.0;

#[derive(Clone, Debug, PartialEq)]
pub struct NamedView {
    pub name: String,
    pub camera: Camera,
    pub cut: Cut,
    /// Without a thickness or a kind of solid cell, the view keeps the scene's.
    pub thickness: Option<Thickness>,
    pub show: Option<Show>,
    /// How long the leg of a tour takes that leads to this view.
    pub seconds: Option<f64>,
}

impl NamedView {
    /// How long the leg of a tour takes that leads to this view, by default if the view does not say.
    pub fn leg_seconds(&self) -> f64 {
        self.seconds.unwrap_or(DEFAULT_LEG_SECONDS)
    }
}

pub fn check_seconds(seconds: f64) -> Result<f64> {
    require!(
        (MIN_LEG_SECONDS..=MAX_LEG_SECONDS).contains(&seconds),
        "a leg takes from {MIN_LEG_SECONDS} to {MAX_LEG_SECONDS} seconds"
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
    for NamedView { name, .. } in views {
        require!(!name.is_empty(), "a view needs a name");
        require!(name.chars().count() <= MAX_NAME_LENGTH, "a view's name has at most {MAX_NAME_LENGTH} characters");
        require!(names.insert(name), "there is already a view called {}", quoted(name));
    }
    Ok(())
}
