//! The Look tab: what is drawn, its colours, and the camera.

use egui::{Slider, SliderClamping, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    background_choice, changed_cells_switch, choice, choice_among, color_field, heading, key_button, row, slider,
    swatch, switch,
};
use crate::named::Named;
use crate::scene::{ColorMode, ConflictMode, Key, Preset, Rgb, Show, Style, Thickness, layout};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    let thickness = layout::thickness(&explorer.scene);
    explorer.edit_style(|style| show_visibility(ui, style, thickness));
    changed_cells_switch(ui, explorer);
    show_color_modes(ui, explorer);
    show_legend(ui, explorer);
    explorer.edit_style(|style| {
        switch(ui, "Cues inside the maze", Key::Cues, &mut style.cues);
    });

    heading(ui, "Colours");
    color_field(ui, explorer, "Walls", Key::WallColor);
    color_field(ui, explorer, "Cut faces", Key::CutColor);
    color_field(ui, explorer, "Conflict cells", Key::ConflictColor);
    background_choice(ui, explorer);

    heading(ui, "Camera");
    show_camera(ui, explorer);
    explorer.edit_style(|style| choice(ui, "Renderer", Key::Renderer, &mut style.renderer));
}

/// `thickness` is what the style's comes to from where the camera is.
fn show_visibility(ui: &mut Ui, style: &mut Style, thickness: f64) {
    choice(ui, "Solid", Key::Show, &mut style.show);
    ui.add_enabled_ui(style.show != Show::Conflicts, |ui| show_thickness(ui, &mut style.thickness, thickness));
    choice(ui, "Conflicts", Key::Conflicts, &mut style.conflicts);
    if style.conflicts == ConflictMode::Xray {
        let depth = Slider::new(&mut style.xray_depth, 1.0..=Style::MAX_XRAY_DEPTH);
        slider(ui, "X-ray depth", depth.logarithmic(true).max_decimals(1));
    }
}

fn show_thickness(ui: &mut Ui, thickness: &mut Thickness, mut current: f64) {
    let bar = Slider::new(&mut current, Thickness::MIN..=1.0).clamping(SliderClamping::Edits).max_decimals(2);
    if slider(ui, "Thickness", bar).changed() {
        *thickness = Thickness::Fixed(current);
    }
    let mut is_auto = *thickness == Thickness::Auto;
    if switch(ui, "Thin only from inside", Key::Thickness, &mut is_auto).changed() {
        *thickness = if is_auto { Thickness::Auto } else { Thickness::Fixed((current * 100.0).round() / 100.0) };
    }
}

fn show_color_modes(ui: &mut Ui, explorer: &mut Explorer) {
    // An imported volume has no decisions to colour by.
    let is_generated = !explorer.scene.source.is_imported();
    let modes = ColorMode::ALL.iter().filter(|&&mode| is_generated || mode != ColorMode::Decision);
    let options = modes.map(|&mode| (mode.name(), mode));
    explorer.edit_style(|style| choice_among(ui, "Colour by", Key::Color, &mut style.color, options));
}

fn show_legend(ui: &mut Ui, explorer: &Explorer) {
    let entries = match explorer.scene.style.color {
        ColorMode::Plain => return,
        ColorMode::Layer => layer_legend(explorer),
        ColorMode::Decision => decision_legend(explorer),
    };
    row(ui, "", |ui, _| {
        ui.vertical(|ui| {
            for (color, label) in &entries {
                swatch(ui, *color, label);
            }
        });
    });
}

/// The colours and labels of the first, middle and last layers.
fn layer_legend(explorer: &Explorer) -> Vec<(Rgb, String)> {
    let grid = explorer.scene.grid();
    let last = grid.layer_count() - 1;
    let entry = |layer: u64| {
        let color = explorer.scene.colors().layer(layer as f32 / last.max(1) as f32);
        (color, format!("{} {layer}", grid.dimension.layer_noun()))
    };
    vec![entry(0), entry(last / 2), entry(last)]
}

fn decision_legend(explorer: &Explorer) -> Vec<(Rgb, String)> {
    let decisions = explorer.scene.source.decisions();
    decisions
        .iter()
        .map(|&decision| (explorer.scene.colors().decisions[decision as usize], decision.title().into()))
        .collect()
}

fn show_camera(ui: &mut Ui, explorer: &mut Explorer) {
    ui.horizontal_wrapped(|ui| {
        key_button(ui, explorer, "Iso", Action::GoToPreset(Some(Preset::Iso)));
        key_button(ui, explorer, "Top", Action::GoToPreset(Some(Preset::Top)));
        key_button(ui, explorer, "Front", Action::GoToPreset(Some(Preset::Front)));
        key_button(ui, explorer, "Side", Action::GoToPreset(Some(Preset::Side)));
        key_button(ui, explorer, "Inside", Action::GoToPreset(Some(Preset::Inside)));
        key_button(ui, explorer, "Frame the maze", Action::GoToPreset(None));
    });
    explorer.edit_camera(|camera| {
        choice(ui, "Projection", Key::Projection, &mut camera.projection);
        let mut fov = camera.fov_degrees();
        if slider(ui, "View angle", Slider::new(&mut fov, 10.0..=120.0).suffix("°").max_decimals(0)).changed() {
            camera.fov = Some(fov);
        }
    });
}
