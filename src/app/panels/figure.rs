//! The picture of a figure in place of the 3D view, in which panels are picked and arranged, and labels dragged.

use std::sync::Arc;

use egui::emath::GuiRounding;
use egui::{Color32, Pos2, Rect, Role, Sense, Stroke, StrokeKind, TextureHandle, Ui, UiBuilder, WidgetInfo, vec2};
use glam::{DVec2, USizeVec2};

use super::widgets::Button;
use crate::app::actions::{Action, Explorer};
use crate::app::paint::{from_egui, to_egui};
use crate::app::pointer::{drag_label, zoom_factor};
use crate::app::state::{FigureKind, PageEdit};
use crate::app::theme::{self, Icon};
use crate::export::FigurePicture;
use crate::scene::{Composition, layout};

/// The room round the page, in points.
const MARGIN: f32 = 14.0;

#[derive(Default)]
pub struct FigurePane {
    texture: Option<(Arc<FigurePicture>, TextureHandle)>,
}

impl FigurePane {
    /// Fills the `ui`, and returns where the page is.
    pub fn show(&mut self, ui: &mut Ui, explorer: &mut Explorer) -> Option<Rect> {
        let area = ui.max_rect();
        let scale = ui.pixels_per_point();
        ui.set_clip_rect(area);
        ui.painter().rect_filled(area, 0.0, theme::SUNKEN);
        explorer.set_picture_room(from_egui(area.shrink(MARGIN).size() * scale).floor().max(DVec2::splat(64.0)));
        let background = ui.interact(area, egui::Id::unique("beside the page"), Sense::click());
        if background.clicked() && explorer.shows_page() {
            explorer.run(Action::PickPanel(None));
        }
        let picture = match explorer.picture.latest.clone()? {
            Ok(picture) => picture,
            Err(cause) => {
                ui.put(area.shrink(3.0 * MARGIN), egui::Label::new(format!("This figure cannot be drawn: {cause}")));
                return None;
            }
        };
        let size = egui::Vec2::from(picture.image.size.map(|side| side as f32)) / scale;
        let page = Rect::from_min_size((area.center() - size / 2.0).round_to_pixels(scale), size);
        // A transparent page is shown as it would be on paper.
        ui.painter().rect_filled(page, 0.0, Color32::WHITE);
        egui::Image::new(self.texture(ui, &picture)).paint_at(ui, page);
        if explorer.screenshot.is_none() {
            show_panels(ui, explorer, &picture, page.min);
            show_labels(ui, explorer, &picture, page.min);
        }
        Some(page)
    }

    fn texture(&mut self, ui: &Ui, picture: &Arc<FigurePicture>) -> &TextureHandle {
        self.texture.take_if(|(shown, _)| !Arc::ptr_eq(shown, picture));
        let (_, texture) = self.texture.get_or_insert_with(|| {
            let pixels = egui::ColorImage::from_rgba_unmultiplied(
                picture.image.size.map(|side| side as usize),
                &picture.image.rgba,
            );
            (picture.clone(), ui.ctx().load_texture("figure", pixels, egui::TextureOptions::NEAREST))
        });
        texture
    }
}

fn show_labels(ui: &Ui, explorer: &mut Explorer, picture: &FigurePicture, origin: Pos2) {
    for label in &picture.labels {
        let panel = picture.panels.iter().position(|panel| panel.contains(label.rect.centre()));
        let in_points = label.transformed(DVec2::ZERO, f64::from(ui.pixels_per_point()).recip());
        if let Some(offset) = drag_label(ui, egui::Id::unique(("label", panel, label.index)), origin, &in_points) {
            explorer.run(match panel {
                Some(panel) => Action::MoveLabelOf { panel, label: label.index, offset },
                None => Action::MoveLabel(label.index, Some(offset)),
            });
        }
    }
}

