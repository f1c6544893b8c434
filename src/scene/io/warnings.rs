//! What is accepted, but is probably not what the user meant.

use super::parse::{items, may_be_thousands};
use super::toml_document::{Document, value_text};
use crate::axis::Axis;
use crate::named::Named;
use crate::scene::camera::Camera;
use crate::scene::cut::Cut;
use crate::scene::settings::Key;
use crate::scene::style::Renderer;
use crate::scene::{Scene, layout};

/// A saved scene says in this comment which size its camera was placed for.
pub const PLACED_FOR: &str = "# Placed for size ";

/// A note on the text of a setting.
pub fn setting_warning(key: Key, text: &str) -> Option<String> {
    if key == Key::SectionsAt {
        let is_repeated = |axis: &&&str| items(text).filter(|item| item.to_lowercase().starts_with(**axis)).count() > 1;
        let axis = Axis::NAMES.iter().find(is_repeated)?;
        return Some(format!(
            "a view has one section across {axis}, so the last is used; `entombed slice` draws several"
        ));
    }
    let (text, number) = (text.trim(), text.trim().parse::<f64>().ok()?);
    let is_doubtful = key == Key::Dpi && may_be_thousands(text);
    is_doubtful.then(|| {
        format!("a dpi of {text} is {number} pixels to the inch; for thousands, write {}", text.replace('.', ""))
    })
}

/// The notes on a scene that was read from this text.
pub fn file_warnings(scene: &Scene, text: &str) -> Vec<String> {
    let document = Document::new(text);
    let dpi =
        document.parse().ok().and_then(|table| value_text(table.get("figure")?.get_ref().get("dpi")?.get_ref()).ok());
    let mut notes =
        Vec::from_iter(dpi.filter(|_| scene.figure.dpi < 10.0).and_then(|dpi| setting_warning(Key::Dpi, &dpi)));
    let Camera { preset, eye, look_at, .. } = scene.camera;
    if let (Some(preset), Some(_), Some(_)) = (preset, eye, look_at) {
        let name = preset.name();
        notes.push(format!("camera = \"{name}\" clashes with eye and look_at, which win; take those and fov out, or give --camera {name}"));
    }
    let placed_for = text.lines().find_map(|line| line.trim().strip_prefix(PLACED_FOR));
    let size = scene.grid().size_text();
    if scene.camera.is_placed()
        && placed_for.map_or_else(|| seems_framed_for_another_size(scene), |earlier| earlier != size)
    {
        let earlier = placed_for.filter(|earlier| earlier.len() < 20).unwrap_or("another size");
        notes.push(format!("the camera was placed for {earlier}, and the size is now {size}; take out eye, look_at and renderer, or give --camera iso"));
    }
    notes
}

/// For a scene that was saved whole, by a release that wrote no such comment.
fn seems_framed_for_another_size(scene: &Scene) -> bool {
    let usual = Scene { camera: Camera { projection: scene.camera.projection, ..Camera::default() }, ..scene.clone() };
    let (framed, placed) = (layout::camera_pose(&usual), layout::camera_pose(scene));
    let is_as_saved =
        scene.style.renderer != Renderer::Auto && scene.cut == Cut::default() && !scene.source.is_imported();
    let reach = layout::maze_centre(scene).length();
    is_as_saved
        && framed.forward().distance(placed.forward()) < 1e-6
        && framed.look_at.distance(placed.look_at) > 0.15 * reach
}
