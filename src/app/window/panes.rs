//! Lays out the whole window: the menu bar, the status bar, the tabs, the section panes and the 3D view.

use std::time::Duration;

use egui::emath::GuiRounding;
use egui::{Rect, Ui, UiBuilder};

use super::input::{Gesture, Keyboard};
use crate::app::actions::{Action, Explorer};
use crate::app::panels::figure::FigurePane;
use crate::app::panels::{
    closing, figure, help, key, menu, offer, question, sections, status, tabs, toolbar, transport,
};
use crate::app::state::{Arrangement, Need, Question};
use crate::app::theme;
use crate::app::view::ViewPane;

/// The min width of a window that shows the tabs, in points.
const MIN_WIDTH_FOR_TABS: f32 = 560.0;
/// The min width of a window that shows the sections in a side panel, in points.
const MIN_WIDTH_FOR_SECTIONS: f32 = 860.0;
const TABS_PANEL_WIDTH: f32 = 326.0;
const SECTIONS_PANEL_MIN_WIDTH: f32 = 220.0;
/// The fraction of the window's width that the side panel of sections may take.
const SECTIONS_PANEL_MAX_FRACTION: f32 = 0.4;
const PROGRESS_REPAINT_INTERVAL: Duration = Duration::from_millis(120);

/// The state that each part of the window keeps for itself between frames.
#[derive(Default)]
pub struct Panes {
    gesture: Gesture,
    keyboard: Keyboard,
    forms: tabs::Forms,
    question_form: question::Form,
    section_panes: sections::SectionPanes,
    pub view_pane: ViewPane,
    figure_pane: FigurePane,
    /// What a screenshot shows: the figure, or else the 3D view, the sections or both.
    pub picture_area: Option<Rect>,
    /// The part of the 3D view that the key hides completely.
    pub key_interior: Option<Rect>,
}

impl Panes {
    /// Runs one egui pass over the whole window.
    pub fn show(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        explorer.sync_background_work();
        let dropped_file = ui.input(|input| input.raw.dropped_files.last().map(|file| file.path().to_owned()));
        if let Some(path) = dropped_file {
            let is_answer = matches!(explorer.question, Some(Question { need: Need::Volume { .. }, .. }));
            explorer.run(if is_answer { Action::LocateVolume(path) } else { Action::Open(path) });
        }
        explorer.set_section_pointed_at(false);
        explorer.set_pointed_case(None);
        explorer.set_statistics_shown(false);
        explorer.set_zoom(ui.ctx().zoom_factor());
        self.gesture.update(ui.ctx(), explorer);
        self.keyboard.handle_keys(ui, explorer);

        if explorer.layout.shows_panels || !explorer.layout.is_full_screen {
            let is_enabled = !explorer.flight.captures_mouse;
            egui::Panel::top("menu").show(ui, |ui| ui.add_enabled_ui(is_enabled, |ui| menu::show(ui, explorer)));
        }
        if explorer.layout.shows_panels {
            self.show_panels(ui, explorer);
        } else if explorer.can_cancel()
            || explorer.autosave_failure().is_some()
            || explorer.message.as_ref().is_some_and(|message| message.is_error())
        {
            egui::Panel::bottom("status").show(ui, |ui| status::show(ui, explorer, &[]));
        }
        self.show_central_area(ui, explorer);
        help::show(ui.ctx(), explorer);
        question::show(ui.ctx(), explorer, &mut self.question_form);
        closing::show(ui.ctx(), explorer);

        self.keyboard.was_typing = ui.ctx().text_edit_focused();
        explorer.sync_background_work();
        if explorer.is_moving() {
            ui.ctx().request_repaint();
        } else if explorer.current_progress().is_some() {
            ui.ctx().request_repaint_after(PROGRESS_REPAINT_INTERVAL);
        }
    }

