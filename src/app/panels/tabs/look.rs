//! What is drawn, and in which colours.

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Segment, choice, choice_among, color_field, color_picker, row, segments, setting_switch, slider,
};
use crate::named::Named;
use crate::scene::{ColorMode, ConflictMode, Key, Show, Style, Thickness, layout, palette};

/// Which cells are solid, how thick, and what their colour says.
pub fn show_cells(ui: &mut Ui, explorer: &mut Explorer) {
    let thickness = layout::thickness(&explorer.scene);
    // An imported volume has no decisions to colour by.
    let is_generated = !explorer.scene.source.is_imported();
    let modes = ColorMode::ALL.iter().filter(|&&mode| is_generated || mode != ColorMode::Decision);
    explorer.edit_style(|style| {
        choice(ui, "Draw", Key::Show, &mut style.show);
        ui.add_enabled_ui(style.show != Show::Conflicts, |ui| show_thickness(ui, &mut style.thickness, thickness));
        let tooltip = "One colour, the depth of each cell, or the rule or the coin that decided it";
        choice_among(ui, "Colour by", tooltip, &mut style.color, modes.map(|&mode| (mode.name(), mode)));
        show_conflict_marks(ui, style);
    });
}

fn show_conflict_marks(ui: &mut Ui, style: &mut Style) {
    let modes = [("off", ConflictMode::Off), ("in sight", ConflictMode::Surface), ("x-ray", ConflictMode::Xray)];
    choice_among(
        ui,
        "Red marks",
        "Mark no conflicts, those in sight, or also those behind walls",
        &mut style.conflicts,
        modes,
    );
    if style.conflicts == ConflictMode::Xray {
        let depth = Slider::new(&mut style.xray_depth, 1.0..=Style::MAX_XRAY_DEPTH);
        slider(ui, "X-ray depth", depth.logarithmic(true).max_decimals(1));
    }
}

/// `current` is what the thickness comes to from where the camera is.
fn show_thickness(ui: &mut Ui, thickness: &mut Thickness, mut current: f64) {
    if slider(ui, "Thickness", Slider::new(&mut current, Thickness::MIN..=1.0).max_decimals(2)).changed() {
        *thickness = Thickness::Fixed(current);
    }
    let mut is_auto = *thickness == Thickness::Auto;
    if row(ui, "", |ui, _| setting_switch(ui, "Thin only from inside", Key::Thickness, &mut is_auto)).changed() {
        *thickness = if is_auto { Thickness::Auto } else { Thickness::Fixed((current * 100.0).round() / 100.0) };
    }
}

pub fn show_colors(ui: &mut Ui, explorer: &mut Explorer) {
    let Style { cut_color, conflict_color, .. } = explorer.scene.style;
    color_field(ui, explorer, "Plain cells", Key::WallColor, explorer.scene.solid_color());
    color_field(ui, explorer, "Cut faces", Key::CutColor, cut_color);
    color_field(ui, explorer, "Conflict", Key::ConflictColor, conflict_color);

    let current = explorer.layout.background;
    let named = [("dark", palette::DARK), ("white", palette::WHITE)];
    let options = named.map(|(label, color)| Segment { label, tooltip: "", is_chosen: color == current });
    let chosen = row(ui, "Background", |ui, _| {
        let picked = color_picker(ui, current);
        segments(ui, &options).map(|index| named[index].1).or(picked)
    });
    if let Some(color) = chosen {
        explorer.run(Action::SetViewBackground(color));
    }
}
