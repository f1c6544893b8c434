//! A camera and cuts that are stored in the scene under a name.

use std::collections::HashSet;

use super::camera::Camera;
use super::cut::Cut;
use crate::error::{Result, quoted, require};

const MAX_NAME_LENGTH: usize = 200;
const MAX_VIEWS: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub struct NamedView {
    pub name: String,
    pub camera: Camera,
    pub cut: Cut,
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