    /// Shows the status bar, the toolbar, and the side panels that there is room for.
    fn show_panels(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        let width = ui.available_width();
        let is_enabled = !explorer.flight.captures_mouse;
        let wants_sections = explorer.layout.shows_sections && explorer.layout.arrangement == Arrangement::Beside;

        let mut crowded_out = Vec::new();
        if width < MIN_WIDTH_FOR_TABS {
            crowded_out.push("tabs");
        }
        if wants_sections && width < MIN_WIDTH_FOR_SECTIONS {
            crowded_out.push("sections");
        }
        egui::Panel::bottom("status").show(ui, |ui| status::show(ui, explorer, &crowded_out));

        if width >= MIN_WIDTH_FOR_TABS {
            let panel = egui::Panel::left("controls").resizable(false).exact_size(TABS_PANEL_WIDTH);
            let panel = panel.frame(egui::Frame::NONE);
            panel.show(ui, |ui| ui.add_enabled_ui(is_enabled, |ui| tabs::show(ui, explorer, &mut self.forms)));
        }
        if wants_sections && width >= MIN_WIDTH_FOR_SECTIONS {
            let panel = egui::Panel::right("sections")
                .default_size(explorer.layout.sections_width)
                .size_range(SECTIONS_PANEL_MIN_WIDTH..=SECTIONS_PANEL_MAX_FRACTION * width);
            let shown = panel.show(ui, |ui| {
                ui.add_enabled_ui(is_enabled, |ui| sections::show(ui, explorer, &mut self.section_panes))
            });
            explorer.set_sections_width(shown.response.rect.width());
        }
        let bar = |fill| egui::Frame::NONE.fill(fill).inner_margin(egui::Margin::symmetric(8, 6));
        let panel = egui::Panel::top("toolbar").frame(bar(egui::Color32::TRANSPARENT));
        panel.show(ui, |ui| ui.add_enabled_ui(is_enabled, |ui| toolbar::show(ui, explorer)));
        if explorer.is_stepping() {
            let panel = egui::Panel::bottom("transport").frame(bar(theme::PANEL));
            panel.show(ui, |ui| ui.add_enabled_ui(is_enabled, |ui| transport::show(ui, explorer)));
        }
        if explorer.document.panel.is_some() && !explorer.shows_page() {
            egui::Panel::top("panel").frame(bar(theme::RAISED)).show(ui, |ui| figure::show_picked_panel(ui, explorer));
        }
        if explorer.offers_last_scene {
            egui::Panel::top("offer").frame(bar(theme::RAISED)).show(ui, |ui| offer::show(ui, explorer));
        }
    }

    /// Shows the 3D view, and the sections if they share its area.
    fn show_central_area(&mut self, ui: &mut Ui, explorer: &mut Explorer) {
        let area = ui.available_rect_before_wrap();
        self.view_pane.area = None;
        self.key_interior = None;
        if explorer.shows_picture() {
            let mut figure_ui = ui.new_child(UiBuilder::new().id_salt("figure").max_rect(area));
            self.picture_area = self.figure_pane.show(&mut figure_ui, explorer);
            return;
        }
        // The panels draw their borders just inside the area.
        self.picture_area = Some(area.shrink(1.0));
        let is_shared = explorer.layout.shows_sections && explorer.layout.arrangement != Arrangement::Beside;
        let view_area = if is_shared { self.show_central_sections(ui, explorer, area) } else { Some(area) };
        if let Some(view_area) = view_area {
            let mut view_ui = ui.new_child(UiBuilder::new().id_salt("view").max_rect(view_area));
            self.view_pane.show(&mut view_ui, explorer);
            self.picture_area = self.view_pane.figure_area.or(self.picture_area);
            key::show_context_key(&mut view_ui, explorer, view_area);
            self.key_interior = key::show(&mut view_ui, explorer, view_area);
        }
    }

    /// Shows the sections in `area`, and returns the part of it that they leave to the 3D view, if any.
    fn show_central_sections(&mut self, ui: &mut Ui, explorer: &mut Explorer, area: Rect) -> Option<Rect> {
        let inner_area = area.shrink2(egui::vec2(6.0, 0.0));
        let mut sections_ui = ui.new_child(UiBuilder::new().id_salt("sections").max_rect(inner_area));
        if explorer.flight.captures_mouse {
            sections_ui.disable();
        }
        let view_area = sections::show(&mut sections_ui, explorer, &mut self.section_panes);
        view_area.map(|rect| rect.round_to_pixels(ui.pixels_per_point()))
    }
}
