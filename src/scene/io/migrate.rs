//! What the files of earlier releases need in order to open as they were saved. No other module knows of versions.

use super::volume_section::StoredVolume;
use crate::import::{Conventions, VoxOutline};
use crate::scene::color::Rgb;
use crate::scene::style::{Show, Style};
use crate::scene::{Key, Scene};

/// How a volume is read today.
pub const CURRENT_READING: Conventions = Conventions {
    is_literal: false,
    reads_every_line: false,
    keeps_threshold_exact: false,
    wall_chars: None,
    is_own_vox: Some(is_unmarked_own_vox),
};

/// How the volume of a scene of version 3 was read. Every likely symbol was a wall.
pub const READING_3: Conventions = Conventions {
    is_literal: true,
    wall_chars: Some(|has_hash_or_dot| if has_hash_or_dot { "#█%@*1" } else { "#█%@*1xX" }),
    ..CURRENT_READING
};

pub const READING_2: Conventions = Conventions {
    reads_every_line: true,
    keeps_threshold_exact: true,
    is_own_vox: Some(has_white_palette),
    ..READING_3
};

/// The ways in which the volume of a scene may have been read, the likeliest first.
pub fn readings(volume: &StoredVolume) -> &'static [Conventions] {
    let has_newer_key = volume.options.channel.is_some() || volume.options.pixels_per_cell.is_some();
    match volume.checksum {
        // The checksum tells which is right. A scene that is saved again has the newest version and the old cells.
        Some(_) => &[CURRENT_READING, READING_3, READING_2],
        None if matches!(volume.version, 2 | 3) && !has_newer_key => &[READING_3],
        None => &[CURRENT_READING],
    }
}

/// Whether the palette has three colours, and then only white.
fn has_white_palette(file: &VoxOutline<'_>) -> bool {
    let is_white = |color: &[u8; 4]| color[..3] == [255; 3];
    let [wall, conflict, _open_conflict, rest @ .., _unused] = file.palette else { return false };
    rest.iter().all(is_white) && !(is_white(wall) && is_white(conflict))
}

/// Early releases set no mark. They used three colours, of which the third is halfway between the second and white.
fn is_unmarked_own_vox(file: &VoxOutline<'_>) -> bool {
    let [_, conflict, open_conflict, ..] = file.palette else { return false };
    let is_paler = |channel: usize| u16::from(open_conflict[channel]) == (u16::from(conflict[channel]) + 256) / 2;
    has_white_palette(file) && (0..3).all(is_paler) && file.is_plain && file.highest_color <= 3
}

/// The style that holds where a file of this version is silent. Version 1 has no cues.
pub fn default_style(version: u32) -> Style {
    Style { cues: version > 1, ..Style::default() }
}

/// The text of a setting as it is written today. The inset had a choice of tones before it was a switch.
pub fn setting_text(key: Key, text: String) -> String {
    match (key, text.to_lowercase().as_str()) {
        (Key::Inset, "print" | "view") => "true".into(),
        (Key::Inset, "none") => "false".into(),
        _ => text,
    }
}

/// Brings up to date a scene that was read from a file of this version.
pub fn upgrade(scene: &mut Scene, version: u32) {
    if version == 1 {
        scene.style.wall_color = wall_color_of_version_1(scene);
    }
}

/// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. A colour that `auto`
/// would give is taken as not chosen. The exception is for paths, to which version 1 gives the colour of walls.
fn wall_color_of_version_1(scene: &Scene) -> Option<Rgb> {
    let default_color = Style::default_wall_color(scene.grid());
    let auto_color = if scene.is_slice() { scene.figure.background.foreground() } else { default_color };
    // A slice took the default colour for a choice only if entombed had saved it, and so had placed its camera.
    let is_saved_slice = scene.is_slice() && scene.camera.eye.is_some();
    let used = match scene.style.wall_color {
        Some(color) if color != default_color || is_saved_slice => color,
        _ => auto_color,
    };
    (used != auto_color || scene.style.show == Show::Paths).then_some(used)
}
