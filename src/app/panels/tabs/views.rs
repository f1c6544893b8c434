//! The Record tab: the kept views, and a video or a composed figure of them.

use std::collections::HashMap;

use egui::{Role, Sense, Stroke, StrokeKind, TextureHandle, Ui, WidgetInfo};

use super::thumbnails::{self, Thumbnails};
use super::video;
use crate::app::actions::{Action, Explorer};
use crate::app::panels::widgets::{
    Button, Commit, Number, error_label, group, lines_edit, note, number, row, text_edit,
};
use crate::app::theme::{self, CORNER_RADIUS, Icon};
use crate::error::Interface;
use crate::scene::{Key, NamedView};

#[derive(Default)]
pub struct Form {
    /// The texts that are being typed, by their field and their view's current name.
    typed: HashMap<(&'static str, String), String>,
    /// Why the last of them was refused.
    error: Option<String>,
    thumbnails: Thumbnails,
}

pub fn show(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    Button::new(Icon::BookmarkPlus, "Keep this view").primary().run(ui, explorer, Action::AddView);
    if explorer.scene.views.is_empty() {
        note(
            ui,
            "A view is a camera with its cuts and its selected cell, and is saved in the scene. Keep two or more for a tour, or for a figure with panels.",
        );
    }
    show_view_list(ui, explorer, form);
    ui.add_space(4.0);
    if !explorer.scene.views.is_empty() {
        let tooltip = "Add a panel for each view, of this maze, to the page in the Export tab";
        Button::new(Icon::LayoutGrid, "Add the views as panels").tooltip(tooltip).run(
            ui,
            explorer,
            Action::AddViewsAsPanels,
        );
    }
    group(ui, "Video", |ui| video::show(ui, explorer));
}

fn show_view_list(ui: &mut Ui, explorer: &mut Explorer, form: &mut Form) {
    // The list changes only once all of it has been shown.
    let mut clicked = None;
    let thumbnails = form.thumbnails.update(ui.ctx(), explorer);
    for (index, (view, thumbnail)) in explorer.scene.views.clone().iter().zip(thumbnails).enumerate() {
        ui.push_id(index, |ui| {
            ui.horizontal_top(|ui| {
                let is_current = view.camera == explorer.scene.camera && view.cut == explorer.scene.cut;
                if show_thumbnail(ui, thumbnail, &view.name, is_current) {
                    clicked = Some(Action::GoToView(index));
                }
                ui.vertical(|ui| {
                    ui.add_space(6.0);
                    show_text_field(ui, explorer, form, ("name", &view.name), &view.name, |name| {
                        Action::RenameView(index, name)
                    });
                    let count = explorer.scene.views.len();
                    clicked =
                        clicked.take().or(ui.horizontal(|ui| show_edit_buttons(ui, index, count, &view.name)).inner);
                });
            });
            let title = view.setting(Key::Title).unwrap_or(&explorer.scene.figure.title).to_owned();
            row(ui, "Title", |ui, _| {
                show_text_field(ui, explorer, form, ("title", &view.name), &title, |title| {
                    Action::SetViewTitle(index, title)
                })
            });
            show_times(ui, explorer, index, view);
        });
    }
    if let Some(action) = clicked {
        form.error = None;
        explorer.run(action);
    }
    error_label(ui, form.error.as_deref());
}

/// Returns whether it was clicked.
fn show_thumbnail(ui: &mut Ui, texture: Option<TextureHandle>, name: &str, is_current: bool) -> bool {
    let (rect, response) = ui.allocate_exact_size(thumbnails::SIZE, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Go to this view: {name}")));
    ui.painter().rect_filled(rect, CORNER_RADIUS, theme::SUNKEN);
    if let Some(texture) = texture {
        egui::Image::new(&texture).corner_radius(CORNER_RADIUS).paint_at(ui, rect);
    }
    let is_lit = is_current || response.hovered() || response.has_focus();
    let border = if is_lit { Stroke::new(1.5, theme::ACCENT_TEXT) } else { Stroke::new(1.0, theme::BUTTON_HOVERED) };
    ui.painter().rect_stroke(rect, CORNER_RADIUS, border, StrokeKind::Inside);
    response.on_hover_text("Go to this view").clicked()
}

/// Returns the action of the button that was clicked.
fn show_edit_buttons(ui: &mut Ui, index: usize, count: usize, name: &str) -> Option<Action> {
    let buttons = [
        (Icon::Camera, "Give it the present camera and cuts", true, Action::UpdateView(index)),
        (Icon::ArrowUp, "Move it earlier", index > 0, Action::SwapViews(index.saturating_sub(1), index)),
        (Icon::ArrowDown, "Move it later", index + 1 < count, Action::SwapViews(index, index + 1)),
        (Icon::Trash2, "Delete it", true, Action::DeleteView(index)),
    ];
    let mut clicked = None;
    for (icon, purpose, is_enabled, action) in buttons {
        if Button::icon(icon, purpose).subject(name).enabled(is_enabled).clicked(ui) {
            clicked = Some(action);
        }
    }
    clicked
}

/// Shows a text of a view, and changes it when the field loses the focus other than by Escape.
fn show_text_field(
    ui: &mut Ui,
    explorer: &mut Explorer,
    form: &mut Form,
    (field, name): (&'static str, &str),
    current: &str,
    action: impl FnOnce(String) -> Action,
) {
    let id = (field, name.to_owned());
    let mut text = form.typed.remove(&id).unwrap_or_else(|| current.to_owned());
    let response =
        if field == "title" { lines_edit(ui, &mut text, "shown in a video") } else { ui.add(text_edit(&mut text, "")) };
    response.widget_info(|| WidgetInfo::labeled(Role::TextInput, true, format!("The {field} of {name}")));
    if response.has_focus() {
        form.typed.insert(id, text);
    } else if text != current && !ui.input(|input| input.key_pressed(egui::Key::Escape)) {
        form.error = explorer.try_run(action(text)).err().map(|error| error.text(Interface::Window));
    }
}

/// The seconds that a tour takes to reach a view, unless it is the first, and those that it stays there.
fn show_times(ui: &mut Ui, explorer: &mut Explorer, index: usize, view: &NamedView) {
    let mut times = [view.leg_seconds(), view.pause.unwrap_or(0.0)];
    let before = times;
    row(ui, "Seconds", |ui, _| {
        let width = (ui.available_width() - ui.spacing().item_spacing.x) / 2.0;
        for (slot, (name, least)) in
            [("leg", 0.1), ("pause", 0.0)].into_iter().enumerate().skip(usize::from(index == 0))
        {
            let seconds = Number { name, value: times[slot], range: least..=3600.0, decimals: 1 };
            times[slot] = number(ui, &view.name, &seconds, width, Commit::AtOnce).unwrap_or(times[slot]);
        }
    });
    if times != before {
        explorer.run(Action::TimeView(index, times));
    }
}
