//! The colours of the section panes, and the key to them.

use egui::Ui;

use super::overlay::CAMERA;
use crate::app::actions::Explorer;
use crate::app::panels::widgets::legend;
use crate::app::theme;
use crate::axis::Axis;
use crate::drawing::{LegendItem, Swatch};
use crate::scene::layout::{eye_inside, legend_entries};
use crate::scene::{ClassColors, Palette, Rgb, Scene, SectionRange, palette};

/// The colour of a cell that is not solid. It is dark, as a hole in the 3D view is.
pub const EMPTY: Rgb = palette::DARK;

/// The colours of the 3D view, with the solid cells dimmed so that the panes do not compete with it.
pub fn pane_colors(scene: &Scene) -> ClassColors {
    const DIMMING: f32 = 0.45;
    let mut colors = scene.colors_in(Palette::Default);
    for solid in colors.decisions.iter_mut().chain(&mut colors.layers) {
        *solid = solid.mix(EMPTY, DIMMING / 2.0);
    }
    // A dark wall could not be told from an empty cell.
    let solid = if colors.solid.luminance() > 0.4 { colors.solid } else { palette::WALL };
    ClassColors { solid: solid.mix(EMPTY, DIMMING), ghost_fraction: 0.35, ..colors }
}

/// Shows the key, and beneath it the description of the cell under the pointer.
pub fn show(ui: &mut Ui, explorer: &Explorer, hovered: Option<String>) {
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.add_space(7.0);
    legend(ui, items(explorer));
    let hint = if explorer.scene.grid().is_2d() { "Wheel zooms" } else { "Wheel zooms · Shift+wheel steps" };
    let text = hovered.unwrap_or_else(|| hint.into());
    ui.add(egui::Label::new(egui::RichText::new(text).small().color(theme::WEAK_TEXT)).truncate());
    ui.add_space(3.0);
}

fn items(explorer: &Explorer) -> Vec<LegendItem> {
    let scene = &explorer.scene;
    let mut section = scene.clone().into_slice();
    section.slices.at = vec![SectionRange::single(Axis::Z, 0)];
    section.figure.palette = Palette::Default;
    // The Inspect tab explains the selection.
    section.style.select = None;
    section.style.cursor = false;
    section.labels.clear();
    let entries = legend_entries(&section, explorer.route().len()).into_iter();
    let mut items: Vec<_> =
        entries.map(|entry| LegendItem::in_colors(entry, &section, pane_colors(scene), EMPTY)).collect();
    items.extend(eye_inside(scene).map(|_| Swatch::Disc(CAMERA).labelled("camera")));
    items
}
