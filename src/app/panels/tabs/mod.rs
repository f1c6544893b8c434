//! The left panel: a tab for each task, and the contents of the open one.

pub mod camera;
mod cases;
mod contexts;
mod cut;
mod diagram;
mod export;
mod figure_kind;
mod files;
mod inspect;
mod labels;
pub mod look;
mod maze;
mod page_size;
pub mod remedy;
mod route;
mod rules;
mod stats;
mod thumbnails;
mod tuning;
mod video;
mod views;

use egui::{Align2, FontId, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::widgets::{advanced, choice, closed_group, group, note};
use crate::app::actions::{Action, Explorer};
use crate::app::state::Tab;
use crate::app::theme::{self, Icon};
use crate::named::Named;
use crate::scene::Key;

const TAB_HEIGHT: f32 = 50.0;
/// The margin on either side of the contents, in points.
const MARGIN: i8 = 14;

/// What has been typed into the tabs, and is not yet part of the scene.
#[derive(Default)]
pub struct Forms {
    maze: maze::Form,
    files: files::Form,
    labels: labels::Form,
    rules: rules::Form,
    tuning: tuning::Form,
    views: views::Form,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, forms: &mut Forms) {
    let open_tab = explorer.layout.tab;
    let clicked_tab = show_tab_bar(ui, open_tab);
    egui::ScrollArea::vertical().id_salt(open_tab.name()).auto_shrink(false).show(ui, |ui| {
        egui::Frame::NONE.inner_margin(egui::Margin::symmetric(MARGIN, 6)).show(ui, |ui| {
            ui.push_id(open_tab.name(), |ui| match open_tab {
                Tab::Build => show_build(ui, explorer, forms),
                Tab::Explore => show_explore(ui, explorer),
                Tab::Inspect => inspect::show(ui, explorer),
                Tab::Record => views::show(ui, explorer, &mut forms.views),
                Tab::Export => export::show(ui, explorer, &mut forms.files, &mut forms.labels),
            })
        })
    });
    // The old tab is drawn once more first, so that a text field in it sees that it lost the focus.
    if let Some(tab) = clicked_tab {
        explorer.run(Action::ShowTab(tab));
        ui.ctx().request_repaint();
    }
}

fn show_build(ui: &mut Ui, explorer: &mut Explorer, forms: &mut Forms) {
    maze::show(ui, explorer, &mut forms.maze);
    closed_group(ui, "Rules", |ui| {
        tuning::show(ui, explorer, &mut forms.tuning);
        rules::show(ui, explorer, &mut forms.rules);
    });
    advanced(ui, |ui| {
        rules::show_as_text(ui, explorer, &mut forms.rules);
        if !explorer.pending_scene().source.is_imported() {
            let generator = explorer.pending_scene().generator;
            explorer
                .edit(generator, Action::SetGenerator, |generator| choice(ui, "Generator", Key::Generator, generator));
        }
    });
}

fn show_explore(ui: &mut Ui, explorer: &mut Explorer) {
    look::show_cells(ui, explorer);
    ui.add_space(4.0);
    group(ui, "Cuts", |ui| cut::show(ui, explorer));
    closed_group(ui, "Route", |ui| route::show(ui, explorer));
    closed_group(ui, "Camera and flight", |ui| camera::show(ui, explorer));
    closed_group(ui, "Colours", |ui| look::show_colors(ui, explorer));
    advanced(ui, |ui| {
        explorer.edit_style(|style| choice(ui, "Renderer", Key::Renderer, &mut style.renderer));
        note(ui, format!("Drawing with {}", explorer.backend.title()));
    });
}

fn icon_and_purpose(tab: Tab) -> (Icon, &'static str) {
    match tab {
        Tab::Build => (Icon::Blocks, "Choose the maze and its rules, and remove its conflicts"),
        Tab::Explore => (Icon::Compass, "Cut the maze open, colour it, and find a route"),
        Tab::Inspect => (Icon::ScanSearch, "See why a cell is what it is, and count the conflicts"),
        Tab::Record => (Icon::Clapperboard, "Keep views, and make a video or a figure of them"),
        Tab::Export => (Icon::FileOutput, "Save a figure for a paper, or the maze's data"),
    }
}

/// Returns the tab that was clicked.
fn show_tab_bar(ui: &mut Ui, open_tab: Tab) -> Option<Tab> {
    let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), TAB_HEIGHT), Sense::hover());
    ui.painter().hline(bar.x_range(), bar.bottom(), egui::Stroke::new(1.0, theme::LINE));
    let inner = bar.shrink2(vec2(6.0, 0.0));
    let size = vec2(inner.width() / Tab::ALL.len() as f32, TAB_HEIGHT);
    let mut clicked_tab = None;
    for (index, &tab) in Tab::ALL.iter().enumerate() {
        let rect = Rect::from_min_size(inner.min + vec2(index as f32 * size.x, 0.0), size);
        let response = ui.interact(rect, egui::Id::unique(("tab", index)), Sense::click());
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, tab == open_tab, tab.name()));
        let color = if tab == open_tab {
            theme::ACCENT_TEXT
        } else if response.hovered() || response.has_focus() {
            theme::STRONG_TEXT
        } else {
            theme::WEAK_TEXT
        };
        let (icon, purpose) = icon_and_purpose(tab);
        let at = |y: f32| pos2(rect.center().x, rect.top() + y);
        ui.painter().text(at(17.0), Align2::CENTER_CENTER, icon.unicode(), theme::icon_font(18.0), color);
        ui.painter().text(at(36.0), Align2::CENTER_CENTER, tab.name(), FontId::proportional(12.0), color);
        if tab == open_tab {
            ui.painter().rect_filled(rect.shrink2(vec2(6.0, 0.0)).with_min_y(rect.bottom() - 2.0), 1.0, color);
        }
        if response.on_hover_text(purpose).clicked() {
            clicked_tab = Some(tab);
        }
    }
    clicked_tab
}
