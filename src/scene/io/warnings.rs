//! Finds what a scene accepts, but is probably not what the user meant.

use std::fmt;

use crate::error::{Failure, Interface, invalid};
use crate::named::Named;
use crate::scene::{Camera, Preset, Scene};
use crate::text::Font;

/// A saved scene has this comment, followed by the size that its camera was placed for. It is part of the file format.
pub const PLACED_FOR: &str = "# Placed for size ";

/// Something doubtful about a scene. It displays without its hint.
#[derive(Clone, Debug, PartialEq)]
pub enum Warning {
    /// The file names a preset, but its explicit pose wins.
    PresetOverridden(Preset),
    /// The maze's size has changed since the camera was placed.
    CameraPlacedForOtherSize { earlier: String, size: String },
    /// So many cells of a volume break a rule that marks would hide the volume.
    VolumeIsNoMaze { percent: usize },
    /// The font that the scene names cannot be loaded, for this reason.
    FontReplaced(Failure),
}

impl Warning {
    /// The message, followed by what to do about it.
    pub fn text(&self, interface: Interface) -> String {
        let message = invalid!("{self}");
        let with_hints = match self {
            Self::PresetOverridden(preset) => message
                .flag_hint(format!("take those and fov out, or give --camera {}", preset.name()))
                .window_hint("choose the preset under Look from in the View menu"),
            Self::CameraPlacedForOtherSize { .. } => message
                .flag_hint("take out eye and look_at, or give --camera iso")
                .window_hint("choose Frame the maze in the View menu"),
            Self::VolumeIsNoMaze { .. } => message
                .flag_hint("--conflicts surface marks them")
                .window_hint("to see them, turn on Mark what breaks the rules in the Build tab"),
            Self::FontReplaced(_) => message.flag_hint("--font names its file, or another font"),
        };
        with_hints.text(interface)
    }

    pub fn concerns_camera(&self) -> bool {
        matches!(self, Self::PresetOverridden(_) | Self::CameraPlacedForOtherSize { .. })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PresetOverridden(preset) => {
                write!(out, "camera = \"{}\" clashes with eye and look_at, which win", preset.name())
            }
            Self::CameraPlacedForOtherSize { earlier, size } => {
                write!(out, "the camera was placed for {earlier}, and the size is now {size}")
            }
            Self::FontReplaced(cause) => write!(out, "{cause}, so {} stands in for it", Font::default()),
            Self::VolumeIsNoMaze { percent } => {
                write!(out, "about {percent}% of the cells break an invariant, so none is marked")
            }
        }
    }
}

/// Checks a scene that was read from this text.
pub fn file_warnings(scene: &Scene, text: &str) -> Vec<Warning> {
    let font_warning = scene.figure.font.problem().cloned().map(Warning::FontReplaced);
    [preset_warning(&scene.camera), size_warning(scene, text), font_warning].into_iter().flatten().collect()
}

fn preset_warning(camera: &Camera) -> Option<Warning> {
    let is_overridden = camera.eye.is_some() && camera.look_at.is_some();
    if is_overridden { camera.preset.map(Warning::PresetOverridden) } else { None }
}

fn size_warning(scene: &Scene, text: &str) -> Option<Warning> {
    /// Any longer text is no size, and is not repeated to the user.
    const MAX_SIZE_LENGTH: usize = 20;
    let size = scene.grid().size_text();
    let earlier = text.lines().find_map(|line| line.trim().strip_prefix(PLACED_FOR))?.to_string();
    let is_for_other_size = scene.camera.is_placed() && earlier != size && earlier.len() < MAX_SIZE_LENGTH;
    is_for_other_size.then_some(Warning::CameraPlacedForOtherSize { earlier, size })
}
