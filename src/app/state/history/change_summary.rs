//! Says in a few words how one scene differs from another, for undo and redo.

use crate::named::Named;
use crate::scene::{Key, SETTINGS, Scene, Section};

/// A longer value is left out.
const MAX_VALUE_LENGTH: usize = 24;

/// The most important difference, such as "the change of seed, which is now 1".
pub fn change_summary(from: &Scene, to: &Scene) -> String {
    if from.source.volume() != to.source.volume() && (from.source.is_imported() || to.source.is_imported()) {
        return format!("the change of maze, which is now {}", to.source);
    }
    if from.labels != to.labels && from.source == to.source {
        return "the change to the labels".into();
    }
    let has_changed = |key: Key| from.setting_text(key) != to.setting_text(key);
    let mut changed = SETTINGS.iter().filter(|setting| has_changed(setting.key));
    // Many changes move the camera as well.
    let Some(setting) = changed.find(|setting| setting.section != Section::Camera) else {
        return if from.views == to.views { "the move of the camera" } else { "the change to the kept views" }.into();
    };
    let name = match setting.key {
        Key::Clip => "cut".into(),
        Key::Select => "selected cell".into(),
        key => key.name().replace('_', " "),
    };
    match to.setting_text(setting.key) {
        value if value.is_empty() || value.len() > MAX_VALUE_LENGTH => format!("the change of {name}"),
        value => format!("the change of {name}, which is now {value}"),
    }
}
