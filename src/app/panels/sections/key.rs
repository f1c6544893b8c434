//! The colours of the section panes, and the key to them.

use egui::{Stroke, Ui};

use super::overlay::CAMERA_COLOR;
use crate::app::actions::Explorer;
use crate::app::paint::{color, to_egui};
use crate::app::panels::widgets::{swatch, swatch_with};
use crate::app::theme;
use crate::drawing::Passage;
use crate::scene::{ClassColors, ColorMode, Palette, Rgb, Scene, Show, palette};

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
    let scene = &explorer.scene;
    let colors = pane_colors(scene);
    ui.spacing_mut().item_spacing = egui::vec2(10.0, 3.0);
    ui.spacing_mut().interact_size.y = 0.0;
    ui.add_space(7.0);
    ui.horizontal_wrapped(|ui| {
        let [solid, empty] = if scene.style.show == Show::Paths { ["open", "wall"] } else { ["wall", "open"] };
        if scene.style.show != Show::Conflicts {
            if scene.style.color == ColorMode::Plain {
                swatch(ui, colors.solid, solid);
            }
            swatch(ui, EMPTY, empty);
        }
        if scene.style.marks_conflicts() {
            swatch(ui, colors.conflict, "conflict");
        }
        if let Some(mark) = scene.secondary_mark() {
            swatch(ui, colors.secondary_mark, mark.title());
        }
        if scene.style.show_stranded {
            swatch(ui, colors.stranded, "stranded");
        }
        if scene.style.ghost {
            swatch(ui, colors.ghost(EMPTY), "wall before");
        }
        if scene.style.passages {
            for (passage, label) in Passage::ALL.into_iter().zip(["way back", "way on", "both"]) {
                swatch_with(ui, label, |painter, square| {
                    let corners =
                        passage.symbol().into_iter().map(|point| square.center() + to_egui(point - 0.5) * 20.0);
                    painter.add(egui::Shape::convex_polygon(corners.collect(), color(palette::WHITE), Stroke::NONE));
                });
            }
        }
        swatch_with(ui, "camera", |painter, square| {
            painter.circle(square.center(), 4.0, CAMERA_COLOR, Stroke::new(1.5, theme::STRONG_TEXT));
        });
    });
    let hint = if explorer.scene.grid().is_2d() { "Wheel zooms" } else { "Wheel zooms · Shift+wheel steps" };
    let text = hovered.unwrap_or_else(|| hint.into());
    ui.add(egui::Label::new(egui::RichText::new(text).small().color(theme::WEAK_TEXT)).truncate());
    ui.add_space(3.0);
}