fn show_panels(ui: &mut Ui, explorer: &mut Explorer, picture: &FigurePicture, origin: Pos2) {
    let Some(page) = explorer.page().filter(|_| explorer.shows_page()) else { return };
    // The picture may be of a moment ago, when there was one more panel.
    for (index, place) in picture.panels.iter().enumerate().take(page.panels.len()) {
        let place = place.scaled(f64::from(ui.pixels_per_point()).recip());
        let rect = Rect::from_min_size(origin + to_egui(place.min), to_egui(place.size()));
        let response = ui.interact(rect, egui::Id::unique(("panel", index)), Sense::click_and_drag());
        response
            .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Panel {}", Composition::letter(index))));
        let is_picked = explorer.document.panel == Some(index);
        if response.double_clicked() && is_picked {
            explorer.run(Action::SetFigureKind(explorer.document.kind.clone()));
        } else if response.clicked() || response.drag_started() {
            explorer.run(Action::PickPanel(Some(index)));
        }
        if is_picked || response.hovered() {
            let stroke = Stroke::new(if is_picked { 2.0 } else { 1.0 }, theme::ACCENT);
            ui.painter().rect_stroke(rect, 0.0, stroke, StrokeKind::Outside);
        }
        if is_picked {
            steer(explorer, &response);
            show_buttons(ui, explorer, &page, index, rect);
        }
    }
}

/// A drag turns the picked 3D view, and the wheel zooms it.
fn steer(explorer: &mut Explorer, response: &egui::Response) {
    if explorer.document.kind != FigureKind::View {
        return;
    }
    if response.drag_delta() != egui::Vec2::ZERO {
        explorer.run(Action::Orbit(from_egui(response.drag_delta())));
    }
    let factor = zoom_factor(&response.ctx);
    if response.hovered() && factor != 1.0 {
        explorer.run(Action::Zoom { anchor: layout::camera_pose(&explorer.scene).look_at, factor });
    }
}

/// The row of buttons on the picked panel.
fn show_buttons(ui: &mut Ui, explorer: &mut Explorer, page: &Composition, index: usize, panel: Rect) {
    const SIZE: egui::Vec2 = vec2(214.0, 28.0);
    let span = page.span(index);
    let spanning = |x, y| Action::ChangePage(PageEdit::Span(index, USizeVec2::new(x, y)));
    let swap = |other| Action::ChangePage(PageEdit::Swap(index, other));
    let buttons = [
        (Icon::Pencil, "Edit this panel on its own", true, Action::SetFigureKind(explorer.document.kind.clone())),
        (Icon::ArrowLeft, "Move the panel earlier", index > 0, swap(index.saturating_sub(1))),
        (Icon::ArrowRight, "Move the panel later", index + 1 < page.panels.len(), swap(index + 1)),
        (Icon::UnfoldHorizontal, "Span one more column", true, spanning(span.x + 1, span.y)),
        (Icon::FoldHorizontal, "Span one column less", span.x > 1, spanning(span.x - 1, span.y)),
        (Icon::UnfoldVertical, "Span one more row", span.y < page.panels.len(), spanning(span.x, span.y + 1)),
        (Icon::FoldVertical, "Span one row less", span.y > 1, spanning(span.x, span.y - 1)),
        (Icon::Trash2, "Remove the panel", true, Action::ChangePage(PageEdit::Remove(index))),
    ];
    let corner = (panel.center_top() - vec2(SIZE.x / 2.0, MARGIN)).min(ui.max_rect().max - SIZE).max(ui.max_rect().min);
    let mut ui = ui.new_child(UiBuilder::new().id_salt("panel buttons").max_rect(Rect::from_min_size(corner, SIZE)));
    egui::Frame::NONE.fill(theme::PANEL).corner_radius(theme::CORNER_RADIUS).inner_margin(2).show(&mut ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.horizontal(|ui| {
            for (icon, purpose, is_enabled, action) in buttons {
                Button::icon(icon, purpose).enabled(is_enabled).run(ui, explorer, action);
            }
        });
    });
}

/// The bar that says which panel the scene is.
pub fn show_picked_panel(ui: &mut Ui, explorer: &mut Explorer) {
    let Some(index) = explorer.document.panel else { return };
    ui.horizontal(|ui| {
        ui.label(theme::strong_text(format!("You are editing panel ({}).", Composition::letter(index))));
        Button::new(Icon::LayoutGrid, "Back to the page").primary().run(ui, explorer, Action::ShowPage);
        let leave = Button::text("Leave it as it is now").tooltip("Further changes are for a new panel");
        leave.run(ui, explorer, Action::PickPanel(None));
    });
}
