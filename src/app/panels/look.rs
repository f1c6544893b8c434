//! Appearance and camera.

use egui::{Slider, Ui};

use super::widgets::{changed_cells_switch, choice, color_field, command_button, heading, row, slider, swatch};
use crate::app::command::Command;
use crate::app::state::State;
use crate::named::Named;
use crate::scene::{Background, ColorMode, ConflictMode, Preset, Projection, Renderer, Show, Style, palette};

pub fn show(ui: &mut Ui, state: &mut State) {
    choice(ui, state, "Solid", crate::scene::Key::Show, Show::NAMES);
    choice(ui, state, "Conflicts", crate::scene::Key::Conflicts, ConflictMode::NAMES);
    if state.scene.style.conflicts == ConflictMode::Xray {
        let depth = Slider::new(&mut state.scene.style.xray_depth, 1.0..=Style::DEEPEST_XRAY);
        slider(ui, "X-ray depth", depth.logarithmic(true).max_decimals(1));
    }
    changed_cells_switch(ui, state);
    choice(ui, state, "Colour by", crate::scene::Key::Color, ColorMode::NAMES);
    show_legend(ui, state);

    heading(ui, "Colours");
    for (label, key) in [
        ("Walls", crate::scene::Key::WallColor),
        ("Cut faces", crate::scene::Key::CutColor),
        ("Conflict cells", crate::scene::Key::ConflictColor),
    ] {
        color_field(ui, state, label, key);
    }
    show_background(ui, state);

    heading(ui, "Camera");
    ui.horizontal_wrapped(|ui| {
        for (label, preset) in ["Iso", "Top", "Front", "Side", "Inside (G)"].into_iter().zip(Preset::ALL) {
            command_button(ui, state, label, Command::Look(Some(*preset)));
        }
        command_button(ui, state, "Frame the maze (Home)", Command::Look(None));
    });
    choice(ui, state, "Projection", crate::scene::Key::Projection, Projection::NAMES);
    let mut fov = state.scene.camera.fov_degrees();
    if slider(ui, "View angle", Slider::new(&mut fov, 10.0..=120.0).suffix("°").max_decimals(0)).changed() {
        state.scene.camera.fov = Some(fov);
    }
    choice(ui, state, "Renderer", crate::scene::Key::Renderer, Renderer::NAMES);
}

pub fn show_background(ui: &mut Ui, state: &mut State) {
    choice(ui, state, "Background", crate::scene::Key::Background, &Background::NAMED.map(|(name, _)| name));
    color_field(ui, state, "or a colour", crate::scene::Key::Background);
}

fn show_legend(ui: &mut Ui, state: &State) {
    let recipe = &state.scene.recipe;
    let entries: Vec<_> = match state.scene.style.color {
        ColorMode::Plain => return,
        ColorMode::Layer => {
            let name = |layer: u64| format!("{} {layer}", recipe.dimension().layer_noun());
            let last = recipe.layers() - 1;
            [0, last / 2, last].map(|layer| (palette::layer(layer as f32 / last.max(1) as f32), name(layer))).into()
        }
        ColorMode::Decision => {
            recipe.decisions().iter().map(|&made| (palette::DECISIONS[made as usize], made.title().into())).collect()
        }
    };
    row(ui, "", |ui, _| ui.vertical(|ui| entries.iter().for_each(|(color, label)| swatch(ui, *color, label))));
}
