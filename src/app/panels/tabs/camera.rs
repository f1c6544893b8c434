//! Where the camera looks from, and how it flies.

use egui::{Slider, Ui};

use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{Button, choice, row, setting_switch, slider, switch};
use crate::scene::{Key, Preset};

pub fn show(ui: &mut Ui, explorer: &mut Explorer) {
    row(ui, "Look from", |ui, _| {
        ui.spacing_mut().button_padding.x = 6.0;
        for (label, preset) in
            [("Diagonal", Preset::Iso), ("Top", Preset::Top), ("Front", Preset::Front), ("Side", Preset::Side)]
        {
            Button::text(label).run(ui, explorer, Action::GoToPreset(Some(preset)));
        }
    });
    explorer.edit_camera(|camera| {
        choice(ui, "Projection", Key::Projection, &mut camera.projection);
        let mut fov = camera.fov_degrees();
        if slider(ui, "View angle", Slider::new(&mut fov, 10.0..=120.0).suffix("°").max_decimals(0)).changed() {
            camera.fov = Some(fov);
        }
    });
    show_flight(ui, explorer);
}

pub fn show_flight(ui: &mut Ui, explorer: &mut Explorer) {
    explorer.edit(explorer.flight.settings, Action::SetFlightSettings, |settings| {
        slider(ui, "Speed", Slider::new(&mut settings.speed, 0.1..=10.0).logarithmic(true).suffix("×").max_decimals(1));
        switch(
            ui,
            "Solid walls",
            "The camera slides along walls, and cannot pass through them",
            &mut settings.has_solid_walls,
        );
    });
    explorer.edit_style(|style| {
        setting_switch(ui, "Tint floors, ceilings and walls", Key::Cues, &mut style.cues);
    });
}
