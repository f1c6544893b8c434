//! The keys, and the actions that they ask for.

use egui::Key;
use glam::DVec3;

use super::Action;
use crate::app::values::{Saved, Saving};
use crate::scene::Preset;

/// Keys by their position on the keyboard, and their thrust: right, up, forward.
pub const MOVEMENT_KEYS: [(Key, DVec3); 6] = [
    (Key::W, DVec3::Z),
    (Key::S, DVec3::NEG_Z),
    (Key::A, DVec3::NEG_X),
    (Key::D, DVec3::X),
    (Key::Q, DVec3::NEG_Y),
    (Key::E, DVec3::Y),
];

pub const CONTROLS: [(&str, &str); 17] = [
    ("W A S D", "fly"),
    ("Q, E", "down, up"),
    ("Shift", "faster"),
    ("right drag", "look around"),
    ("F, Esc", "capture the mouse for looking; release it"),
    ("left drag", "orbit"),
    ("middle drag, Shift + left drag", "pan"),
    ("wheel", "zoom"),
    ("click, Esc", "inspect a cell; let go of it"),
    ("Home, G", "frame the maze; go inside"),
    ("1, 2, 3", "slice along x, y, z, removing the nearer half"),
    ("PageUp, PageDown, 0", "move the slice (Shift: by ten); clear it"),
    ("C", "next conflict mode"),
    ("N, Shift + N", "next, previous conflict"),
    ("R", "a new seed"),
    ("F12", "save the figure in the working folder"),
    ("F1", "this list"),
];

impl Action {
    pub fn of_key(key: Key, shift: bool) -> Option<Self> {
        let layers = if shift { 10 } else { 1 };
        Some(match key {
            Key::Home => Self::Look(None),
            Key::G => Self::Look(Some(Preset::Inside)),
            Key::Num1 => Self::SliceAlong(0),
            Key::Num2 => Self::SliceAlong(1),
            Key::Num3 => Self::SliceAlong(2),
            Key::PageUp => Self::MoveSlice(-layers),
            Key::PageDown => Self::MoveSlice(layers),
            Key::Num0 => Self::ClearCuts,
            Key::C => Self::NextConflictMode,
            Key::N => Self::GoToConflict { forward: !shift },
            Key::R => Self::NewSeed,
            Key::F12 => Self::Save(Saving::Numbered(Saved::Png)),
            Key::F => Self::ToggleCapture,
            Key::Escape => Self::Escape,
            Key::F1 => Self::ToggleHelp,
            _ => return None,
        })
    }

    /// Whether holding its key gives it again and again.
    pub fn repeats(&self) -> bool {
        matches!(self, Self::MoveSlice(_) | Self::GoToConflict { .. })
    }
}
