//! The tabs, and the panel of the one that is open.

mod cut;
mod export;
mod inspect;
mod look;
mod maze;
mod route;
mod rules;
mod stats;
mod views;

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::values::Tab;
use crate::named::Named;

/// What has been typed into the tabs, and is not yet part of the scene.
#[derive(Default)]
pub struct Forms {
    maze: maze::Form,
    export: export::Form,
    rules: rules::Form,
    views: views::Form,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, forms: &mut Forms) {
    ui.add_space(8.0);
    let (open, mut chosen) = (explorer.layout.tab, None);
    let (width, gap) = (ui.available_width(), ui.spacing().item_spacing.x);
    for row in Tab::ALL.chunks(5) {
        let size = egui::vec2((width + gap) / row.len() as f32 - gap, 24.0);
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            for &tab in row {
                if ui.add_sized(size, egui::Button::new(tab.name()).selected(open == tab)).clicked() {
                    chosen = Some(tab);
                }
            }
        });
    }
    ui.separator();
    egui::ScrollArea::vertical().id_salt(open.name()).auto_shrink(false).show(ui, |ui| match open {
        Tab::Maze => maze::show(ui, explorer, &mut forms.maze),
        Tab::Cut => cut::show(ui, explorer),
        Tab::Look => look::show(ui, explorer),
        Tab::Views => views::show(ui, explorer, &mut forms.views),
        Tab::Export => export::show(ui, explorer, &mut forms.export),
        Tab::Inspect => inspect::show(ui, explorer),
        Tab::Route => route::show(ui, explorer),
        Tab::Stats => stats::show(ui, explorer),
        Tab::Rules => rules::show(ui, explorer, &mut forms.rules),
    });
    // The old tab is drawn once more first, so that a text field in it sees that it was left.
    if let Some(tab) = chosen {
        explorer.run(Action::ShowTab(tab));
        ui.ctx().request_repaint();
    }
}
