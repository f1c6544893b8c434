//! Where each panel goes.

use std::time::Duration;

use egui::emath::GuiRounding;
use egui::{Rect, Ui};

use super::compositing::around;
use super::input::{Gesture, Keyboard};
use crate::app::actions::{Action, Explorer};
use crate::app::panels::{closing, help, menu, sections, status, tabs};
use crate::app::values::Arrangement;
use crate::app::view::ViewPane;

const ROOM_FOR_CONTROLS: f32 = 560.0;
const ROOM_FOR_SECTIONS: f32 = 860.0;

/// What each part of the window keeps for itself.
#[derive(Default)]
pub struct Panes {
    gesture: Gesture,
    keyboard: Keyboard,
    forms: tabs::Forms,
    section_panes: sections::SectionPanes,
    pub view_pane: ViewPane,
}

impl Panes {
    /// One frame of the whole window.
    pub fn show(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        explorer.sync_background_work();
        if let Some(path) = ui.input(|input| input.raw.dropped_files.last().map(|file| file.path().to_owned())) {
            explorer.run(Action::Open(path));
        }
        explorer.set_section_pointed_at(false);
        self.gesture.follow(ui.ctx(), explorer);
        self.keyboard.handle_keys(ui, explorer);

        if explorer.layout.shows_panels || !explorer.layout.is_full_screen {
            egui::Panel::top("menu")
                .show(ui, |ui| ui.add_enabled_ui(!explorer.flight.captures_mouse, |ui| menu::show(ui, explorer)));
        }
        if explorer.layout.shows_panels {
            self.show_panels(ui, explorer);
        } else if explorer.can_cancel() || explorer.message.as_ref().is_some_and(|message| message.is_error()) {
            egui::Panel::bottom("status").show(ui, |ui| status::show(ui, explorer, &[]));
        }
        self.show_middle(ui, explorer);
        help::show(ui.ctx(), explorer);
        closing::show(ui.ctx(), explorer);
        self.keyboard.was_typing = ui.ctx().text_edit_focused();
        explorer.sync_background_work();
        if explorer.is_moving() {
            ui.ctx().request_repaint();
        } else if explorer.current_progress().is_some() {
            ui.ctx().request_repaint_after(Duration::from_millis(120));
        }
    }

    /// The 3D view, and the sections where they share its room.
    fn show_middle(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        let whole = ui.available_rect_before_wrap();
        let mut view = Some(whole);
        if explorer.layout.shows_sections && explorer.layout.arrangement != Arrangement::Beside {
            // The view's picture lies beneath everything, so the panel's colour goes round it.
            let (background, fill) = (ui.painter().add(egui::Shape::Noop), ui.visuals().panel_fill);
            let mut inner =
                ui.new_child(egui::UiBuilder::new().id_salt("sections").max_rect(whole.shrink2(egui::vec2(6.0, 0.0))));
            if explorer.flight.captures_mouse {
                inner.disable();
            }
            view = sections::show(&mut inner, explorer, &mut self.section_panes)
                .map(|view| view.round_to_pixels(ui.pixels_per_point()));
            let parts = around(whole, view.unwrap_or(Rect::NOTHING)).into_iter().filter(Rect::is_positive);
            ui.painter()
                .set(background, parts.map(|part| egui::Shape::rect_filled(part, 0.0, fill)).collect::<Vec<_>>());
        }
        self.view_pane.area = None;
        if let Some(view) = view {
            self.view_pane.show(&mut ui.new_child(egui::UiBuilder::new().id_salt("view").max_rect(view)), explorer);
        }
    }

    fn show_panels(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        let (width, is_free) = (ui.available_width(), !explorer.flight.captures_mouse);
        let has_side_panel = explorer.layout.shows_sections && explorer.layout.arrangement == Arrangement::Beside;
        let crowded_out = [
            (width < ROOM_FOR_CONTROLS).then_some("tabs"),
            (width < ROOM_FOR_SECTIONS && has_side_panel).then_some("sections"),
        ];
        let crowded_out: Vec<_> = crowded_out.into_iter().flatten().collect();
        egui::Panel::bottom("status").show(ui, |ui| status::show(ui, explorer, &crowded_out));
        if width >= ROOM_FOR_CONTROLS {
            let controls = egui::Panel::left("controls").resizable(false).exact_size(318.0);
            controls.show(ui, |ui| ui.add_enabled_ui(is_free, |ui| tabs::show(ui, explorer, &mut self.forms)));
        }
        if width >= ROOM_FOR_SECTIONS && has_side_panel {
            let panel = egui::Panel::right("sections")
                .default_size(explorer.layout.sections_width)
                .size_range(220.0..=0.4 * width);
            let shown = panel
                .show(ui, |ui| ui.add_enabled_ui(is_free, |ui| sections::show(ui, explorer, &mut self.section_panes)));
            explorer.set_sections_width(shown.response.rect.width());
        }
    }
}
