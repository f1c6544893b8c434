//! The window's layout. Each panel is a function of the state, in a file of its own.

mod cut;
mod export;
mod help;
mod inspect;
mod look;
mod maze;
mod route;
mod rules;
mod sections;
mod stats;
mod status;
mod widgets;

use egui::{Color32, FontId, TextStyle, Ui};
use glam::DVec2;

use super::state::State;
use super::viewport::{self, HeldKeys};
use crate::drawing::FONT;
use crate::maze::Cell;
use crate::named::{Named, named_enum};
use crate::scene::Scene;

named_enum! {
    pub enum Tab {
        Maze = "Maze", Cut = "Cut", Look = "Look", Export = "Export",
        Inspect = "Inspect", Route = "Route", Stats = "Stats", Rules = "Rules",
    }
}

/// What the window remembers that is no part of the scene.
pub struct Panels {
    pub tab: Tab,
    pub shows_help: bool,
    /// The hint goes once the user has found the keys.
    pub shows_hint: bool,
    pub shows_sections: bool,
    /// Whether the view keeps the whole width of the figure in sight, as it does for a scene that was opened.
    pub shows_whole_figure: bool,
    /// The ends picked so far, while a route is being picked.
    pub route_picks: Option<Vec<Cell>>,
    /// In points.
    pub viewport_size: Option<DVec2>,
    pub picture: Option<egui::TextureId>,
    pub title: String,
    pub held_keys: HeldKeys,
    pub was_typing: bool,
    pub was_playing: bool,
    export: export::Form,
    rules: rules::Editor,
    sections: sections::Maps,
    search_seeds: String,
}

impl Default for Panels {
    fn default() -> Self {
        Self {
            tab: Tab::Maze,
            shows_help: false,
            shows_hint: true,
            shows_sections: true,
            shows_whole_figure: false,
            route_picks: None,
            viewport_size: None,
            picture: None,
            title: String::new(),
            held_keys: HeldKeys::default(),
            was_typing: false,
            was_playing: false,
            export: export::Form::default(),
            rules: rules::Editor::default(),
            sections: sections::Maps::default(),
            search_seeds: "0:1000".into(),
        }
    }
}

impl Panels {
    /// Sets the window up for a scene that has just been opened.
    pub fn suit(&mut self, scene: &Scene) {
        self.shows_whole_figure = scene.camera.eye.is_some() || scene.figure.annotate.contains(&true);
        if scene.style.select.is_some() {
            self.tab = Tab::Inspect;
        }
    }

    pub fn shows_stats(&self) -> bool {
        self.tab == Tab::Stats
    }

    pub fn shows_contexts(&self) -> bool {
        self.tab == Tab::Inspect
    }

    pub fn shows_frame(&self) -> bool {
        self.tab == Tab::Export
    }

    /// Whether the view is the whole figure with its annotations, rather than only as high as the figure.
    pub fn fits_figure(&self) -> bool {
        self.shows_whole_figure || self.shows_frame()
    }
}

/// The figures' font, and a calm dark theme.
pub fn set_style(window: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    fonts.font_data.insert("figure".into(), egui::FontData::from_static(*FONT).into());
    fonts.families.entry(egui::FontFamily::Proportional).or_default().insert(0, "figure".into());
    fonts.families.entry(egui::FontFamily::Monospace).or_default().push("figure".into());
    window.set_fonts(fonts);
    window.set_theme(egui::Theme::Dark);
    window.all_styles_mut(|style| {
        let sizes =
            [(TextStyle::Body, 12.5), (TextStyle::Button, 12.5), (TextStyle::Heading, 15.0), (TextStyle::Small, 11.0)];
        style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
        (style.spacing.item_spacing, style.spacing.button_padding) = (egui::vec2(6.0, 6.0), egui::vec2(7.0, 3.0));
        style.spacing.slider_width = 130.0;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (Color32::from_rgb(30, 34, 42), Color32::from_rgb(36, 41, 50));
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(220);
        let control = Color32::from_rgb(54, 61, 74);
        (visuals.widgets.inactive.bg_fill, visuals.widgets.inactive.weak_bg_fill) = (control, control);
        (visuals.selection.bg_fill, visuals.selection.stroke.color) =
            (Color32::from_rgb(48, 104, 160), Color32::from_rgb(225, 240, 255));
        visuals.error_fg_color = Color32::from_rgb(255, 140, 115);
        // A blinking cursor would keep an idle window drawing.
        visuals.text_cursor.blink = false;
    });
}

/// One frame of the whole window.
pub fn show(ui: &mut Ui, state: &mut State) {
    const ROOM_FOR_CONTROLS: f32 = 560.0;
    const ROOM_FOR_SECTIONS: f32 = 860.0;
    state.receive();
    export::receive_dialog(state);
    if let Some(path) = ui.input(|input| input.raw.dropped_files.last().map(|file| file.path().to_owned())) {
        let opened = state.open_file(&path);
        state.report(opened);
    }
    viewport::take_keys(ui, state);

    let (width, is_free) = (ui.available_width(), !state.flight.captures_mouse);
    egui::Panel::bottom("status").show(ui, |ui| status::show(ui, state));
    if width >= ROOM_FOR_CONTROLS {
        let controls = egui::Panel::left("controls").resizable(false).exact_size(318.0);
        controls.show(ui, |ui| ui.add_enabled_ui(is_free, |ui| show_tabs(ui, state)));
    }
    if width >= ROOM_FOR_SECTIONS && state.panels.shows_sections {
        let sections = egui::Panel::right("sections").default_size(240.0).size_range(220.0..=0.4 * width);
        sections.show(ui, |ui| ui.add_enabled_ui(is_free, |ui| sections::show(ui, state)));
    }
    egui::CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, state));
    help::show(ui.ctx(), state);
    state.panels.was_typing = ui.ctx().text_edit_focused();
    state.settle();
}

fn show_tabs(ui: &mut Ui, state: &mut State) {
    ui.add_space(8.0);
    let mut chosen = None;
    let size = egui::vec2((ui.available_width() - 3.0 * ui.spacing().item_spacing.x) / 4.0, 24.0);
    for row in Tab::ALL.chunks(4) {
        ui.horizontal(|ui| {
            for &tab in row {
                if ui.add_sized(size, egui::Button::new(tab.name()).selected(state.panels.tab == tab)).clicked() {
                    chosen = Some(tab);
                }
            }
        });
    }
    ui.separator();
    let show_tab = match state.panels.tab {
        Tab::Maze => maze::show,
        Tab::Cut => cut::show,
        Tab::Look => look::show,
        Tab::Export => export::show,
        Tab::Inspect => inspect::show,
        Tab::Route => route::show,
        Tab::Stats => stats::show,
        Tab::Rules => rules::show,
    };
    egui::ScrollArea::vertical().id_salt(state.panels.tab.name()).auto_shrink(false).show(ui, |ui| show_tab(ui, state));
    // The old tab is drawn once more first, so that a text field in it sees that it was left.
    if let Some(tab) = chosen {
        state.panels.tab = tab;
        ui.ctx().request_repaint();
    }
}
