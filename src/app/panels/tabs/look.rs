//! Appearance and camera.

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    background_choice, changed_cells_switch, choice, choice_among, color_field, heading, key_button, row, slider,
    swatch, switch,
};
use crate::named::Named;
use crate::scene::{ColorMode, ConflictMode, Key, Preset, Style, palette};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit_style(|style| {
        choice(ui, "Solid", Key::Show, &mut style.show);
        choice(ui, "Conflicts", Key::Conflicts, &mut style.conflicts);
        if style.conflicts == ConflictMode::Xray {
            let depth = Slider::new(&mut style.xray_depth, 1.0..=Style::MAX_XRAY_DEPTH);
            slider(ui, "X-ray depth", depth.logarithmic(true).max_decimals(1));
        }
    });
    changed_cells_switch(ui, explorer);
    let is_generated = !explorer.scene.source.is_imported();
    let modes = ColorMode::ALL
        .iter()
        .filter(|&&mode| is_generated || mode != ColorMode::Decision)
        .map(|&mode| (mode.name(), mode));
    explorer.edit_style(|style| choice_among(ui, "Colour by", Key::Color, &mut style.color, modes));
    show_legend(ui, explorer);
    explorer.edit_style(|style| drop(switch(ui, "Cues inside the maze", Key::Cues, &mut style.cues)));

    heading(ui, "Colours");
    for (label, key) in
        [("Walls", Key::WallColor), ("Cut faces", Key::CutColor), ("Conflict cells", Key::ConflictColor)]
    {
        color_field(ui, explorer, label, key);
    }
    background_choice(ui, explorer);

    heading(ui, "Camera");
    ui.horizontal_wrapped(|ui| {
        for (label, preset) in ["Iso", "Top", "Front", "Side", "Inside"].into_iter().zip(Preset::ALL) {
            key_button(ui, explorer, label, Action::GoToPreset(Some(*preset)));
        }
        key_button(ui, explorer, "Frame the maze", Action::GoToPreset(None));
    });
    explorer.edit_camera(|camera| {
        choice(ui, "Projection", Key::Projection, &mut camera.projection);
        let mut fov = camera.fov_degrees();
        if slider(ui, "View angle", Slider::new(&mut fov, 10.0..=120.0).suffix("°").max_decimals(0)).changed() {
            camera.fov = Some(fov);
        }
    });
    explorer.edit_style(|style| choice(ui, "Renderer", Key::Renderer, &mut style.renderer));
}

fn show_legend(ui: &mut Ui, explorer: &Explorer) {
    let grid = explorer.scene.grid();
    let entries: Vec<_> = match explorer.scene.style.color {
        ColorMode::Plain => return,
        ColorMode::Layer => {
            let name = |layer: u64| format!("{} {layer}", grid.dimension.layer_noun());
            let last = grid.layer_count() - 1;
            [0, last / 2, last].map(|layer| (palette::layer(layer as f32 / last.max(1) as f32), name(layer))).into()
        }
        ColorMode::Decision => explorer
            .scene
            .source
            .decisions()
            .iter()
            .map(|&made| (palette::DECISIONS[made as usize], made.title().into()))
            .collect(),
    };
    row(ui, "", |ui, _| ui.vertical(|ui| entries.iter().for_each(|(color, label)| swatch(ui, *color, label))));
}
