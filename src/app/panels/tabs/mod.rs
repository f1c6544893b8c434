//! The left panel: the tabs' buttons, and the contents of the open tab.

mod cut;
mod export;
mod inspect;
mod look;
mod maze;
mod reading;
mod route;
mod rules;
mod stats;
mod views;

use egui::Ui;

use crate::app::actions::{Action, Explorer};
use crate::app::values::Tab;
use crate::named::Named;

const TABS_PER_ROW: usize = 5;
const TAB_HEIGHT: f32 = 24.0;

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
    let open_tab = explorer.layout.tab;
    let clicked_tab = show_tab_buttons(ui, open_tab);
    ui.separator();
    egui::ScrollArea::vertical().id_salt(open_tab.name()).auto_shrink(false).show(ui, |ui| match open_tab {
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
    // The old tab is drawn once more first, so that a text field in it sees that it lost the focus.
    if let Some(tab) = clicked_tab {
        explorer.run(Action::ShowTab(tab));
        ui.ctx().request_repaint();
    }
}

/// Shows the buttons in rows that fill the panel's width, and returns the tab that was clicked.
fn show_tab_buttons(ui: &mut Ui, open_tab: Tab) -> Option<Tab> {
    let panel_width = ui.available_width();
    let gap = ui.spacing().item_spacing.x;
    let mut clicked_tab = None;
    for row in Tab::ALL.chunks(TABS_PER_ROW) {
        let size = egui::vec2((panel_width + gap) / row.len() as f32 - gap, TAB_HEIGHT);
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            for &tab in row {
                if ui.add_sized(size, egui::Button::new(tab.name()).selected(tab == open_tab)).clicked() {
                    clicked_tab = Some(tab);
                }
            }
        });
    }
    clicked_tab
}
